"""Read a result table one population at a time, so that its size does not matter."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path

import numpy as np
import pandas as pd

from fertcast.files.tables import unescape

CHUNK_ROWS = 100_000
TEXT_COLUMNS = ("population", "model", "measure", "change", "scope")

Columns = dict[str, np.ndarray]


def chunks(path: Path) -> Iterator[pd.DataFrame]:
    types = defaultdict(lambda: "float64", dict.fromkeys(TEXT_COLUMNS, "str"))
    with pd.read_csv(path, dtype=types, keep_default_na=False, na_values=[""], chunksize=CHUNK_ROWS) as reader:
        for chunk in reader:
            yield chunk.assign(population=unescape(chunk["population"]))


def header(path: Path) -> list[str]:
    return list(pd.read_csv(path, nrows=0))


def select(rows: Columns, which: np.ndarray | slice) -> Columns:
    return {name: values[which] for name, values in rows.items()}


def runs(rows: Columns, key: str) -> Iterator[tuple[str, Columns]]:
    """Each stretch of rows with the same value in the column `key`."""
    labels = rows[key]
    if len(labels):
        edges = [0, *np.flatnonzero(labels[1:] != labels[:-1]) + 1, len(labels)]
        for start, stop in pairwise(edges):
            yield labels[start], select(rows, slice(start, stop))


def populations(path: Path) -> Iterator[tuple[str, Columns]]:
    """The populations of a table that is in order of their names, as every result table is."""
    current: str | None = None
    held: Columns = {}
    for chunk in chunks(path):
        for name, rows in runs({column: np.asarray(chunk[column]) for column in chunk}, "population"):
            if name == current:
                held = {column: np.concatenate([held[column], rows[column]]) for column in rows}
                continue
            if current is not None:
                if name < current:
                    raise ValueError(f"{path} is not in order of population: {name!r} follows {current!r}")
                yield current, held
            current, held = name, rows
    if current is not None:
        yield current, held


class Follower:
    """A table that is read in step with another. `passed` names the populations that only this one has."""

    def __init__(self, path: Path | None) -> None:
        self._rest = populations(path) if path else iter(())
        self._next = next(self._rest, None)
        self.passed: list[str] = []

    def take(self, population: str) -> Columns | None:
        while self._next and self._next[0] <= population:
            (name, rows), self._next = self._next, next(self._rest, None)
            if name == population:
                return rows
            self.passed.append(name)
        return None

    def finish(self) -> list[str]:
        return [*self.passed, *([self._next[0]] if self._next else []), *(name for name, _ in self._rest)]
