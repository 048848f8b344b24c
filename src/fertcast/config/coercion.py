"""Give each setting the type that the schema asks for.

Values come from YAML, from Python, or from the command line, where everything inside a list or a mapping is text.
"""

import math
import os
import re
from collections.abc import Mapping
from numbers import Integral, Real
from typing import Any

import yaml
from jsonschema import Draft202012Validator

from fertcast.config.schema import Config, load_yaml
from fertcast.errors import InputError


def allowed_types(node: Config) -> list[str]:
    """The JSON types that a node of the schema allows. The list is empty if the node does not say."""
    stated = node.get("type", [])
    return [stated] if isinstance(stated, str) else stated


def coerce(value: Any, node: Config, key: str = "") -> Any:
    """The value as plain JSON data of the types that `node` asks for. `key` is its dotted name, for messages.

    A value that cannot have such a type is returned as it is, so that the check of the schema can refuse it.
    """
    if isinstance(value, os.PathLike):
        value = os.fspath(value)
    if isinstance(value, str):
        value = _from_text(value, node)
    if hasattr(value, "tolist"):
        value = value.tolist()
    if value is None:
        return {} if allowed_types(node) == ["object"] else None
    if isinstance(value, Mapping):
        return _from_mapping(value, node, key)
    if isinstance(value, list | tuple | range | set):
        return [coerce(item, node.get("items", {}), key) for item in value]
    if isinstance(value, Real) and not isinstance(value, bool):
        return _from_number(value, node)
    return value


def _from_text(text: str, node: Config) -> Any:
    types = allowed_types(node)
    if "null" in types and text in ("null", "None", ""):
        return None
    # Text stays text wherever the key takes it, so that a region's code 007 does not become 7.
    if not types or ("string" in types and Draft202012Validator(node).is_valid(text)):
        return text
    if "array" in types and not text.startswith(("[", "{")):
        return [item.strip() for item in text.split(",")]
    if {"number", "integer"} & set(types):
        try:
            return float(text) if re.search(r"[.eE]", text) else int(text)
        except ValueError:
            pass
    try:
        return text if types == ["string"] else load_yaml(text)
    except yaml.YAMLError:
        return text


def _from_number(number: Real, node: Config) -> Any:
    types = allowed_types(node)
    if not math.isfinite(number):
        return str(number)
    if types and not {"number", "integer"} & set(types):
        if "string" in types:
            return str(number)
        if "array" in types:
            return [coerce(number, node.get("items", {}))]
    if isinstance(number, Integral):
        return int(number)
    return int(float(number)) if float(number) % 1 == 0 else number


def _from_mapping(mapping: Mapping[Any, Any], node: Config, key: str) -> Config:
    known = node.get("properties", {})
    if "populations" in known:
        mapping = _with_populations_gathered(mapping, known, key)
    other = node.get("additionalProperties")
    return {
        str(name): coerce(value, known.get(name, other if isinstance(other, dict) else {}), f"{key}.{name}".lstrip("."))
        for name, value in mapping.items()
    }


def _with_populations_gathered(section: Mapping[Any, Any], known: Config, key: str) -> Mapping[Any, Any]:
    """In a section that may be given by population, {North: {...}} is short for {populations: {North: {...}}}."""
    short = {name: value for name, value in section.items() if name not in known and isinstance(value, Mapping)}
    listed = section.get("populations") or {}
    if not short or not isinstance(listed, Mapping):
        return section
    if repeated := sorted(set(map(str, short)) & set(map(str, listed))):
        raise InputError(
            f"`{key}` gives {repeated[0]} twice: as `{key}.{repeated[0]}` and under `{key}.populations`. "
            "Keep one of them."
        )
    rest = {name: value for name, value in section.items() if name not in short}
    return rest | {"populations": {**listed, **short}}
