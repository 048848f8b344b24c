"""A cube of values with named dimensions, as PC-Axis and JSON-stat files hold."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from fertcast.arrays import Ints
from fertcast.errors import InputError
from fertcast.reading import limits
from fertcast.reading.formats.grid import Cube, Dimension, Grid, clean, typed_grid
from fertcast.reading.wording import listing


def cube_size(sizes: Sequence[int]) -> int:
    """The number of values, checked before any is made. The limits count a cube as a long table."""
    size = math.prod(sizes)
    limits.require(size, limits.ROWS, "rows, or values in a cube")
    limits.require(size * (len(sizes) + 1), limits.CELLS, "cells")
    if not size:
        raise InputError("one of its dimensions has no categories; download it again with all of them")
    return size


def require_values(found: int, sizes: Sequence[int]) -> None:
    if found != math.prod(sizes):
        raise InputError(
            f"it has {found:,} values, but its dimensions ({listing(sizes, 12, quoted=False)}) call for "
            f"{math.prod(sizes):,}, so it is cut off or damaged; download it again"
        )


def categories(positions: Ints, sizes: Sequence[int]) -> list[Ints]:
    """For each dimension, the category at each position of a cube whose last dimension changes fastest."""
    return [(positions // math.prod(sizes[place + 1 :]) % size).astype(np.int32) for place, size in enumerate(sizes)]


def dimension(names: Sequence[str], labels: Sequence[object], codes: Ints) -> Dimension:
    places, distinct = pd.factorize(np.array([clean(str(label)) for label in labels], object))
    return Dimension([clean(name) for name in names if name], list(distinct), places.astype(np.int32)[codes])


def coded_dimension(names: Sequence[str], labels: Sequence[str], keys: Sequence[str], codes: Ints) -> list[Dimension]:
    """A dimension by its labels and, where they say something else, by its codes, which `where` may use too."""
    labelled = dimension(names, labels, codes)
    # Codes of years and ages could be taken for other years and ages.
    numbered = sum(any(map(str.isdigit, label)) for label in labels) > len(labels) / 2
    repeated = len(labelled.labels) < len(labels)
    if len(keys) != len(labels) or list(keys) == list(labels) or len(keys) == 1 or (numbered and not repeated):
        return [labelled]
    return [labelled, dimension([f"{labelled.names[0]} code", *names], keys, codes)]


def cube_grid(values: pd.Series, dimensions: list[Dimension], titles: list[str], footnotes: list[str]) -> Grid:
    grid = typed_grid([], [values], np.arange(1, len(values) + 1))
    cube = Cube(dimensions, [clean(text) for text in titles], [clean(text) for text in footnotes])
    return replace(grid, line_word="value", cube=cube)
