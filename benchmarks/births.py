"""Backtest women and births on Sweden's counties: births.py FOLDER.

FOLDER holds sweden_counties.csv (births and women) and sweden_females.csv (girls and women on 31 December).
The settings of the cohort change ratios were chosen on every other county by name; the rest are reported apart.
"""

import argparse
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

import fertcast
from fertcast.forecasting.people.headcounts import Headcounts, headcounts_by_population

TOTAL, ORIGINS, HORIZON, AGES = "Sweden", range(1985, 2011, 5), 15, np.arange(15, 45)
MOST_ERROR = 2.6


def scored(
    rates: pd.DataFrame, counts: pd.DataFrame, females: dict[str, Headcounts], origin: int
) -> Iterator[pd.DataFrame]:
    """Each population's errors from one origin in percent, beside those of holding the origin's number constant."""
    horizon = min(HORIZON, rates["year"].max() - origin)
    scores = fertcast.backtest(rates, ["pooled"], [origin], horizon, total=TOTAL, females=counts)
    rows = scores[(scores["scope"] == "by population and horizon") & scores["measure"].isin(["women", "births"])]
    years = origin + np.arange(horizon + 1)
    for (name, measure), own in rows.groupby(["population", "measure"]):
        seen = females[name].mean_women(years, AGES)
        if measure == "births":
            seen *= (
                rates[rates["population"] == name]
                .pivot(index="year", columns="age", values="rate")
                .loc[years]
                .to_numpy()
            )
        start, observed = seen[0].sum(), seen[1:].sum(axis=1)
        yield own[["population", "measure", "horizon", "coverage80", "coverage95"]].assign(
            error=100 * own["mae"] / observed,
            frozen_rates=100 * own["mae_freeze"] / observed,
            constant=100 * np.abs(start / observed - 1),
        )


def errors(rates: pd.DataFrame, counts: pd.DataFrame, every: int = 1) -> pd.DataFrame:
    """With the females of every year, or only of `every` so many years. The outcomes are those of every year."""
    females = headcounts_by_population(counts, "end")
    parts = [
        part
        for origin in ORIGINS
        for part in scored(
            rates, counts[(counts["year"] >= origin) | ((origin - counts["year"]) % every == 0)], females, origin
        )
    ]
    return pd.concat(parts, ignore_index=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    rates, counts = fertcast.read_rates(folder / "sweden_counties.csv"), pd.read_csv(folder / "sweden_females.csv")
    rates = rates[rates["age"].isin(AGES)]
    cells = errors(rates, counts)
    names = sorted(set(cells["population"]) - {TOTAL})
    parts = {"all counties": names, "tuning half": names[::2], "other half": names[1::2], "the nation": [TOTAL]}
    groups = {label: cells[cells["population"].isin(chosen)] for label, chosen in parts.items()}
    counties = groups["all counties"]
    for first in range(1, HORIZON, 5):
        groups[f"counties, {first}-{first + 4} years ahead"] = counties[counties["horizon"].between(first, first + 4)]
    for every in (5, 10):
        groups[f"counties, counted every {every} years"] = errors(rates, counts, every).query("population != @TOTAL")
    columns = ["error", "constant", "frozen_rates", "coverage80", "coverage95"]
    table = pd.concat({label: rows.groupby("measure")[columns].mean() for label, rows in groups.items()})
    print("Mean absolute errors and coverage in percent, at ages 15-44:")
    print(table.swaplevel().loc[["women", "births"]].round(1).to_string())
    if (error := table.loc[("all counties", "women"), "error"]) > MOST_ERROR:
        raise SystemExit(f"The error of women, {error:.2f}%, is above {MOST_ERROR}%.")


if __name__ == "__main__":
    main()
