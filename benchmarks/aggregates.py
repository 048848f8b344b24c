"""Whether sums of countries have intervals of the right width: the table of docs/countries.md.

Needs FERTCAST_DATA. The TFR of the UN's 22 subregions is forecast from past origins, 1-15 years ahead, as the sum over
their countries' paths. The outcomes are the UN's published TFRs. If the countries' intervals hold and the subregions'
do not, then the errors of neighbours go together more than their paths do.
"""

import os
import sys
from pathlib import Path

import numpy as np
import pandas as pd

from fertcast.config.settings import call_settings
from fertcast.forecasting.assembling import assemble
from fertcast.forecasting.dataset import Dataset
from fertcast.forecasting.forecast import Forecast
from fertcast.forecasting.people.counts import Counts
from fertcast.forecasting.pipeline import past_forecasts
from fertcast.forecasting.settings import Settings
from fertcast.reading.countries import read_un_dataset
from fertcast.reading.un_counts import read_un_counts
from fertcast.reading.un_files import TFR
from fertcast.reading.un_places import SUBREGION, read_places

ORIGINS = range(1980, 2016, 5)
HORIZON = 15
# The UN lists Northern America as a continent, and does not divide it. It is the 22nd subregion.
UNDIVIDED_CONTINENT = "Northern America"
WORLD = "World"
LEAST_COVERAGE = 70


def read_dataset(mirror: Path, aggregates: list[str], settings: Settings) -> tuple[Dataset, dict[str, int]]:
    """The aggregates with their countries, and the UN's code of each."""
    un = read_un_dataset(mirror, aggregates)
    table, _ = read_un_counts(mirror, un.countries)
    assembled = assemble(un.rates, un.groups, table, settings)
    counts = Counts.of(pd.concat([table, assembled.summed_counts], ignore_index=True), settings)
    return Dataset.of(assembled.rates, assembled.geography, counts), un.record["locations"]


def scored_years(forecast: Forecast, published: pd.Series) -> pd.DataFrame:
    """One row for each forecast year that has an outcome."""
    origin = forecast.surface.origin
    horizons = 1 + np.arange(len(forecast.rates.point))
    outcomes = published.reindex(origin + horizons).to_numpy()
    low, high = np.quantile(forecast.rates.paths.sum(axis=1), [0.1, 0.9], axis=1)
    columns = {
        "population": forecast.surface.population,
        "origin": origin,
        "horizon": horizons,
        "inside": (low <= outcomes) & (outcomes <= high),
        "below": outcomes < low,
        "error": np.abs(forecast.rates.point.sum(axis=1) - outcomes),
        "error_of_freezing": np.abs(published[origin] - outcomes),
    }
    return pd.DataFrame(columns)[np.isfinite(outcomes)]


def backtest(mirror: Path, aggregates: list[str]) -> pd.DataFrame:
    """The scored years of the aggregates and of their countries."""
    settings = call_settings({}, "The benchmark")
    dataset, codes = read_dataset(mirror, aggregates, settings)
    published = pd.read_csv(mirror / TFR, sep="\t", index_col="country_code").filter(regex=r"^\d{4}$")
    published = published.rename(columns=int)
    return pd.concat(
        scored_years(forecast, published.loc[codes[forecast.surface.population]])
        for origin in ORIGINS
        for forecast in past_forecasts(dataset, dataset.histories, ["pooled"], origin, HORIZON, settings)
        if isinstance(forecast, Forecast)
    )


def table_row(label: str, scores: pd.DataFrame) -> str:
    by_horizon = scores.groupby(pd.cut(scores["horizon"], [0, 5, 10, 15]))["inside"].mean()
    shares = [scores["inside"].mean(), *by_horizon, scores["below"].mean()]
    cells = [label, f"{len(scores):,}", *(f"{100 * share:.1f}" for share in shares)]
    cells += [f"{scores[column].mean():.3f}" for column in ("error", "error_of_freezing")]
    return f"| {' | '.join(cells)} |"


def main() -> None:
    if not os.environ.get("FERTCAST_DATA"):
        sys.exit(__doc__)
    mirror = Path(os.environ["FERTCAST_DATA"], "mirror")
    listed = read_places(mirror).aggregates.values()
    subregions = [aggregate.name for aggregate in listed if aggregate.location_type == SUBREGION]
    subregions.append(UNDIVIDED_CONTINENT)
    scores = backtest(mirror, [*subregions, WORLD])
    of_subregions = scores[scores["population"].isin(subregions)]

    print("| populations | outcomes | inside 80% | 1-5 years | 6-10 | 11-15 | below | error | error of freezing |")
    print("|" + "---|" * 9)
    print(table_row("Countries", scores[~scores["population"].isin([*subregions, WORLD])]))
    print(table_row(f"{of_subregions['population'].nunique()} subregions", of_subregions))
    print(table_row(WORLD, scores[scores["population"] == WORLD]))
    for name, rows in of_subregions.groupby("population"):
        print(table_row(name, rows))
    by_origin = of_subregions.groupby("origin")["inside"].mean()
    print("\nSubregions by origin:", ", ".join(f"{origin}: {share:.0%}" for origin, share in by_origin.items()))
    is_met = 100 * of_subregions["inside"].mean() >= LEAST_COVERAGE
    print(f"The target of at least {LEAST_COVERAGE}% for the subregions is {'met' if is_met else 'NOT met'}.")


if __name__ == "__main__":
    main()
