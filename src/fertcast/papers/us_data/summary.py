"""A few summary figures of all U.S. women for each year, and the rates that are rebuilt from them.

The downloaded rates by age are not shipped. These figures are, so that a run without the download can rebuild
rates with the right level, mean age and spread. The rule `summarise_us_rates` remakes them.
"""

from pathlib import Path

import numpy as np
import pandas as pd

from fertcast.locations import RESOURCES
from fertcast.papers.us_data.united_states import AGES, ALL_WOMEN, HEUSER_YEARS, printed_schedules
from fertcast.rates.surface import Surface
from fertcast.rates.tilting import tilt

SHIPPED_SUMMARY = RESOURCES / "papers" / "us_data" / "all-women-summary.csv"
HEADER = """\
# Estimates for all U.S. women, computed by the rule summarise_us_rates.
# 1917-80: from the rates of R. L. Heuser, National Center for Health Statistics (public domain).
# 1981-84: from Heuser's rates of 1980, changed at each age as in the Human Fertility Database.
# database_tfr: the TFR of the Human Fertility Database (MPIDR and Vienna Institute of Demography, CC BY 4.0).
"""


def summarise(all_women: Surface, database_tfr: pd.Series) -> pd.DataFrame:
    """Each year's TFR, mean age and standard deviation of age, and the database's TFR where it is needed."""
    measures = {"tfr": all_women.tfr, "mean_age": all_women.mean_age, "sd_age": all_women.sd_age}
    return pd.DataFrame(measures, index=pd.Index(all_women.years, name="year")).assign(database_tfr=database_tfr)


def write_summary(summary: pd.DataFrame, path: Path) -> None:
    path.write_text(HEADER + summary.to_csv(float_format="%.5f", lineterminator="\n"), encoding="utf-8")


def shipped_summary() -> pd.DataFrame:
    return pd.read_csv(SHIPPED_SUMMARY, comment="#", index_col="year")


def rates_from_summary(summary: pd.DataFrame) -> Surface:
    """Rates by age that have each year's TFR, mean age and spread.

    The 17 schedules that Das Gupta prints are interpolated between their years, and held before the first. Each
    year's schedule is then multiplied by exp(a · age + b · age²), with a and b solved for its mean age and spread.
    """
    years, (printed_years, printed_rates) = summary.index.to_numpy(), printed_schedules()
    printed_shares = printed_rates / printed_rates.sum(axis=1, keepdims=True)
    shares = np.column_stack([np.interp(years, printed_years, at_age) for at_age in printed_shares.T])
    rates = [
        tfr * tilt(schedule, AGES, mean_age, sd_age)
        for schedule, (tfr, mean_age, sd_age) in zip(
            shares, summary[["tfr", "mean_age", "sd_age"]].to_numpy(), strict=True
        )
    ]
    return Surface(ALL_WOMEN, years, AGES, np.array(rates))


def reconstructed_all_women() -> Surface:
    """Das Gupta's rates of 1917-86: as printed in the 17 years that he prints, and rebuilt in the others."""
    printed_years, printed_rates = printed_schedules()
    years = np.arange(HEUSER_YEARS[0], printed_years[-1] + 1)
    rates = np.empty((len(years), len(AGES)))
    rates[: len(HEUSER_YEARS)] = rates_from_summary(shipped_summary().loc[HEUSER_YEARS]).rates
    rates[printed_years - years[0]] = printed_rates
    return Surface(ALL_WOMEN, years, AGES, rates)
