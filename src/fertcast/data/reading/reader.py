"""From a file to single-age rates per woman."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from fertcast.data.checks import checked_rates
from fertcast.data.files import read_table


@dataclass(frozen=True)
class Reading:
    """The rates of a file, with the columns of rates.csv, and how they were arrived at."""

    rates: pd.DataFrame
    layout: str
    unit: str
    notes: list[str]


def read_file(
    path: str | Path,
    sheet: str | int | None = None,
    where: Mapping[str, Any] | None = None,
    per: float | None = None,
    exposure: str | Path | None = None,
) -> Reading:
    """Read a tidy CSV of rates, or of births and women, or a text file of the HFD."""
    if Path(path).suffix == ".csv":
        table = read_table(Path(path), encoding="utf-8-sig")
    else:
        table = pd.read_csv(path, sep=r"\s+", skiprows=2, na_values=".", dtype={"Age": str})
        table = table.rename(columns=str.lower).rename(columns={"code": "population", "asfr": "rate"})
        table["age"] = table["age"].str.rstrip("+-")
    if "rate" not in table:
        table["rate"] = table["births"] / table["women"]
    table["rate"] /= per or 1
    return Reading(checked_rates(table), "one row for each year and age", "births per woman", [])
