"""The UN's World Population Prospects, as the PPgp group lays them out: estimates, and the projection apart.

Each function takes the folder that holds the files under their published names, and optionally the
UN's numeric codes of the countries wanted.
"""

from collections.abc import Collection
from pathlib import Path

import numpy as np
import pandas as pd

from fertcast.errors import InputError
from fertcast.rates.graduation import graduate

LOCATIONS, TFR, PERCENTAGES = "UNlocations.txt", "tfr.txt", "percentASFR5.txt"
PROJECTION_FILES = {
    "tfr": "tfrprojMed.txt",
    "lo80": "tfrproj80l.txt",
    "hi80": "tfrproj80u.txt",
    "lo95": "tfrproj95l.txt",
    "hi95": "tfrproj95u.txt",
}
SOURCE = "UN WPP 2024"
GROUPS = tuple((first, first + 4) for first in range(10, 55, 5))
# The other types of location are aggregates.
COUNTRY = 4
_REMEDY = "use the file as it is published"


def _table(path: Path, columns: list[str]) -> pd.DataFrame:
    try:
        table = pd.read_csv(path, sep="\t")
    except FileNotFoundError as error:
        raise InputError(f"{path} does not exist; it is one of the UN's files, so save it there.") from error
    except (OSError, ValueError) as error:
        raise InputError(f"{path} cannot be read as one of the UN's tables ({error}); {_REMEDY}.") from error
    if absent := [column for column in columns if column not in table]:
        raise InputError(f"{path} has no column {absent[0]!r}; {_REMEDY}.")
    return table


def _by_year(path: Path, rows: pd.Index, years: list[int] | None = None) -> pd.DataFrame:
    """The file's numbers in these rows, with years as columns. None may be missing or negative."""
    table = _table(path, list(map(str, rows.names))).set_index(list(rows.names))
    if table.index.has_duplicates:
        raise InputError(f"{path} has two rows for {table.index[table.index.duplicated()][0]}; {_REMEDY}.")
    table = table.filter(regex=r"^\d{4}$").rename(columns=int)
    if table.empty:
        raise InputError(f"{path} has no figures by single years; use the UN's annual file.")
    table = table.reindex(index=rows, columns=years or table.columns).apply(pd.to_numeric, errors="coerce")
    if len(bad := np.argwhere(~(table.to_numpy(float) >= 0))):
        row, column = bad[0]
        raise InputError(f"{path} has no usable figure for {rows[row]} in {table.columns[column]}; {_REMEDY}.")
    return table


def read_countries(folder: Path) -> pd.Series:
    """The names of the countries that have rates, indexed by the UN's numeric code."""
    places = _table(folder / LOCATIONS, ["name", "country_code", "location_type"])
    names = places[places["location_type"] == COUNTRY].set_index("country_code")["name"]
    return names[names.index.isin(_table(folder / TFR, ["country_code"])["country_code"])].sort_values()


def _chosen(folder: Path, codes: Collection[int] | None) -> pd.Series:
    names = read_countries(folder)
    if codes is None:
        return names
    if unknown := sorted(set(codes) - set(names.index)):
        raise InputError(f"{folder / TFR} has no rates for a country with the code {unknown[0]}; leave it out.")
    return names[names.index.isin(list(codes))]


def read_estimates(folder: Path, codes: Collection[int] | None = None) -> pd.DataFrame:
    """The columns of rates.csv, at single ages 10-54 that average to the UN's five-year groups.

    The file of percentages runs on into the UN's projection. Only the years of tfr.txt are estimates.
    """
    names = _chosen(folder, codes)
    tfr = _by_year(folder / TFR, names.index)
    labels = [f"{first}-{last}" for first, last in GROUPS]
    rows = pd.MultiIndex.from_product([names.index, labels], names=["country_code", "age"])
    years = tfr.columns.tolist()
    percent = _by_year(folder / PERCENTAGES, rows, years).to_numpy().reshape(len(names), len(GROUPS), len(years))
    grouped = percent.swapaxes(1, 2) / 100 * tfr.to_numpy()[..., None] / 5
    ages, rates = graduate(grouped.reshape(-1, len(GROUPS)), GROUPS)
    cells = pd.MultiIndex.from_product([names, years, ages], names=["population", "year", "age"])
    return cells.to_frame(index=False).assign(rate=rates.ravel())


def read_projection(folder: Path, codes: Collection[int] | None = None) -> pd.DataFrame:
    """The UN's median TFR and its limits: population, source, year, tfr, lo80, hi80, lo95, hi95."""
    names = _chosen(folder, codes)
    years = _by_year(folder / PROJECTION_FILES["tfr"], names.index).columns.tolist()
    values = {
        column: _by_year(folder / name, names.index, years).to_numpy().ravel()
        for column, name in PROJECTION_FILES.items()
    }
    cells = pd.MultiIndex.from_product([names, [SOURCE], years], names=["population", "source", "year"])
    return cells.to_frame(index=False).assign(**values)
