"""The config schema, put together from its sections, and the defaults that it states."""

from copy import deepcopy
from functools import cache
from typing import Any

import yaml

from fertcast.locations import PROJECT, RESOURCES

Config = dict[str, Any]
YAML_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)


def load_yaml(text: str) -> Any:
    return yaml.load(text, Loader=YAML_LOADER)


@cache
def papers() -> dict[str, Config]:
    """Each paper's about.yaml by the name of its folder, in their `order`."""
    files = sorted((RESOURCES / "papers").glob("*/about.yaml"))
    found = {file.parent.name: load_yaml(file.read_text(encoding="utf-8")) for file in files}
    return dict(sorted(found.items(), key=lambda paper: paper[1]["order"]))


@cache
def sections() -> list[Config]:
    """Each has a title, properties and a scope.

    The scope is `project`, `reading` (of one file), `dataset` (which the Python functions take too) or
    `results` (what else is made of a dataset, which no forecast depends on).
    """
    files = sorted((PROJECT / "workflow" / "schema").glob("*.yaml"))
    loaded = [load_yaml(file.read_text(encoding="utf-8")) for file in files]
    for section in loaded:
        if "papers" in section["properties"]:
            section["properties"]["papers"] |= {"items": {"enum": list(papers())}, "default": list(papers())}
    return loaded


def _closed(node: Config) -> Config:
    if "properties" not in node:
        return node
    properties = {key: _closed(child) for key, child in node["properties"].items()}
    return {**node, "properties": properties, "additionalProperties": False}


def schema_of(*scopes: str) -> Config:
    """A strict schema of the keys in these scopes."""
    properties = {
        key: node for section in sections() if section["scope"] in scopes for key, node in section["properties"].items()
    }
    return _closed({"type": "object", "properties": properties})


def project_schema() -> Config:
    dataset = schema_of("reading", "dataset", "results")
    dataset["properties"]["rates"] = {"type": "string"}
    dataset["required"] = ["rates"]
    schema = schema_of("project", "reading", "dataset", "results")
    schema["properties"]["datasets"] = {**schema["properties"]["datasets"], "additionalProperties": dataset}
    return schema


def defaults(schema: Config) -> Config:
    return {
        key: defaults(node) if "properties" in node else deepcopy(node["default"])
        for key, node in schema["properties"].items()
    }


def overlay(base: Config, changes: Config, schema: Config) -> Config:
    """`changes` over `base`. Sections merge key by key; any other value is replaced whole."""
    merged = dict(base)
    for key, value in changes.items():
        node = schema["properties"].get(key, {})
        merged[key] = overlay(base[key], value, node) if "properties" in node else value
    return merged
