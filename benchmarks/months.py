"""Backtest `monthly_births` on the Human Fertility Database: months.py RATES MONTHS.

RATES is asfrRR.txt, and MONTHS is stff.csv of the Short-Term Fertility Fluctuations. Each forecast has the rates up to
its origin and the months up to some month of the next year. Both files are of one late release, so the months are
more complete than they were at the time. The estimator's settings were chosen on every other population by name.
"""

import argparse
import warnings
from pathlib import Path

import pandas as pd

import fertcast
from fertcast.forecasting.news.months import month_observations
from fertcast.rates.history import histories
from fertcast.reading.months import read_months

ORIGINS = range(2005, 2020)
# By months known and years ahead: the highest ratio of errors that passes, and the one that is aimed at.
TARGETS = {(3, 1): (0.72, 0.60), (6, 1): (0.52, 0.42), (9, 1): (0.31, 0.25), (9, 2): (0.73, 0.65)}
COVERAGE = (72, 88)


def known_months(months: pd.DataFrame, origin: int, count: int) -> pd.DataFrame:
    return months[12 * (months["year"] - origin - 1) + months["month"] <= count]


def forecast_errors(rates: pd.DataFrame, months: pd.DataFrame, origin: int, model: str) -> pd.DataFrame:
    """A row for each population, year ahead and number of months known, where the outcome is known."""
    outcomes = rates.groupby(["population", "year"])["rate"].sum().rename("outcome")
    with_months = months.query("year == @origin + 1 and month == 9")["population"]
    names = set(with_months) & set(rates.query("year == @origin + 1")["population"])
    names &= set(months.query("year == @origin")["population"])
    past = rates[rates["population"].isin(names) & (rates["year"] <= origin)]
    parts = []
    for count in (0, 3, 6, 9):
        given = known_months(months[months["population"].isin(names)], origin, count) if count else None
        table = fertcast.forecast(past, model, horizon=2, levels=[80], monthly_births=given)
        parts.append(table.query("measure == 'tfr'").assign(months=count))
    rows = pd.concat(parts).join(outcomes, on=["population", "year"], how="inner")
    return rows[["population", "origin", "months"]].assign(
        ahead=rows["year"] - origin,
        error=(rows["point"] - rows["outcome"]).abs(),
        inside=100 * rows["outcome"].between(rows["lo80"], rows["hi80"]),
    )


def scores(errors: pd.DataFrame) -> pd.DataFrame:
    table = errors.groupby(["months", "ahead"]).agg(
        forecasts=("error", "size"), error=("error", "mean"), coverage80=("inside", "mean")
    )
    return table.assign(ratio=table["error"].div(table.loc[0, "error"], level="ahead"))


def left_out_shares(rates: pd.DataFrame, months: pd.DataFrame) -> dict[float, float]:
    """How often a last month is taken for incomplete, in percent, when it keeps a share of its births."""
    left_out: dict[float, list[bool]] = {1.0: [], 0.8: [], 0.5: []}
    for history in histories(rates):
        of_population = months[months["population"] == history.population]
        for origin in (year for year in ORIGINS if history.years[0] <= year <= history.years[-1]):
            given = known_months(of_population, origin, 1 + origin % 12)
            if given["year"].min() <= origin < given["year"].max():
                for share, results in left_out.items():
                    cut = given.assign(
                        births=given["births"].where(given.index != given.index[-1], share * given["births"])
                    )
                    results.append(not month_observations(cut, history.surface(origin)[0]).used[-1])
    return {share: 100 * sum(results) / len(results) for share, results in left_out.items()}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rates", type=Path)
    parser.add_argument("months", type=Path)
    parser.add_argument("--model", default="pooled")
    arguments = parser.parse_args()
    warnings.simplefilter("ignore", fertcast.DataWarning)
    rates, (months, _) = fertcast.read_rates(arguments.rates), read_months(arguments.months)
    errors = pd.concat(forecast_errors(rates, months, origin, arguments.model) for origin in ORIGINS)
    names = sorted(set(errors["population"]))
    print("The TFR's mean absolute error, its ratio to that without months, and the percentage inside the 80% limits.")
    for label, chosen in {"All": names, "Tuning half": names[::2], "Other half": names[1::2]}.items():
        print(f"\n{label}, {len(chosen)} populations:")
        print(scores(errors[errors["population"].isin(chosen)]).round(3).to_string())
    print()
    for share, percent in left_out_shares(rates, months).items():
        print(f"A last month with {share:.0%} of its births is left out in {percent:.1f}% of cases.")

    print()
    table, passed = scores(errors), True
    for (count, ahead), (highest, goal) in TARGETS.items():
        ratio, coverage = table.loc[(count, ahead), ["ratio", "coverage80"]]
        met = ratio <= highest and COVERAGE[0] <= coverage <= COVERAGE[1]
        passed &= met
        print(
            f"{count} months, year {ahead}: ratio {ratio:.3f} (at most {highest}, goal {goal}), "
            f"coverage {coverage:.1f}% ({COVERAGE[0]}-{COVERAGE[1]}%): {'met' if met else 'MISSED'}"
        )
    if not passed:
        raise SystemExit("A target was missed.")


if __name__ == "__main__":
    main()
