"""Backtest people by age on Sweden's counties: people.py FOLDER.

FOLDER holds sweden_counties.csv (births and women) and sweden_people.csv.gz (both sexes on 31 December).
The settings of the cohort change ratios were chosen on the women of every other county by name. The rest of the
counties are reported apart.
"""

import argparse
from pathlib import Path

import pandas as pd

import fertcast

TOTAL, ORIGINS, HORIZON = "Sweden", range(1985, 2011, 5), 15
# The first and last age of each measure.
AGES = {
    "people_6": (6, 6),
    "people_7-15": (7, 15),
    "people_0-5": (0, 5),
    "people_0-17": (0, 17),
    "people_65+": (65, 200),
    "people": (0, 200),
}
# Up to six years ahead, six-year-olds have been born already.
NEAR_YEARS = 6
# Our target for the error of six-year-olds in those years, in percent.
MOST_ERROR = 2.0


def observed_people(people: pd.DataFrame) -> pd.DataFrame:
    """The columns measure, population, year and observed, added up here and not by fertcast."""
    people = pd.concat([people, people.assign(population=TOTAL)])
    ages = people["age"].astype(str).str.rstrip("+").astype(int)
    sums = {
        measure: people[ages.between(first, last)].groupby(["population", "year"])["people"].sum()
        for measure, (first, last) in AGES.items()
    }
    return pd.concat(sums, names=["measure"]).rename("observed").reset_index()


def scored(rates: pd.DataFrame, people: pd.DataFrame, observed: pd.DataFrame, origin: int) -> pd.DataFrame:
    """Each forecast's error in percent, that of holding the origin's number constant, and the intervals' hits."""
    forecasts = fertcast.forecast(
        rates[rates["year"] <= origin],
        people=people[people["year"] <= origin],
        age_groups=[measure.removeprefix("people_") for measure in AGES if measure != "people"],
        total=TOTAL,
        horizon=HORIZON,
    )
    at_origin = observed[observed["year"] == origin].drop(columns="year").rename(columns={"observed": "at_origin"})
    cells = forecasts.merge(observed).merge(at_origin)
    return cells[["population", "measure"]].assign(
        horizon=cells["year"] - origin,
        error=100 * (cells["point"] / cells["observed"] - 1).abs(),
        constant=100 * (cells["at_origin"] / cells["observed"] - 1).abs(),
        coverage80=100 * cells["observed"].between(cells["lo80"], cells["hi80"]),
        coverage95=100 * cells["observed"].between(cells["lo95"], cells["hi95"]),
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    rates = fertcast.read_rates(folder / "sweden_counties.csv", age_definition="reached")
    people = pd.read_csv(folder / "sweden_people.csv.gz", dtype={"age": str})
    observed = observed_people(people)
    cells = pd.concat([scored(rates, people, observed, origin) for origin in ORIGINS], ignore_index=True)

    counties = sorted(set(cells["population"]) - {TOTAL})
    near = cells["horizon"] <= NEAR_YEARS
    cells["years ahead"] = near.map({True: f"1-{NEAR_YEARS}", False: f"{NEAR_YEARS + 1}-{HORIZON}"})
    print("Mean absolute errors and coverage in percent.")
    for label, names in {"All counties": counties, "The other half": counties[1::2], "The nation": [TOTAL]}.items():
        by_measure = cells[cells["population"].isin(names)].groupby(["measure", "years ahead"])
        table = by_measure[["error", "constant", "coverage80", "coverage95"]].mean().loc[list(AGES)]
        print(f"\n{label}:\n{table.round(1).to_string()}")

    error = cells.loc[near & (cells["measure"] == "people_6") & (cells["population"] != TOTAL), "error"].mean()
    verdict = f"Six-year-olds 1-{NEAR_YEARS} years ahead are out by {error:.2f}%, and our target is {MOST_ERROR}%."
    if not error <= MOST_ERROR:
        raise SystemExit(verdict)
    print(f"\n{verdict}")


if __name__ == "__main__":
    main()
