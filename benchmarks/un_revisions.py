"""The UN's earlier revisions: what each of them estimated and projected at the time.

The folder holds estimates.csv.gz (revision, country_code, period, age, tfr, rate) and projections.csv.gz (revision,
country_code, period, median, lo80, hi80, lo95, hi95). A period is five years, such as 2005-2010, or a single year.
"""

from pathlib import Path

import numpy as np
import pandas as pd

from fertcast.rates.graduation import graduate

LATEST_REVISION = 2024
# Its territory changed between revisions.
SERBIA = 688
# A period runs from mid-year to mid-year, so it covers six calendar years, and half of the first and the last.
PERIOD_WEIGHTS = [0.5, 1, 1, 1, 1, 0.5]


def read_latest_tfr(mirror: Path) -> pd.DataFrame:
    """The latest revision's TFRs, with a row for each country code and a column for each year."""
    table = pd.read_csv(mirror / "tfr.txt", sep="\t", index_col="country_code")
    return table.filter(regex=r"^\d{4}$").rename(columns=int)


def read_revisions(path: Path) -> pd.DataFrame:
    """One of the two files, with the column `year`. A period is dated to its middle year, as `read_rates` does."""
    table = pd.read_csv(path, dtype={"period": str, "schedule_period": str})
    table = table[table["country_code"] != SERBIA]
    first_year = table["period"].str[:4].astype(int)
    return table.assign(year=first_year + 2 * table["period"].str.contains("-"))


def tfr_in_period(annual_tfr: pd.DataFrame, period: str) -> pd.Series:
    """Each country's TFR in a year or a period, from a table like that of `read_latest_tfr`.

    The estimates end in 2023, so the two middle years stand for 2020-2025.
    """
    first_year = int(period[:4])
    if "-" not in period:
        return annual_tfr[first_year]
    years = list(range(first_year, first_year + len(PERIOD_WEIGHTS)))
    if years[-1] > annual_tfr.columns.max():
        return annual_tfr[years[2:4]].mean(axis=1)
    return annual_tfr[years] @ np.divide(PERIOD_WEIGHTS, sum(PERIOD_WEIGHTS))


def rates_of_revision(estimates: pd.DataFrame, names: pd.Series) -> pd.DataFrame:
    """One revision's estimates as a table of rates at single ages. `names` has the countries' names by their codes."""
    grouped = estimates.pivot(index=["country_code", "year"], columns="age", values="rate")
    groups = [(int(label[:2]), int(label[-2:])) for label in grouped.columns]
    ages, rates = graduate(grouped.to_numpy(), groups)
    table = pd.DataFrame(rates, grouped.index, pd.Index(ages, name="age")).stack().rename("rate").reset_index()
    return table.assign(population=table.pop("country_code").map(names), estimated=True)
