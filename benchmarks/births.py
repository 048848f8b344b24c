"""Backtest women and births on Sweden's counties and New Zealand's regions: births.py FOLDER.

FOLDER holds sweden_counties.csv (births and women), sweden_females.csv (girls and women on 31 December),
nz_births.csv and nz_people.csv (people on 30 June, in five-year age groups).
The settings of the cohort change ratios were chosen on Sweden and every other county by name. The rest of the
counties are reported apart.
"""

import argparse
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

import fertcast
from fertcast.forecasting.people.headcounts import TimeOfYear, headcounts_by_population
from fertcast.reading.counts import read_counts

HORIZON, AGES = 15, np.arange(15, 45)
# Our targets for Sweden's women, in percent: the counties' error, and the share of outcomes inside the 80% limits.
MOST_ERROR, COVERAGE = 2.6, (70, 88)
SCORES = ["error", "constant", "frozen_rates", "coverage80", "coverage95"]


@dataclass(frozen=True)
class Country:
    name: str
    rates: pd.DataFrame
    females: pd.DataFrame
    date: TimeOfYear
    origins: Sequence[int]


def sweden(folder: Path) -> Country:
    rates = fertcast.read_rates(folder / "sweden_counties.csv", age_definition="reached")
    females = pd.read_csv(folder / "sweden_females.csv")
    return Country("Sweden", rates[rates["age"].isin(AGES)], females, "end", range(1985, 2011, 5))


def new_zealand(folder: Path) -> Country:
    """The files have no nation, so its counts are added up here."""

    def with_nation(name: str, age: str, value: str) -> pd.DataFrame:
        table = pd.read_csv(folder / name, encoding="cp1252")
        table = table.rename(columns={"rc13desc": "population", age: "age", "count": value})
        table = table[table["population"] != "Area Outside Region"]
        if value == "females":
            table = table[table["sex"] == "Female"]
        table = pd.concat([table, table.assign(population="New Zealand")])
        return table.groupby(["population", "year", "age"], as_index=False)[value].sum()

    births, females = (
        with_nation("nz_births.csv", "age_grp_mother", "births"),
        with_nation("nz_people.csv", "age_grp", "females"),
    )
    rates = fertcast.read_rates(births, exposure=females)
    by_single_age, _ = read_counts(females, "females")
    return Country("New Zealand", rates[rates["age"].isin(AGES)], by_single_age, "middle", (2001, 2006, 2011))


def observed_totals(country: Country) -> pd.DataFrame:
    """The columns population, measure, year and observed."""
    headcounts, totals = headcounts_by_population(country.females, country.date), {}
    for name, rows in country.rates.groupby("population", observed=True):
        rates = rows.pivot(index="year", columns="age", values="rate")
        women = headcounts[str(name)].mean_women(rates.index.to_numpy(), rates.columns.to_numpy())
        totals[name, "women"], totals[name, "births"] = (
            pd.Series(women.sum(axis=1), rates.index),
            (rates * women).sum(axis=1),
        )
    return pd.concat(totals, names=["population", "measure"]).rename("observed").reset_index()


def scored(country: Country, years_apart: int = 1) -> pd.DataFrame:
    """The SCORES in percent, by population, measure, origin and horizon.

    Up to each origin, the forecast sees only counts that are `years_apart`. The outcomes are those of every year.
    """
    observed, year, parts = observed_totals(country), country.females["year"], []
    for origin in country.origins:
        scores = fertcast.backtest(
            country.rates,
            ["pooled"],
            [origin],
            HORIZON,
            total=country.name,
            females=country.females[(year >= origin) | ((origin - year) % years_apart == 0)],
            females_date=country.date,
        )
        scores = scores[scores["scope"] == "by population and horizon"]
        at_origin = observed[observed["year"] == origin].drop(columns="year").rename(columns={"observed": "at_origin"})
        cells = scores.assign(year=origin + scores["horizon"]).merge(observed).merge(at_origin)
        parts.append(
            cells.assign(
                origin=origin,
                error=100 * cells["mae"] / cells["observed"],
                constant=100 * (cells["at_origin"] / cells["observed"] - 1).abs(),
                frozen_rates=100 * cells["mae_freeze"] / cells["observed"],
            )
        )
    return pd.concat(parts, ignore_index=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder

    swedish = sweden(folder)
    cells = scored(swedish)
    counties = cells[cells["population"] != swedish.name]
    in_tuning_half = counties["population"].isin(sorted(set(counties["population"]))[::2])
    parts = {
        "Sweden": cells[cells["population"] == swedish.name],
        "all counties": counties,
        "tuning half": counties[in_tuning_half],
        "other half": counties[~in_tuning_half],
    }
    for first in range(1, HORIZON, 5):
        parts[f"counties, {first}-{first + 4} years ahead"] = counties[counties["horizon"].between(first, first + 4)]
    for years_apart in (5, 10):
        cells = scored(swedish, years_apart)
        parts[f"counties, counted every {years_apart} years"] = cells[cells["population"] != swedish.name]
    cells = scored(new_zealand(folder))
    regions = cells[cells["population"] != "New Zealand"]
    parts |= {"New Zealand": cells[cells["population"] == "New Zealand"], "its regions": regions}
    parts |= {f"its regions, from {origin}": rows for origin, rows in regions.groupby("origin")}

    table = pd.concat({label: rows.groupby("measure")[SCORES].mean() for label, rows in parts.items()}).swaplevel()
    print("Mean absolute errors and coverage in percent, at ages 15-44:")
    print(table.loc[["women", "births"]].round(1).to_string())
    women = table.loc["women"]
    error_met = women.loc["all counties", "error"] <= MOST_ERROR
    coverage_met = women.loc[["Sweden", "all counties"], "coverage80"].between(*COVERAGE).all()
    targets = f"an error of at most {MOST_ERROR}% in the counties, and a coverage of {COVERAGE[0]}-{COVERAGE[1]}%"
    if not (error_met and coverage_met):
        raise SystemExit(f"Sweden's women miss our targets: {targets}.")
    print(f"Sweden's women meet our targets: {targets}.")


if __name__ == "__main__":
    main()
