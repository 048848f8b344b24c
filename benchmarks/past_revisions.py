"""Measure how much the UN has revised each country's TFR, and write resources/pooled/past_revisions.csv.

There is one figure for each country and cut-off, which is the last year of a revision's estimates. It compares that
revision with each earlier one, at the earlier one's last date and five and ten years before, and is the mean absolute
difference of the log TFR. Where several revisions end in the same year, the first is used, so no figure rests on a
revision that came after a forecast from that cut-off.

DATA is a folder that holds un_revisions/ and mirror/.
"""

import argparse
from pathlib import Path

import numpy as np
import pandas as pd
from un_revisions import (  # type: ignore[import-not-found]
    LATEST_REVISION,
    read_latest_tfr,
    read_revisions,
    tfr_in_period,
)

from fertcast.forecasting.news.starting_level import PAST_REVISIONS
from fertcast.reading.un_places import read_places

YEARS_BACK = (0, 5, 10)


def past_revisions(data: Path) -> pd.DataFrame:
    """A row for each country and a column for each cut-off."""
    estimates = read_revisions(data / "un_revisions/estimates.csv.gz").drop_duplicates(
        ["revision", "country_code", "year"]
    )
    period_labels = estimates.groupby(["revision", "year"])["period"].first()
    tfrs = {
        revision: rows.pivot(index="country_code", columns="year", values="tfr")
        for revision, rows in estimates.groupby("revision")
    }
    tfrs[LATEST_REVISION] = read_latest_tfr(data / "mirror")

    def log_change(earlier: int, later: int, year: int) -> pd.Series:
        later_is_annual = np.diff(tfrs[later].columns).max() == 1
        revised = tfr_in_period(tfrs[later], period_labels[earlier, year]) if later_is_annual else tfrs[later][year]
        return np.log(revised / tfrs[earlier][year])

    sizes: dict[int, pd.Series] = {}
    for later, table in tfrs.items():
        changes = [
            log_change(earlier, later, tfrs[earlier].columns.max() - years_back)
            for earlier in tfrs
            if earlier < later
            for years_back in YEARS_BACK
        ]
        size = pd.concat(changes, axis=1).abs().mean(axis=1) if changes else pd.Series(dtype=float)
        sizes.setdefault(table.columns.max(), size)
    by_code = pd.DataFrame(sizes).dropna(how="all").dropna(how="all", axis=1)
    return by_code.rename(read_places(data / "mirror").countries).rename_axis("population").sort_index().round(3)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--output", type=Path, default=PAST_REVISIONS)
    arguments = parser.parse_args()
    past_revisions(arguments.data).to_csv(arguments.output, lineterminator="\n")
