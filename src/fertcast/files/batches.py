"""Hand populations to jobs in batches: byte ranges of one rates file, listed in a plan."""

import io
import math
from bisect import bisect_right
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from fertcast.files.tables import read_json, read_table, write_json, write_table

TARGET_BATCHES = 16
SMALLEST_BATCH, LARGEST_BATCH = 10, 250


def write_batches(rates: pd.DataFrame, path: Path, plan: Path, size: int | None) -> None:
    """Write rates.csv in order of population, and where each batch starts and ends."""
    rows = rates.groupby("population", observed=True).indices
    populations = sorted(rows)
    size = size or min(max(math.ceil(len(populations) / TARGET_BATCHES), SMALLEST_BATCH), LARGEST_BATCH)
    with path.open("wb") as stream:
        write_table(rates.iloc[:0], stream)
        offsets = [stream.tell()]
        for first in range(0, len(populations), size):
            batch = np.concatenate([rows[name] for name in populations[first : first + size]])
            write_table(rates.iloc[batch], stream, header=False)
            offsets.append(stream.tell())
    write_json({"offsets": offsets, "populations": populations}, plan)


@dataclass(frozen=True)
class Batch:
    """One job's rates, and the names of all the dataset's populations."""

    rates: pd.DataFrame
    all_populations: list[str]


def read_batch(path: Path, plan: Path | None, number: int) -> Batch:
    """Without a plan, the whole file is the batch."""
    if plan is None:
        rates = read_table(path)
        return Batch(rates, sorted(rates["population"].unique()))
    listed = read_json(plan)
    offsets = listed["offsets"]
    with path.open("rb") as stream:
        header = stream.read(offsets[0])
        stream.seek(offsets[number])
        content = header + stream.read(offsets[number + 1] - offsets[number])
    return Batch(read_table(io.BytesIO(content)), listed["populations"])


def read_counterpart(batch: Batch, path: Path, plan: Path) -> pd.DataFrame:
    """Another release's rates of the batch's populations, and of dropped ones whose names sort among them."""
    own, everyone = set(batch.rates["population"].unique()), batch.all_populations
    parts = []
    for number in range(len(read_json(plan)["offsets"]) - 1):
        other = read_batch(path, plan, number).rates
        names = other["population"].unique()
        wanted = [name for name in names if everyone[max(bisect_right(everyone, name) - 1, 0)] in own]
        parts.append(other[other["population"].isin(wanted)])
    return pd.concat(parts, ignore_index=True)
