"""config.yaml and the manual's page on it, both written from the schema. `make docs` runs this module."""

import json
import math
import textwrap
from collections.abc import Iterator
from typing import Any

import yaml

from fertcast.config.schema import Config, sections
from fertcast.locations import PROJECT

WIDTH = 110
CONFIG_HEAD = """\
# fertcast's settings, each at its default: change what you need, and delete the rest if you like.
# Paths start from the folder that you run in. Put text such as "NO" in quotes, or YAML reads it as false.
"""
PAGE_HEAD = """\
# Configuration

Set a key in `config.yaml`, in a file passed with `--configfile`, or on the command line, as in
`--config horizon=25 'gamma={weight: 2}'`. `fertcast run` also takes a key of a section with a dot, as in
`gamma.weight=2`. A misspelt key stops the run and names the nearest right one.
Changing a key reruns only the jobs that use it. Paths start from the folder that you run in.

`make docs` writes this page and `config.yaml` from `workflow/schema/`.
"""
SCOPES = {
    "project": "",
    "reading": "At the top level, these keys are about `rates`. Each entry of `datasets` has its own.",
    "dataset": "These keys apply to every dataset, and an entry of `datasets` may set them for itself.",
    "results": "",
}


def _flow(value: Any) -> str:
    return yaml.safe_dump([value], default_flow_style=True, width=math.inf, sort_keys=False).strip()[1:-1]


def _config_lines(properties: Config, indent: str) -> Iterator[str]:
    for key, node in properties.items():
        comment = indent + "# "
        yield from textwrap.wrap(node["description"], WIDTH, initial_indent=comment, subsequent_indent=comment)
        yield from (f"{comment}For example: {_flow(example)}" for example in node.get("examples", []))
        if "properties" in node:
            yield f"{indent}{key}:"
            yield from _config_lines(node["properties"], indent + "  ")
        else:
            yield f"{indent}{key}: {_flow(node['default'])}"


def config_text() -> str:
    lines = [CONFIG_HEAD.rstrip()]
    for section in sections():
        lines += ["", f"# --- {section['title']} ---", "", *_config_lines(section["properties"], "")]
    return "\n".join(lines) + "\n"


def _allowed(node: Config) -> str:
    bounds = {"minimum": "≥", "exclusiveMinimum": ">", "maximum": "≤", "exclusiveMaximum": "<"}
    limited = node.get("items", node)
    if "enum" in limited:
        return ", ".join(json.dumps(choice).strip('"') for choice in limited["enum"])
    return ", ".join(f"{sign} {limited[key]}" for key, sign in bounds.items() if key in limited)


def _page_rows(properties: Config, prefix: str) -> Iterator[str]:
    for key, node in properties.items():
        default = "" if "properties" in node else f"`{_flow(node['default'])}`"
        examples = "".join(f" For example: `{_flow(example)}`" for example in node.get("examples", []))
        meaning = (node["description"] + examples).replace("|", "\\|")
        yield f"| `{prefix}{key}` | {default} | {_allowed(node)} | {meaning} |"
        yield from _page_rows(node.get("properties", {}), f"{prefix}{key}.")


def page_text() -> str:
    parts = [PAGE_HEAD.rstrip()]
    for section in sections():
        table = [
            "| key | default | allowed | meaning |",
            "|---|---|---|---|",
            *_page_rows(section["properties"], ""),
        ]
        parts += [f"## {section['title']}", SCOPES[section["scope"]], "\n".join(table)]
    return "\n\n".join(part for part in parts if part) + "\n"


if __name__ == "__main__":
    (PROJECT / "config.yaml").write_text(config_text(), encoding="utf-8")
    (PROJECT / "docs" / "configuration.md").write_text(page_text(), encoding="utf-8")
