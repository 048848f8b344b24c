"""The U.S. series that the papers use, and the stand-ins for the rates of white women."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from fertcast.arrays import Floats, Ints
from fertcast.errors import InputError
from fertcast.locations import RESOURCES
from fertcast.papers.us_data.white_ratios import white_ratios
from fertcast.rates.surface import Surface
from fertcast.rates.tilting import tilt

AGES = np.arange(14, 50)
HEUSER_YEARS = np.arange(1917, 1981)
WHITE_YEARS = np.arange(1921, 1985)
ALL_WOMEN = "United States"
WHITE_WOMEN = "U.S. white women"

# For figures' footers and the page.
WHITE_SOURCES = {
    "original": "Rates of U.S. white women, from white_rates; any of 1981-84 that it lacks are stand-ins.",
    "calibrated": "All women's schedules (Heuser, NCHS), given white women's shape (NCHS), TFR and mean age.",
    "reconstructed": "Das Gupta's 17 printed schedules, interpolated and given white women's shape (NCHS), TFR "
    "and mean age.",
}


def _printed(paper: str, name: str) -> pd.DataFrame:
    return pd.read_csv(RESOURCES / "papers" / paper / name, comment="#", index_col="year")


def miller_series() -> pd.DataFrame:
    """White women's `tfr` and `mean_age` by year, 1921-80."""
    return _printed("miller1986", "appendix-2.csv")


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


def interpolated_schedules() -> Surface:
    """The printed schedules' shapes, interpolated between their years and held before the first."""
    years, printed = printed_schedules()
    shapes = printed / printed.sum(axis=1, keepdims=True)
    rates = np.column_stack([np.interp(WHITE_YEARS, years, column) for column in shapes.T])
    return Surface(ALL_WOMEN, WHITE_YEARS, AGES, rates)


def white_shapes(everyone: Surface) -> Surface:
    """All women's rates times the ratio of white women's to them."""
    return replace(everyone, rates=everyone.rates * white_ratios(everyone.years, everyone.ages))


def at_printed_moments(schedules: Surface) -> Surface:
    """Each year's schedule times exp(k · age), at white women's printed mean age and TFR.

    No mean age is printed for 1981-83, so its gap from that of the schedules is interpolated.
    """
    schedules = schedules.between(WHITE_YEARS[0], WHITE_YEARS[-1])
    miller = miller_series()
    tfr = pd.concat([miller["tfr"], _printed("thompson1989", "table-2.csv")["actual"]])
    last_mean_age = _printed("thompson1989", "table-3.csv")["mean_age_census"].loc[[WHITE_YEARS[-1]]]
    known = pd.concat([miller["mean_age"], last_mean_age])
    gap = known.to_numpy() - schedules.mean_age[known.index - WHITE_YEARS[0]]
    mean_age = schedules.mean_age + np.interp(WHITE_YEARS, known.index, gap)
    shapes = [tilt(rates, AGES, mean) for rates, mean in zip(schedules.rates, mean_age, strict=True)]
    return Surface(WHITE_WOMEN, WHITE_YEARS, AGES, np.array(shapes) * tfr.to_numpy()[:, None])


def white_stand_in(everyone: Surface) -> Surface:
    return at_printed_moments(white_shapes(everyone))
