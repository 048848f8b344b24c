"""JSON-stat 1 and 2 (json-stat.org).

pyjstat is not used, because it builds the whole cube row by row before its size can be checked, and drops the
units and flags.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
import pandas as pd

from fertcast.arrays import Ints
from fertcast.errors import InputError
from fertcast.reading.formats import cubes
from fertcast.reading.formats.grid import Dimension, Grid

Json = dict[str, Any]


def datasets(root: Any) -> list[tuple[str, Json]]:
    """The file's datasets with their names: itself, the members of a bundle, or those embedded in a collection."""
    with _well_formed():
        found = [("", root)]
        if isinstance(root, dict) and root.get("class") == "collection":
            found = [(str(item.get("label", number)), item) for number, item in enumerate(root["link"]["item"], 1)]
        elif isinstance(root, dict) and not _is_dataset(root):
            found = list(root.items())
    return [(name, item) for name, item in found if _is_dataset(item)]


def _is_dataset(item: object) -> bool:
    return isinstance(item, dict) and "dimension" in item and "value" in item


@contextmanager
def _well_formed() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (KeyError, IndexError, TypeError, ValueError, AttributeError, OverflowError) as error:
        raise InputError(f"it is not valid JSON-stat ({type(error).__name__}: {error}); download it again") from error


def json_stat_grid(dataset: Json) -> Grid:
    with _well_formed():
        # Version 1 keeps the list of dimensions among them.
        about = dataset if "size" in dataset else dataset["dimension"]
        sizes = [int(size) for size in about["size"]]
        positions, values = _values(dataset["value"], sizes)
        roles = {key: role for role, keys in (about.get("role") or {}).items() for key in keys or ()}
        dimensions = []
        for key, size, codes in zip(about["id"], sizes, cubes.categories(positions, sizes), strict=True):
            dimensions += _dimensions(key, dataset["dimension"][key], roles.get(key, ""), size, codes)
        if flags := _flags(dataset.get("status"), positions):
            dimensions.append(cubes.dimension(["status"], flags, np.arange(len(flags))))
        notes = dataset.get("note") or []
        footnotes = [notes] if isinstance(notes, str) else [str(note) for note in notes]
        return cubes.cube_grid(pd.Series(values, dtype=object), dimensions, [str(dataset.get("label", ""))], footnotes)


def _values(values: list[object] | Json, sizes: list[int]) -> tuple[Ints, list[object]]:
    """The positions that have a value, which an object gives as its keys, and those values."""
    size = cubes.cube_size(sizes)
    if isinstance(values, list):
        cubes.require_values(len(values), sizes)
        return np.arange(size), values
    if not values:
        raise InputError("it has no values; download it again with other years or categories")
    positions = sorted(map(int, values))
    if positions[0] < 0 or positions[-1] >= size:
        raise ValueError(f"a value lies outside the {size:,} positions of its dimensions")
    return np.array(positions), [values[str(position)] for position in positions]


def _dimensions(key: str, about: Json, role: str, size: int, codes: Ints) -> list[Dimension]:
    category = about["category"]
    labels, units = category.get("label") or {}, category.get("unit") or {}
    index = category.get("index") or list(labels)
    keys = [str(own) for own in (sorted(index, key=index.__getitem__) if isinstance(index, dict) else index)]
    if len(keys) != size:
        raise ValueError(f"{key} has {len(keys)} categories, but its size is {size}")
    names = [str(about.get("label") or key), str(key), role if role in ("time", "geo") else ""]
    found = cubes.coded_dimension(names, [str(labels.get(own, own)) for own in keys], keys, codes)
    if units:
        texts = [(units.get(own) or {}).get("label") or (units.get(own) or {}).get("base", "") for own in keys]
        found.append(cubes.dimension(["unit"], texts, codes))
    return found


def _flags(status: object, positions: Ints) -> list[str]:
    """Each value's status, unless one holds for all."""
    if isinstance(status, dict) and status:
        return [status.get(str(position)) or "" for position in positions]
    if isinstance(status, list) and len(status) > 1:
        return [status[position] or "" for position in positions]
    return []
