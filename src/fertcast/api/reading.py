"""Reading from Python."""

import warnings
from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from fertcast.errors import DataWarning
from fertcast.reading.reader import read_file
from fertcast.reading.sheets import source_name


def read_rates(
    path: str | Path | pd.DataFrame,
    sheet: str | int | None = None,
    where: Mapping[str, object] | None = None,
    per: float | None = None,
    *,
    exposure: str | Path | pd.DataFrame | None = None,
    columns: Mapping[str, object] | None = None,
    age_definition: str | None = None,
    exposure_sheet: str | int | None = None,
) -> pd.DataFrame:
    """Read a file as its office hands it out, or a data frame: `population, year, age, rate`, in births per woman.

    `sheet` picks a workbook's sheet or an archive's member, `where` maps a column to the value to keep, and `per`
    states the unit. `exposure` holds the women when `path` holds births alone, and `exposure_sheet` picks their
    sheet. `columns`, as {"year": "Jahr", "age": "Alter", "value": "Ziffer", "population": ["Land"]}, says what the
    columns are. `age_definition` is "completed" or "reached" (in the year), and is otherwise found from the file.

    `.attrs["account"]` says where every number went, and `.attrs["notes"]` what was assumed; unreadable cells and
    guesses also raise a `DataWarning`. `.attrs["last_observed"]` has each population's last year before projected ones.
    """
    reading = read_file(
        path, sheet, where, per, exposure, columns=columns, age_definition=age_definition, exposure_sheet=exposure_sheet
    )
    if reading.cautions:
        warnings.warn("\n".join(f"{source_name(path)}: {note}" for note in reading.cautions), DataWarning, stacklevel=2)
    reading.rates.attrs |= {"notes": list(map(str, reading.notes)), "account": reading.account}
    return reading.rates
