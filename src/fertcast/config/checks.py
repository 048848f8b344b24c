"""Check settings against the schema, with messages that name the key and the remedy."""

import json
import math
import os
from collections.abc import Iterator, Mapping
from difflib import get_close_matches
from numbers import Integral, Real
from typing import Any

import yaml
from jsonschema import Draft202012Validator, ValidationError

from fertcast.config.schema import Config, load_yaml
from fertcast.errors import InputError

KINDS = {
    "integer": "a whole number",
    "number": "a number",
    "string": "text",
    "boolean": "true or false",
    "array": "a list such as [a, b]",
    "object": "a mapping such as {key: value}",
}


def _types(node: Config) -> list[str]:
    stated = node.get("type", [])
    return [stated] if isinstance(stated, str) else stated


def _from_text(text: str, types: list[str]) -> Any:
    if "null" in types and text in ("null", "None", ""):
        return None
    if not types or "string" in types:
        return text
    if "array" in types and not text.startswith("["):
        return text.split(",")
    try:
        return load_yaml(text)
    except yaml.YAMLError:
        return text


def coerce(value: Any, node: Config) -> Any:
    """Plain JSON values of the types that `node` asks for: nested `--config` values arrive as text."""
    types = _types(node)
    if isinstance(value, os.PathLike):
        value = os.fspath(value)
    if isinstance(value, str):
        value = _from_text(value, types)
    if hasattr(value, "tolist"):
        value = value.tolist()
    if value is None:
        return {} if types == ["object"] else None
    if isinstance(value, Mapping):
        other = node.get("additionalProperties") or {}
        children = node.get("properties", {})
        if "populations" in children:
            # A section given by population: {North: {...}} is short for {populations: {North: {...}}}.
            named = {key: child for key, child in value.items() if key not in children and isinstance(child, Mapping)}
            value = {key: value[key] for key in value if key not in named} | ({"populations": named} if named else {})
        return {str(key): coerce(child, children.get(key, other)) for key, child in value.items()}
    if isinstance(value, list | tuple | range | set):
        return [coerce(item, node.get("items", {})) for item in value]
    if isinstance(value, Real) and not isinstance(value, bool):
        if not math.isfinite(value):
            return str(value)
        if types == ["array"]:
            return [coerce(value, node.get("items", {}))]
        if types and not {"number", "integer"} & set(types) and "string" in types:
            return str(value)
        return int(float(value)) if isinstance(value, Integral) or float(value) % 1 == 0 else value
    return value


def _every_key(node: Config, prefix: str = "") -> Iterator[str]:
    for key, child in node.get("properties", {}).items():
        yield prefix + key
        yield from _every_key(child, f"{prefix}{key}.")


def _wrong_value(error: ValidationError) -> str:
    """What is wrong, in a user's words where the schema's are a programmer's."""
    node: Any = error.schema
    if error.validator == "type":
        kinds = " or ".join(KINDS[kind] for kind in _types(node) if kind != "null")
        return f"{error.instance!r} is not {kinds}"
    if error.validator == "enum":
        return f"{error.instance!r} is not one of {', '.join(str(choice) for choice in node['enum'] if choice)}"
    return error.message


def _explain(error: ValidationError) -> str:
    path = [str(part) for part in error.absolute_path if not isinstance(part, int)]
    if error.validator == "additionalProperties":
        node: Any = error.schema
        given: Any = error.instance
        lines = []
        for key in sorted(set(given) - set(node["properties"])):
            nested = [name for name in _every_key(node) if name.endswith(f".{key}")]
            nearest = get_close_matches(key.lower(), node["properties"], n=1, cutoff=0.6) or nested
            hint = f"Did you mean `{nearest[0]}`?" if nearest else f"Use {', '.join(node['properties'])}."
            if "populations" in node["properties"] and not nearest:
                hint += f" For a population, write {{{key}: {{year: 2050, tfr: 1.6}}}}."
            lines.append(f"`{'.'.join([*path, key])}` is not a known key. {hint}")
        return "\n".join(lines)
    node = error.schema
    remedy = "See docs/configuration.md for what it takes."
    if "properties" in node:
        remedy = f"Its keys are {', '.join(node['properties'])}."
    elif "description" in node:
        example = f" For example: {json.dumps(node['examples'][0])}" if "examples" in node else ""
        remedy = f"It means: {node['description']}{example}"
    if isinstance(error.instance, bool) and "string" in _types(node):
        remedy = 'YAML reads NO, yes, on and off as true or false: put the value in quotes, as in "NO".'
    return f"`{'.'.join(path)}`: {_wrong_value(error)}. {remedy}"


def checked(settings: Mapping[str, Any], schema: Config, place: str) -> Config:
    """The settings with their proper types, or an `InputError` that lists every fault."""
    plain = coerce(settings, schema)
    faults = [_explain(error) for error in Draft202012Validator(schema).iter_errors(plain)]
    if faults:
        raise InputError(f"{place}: " + "\n".join(faults))
    return plain
