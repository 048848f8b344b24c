"""Check settings against the schema, with messages that name the key and the remedy."""

import json
import reprlib
from collections.abc import Iterator, Mapping
from difflib import get_close_matches
from typing import Any

from jsonschema import Draft202012Validator, ValidationError

from fertcast.config.coercion import allowed_types, coerce
from fertcast.config.schema import Config
from fertcast.errors import InputError

KINDS = {
    "integer": "a whole number",
    "number": "a number",
    "string": "text",
    "boolean": "true or false",
    "array": "a list such as [a, b]",
    "object": "a mapping such as {key: value}",
}
# A message lists a section's keys only if they fill no more than about two lines.
MOST_LISTED_KEYS = 14


def checked(settings: Mapping[str, Any], schema: Config, place: str) -> Config:
    """The settings with their proper types, or an `InputError` that names each key that is at fault."""
    try:
        plain = coerce(settings, schema)
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
    faults: dict[tuple[str, str], str] = {}
    for fault in Draft202012Validator(schema).iter_errors(plain):
        # A long list may have the same fault in many of its values. The first stands for them all.
        faults.setdefault((_key_of(fault), str(fault.validator)), _explain(fault, schema))
    if faults:
        raise InputError(f"{place}: " + "\n".join(faults.values()))
    return plain


def _key_of(error: ValidationError) -> str:
    return ".".join(str(part) for part in error.absolute_path if not isinstance(part, int))


def _explain(error: ValidationError, schema: Config) -> str:
    node: Any = error.schema
    if error.validator == "additionalProperties":
        given: Any = error.instance
        unknown = sorted(set(given) - set(node["properties"]))
        return "\n".join(_unknown_key(name, node, _key_of(error)) for name in unknown)
    return f"`{_key_of(error)}`: {_wrong_value(error)}. {_remedy(error, schema)}"


def _every_key(node: Config, prefix: str = "") -> Iterator[str]:
    for key, child in node.get("properties", {}).items():
        yield prefix + key
        yield from _every_key(child, f"{prefix}{key}.")


def _unknown_key(name: str, node: Config, section: str) -> str:
    known = node["properties"]
    outer, dot, inner = name.partition(".")
    nearest = get_close_matches(name.lower(), known, n=1) or [
        key for key in _every_key(node) if key.endswith(f".{name}")
    ]
    if dot and outer in known:
        hint = f"Write it as a mapping: `{outer}: {{{inner}: ...}}`."
    elif name.partition(":")[0] in known:
        hint = f"Put a space after the colon: `{name.replace(':', ': ', 1)}`."
    elif nearest:
        hint = f"Did you mean `{nearest[0]}`?"
    elif len(known) > MOST_LISTED_KEYS:
        hint = "docs/configuration.md describes every key, and `fertcast init` writes them into config.yaml."
    else:
        hint = f"Use {', '.join(known)}."
        if "populations" in known:
            hint += f" For a population, write {{{name}: {{year: 2050, tfr: 1.6}}}}."
    return f"`{section}{'.' if section else ''}{name}` is not a known key. {hint}"


def _wrong_value(error: ValidationError) -> str:
    """What is wrong, in a user's words where the schema's are a programmer's."""
    node: Any = error.schema
    given: Any = error.instance
    shown = repr(given) if isinstance(given, str) else reprlib.repr(given)
    match error.validator:
        case "type":
            return f"{shown} is not {' or '.join(KINDS[kind] for kind in allowed_types(node) if kind != 'null')}"
        case "enum":
            return f"{shown} is not one of {', '.join(str(choice) for choice in node['enum'] if choice)}"
        case "pattern":
            return f"{shown} is not a value that this key takes"
        case "maxItems":
            return f"it has {len(given)} values, and takes at most {node['maxItems']}"
        case "minItems":
            return f"it has {len(given)} values, and needs at least {node['minItems']}"
        case "uniqueItems":
            repeated = next(item for position, item in enumerate(given) if item in given[:position])
            return f"{repeated!r} is listed twice"
    return error.message


def _remedy(error: ValidationError, schema: Config) -> str:
    node: Any = error.schema
    if isinstance(error.instance, bool) and "string" in allowed_types(node):
        return 'YAML reads NO, yes, on and off as true or false: put the value in quotes, as in "NO".'
    if allowed_types(node) == ["object"] and 0 < len(node.get("properties", {})) <= MOST_LISTED_KEYS:
        return f"Its keys are {', '.join(node['properties'])}."
    described = _nearest_described_node(error, schema)
    if described is None:
        return "See docs/configuration.md for what it takes."
    example = f" For example: {json.dumps(described['examples'][0])}" if "examples" in described else ""
    return f"It means: {described['description']}{example}"


def _nearest_described_node(error: ValidationError, schema: Config) -> Config | None:
    """A value inside a list or a mapping has no description of its own, and takes that of the key around it."""
    described = None
    node: Any = schema
    for step in list(error.absolute_schema_path)[:-1]:
        node = node[step]
        if isinstance(node, dict) and isinstance(node.get("description"), str):
            described = node
    return described
