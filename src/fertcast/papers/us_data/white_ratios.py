"""White women's rates relative to all women's, from the age groups and years that NCHS publishes."""

import numpy as np
import pandas as pd
from scipy.interpolate import PchipInterpolator

from fertcast.arrays import Floats, Ints
from fertcast.locations import RESOURCES

NCHS_RATES = RESOURCES / "papers" / "us_data" / "nchs-rates-by-race.csv"
# Nearly all births at 10-14 are at 14.
MIDDLE_AGES = (14.5, 16.5, 19, 22.5, 27.5, 32.5, 37.5, 42.5)


def published_ratios() -> pd.DataFrame:
    """[year, age group], by race of child. 1985 is published by race of mother, and is chained at 1980."""
    rates = pd.read_csv(NCHS_RATES, comment="#", index_col=["women", "year"])
    white, by_mother = rates.loc["white by child"].copy(), rates.loc["white by mother"]
    white.loc[1985] = white.loc[1980] * by_mother.loc[1985] / by_mother.loc[1980]
    return white / rates.loc["all"]


def white_ratios(years: Ints, ages: Ints) -> Floats:
    """[year, age]: the log ratio is a monotone cubic in age and linear in time, and is held beyond the table."""
    logs = np.log(published_ratios())
    by_age = PchipInterpolator(MIDDLE_AGES, logs, axis=1)(np.clip(ages + 0.5, MIDDLE_AGES[0], MIDDLE_AGES[-1]))
    return np.exp(np.column_stack([np.interp(years, logs.index, column) for column in by_age.T]))
