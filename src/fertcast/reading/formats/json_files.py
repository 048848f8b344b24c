"""The tables in a JSON file: JSON-stat datasets, or lists of records."""

import json
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

import pandas as pd

from fertcast.errors import InputError
from fertcast.reading import limits
from fertcast.reading.formats.decoding import as_utf8
from fertcast.reading.formats.grid import Grid, typed_grid
from fertcast.reading.formats.json_stat import datasets, json_stat_grid

# Services wrap their records in an envelope or two, as in {"result": {"records": [...]}}.
_DEEPEST_ENVELOPE = 3
Records = list[dict[str, Any]]


def json_tables(content: bytes) -> dict[str, Callable[[], Grid]]:
    """For each table's name, the function that gives its cells. Tables of one name are numbered."""
    limits.require(content.count(b","), limits.CELLS, "cells")
    root = _parsed(as_utf8(content)[0])
    tables: list[tuple[str, Callable[[], Grid]]] = [
        (name, partial(json_stat_grid, data)) for name, data in datasets(root)
    ]
    tables = tables or [(name, partial(_records_grid, records)) for name, records in _record_lists(root, "", 0)]
    limits.require(len(tables), limits.MEMBERS, "datasets in a file")
    if not tables:
        raise InputError(
            "it is JSON, but neither a JSON-stat dataset nor a list of records; download the table as JSON-stat, CSV "
            "or xlsx"
        )
    counts = Counter(name for name, _ in tables)
    return {name if counts[name] == 1 else f"{name} ({place})": load for place, (name, load) in enumerate(tables, 1)}


def _parsed(text: bytes) -> Any:
    try:
        return json.loads(text)
    except (json.JSONDecodeError, RecursionError) as error:
        # In JSON Lines, each line is one record.
        with suppress(json.JSONDecodeError, RecursionError):
            return [json.loads(line) for line in text.splitlines() if line.strip()]
        raise InputError(f"it is JSON that is cut off or damaged ({error}); download it again") from error


def _record_lists(item: Any, name: str, depth: int) -> list[tuple[str, Records]]:
    """Every list of objects, under the key that holds it."""
    if isinstance(item, list) and item and all(isinstance(record, dict) for record in item):
        return [(name or "records", item)]
    if depth == _DEEPEST_ENVELOPE or not isinstance(item, dict | list):
        return []
    members = item.items() if isinstance(item, dict) else ((name, member) for member in item)
    return [found for key, member in members for found in _record_lists(member, key, depth + 1)]


def _records_grid(records: Records) -> Grid:
    """One row for each record. A nested object gives columns such as country.name, and nested lists are left out."""
    limits.require(len(records), limits.ROWS, "rows")
    limits.require(len(records) * len({key for record in records for key in record}), limits.CELLS, "cells")
    try:
        frame = pd.json_normalize(records)
    except RecursionError as error:
        raise InputError("its records are nested too deeply; download the table as CSV or xlsx") from error
    names = [name for name in frame if frame[name].dtype != object or list not in set(map(type, frame[name]))]
    return typed_grid([names], [frame[name] for name in names], frame.index.to_numpy() + 1)
