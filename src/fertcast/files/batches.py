"""Tables that jobs read by batch of populations."""

import math
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import parquet

from fertcast.arrays import Ints

# So many jobs keep a laptop's cores busy. A smaller batch is not worth a job, and a larger one takes too much memory.
TARGET_BATCHES, SMALLEST_BATCH, LARGEST_BATCH = 16, 10, 250
ROWS_IN_GROUP = 100_000


def batch_count(populations: int, size: int | None) -> int:
    size = size or min(max(math.ceil(populations / TARGET_BATCHES), SMALLEST_BATCH), LARGEST_BATCH)
    return math.ceil(populations / size)


def _rows_in_order(table: pd.DataFrame) -> Ints:
    """The rows in order of population. Each population's own rows keep their order."""
    codes, names = pd.factorize(table["population"])
    ranks = np.argsort(np.argsort(np.array(names, object))).astype(np.int32)
    return np.argsort(ranks[codes], kind="stable")


def in_order_of_population(table: pd.DataFrame) -> pd.DataFrame:
    return table if table["population"].is_monotonic_increasing else table.iloc[_rows_in_order(table)]


def write_populations(table: pd.DataFrame, path: Path) -> None:
    """Write Parquet in order of population, so that a batch need not read the others' rows.

    It goes part by part, as a sorted copy of a large table would double its memory.
    """

    def part(rows: Ints) -> pa.Table:
        return pa.Table.from_pandas(table.iloc[rows].astype({"population": "str"}), preserve_index=False)

    rows = _rows_in_order(table)
    with parquet.ParquetWriter(path, part(rows[:1]).schema) as writer:
        for first in range(0, len(rows), ROWS_IN_GROUP):
            writer.write_table(part(rows[first : first + ROWS_IN_GROUP]))


def read_populations(path: Path, names: Sequence[str]) -> pd.DataFrame:
    names = list(names) or [""]
    within = [("population", ">=", min(names)), ("population", "<=", max(names)), ("population", "in", names)]
    return pd.read_parquet(path, filters=within)
