"""The digest of a whole dataset, gathered in one pass over its tables."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice
from pathlib import Path

import numpy as np
import pandas as pd

from fertcast.files.tables import read_json, read_table
from fertcast.rates.checks import UNNAMED_POPULATION
from fertcast.report.digest.backtests import read_scores
from fertcast.report.digest.population import Population, population_of
from fertcast.report.digest.revisions import revision_of
from fertcast.report.digest.series import Json, Series, limit_columns, shown_levels
from fertcast.report.digest.streams import Follower, column_chunks, header, populations
from fertcast.report.notes import ReportedNote, by_population, read_notes

# So many populations keep their values by age, which is enough for every country.
MOST_DETAILED = 250
VARIANTS = ("low", "high")
PAST_LABELS = {"original": "Observed", "estimates": "UN estimates", "simulated": "Simulated"}


@dataclass(frozen=True)
class Digest:
    """`populations` are in order of name, but the `total` comes first. `reading` is reading.json."""

    name: str
    reading: Json
    levels: Sequence[str]
    models: Sequence[str]
    populations: Sequence[Population]
    total: str | None = None
    scores: pd.DataFrame = field(default_factory=pd.DataFrame)
    notes: Sequence[ReportedNote] = ()
    revised: bool = False
    # The populations that only the previous release has.
    removed: Sequence[str] = ()

    @property
    def subject(self) -> str:
        """What a title calls the dataset."""
        main = self.populations[0].name
        if self.reading["data"] == "estimates":
            return main if len(self.populations) == 1 else f"{len(self.populations)} countries"
        if (len(self.populations) > 1 and not self.total) or main in (UNNAMED_POPULATION, self.name):
            return self.name
        return f"{main} ({self.name})" if self.name else main

    @cached_property
    def sources(self) -> list[str]:
        """Whose projections are drawn beside ours."""
        return sorted({source for one in self.populations for source in one.others})

    @property
    def backtest_caveat(self) -> str:
        flatters = self.reading["data"] == "estimates"
        return "The estimates were smoothed with hindsight, so a backtest on them flatters every model." * flatters

    @property
    def past_label(self) -> str:
        """What the rates of past years are."""
        return PAST_LABELS.get(self.reading["data"], "Stand-in")


def _others(path: Path | None) -> dict[str, dict[str, Series]]:
    """Others' projections by population and source, each with the limits that it has."""
    found: dict[str, dict[str, Series]] = {}
    if path:
        table = read_table(path)
        levels = shown_levels(list(table))
        values = table[["year", "tfr", *limit_columns(levels)]].to_numpy(float).T
        for (population, source), rows in table.groupby(["population", "source"], sort=False).indices.items():
            years, point, *limits = values[:, rows]
            given = [rank for rank in range(len(levels)) if np.isfinite(limits[2 * rank]).any()]
            kept = np.array([point, *(limits[2 * rank + side] for rank in given for side in (0, 1))])
            series = Series.scattered(years, kept, [levels[rank] for rank in given])
            found.setdefault(population, {})[str(source)] = series
    return found


def digest_dataset(
    name: str,
    models: Sequence[str],
    rates: Path,
    reading: Path,
    forecasts: Path,
    scores: Path,
    notes: Path,
    revision: Path | None = None,
    compare: Path | None = None,
    total: str | None = None,
) -> Digest:
    """`models` are those that may occur, the headline one first."""
    about, levels = read_json(reading), shown_levels(header(forecasts))
    remarks, others = by_population(read_notes(notes)), _others(compare)
    detailed = {population for population, _ in islice(populations(column_chunks(rates)), MOST_DETAILED)} | {
        total or ""
    }
    forecast_rows, revision_rows = (
        Follower(column_chunks(forecasts)),
        Follower(column_chunks(revision) if revision else ()),
    )
    found = []
    for population, cells in populations(column_chunks(rates)):
        last_observed, changes = about.get("last_observed", {}).get(population), revision_rows.take(population)
        one = population_of(
            population, cells, forecast_rows.take(population), levels, last_observed, population in detailed
        )
        found.append(
            replace(
                one,
                notes=remarks.get(population, []),
                others=others.get(population, {}),
                revision=revision_of(changes) if changes else None,
            )
        )
    found.sort(key=lambda one: one.name != total)
    seen = {model for one in found for model in one.forecasts}
    possible = [variant for model in models for variant in (model, *(f"{model}-{end}" for end in VARIANTS))]
    return Digest(
        name,
        about,
        levels,
        [model for model in possible if model in seen],
        found,
        total if found[0].name == total else None,
        read_scores(scores, detailed),
        remarks.get("", []),
        bool(revision),
        revision_rows.finish(),
    )
