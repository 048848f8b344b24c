"""Reading from Python."""

import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from fertcast.errors import DataWarning
from fertcast.reading.reader import read_file
from fertcast.reading.wording import Caution


def read_rates(
    path: str | Path,
    sheet: str | int | None = None,
    where: Mapping[str, Any] | None = None,
    per: float | None = None,
    *,
    exposure: str | Path | None = None,
) -> pd.DataFrame:
    """Read a file as its office hands it out: `population, year, age, rate`, in births per woman.

    `sheet` picks a workbook's sheet or an archive's member, `where` maps a column to the value to keep,
    `per` states the unit, and `exposure` is the file of women when `path` holds births alone. What was
    left out or assumed is listed in `.attrs["notes"]`; unreadable cells and guesses also raise a `DataWarning`.
    """
    reading = read_file(path, sheet=sheet, where=where, per=per, exposure=exposure)
    if cautions := [f"{path}: {note}" for note in reading.notes if isinstance(note, Caution)]:
        warnings.warn("\n".join(cautions), DataWarning, stacklevel=2)
    reading.rates.attrs["notes"] = list(map(str, reading.notes))
    return reading.rates
