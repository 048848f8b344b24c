"""Tables that jobs read by batch of populations."""

import math
from collections.abc import Sequence
from pathlib import Path

import pandas as pd

# So many jobs keep a laptop's cores busy. A smaller batch is not worth a job, and a larger one takes too much memory.
TARGET_BATCHES, SMALLEST_BATCH, LARGEST_BATCH = 16, 10, 250
ROWS_IN_GROUP = 100_000


def batch_count(populations: int, size: int | None) -> int:
    size = size or min(max(math.ceil(populations / TARGET_BATCHES), SMALLEST_BATCH), LARGEST_BATCH)
    return math.ceil(populations / size)


def in_order_of_population(table: pd.DataFrame) -> pd.DataFrame:
    """Each population's own rows keep their order."""
    table = table.astype({"population": "str"})
    return table if table["population"].is_monotonic_increasing else table.sort_values("population", kind="stable")


def write_populations(table: pd.DataFrame, path: Path) -> None:
    """Write Parquet in order of population, so that a batch need not read the others' rows."""
    in_order_of_population(table).to_parquet(path, index=False, row_group_size=ROWS_IN_GROUP)


def read_populations(path: Path, names: Sequence[str]) -> pd.DataFrame:
    names = list(names) or [""]
    within = [("population", ">=", min(names)), ("population", "<=", max(names)), ("population", "in", names)]
    return pd.read_parquet(path, filters=within)
