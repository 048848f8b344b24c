"""Hand populations to jobs in batches: byte ranges of one rates file, listed in a plan."""

import io
import math
from bisect import bisect_right
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from fertcast.files.tables import read_json, read_table, write_json, write_table
from fertcast.rates.observed import LAST_OBSERVED, last_observed_years

TARGET_BATCHES = 16
SMALLEST_BATCH, LARGEST_BATCH = 10, 250


def write_batches(
    rates: pd.DataFrame, path: Path, plan: Path, size: int | None, likely_total: str | None = None
) -> None:
    """Write rates.csv in order of population, and a plan: where each batch lies, and what holds for all of them."""
    groups = rates.groupby("population", observed=True)
    rows, populations = groups.indices, sorted(groups.indices)
    size = size or min(max(math.ceil(len(populations) / TARGET_BATCHES), SMALLEST_BATCH), LARGEST_BATCH)
    with path.open("wb") as stream:
        write_table(rates.iloc[:0], stream)
        offsets = [stream.tell()]
        for first in range(0, len(populations), size):
            batch = np.concatenate([rows[name] for name in populations[first : first + size]])
            write_table(rates.iloc[batch], stream, header=False)
            offsets.append(stream.tell())
    last_observed = last_observed_years(rates)
    listed = {
        "offsets": offsets,
        "populations": populations,
        "size": size,
        "ages": int(rates["age"].max() - rates["age"].min()) + 1,
        "last_year": int(np.median(list((groups["year"].max().to_dict() | last_observed).values()))),
        "likely_total": likely_total,
        LAST_OBSERVED: last_observed,
    }
    write_json(listed, plan)


@dataclass(frozen=True)
class Batch:
    """One job's rates, the same with those of the total, and the names of all the dataset's populations."""

    rates: pd.DataFrame
    with_total: pd.DataFrame
    all_populations: list[str]
    likely_total: str | None = None

    @property
    def populations(self) -> list[str]:
        return sorted(self.rates["population"].unique())


def _read_part(path: Path, listed: dict[str, Any], number: int) -> pd.DataFrame:
    offsets = listed["offsets"]
    with path.open("rb") as stream:
        header = stream.read(offsets[0])
        stream.seek(offsets[number])
        return read_table(io.BytesIO(header + stream.read(offsets[number + 1] - offsets[number])))


def read_batch(path: Path, plan: Path | None, number: int | None, total: str | None = None) -> Batch:
    """Without a plan or a number, the whole file is the batch. The frames' `.attrs` mark their projected years."""
    if plan is None:
        rates = read_table(path)
        return Batch(rates, rates, sorted(rates["population"].unique()))
    listed = read_json(plan)
    rates = with_total = read_table(path) if number is None else _read_part(path, listed, number)
    if total in listed["populations"] and not (rates["population"] == total).any():
        others = _read_part(path, listed, listed["populations"].index(total) // listed["size"])
        with_total = pd.concat([others[others["population"] == total], rates], ignore_index=True)
    for frame in (rates, with_total):
        frame.attrs[LAST_OBSERVED] = listed[LAST_OBSERVED]
    return Batch(rates, with_total, listed["populations"], listed["likely_total"])


def all_populations(path: Path, plan: Path | None) -> list[str]:
    return read_batch(path, None, 0).all_populations if plan is None else read_json(plan)["populations"]


def read_counterpart(batch: Batch, path: Path, plan: Path) -> pd.DataFrame:
    """Another release's rates of the batch's populations and total, and of dropped ones that sort among its own."""
    own, borrowed = set(batch.populations), set(batch.with_total["population"].unique())
    everyone, listed = batch.all_populations, read_json(plan)
    parts: list[pd.DataFrame] = []
    for number in range(len(listed["offsets"]) - 1):
        names = listed["populations"][number * listed["size"] :][: listed["size"]]
        wanted = [
            name for name in names if name in borrowed or everyone[max(bisect_right(everyone, name) - 1, 0)] in own
        ]
        if wanted or not parts:
            other = _read_part(path, listed, number)
            parts.append(other[other["population"].isin(wanted)])
    counterpart = pd.concat(parts, ignore_index=True)
    counterpart.attrs[LAST_OBSERVED] = listed[LAST_OBSERVED]
    return counterpart
