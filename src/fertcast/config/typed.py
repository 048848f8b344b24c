"""From the validated config to the frozen classes that the library takes."""

from collections.abc import Mapping
from dataclasses import MISSING, fields, is_dataclass
from functools import cache
from types import MappingProxyType
from typing import Any, NoReturn, TypeVar, get_args, get_origin, get_type_hints

from fertcast.config.schema import Config
from fertcast.models.registry import MODELS, load_model

Kind = TypeVar("Kind")
_hints = cache(get_type_hints)


class _Withheld:
    """In place of a key that a rule did not pass. Its default would give a result that ignores the config."""

    def __init__(self, key: str) -> None:
        self._key = key

    def _fail(self, *_: object) -> NoReturn:
        raise RuntimeError(f"this job reads `{self._key}`, which its rule does not pass")

    __bool__ = __iter__ = __index__ = __float__ = __getattr__ = _fail


def _frozen(value: Any, hint: Any = None) -> Any:
    if isinstance(value, Mapping):
        if get_origin(hint) is Mapping:
            return MappingProxyType({key: _frozen(child, get_args(hint)[1]) for key, child in value.items()})
        for kind in (hint, *get_args(hint)):
            if isinstance(kind, type) and is_dataclass(kind):
                return typed(kind, dict(value))
        return MappingProxyType({key: _frozen(child) for key, child in value.items()})
    return tuple(map(_frozen, value)) if isinstance(value, list) else value


def _model_options(config: Config) -> Mapping[str, object]:
    kinds = {name: load_model(name).options for name in MODELS if name in config}
    return MappingProxyType({name: typed(kind, config[name]) for name, kind in kinds.items() if kind})


def typed(kind: type[Kind], config: Config) -> Kind:
    """The dataclass `kind`, each field from the key of its name. Lists become tuples, and sections their classes."""
    values: Config = {}
    for field in fields(kind):  # type: ignore[arg-type]
        name = field.name
        if name == "model_options":
            values[name] = _model_options(config)
        elif name in config:
            values[name] = _frozen(config[name], _hints(kind)[name])  # type: ignore[arg-type]
        elif field.default is MISSING:
            values[name] = _Withheld(name)
    return kind(**values)
