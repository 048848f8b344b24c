"""Reading from Python."""

import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any, Literal

import pandas as pd

from fertcast.errors import DataWarning
from fertcast.notes import Level
from fertcast.rates.observed import LAST_OBSERVED
from fertcast.reading.further import source_name
from fertcast.reading.reader import read_file
from fertcast.reading.wording import for_the_screen


def read_rates(
    path: str | Path | pd.DataFrame,
    sheet: str | int | None = None,
    where: Mapping[str, object] | None = None,
    per: float | None = None,
    *,
    exposure: str | Path | pd.DataFrame | Mapping[str, Any] | None = None,
    columns: Mapping[str, object] | None = None,
    age_definition: Literal["completed", "reached"] | None = None,
    exposure_sheet: str | int | None = None,
    absent: Literal["zero", "missing"] | None = None,
    suppressed_below: int | None = None,
) -> pd.DataFrame:
    r"""Read fertility rates, or births and women, from a file as its statistical office hands it out.

    Most files need no option. A file that allows several readings is refused with the option to set.

    Parameters
    ----------
    path : str, Path or DataFrame
        The file, or a data frame in any layout that a file may have.
    sheet : str or int, optional
        The sheet of a workbook, or the member of an archive. A number counts from 1.
    where : dict, optional
        For each named column, the value or the list of values to keep, such as ``{"Variant": "Median"}``.
    per : float, optional
        The number of women that the rates are for, such as 1 or 1000. It is found from the file if not given.
    exposure : str, Path, DataFrame or dict, optional
        The women by year and age, when `path` holds births alone. A dict gives that file options of its own:
        ``file``, ``sheet``, ``where``, ``columns``, ``population``, ``date`` and ``absent``.
    columns : dict, optional
        The file's names for ``year``, ``age``, ``value``, ``population`` and ``women``, so that nothing is guessed.
    age_definition : "completed" or "reached", optional
        Whether the ages are completed years, or those reached in the calendar year. If it is not given and the
        file does not say, they are taken as completed.
    exposure_sheet : str or int, optional
        The sheet that holds the women. Without `exposure`, it is a sheet of `path`.
    absent : "zero" or "missing", optional
        What a count without a row or a number means. It is found from the file if not given.
    suppressed_below : int, optional
        The file hides counts of births below this number. They are then estimated.

    Returns
    -------
    DataFrame
        One row for each population, year and single age, with these columns:

        - ``population``, ``year``, ``age``;
        - ``rate``: births per woman;
        - ``births`` and ``women``, if the file has counts;
        - ``projected``, if some years are someone's projection;
        - ``estimated``, if some rates are for periods of several years.

        ``.attrs["notes"]`` says what was assumed, and ``.attrs["account"]`` where every number of the file went.
        If some years are projected, ``.attrs["last_observed"]`` has each population's last year before them.

    Raises
    ------
    InputError
        If the file cannot be read. The message names the place and the remedy.

    Warns
    -----
    DataWarning
        If something should be checked, such as an unreadable cell or an implausible TFR.

    Examples
    --------
    >>> from pathlib import Path
    >>> import fertcast
    >>> lines = [
    ...     "Births per 1,000 women",
    ...     "Year;15-19;20-24;25-29;30-34;35-39;40-44;45-49",
    ...     "2022;10,2;51,0;102,0;112,2;61,2;18,4;2,0",
    ...     "2023;10,0;50,0;100,0;110,0;60,0;18,0;2,0",
    ... ]
    >>> _ = Path("download.csv").write_text("\n".join(lines))
    >>> rates = fertcast.read_rates("download.csv")
    >>> list(rates.columns)
    ['population', 'year', 'age', 'rate']
    >>> rates.groupby("year")["rate"].sum().round(3).to_dict()
    {2022: 1.785, 2023: 1.75}
    """
    reading = read_file(
        path,
        sheet,
        where,
        per,
        exposure,
        columns=columns,
        age_definition=age_definition,
        exposure_sheet=exposure_sheet,
        absent=absent,
        suppressed_below=suppressed_below,
    )
    if cautions := for_the_screen([note for note in reading.note_records if note.level == Level.WARNING]):
        warnings.warn("\n".join(f"{source_name(path)}: {note}" for note in cautions), DataWarning, stacklevel=2)
    reading.rates.attrs |= {"notes": reading.notes, "account": reading.account}
    if reading.last_observed:
        reading.rates.attrs[LAST_OBSERVED] = reading.last_observed
    return reading.rates
