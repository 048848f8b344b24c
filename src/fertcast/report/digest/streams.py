"""A result table one population at a time, from a file of any size or from a data frame."""

import heapq
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby, pairwise
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import csv

from fertcast.files.tables import unescape
from fertcast.report.tables import unguarded

CHUNK_ROWS, CHUNK_BYTES = 100_000, 2_000_000
TEXT_COLUMNS = ("population", "model", "measure", "change", "scope")
TRUTH_COLUMNS = ("used",)

Columns = dict[str, np.ndarray]


def header(path: Path) -> list[str]:
    with path.open(encoding="utf-8") as stream:
        return stream.readline().rstrip("\n").split(",")


def chunks(path: Path) -> Iterator[pd.DataFrame]:
    types = defaultdict(lambda: "float64", dict.fromkeys(TEXT_COLUMNS, "str"))
    with pd.read_csv(path, dtype=types, keep_default_na=False, na_values=[""], chunksize=CHUNK_ROWS) as reader:
        for chunk in reader:
            yield chunk.assign(population=unescape(chunk["population"]))


def _arrow_type(name: str) -> pa.DataType:
    if name in TEXT_COLUMNS:
        return pa.dictionary(pa.int32(), pa.string())
    return pa.bool_() if name in TRUTH_COLUMNS else pa.float64()


def _array(name: str, column: pa.Array) -> np.ndarray:
    if name not in TEXT_COLUMNS:
        return column.to_numpy(zero_copy_only=False)
    labels = [unguarded(label) for label in column.dictionary.to_pylist()]
    return np.array(labels, dtype=object)[column.indices.to_numpy()]


def column_chunks(path: Path, columns: Sequence[str] = ()) -> Iterator[Columns]:
    """As `chunks`, but as plain arrays, for the largest tables: Arrow parses them several times faster.

    If `columns` are named, the others are not read.
    """
    types = {name: _arrow_type(name) for name in columns or header(path)}
    reading = csv.ReadOptions(use_threads=False, block_size=CHUNK_BYTES)
    parsing = csv.ParseOptions(newlines_in_values=True)
    converting = csv.ConvertOptions(column_types=types, include_columns=list(types))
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


def split(rows: Columns, key: str) -> dict[Any, Columns]:
    """The rows of each value in the column `key`, wherever in the table they are."""
    codes, labels = pd.factorize(rows[key])
    places = np.split(np.argsort(codes, kind="stable"), np.cumsum(np.bincount(codes))[:-1])
    return {label: select(rows, places[code]) for code, label in enumerate(labels)}


def rows_by_population(path: Path) -> dict[str, Columns]:
    """A table in any order that is small enough to be held whole."""
    pieces = list(column_chunks(path))
    if not pieces:
        return {}
    return split({name: np.concatenate([piece[name] for piece in pieces]) for name in pieces[0]}, "population")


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


def in_step(*tables: Iterable[Columns]) -> Iterator[tuple[str, list[Columns | None]]]:
    """Each population of any of the tables, with its rows in each of them, or None where it has none."""

    def numbered(number: int) -> Iterator[tuple[str, int, Columns]]:
        return ((name, number, rows) for name, rows in populations(tables[number]))

    merged = heapq.merge(*map(numbered, range(len(tables))), key=lambda entry: entry[0])
    for name, entries in groupby(merged, key=lambda entry: entry[0]):
        rows_in = {number: rows for _, number, rows in entries}
        yield name, [rows_in.get(number) for number in range(len(tables))]
