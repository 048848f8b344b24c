"""The UN's World Population Prospects, as the PPgp group lays them out: estimates, and the projection apart.

Each function takes the folder that holds the files under their published names. `places` gives the UN's numeric
codes of the countries or aggregates that are wanted, by name.
"""

from collections.abc import Collection, Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from fertcast.errors import InputError
from fertcast.rates.graduation import graduate
from fertcast.reading.un_files import COUNT_PROJECTION, PERCENTAGES, TFR, TFR_PROJECTION
from fertcast.reading.un_places import read_places

SOURCE = "UN WPP 2024"
AGE_GROUPS = tuple((first, first + 4) for first in range(10, 55, 5))
PERSONS_PER_UNIT = 1000
_REMEDY = "use the file as it is published"


def read_estimates(folder: Path, codes: Collection[int] | None = None) -> pd.DataFrame:
    """The rates of these countries, or of all, at single ages 10-54 that average to the UN's five-year groups.

    The file of percentages runs on into the UN's projection. Only the years of tfr.txt are estimates.
    """
    names = pd.Series(read_places(folder).countries).sort_values()
    if codes is not None:
        if unknown := sorted(set(codes) - set(names.index)):
            raise InputError(f"{folder / TFR} has no rates for a country with the code {unknown[0]}; leave it out.")
        names = names[names.index.isin(list(codes))]
    tfr = _by_year(folder / TFR, pd.Index(names.index, name="country_code"))
    years = tfr.columns.tolist()
    labels = [f"{first}-{last}" for first, last in AGE_GROUPS]
    rows = pd.MultiIndex.from_product([names.index, labels], names=["country_code", "age"])
    percent = _by_year(folder / PERCENTAGES, rows, years).to_numpy().reshape(len(names), len(AGE_GROUPS), len(years))
    group_rates = percent.swapaxes(1, 2) / 100 * tfr.to_numpy()[..., None] / 5
    ages, rates = graduate(group_rates.reshape(-1, len(AGE_GROUPS)), AGE_GROUPS)
    cells = pd.MultiIndex.from_product([names, years, ages], names=["population", "year", "age"])
    return cells.to_frame(index=False).assign(rate=rates.ravel(), estimated=True)


def read_projection(folder: Path, places: Mapping[str, int]) -> pd.DataFrame:
    """The UN's median TFR and its limits: population, source, year, tfr, lo80, hi80, lo95, hi95."""
    codes = _codes(places)
    years = _by_year(folder / TFR_PROJECTION["tfr"], codes).columns.tolist()
    figures = {column: _by_year(folder / name, codes, years) for column, name in TFR_PROJECTION.items()}
    return _long_table(places, years, figures)


def read_count_projection(folder: Path, places: Mapping[str, int]) -> pd.DataFrame:
    """The UN's births and its people on 1 July: population, source, year, births, people, people_lo80, people_hi80.

    The files count the people of 31 December. Those of 1 July are the mean of the year's two ends, so the first
    projected year has none.
    """
    codes = _codes(places)
    years = _by_year(folder / COUNT_PROJECTION["births"], codes).columns.tolist()
    figures = {}
    for column, name in COUNT_PROJECTION.items():
        persons = _by_year(folder / name, codes, years) * PERSONS_PER_UNIT
        if column != "births":
            persons = (persons.shift(1, axis="columns") + persons) / 2
        figures[column] = persons.round()
    return _long_table(places, years, figures)


def _codes(places: Mapping[str, int]) -> pd.Index:
    return pd.Index(list(places.values()), name="country_code")


def _long_table(places: Collection[str], years: list[int], figures: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    cells = pd.MultiIndex.from_product([list(places), [SOURCE], years], names=["population", "source", "year"])
    return cells.to_frame(index=False).assign(**{column: table.to_numpy().ravel() for column, table in figures.items()})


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
    keys = list(map(str, rows.names))
    table = _table(path, keys).set_index(keys)
    if table.index.has_duplicates:
        raise InputError(f"{path} has two rows for {table.index[table.index.duplicated()][0]}; {_REMEDY}.")
    table = table.filter(regex=r"^\d{4}$").rename(columns=int)
    if table.empty:
        raise InputError(f"{path} has no figures by single years; use the UN's annual file.")
    table = table.reindex(index=rows, columns=years or table.columns).apply(pd.to_numeric, errors="coerce")
    figures = table.to_numpy(float)
    if len(unusable := np.argwhere(np.isnan(figures) | (figures < 0))):
        row, column = unusable[0]
        raise InputError(f"{path} has no usable figure for {rows[row]} in {table.columns[column]}; {_REMEDY}.")
    return table
