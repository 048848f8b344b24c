"""The numbers of future women that turn rates into births."""

from pathlib import Path

import numpy as np
import pandas as pd

from fertcast.arrays import Floats
from fertcast.errors import InputError
from fertcast.files.tables import unescape
from fertcast.rates.history import MINOR_SHARE, spans
from fertcast.rates.surface import Surface
from fertcast.reading.plain_csv import numbers, read_cells

COLUMNS = ("year", "age", "women")
FORM = "Give a CSV with the columns year, age and women, and population if there are several."


def read_women(path: str | Path) -> pd.DataFrame:
    if not Path(path).is_file():
        raise InputError(f"{path} (women) is not a file. {FORM}")
    cells = read_cells(Path(path), COLUMNS, "official-projections.md")
    table = cells.assign(**{column: numbers(cells, column, str(path)) for column in COLUMNS})
    if "population" in table:
        table["population"] = unescape(table["population"])
    return checked_women(table, str(path), "line")


def checked_women(table: pd.DataFrame, place: str = "women", row: str = "row") -> pd.DataFrame:
    absent = [column for column in COLUMNS if column not in getattr(table, "columns", ())]
    if absent:
        raise InputError(f"{place} has no column `{absent[0]}`. {FORM}")
    women = pd.DataFrame({column: pd.to_numeric(table[column], errors="coerce") for column in COLUMNS})
    for column in COLUMNS:
        whole = column != "women"
        bad = ~np.isfinite(women[column]) | (women[column] < 0) | (whole & (women[column] % 1 != 0))
        if bad.any():
            first = int(bad.to_numpy().argmax())
            raise InputError(
                f"{place}, {row} {table.index[first]}: {column} is {table[column].iloc[first]}. "
                f"Write a {'whole' if whole else 'plain'} number that is not negative."
            )
    women = women.astype({"year": int, "age": int, "women": float})
    if "population" in table:
        women["population"] = table["population"].astype(str)
    repeated = women.drop(columns="women").duplicated()
    if repeated.any():
        raise InputError(f"{place}, {row} {repeated.idxmax()} repeats a year and age. Keep one. {FORM}")
    return women


def check_women_cover(women: pd.DataFrame | None, populations: list[str]) -> None:
    if women is not None and "population" not in women and len(populations) > 1:
        raise InputError(f"`women` has no population column, but the rates have several. {FORM}")


def future_women(women: pd.DataFrame, surface: Surface, horizon: int) -> tuple[Floats, list[str]]:
    """[year, age] from origin + 1, NaN in the years without women at every age, and notes.

    Ages beyond either end of the table borrow the nearest age's women if they hold under 1% of births.
    """
    if "population" in women:
        women = women[women["population"] == surface.population]
    years = surface.origin + np.arange(1, horizon + 1)
    grid = np.full((horizon, len(surface.ages)), np.nan)
    women, notes = women[women["year"].isin(years)], []
    if len(women):
        nearest = np.clip(surface.ages, women["age"].min(), women["age"].max())
        outside = nearest != surface.ages
        minor = surface.rates[-1, outside].sum() <= MINOR_SHARE * surface.tfr[-1]
        if outside.any() and minor:
            notes.append(f"`women` lacks the ages {spans(surface.ages[outside])}; the nearest age's are used.")
        table = women.pivot(index="year", columns="age", values="women")
        grid = table.reindex(index=years, columns=nearest if minor else surface.ages).to_numpy()
    lacking = np.isnan(grid).any(axis=1)
    if lacking.any():
        notes.append(
            f"No births for {spans(years[lacking])}: `women` does not have every age from "
            f"{surface.ages[0]} to {surface.ages[-1]} in those years for this population."
        )
    return grid, notes
