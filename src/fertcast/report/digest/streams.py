"""A result table one population at a time, from a file of any size or from a data frame."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import pairwise
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import csv

from fertcast.files.tables import unescape

CHUNK_ROWS, CHUNK_BYTES = 100_000, 2_000_000
TEXT_COLUMNS = ("population", "model", "measure", "change", "scope")

Columns = dict[str, np.ndarray]


def header(path: Path) -> list[str]:
    with path.open(encoding="utf-8") as stream:
        return stream.readline().rstrip("\n").split(",")


def chunks(path: Path) -> Iterator[pd.DataFrame]:
    types = defaultdict(lambda: "float64", dict.fromkeys(TEXT_COLUMNS, "str"))
    with pd.read_csv(path, dtype=types, keep_default_na=False, na_values=[""], chunksize=CHUNK_ROWS) as reader:
        for chunk in reader:
            yield chunk.assign(population=unescape(chunk["population"]))


def _array(name: str, column: pa.Array) -> np.ndarray:
    if name not in TEXT_COLUMNS:
        return column.to_numpy(zero_copy_only=False)
    labels = pd.Series(column.dictionary.to_pylist(), dtype=str)
    return np.array(unescape(labels) if name == "population" else labels, dtype=object)[column.indices.to_numpy()]


def column_chunks(path: Path) -> Iterator[Columns]:
    """As `chunks`, but as plain arrays, for the largest tables: Arrow parses them several times faster."""
    types = {
        name: pa.dictionary(pa.int32(), pa.string()) if name in TEXT_COLUMNS else pa.float64() for name in header(path)
    }
    types |= {name: pa.bool_() for name in ("projected", "estimated") if name in types}
    reading = csv.ReadOptions(use_threads=False, block_size=CHUNK_BYTES)
    parsing, converting = csv.ParseOptions(newlines_in_values=True), csv.ConvertOptions(column_types=types)
    with csv.open_csv(path, reading, parsing, converting) as reader:
        for batch in reader:
            yield {name: _array(name, batch[name]) for name in types}


def columns_of(table: pd.DataFrame) -> Columns:
    return {name: table[name].to_numpy(object if name in TEXT_COLUMNS else float) for name in table.columns}


def select(rows: Columns, which: np.ndarray | slice) -> Columns:
    return {name: values[which] for name, values in rows.items()}


def runs(rows: Columns, key: str) -> Iterator[tuple[str, Columns]]:
    """Each stretch of rows with the same value in the column `key`."""
    labels = rows[key]
    if len(labels):
        edges = [0, *np.flatnonzero(labels[1:] != labels[:-1]) + 1, len(labels)]
        for start, stop in pairwise(edges):
            yield labels[start], select(rows, slice(start, stop))


def populations(table: Iterable[Columns]) -> Iterator[tuple[str, Columns]]:
    """The populations of a table that is in order of their names, as every result table is."""
    current: str | None = None
    held: Columns = {}
    for chunk in table:
        for name, rows in runs(chunk, "population"):
            if name == current:
                held = {column: np.concatenate([held[column], rows[column]]) for column in rows}
                continue
            if current is not None:
                if name < current:
                    raise ValueError(f"a table is not in order of population: {name!r} follows {current!r}")
                yield current, held
            current, held = name, rows
    if current is not None:
        yield current, held


class Follower:
    """A table that is read in step with another. `passed` names the populations that only this one has."""

    def __init__(self, table: Iterable[Columns]) -> None:
        self._rest = populations(table)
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
