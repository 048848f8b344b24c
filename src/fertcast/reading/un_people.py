"""The UN's people by year, sex and single age, as Gapminder lays them out in one file a country."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from fertcast.arrays import Floats, Ints
from fertcast.errors import InputError

BIRTHS, PROJECTED_BIRTHS = "births.txt", "birthsprojMed.txt"
# Gapminder's codes for the sexes.
MALE, FEMALE = 1, 2
OPEN_AGE = 100
_REMEDY = "use the file as it is published"


def _births(path: Path, codes: list[int]) -> pd.DataFrame:
    """The births of these countries in persons, with the years as columns."""
    try:
        table = pd.read_csv(path, sep="\t", index_col="country_code").filter(regex=r"^\d{4}$").rename(columns=int)
        births = 1000 * table.reindex(codes).astype(float)
    except (OSError, ValueError) as error:
        raise InputError(f"{path} cannot be read as the UN's births ({error}); {_REMEDY}.") from error
    unusable = births.index[~(births >= 0).all(axis=1) | births.empty]
    if len(unusable):
        raise InputError(f"{path} lacks births of the country with the code {unusable[0]}; {_REMEDY}.")
    return births


def _people(path: Path, years: Ints) -> Floats:
    """One country's persons in these consecutive years, as [sex, year, age] with the females first."""
    columns = {"age": int, "gender": int, "year": int, "population": float}
    try:
        table = pd.read_csv(path, usecols=list(columns), dtype=columns)
    except (OSError, ValueError) as error:
        raise InputError(f"{path} cannot be read as the UN's people ({error}); {_REMEDY}.") from error
    table = table[table["year"].isin(years) & table["gender"].isin([MALE, FEMALE]) & table["age"].between(0, OPEN_AGE)]
    persons = np.full((2, len(years), OPEN_AGE + 1), np.nan)
    persons[(table["gender"] == MALE).astype(int), table["year"] - years[0], table["age"]] = table["population"]
    if len(unusable := np.argwhere(~(persons >= 0))):
        sex, row, age = unusable[0]
        raise InputError(f"{path} lacks the {('females', 'males')[sex]} aged {age} in {years[row]}; {_REMEDY}.")
    return persons


def read_un_people(folder: Path, files: Mapping[int, Path], names: Mapping[int, str]) -> pd.DataFrame:
    """The counts of 1 July, with the UN's medium projection after its estimates.

    `files` and `names` give each country's file and its population's name, by the UN's numeric code. `folder` holds
    the UN's files of births. The columns are population, year, age, females, males, births, date and projected.
    A year's births stand in its row of age 0.
    """
    codes = list(files)
    estimated, projected = (_births(folder / name, codes) for name in (BIRTHS, PROJECTED_BIRTHS))
    years, ages = np.arange(estimated.columns.min(), projected.columns.max() + 1), np.arange(OPEN_AGE + 1)
    females, males, births = np.full((3, len(codes), len(years), len(ages)), np.nan)
    births[:, :, 0] = estimated.combine_first(projected).reindex(index=codes, columns=years)
    for row, code in enumerate(codes):
        females[row], males[row] = _people(files[code], years)
    year = np.tile(np.repeat(years, len(ages)), len(codes)).astype(np.int16)
    columns = {
        "population": pd.Categorical([names[code] for code in codes]).repeat(len(years) * len(ages)),
        "year": year,
        "age": np.tile(ages.astype(np.int16), len(codes) * len(years)),
        "females": females.ravel(),
        "males": males.ravel(),
        "births": births.ravel(),
        "date": pd.Categorical(["middle"]).repeat(len(year)),
        "projected": year > estimated.columns.max(),
    }
    return pd.DataFrame(columns, copy=False)
