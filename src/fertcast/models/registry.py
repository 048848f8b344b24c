"""The models by name. Each module defines `MODEL`, and is imported only when it is used."""

from difflib import get_close_matches
from importlib import import_module
from typing import TYPE_CHECKING

from fertcast.errors import InputError

if TYPE_CHECKING:
    from fertcast.models.interface import Model

MODELS = {
    "pooled": "fertcast.models.pooled",
    "gamma": "fertcast.models.gamma",
    "components": "fertcast.models.components",
    "regression": "fertcast.models.regression",
    "lee-carter": "fertcast.models.lee_carter",
    "trend": "fertcast.models.trend",
    "freeze": "fertcast.models.freeze",
}


def check_model_name(name: object) -> None:
    if not isinstance(name, str) or name not in MODELS:
        nearest = get_close_matches(str(name), MODELS, n=1)
        hint = f" Did you mean {nearest[0]!r}?" if nearest else ""
        raise InputError(f"There is no model {name!r}.{hint} Choose from {', '.join(MODELS)}.")


def load_model(name: str) -> "Model":
    check_model_name(name)
    return import_module(MODELS[name]).MODEL
