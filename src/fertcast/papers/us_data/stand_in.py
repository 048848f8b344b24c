"""The stand-in for the rates of U.S. white women in 1921-84, which is made from all women's rates."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from fertcast.papers.us_data import united_states
from fertcast.papers.us_data.summary import rates_from_summary, shipped_summary
from fertcast.papers.us_data.united_states import AGES, HEUSER_YEARS, WHITE_WOMEN, WHITE_YEARS
from fertcast.papers.us_data.white_ratios import white_ratios
from fertcast.rates.history import only_surface
from fertcast.rates.surface import Surface
from fertcast.rates.tilting import tilt
from fertcast.reading.reader import read_file

# The last year of Heuser's table and of Miller's series. Its figures were revised before the other papers used them.
REVISED_YEAR = int(HEUSER_YEARS[-1])
# The line under each figure, by the kind of data.
SOURCES = {
    "calibrated": "All women's schedules (Heuser, NCHS; after 1980, Human Fertility Database), given white women's "
    "shape (NCHS), TFR and mean age.",
    "reconstructed": "Das Gupta's 17 printed schedules, moved to all women's mean age and spread, and given white "
    "women's shape (NCHS), TFR and mean age.",
}


@dataclass(frozen=True)
class AllWomen:
    """All women's rates in 1917-84, and the Human Fertility Database's TFR in 1980-84.

    `data` is the kind of stand-in that they give: `calibrated` or `reconstructed`.
    """

    rates: Surface
    database_tfr: pd.Series
    data: str


def load_all_women(heuser: Path | None = None, database: Path | None = None) -> AllWomen:
    """From the downloaded files that are given. What they lack is rebuilt from the shipped summary."""
    if heuser and database:
        return _continued_by_database(united_states.heuser_table(heuser), only_surface(read_file(database).rates))
    summary = shipped_summary()
    rebuilt, database_tfr = rates_from_summary(summary), summary["database_tfr"].dropna()
    if not heuser:
        return AllWomen(rebuilt, database_tfr, "reconstructed")
    rates = np.vstack([united_states.heuser_table(heuser).rates, rebuilt.between(REVISED_YEAR + 1).rates])
    return AllWomen(replace(rebuilt, rates=rates), database_tfr, "calibrated")


def _continued_by_database(heuser: Surface, database: Surface) -> AllWomen:
    """The rates of 1981-84 are Heuser's of 1980, times the database's change at each age since 1980.

    Das Gupta prints these years too, but his series has a break in 1984, and the database's has none.
    """
    recent = database.between(REVISED_YEAR, WHITE_YEARS[-1]).with_open_ages(AGES[0], AGES[-1])
    later_rates = heuser.rates[-1] * recent.rates[1:] / recent.rates[0]
    continued = replace(
        heuser, years=np.append(heuser.years, recent.years[1:]), rates=np.vstack([heuser.rates, later_rates])
    )
    return AllWomen(continued, pd.Series(recent.tfr, index=recent.years), "calibrated")


def white_tfr(database_tfr: pd.Series) -> pd.Series:
    """White women's TFR in 1921-84: as printed, except for an estimate of the revised figure of 1980.

    The TFRs that Thompson et al. print for 1981-84 are a steady share of the database's. The revised TFR is that
    share of the database's TFR of 1980. No printed forecast enters it.
    """
    later_tfr = united_states.thompson_tfr()
    tfr = pd.concat([united_states.miller_series()["tfr"], later_tfr])
    tfr.loc[REVISED_YEAR] = (later_tfr / database_tfr.loc[later_tfr.index]).mean() * database_tfr.loc[REVISED_YEAR]
    return tfr


def white_shapes(all_women: Surface) -> Surface:
    """All women's rates in 1921-84, times the ratio of white women's rates to them."""
    rates = all_women.between(WHITE_YEARS[0], WHITE_YEARS[-1]).rates
    return Surface(WHITE_WOMEN, WHITE_YEARS, AGES, rates * white_ratios(WHITE_YEARS, AGES))


def at_printed_moments(schedules: Surface, tfr: pd.Series) -> Surface:
    """Each schedule of 1921-84 times exp(k · age), so that it has white women's printed mean age, and scaled to `tfr`.

    No mean age is printed for 1981-83. In those years, its gap from that of the schedules is interpolated.
    """
    printed = united_states.white_mean_ages()
    gaps = printed.to_numpy() - schedules.mean_age[printed.index - WHITE_YEARS[0]]
    mean_ages = schedules.mean_age + np.interp(WHITE_YEARS, printed.index, gaps)
    shares = [tilt(rates, AGES, mean_age) for rates, mean_age in zip(schedules.rates, mean_ages, strict=True)]
    return Surface(WHITE_WOMEN, WHITE_YEARS, AGES, np.array(shares) * tfr.to_numpy()[:, None])


def white_stand_in(all_women: AllWomen) -> Surface:
    return at_printed_moments(white_shapes(all_women.rates), white_tfr(all_women.database_tfr))
