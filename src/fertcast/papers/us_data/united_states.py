"""The U.S. series that the papers print, and Heuser's table of all women's rates."""

from pathlib import Path

import numpy as np
import pandas as pd

from fertcast.arrays import Floats, Ints
from fertcast.errors import InputError
from fertcast.locations import RESOURCES
from fertcast.rates.surface import Surface

AGES = np.arange(14, 50)
HEUSER_YEARS = np.arange(1917, 1981)
WHITE_YEARS = np.arange(1921, 1985)
ALL_WOMEN = "United States"
WHITE_WOMEN = "U.S. white women"


def _printed(paper: str, name: str) -> pd.DataFrame:
    return pd.read_csv(RESOURCES / "papers" / paper / name, comment="#", index_col="year")


def miller_series() -> pd.DataFrame:
    """White women's `tfr` and `mean_age` by year, 1921-80."""
    return _printed("miller1986", "appendix-2.csv")


def thompson_tfr() -> pd.Series:
    """White women's TFR in 1981-84, which Thompson et al. print in their Table 2."""
    return _printed("thompson1989", "table-2.csv")["actual"]


def white_mean_ages() -> pd.Series:
    """White women's mean age in the years for which a paper prints it: 1921-80 and 1984."""
    last_year = _printed("thompson1989", "table-3.csv")["mean_age_census"].loc[[WHITE_YEARS[-1]]]
    return pd.concat([miller_series()["mean_age"], last_year])


def printed_schedules() -> tuple[Ints, Floats]:
    """The 17 years that Das Gupta prints, and all women's rates in them."""
    table = _printed("dasgupta1989", "table-3-observed.csv")
    return table.index.to_numpy(), table[AGES.astype(str)].to_numpy() / 10_000


def heuser_table(path: Path) -> Surface:
    """A table without headers: a row for each age, 14-49, and a column for each year, 1917-80."""
    remedy = "Delete it, and retrieve it again with --config download=true."
    try:
        rates = np.loadtxt(path).T
    except ValueError as error:
        raise InputError(f"{path} is not Heuser's table ({error}). {remedy}") from error
    if rates.shape != (len(HEUSER_YEARS), len(AGES)) or not ((rates >= 0) & (rates < 1)).all():
        raise InputError(f"{path} does not have Heuser's 36 rows of 64 rates per woman. {remedy}")
    return Surface(ALL_WOMEN, HEUSER_YEARS, AGES, rates)


def all_women(heuser: Path) -> Surface:
    """Heuser's rates for 1917-80, then Das Gupta's for 1981-86."""
    rates = heuser_table(heuser).rates
    years, printed = printed_schedules()
    later = years > HEUSER_YEARS[-1]
    return Surface(ALL_WOMEN, np.append(HEUSER_YEARS, years[later]), AGES, np.vstack([rates, printed[later]]))
