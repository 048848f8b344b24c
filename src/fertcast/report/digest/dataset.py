"""The digest of a whole dataset, gathered in one pass over its tables."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice
from pathlib import Path

import numpy as np
import pandas as pd

from fertcast.files.tables import read_json, read_table
from fertcast.rates.checks import UNNAMED_POPULATION
from fertcast.report import wording
from fertcast.report.alternatives import Alternative, alternatives_among
from fertcast.report.digest.backtests import read_scores
from fertcast.report.digest.months import months_of, news_of
from fertcast.report.digest.population import BRIEF_MEASURES, Population, population_of
from fertcast.report.digest.revisions import revision_of
from fertcast.report.digest.series import Json, Series, limit_columns, shown_levels
from fertcast.report.digest.streams import (
    Columns,
    column_chunks,
    header,
    in_step,
    populations,
    rows_by_population,
    split,
)
from fertcast.report.geography import Geography
from fertcast.report.notes import ReportedNote, by_population, read_notes

# So many populations are shown in detail, which is enough for every country.
MOST_DETAILED = 250
RATE_COLUMNS = ("population", "year", "age", "rate")
# The measures that compare.csv may have, and how the columns of their limits begin.
COMPARED = {"tfr": "", "births": "births_", "people": "people_"}


@dataclass(frozen=True)
class Digest:
    """`populations` has the total first, then the groups, and then the regions by name. `reading` is reading.json.

    `featured` names the populations that the report opens on. `total` is the one that holds all others, if any does.
    """

    name: str
    reading: Json
    past_label: str
    levels: Sequence[str]
    models: Sequence[str]
    populations: Sequence[Population]
    featured: Collection[str]
    geography: Geography = field(default_factory=Geography)
    total: str | None = None
    scores: pd.DataFrame = field(default_factory=pd.DataFrame)
    # The notes on the whole dataset.
    notes: Sequence[ReportedNote] = ()
    revised: bool = False
    # The populations that only the previous release has.
    removed: Sequence[str] = ()

    @property
    def subject(self) -> str:
        """What a title calls the dataset."""
        first, is_alone = self.populations[0].name, len(self.populations) == 1 or self.total is not None
        if self.reading["data"] == "estimates":
            return first if is_alone else f"{len(self.regions)} countries"
        if not is_alone or first in (UNNAMED_POPULATION, self.name):
            return self.name
        return f"{first} ({self.name})" if self.name else first

    @cached_property
    def regions(self) -> list[Population]:
        """The populations that are no sum of others."""
        return [one for one in self.populations if not self.geography.is_sum(one.name)]

    @cached_property
    def alternatives(self) -> dict[str, Alternative]:
        return alternatives_among(self.models)

    @cached_property
    def measures(self) -> list[str]:
        """The measures that any population has a forecast of, in the order in which they are shown."""
        forecasts = (forecast for one in self.populations for forecast in one.forecasts.values())
        return wording.in_shown_order(name for forecast in forecasts for name in (*forecast.series, *forecast.by_age))

    @cached_property
    def sources(self) -> list[str]:
        """Whose projections are drawn beside ours."""
        return sorted({source for one in self.populations for sources in one.others.values() for source in sources})

    @property
    def backtest_caveat(self) -> str:
        return wording.FLATTERING_BACKTEST if self.reading["data"] == "estimates" else ""


def _projection(rows: Columns, measure: str) -> Series | None:
    """One source's projection of a measure, with the limits that it has."""
    prefix = COMPARED[measure]
    given = {name.removeprefix(prefix): values for name, values in rows.items() if name.startswith(prefix)}
    levels = [level for level in shown_levels(list(given)) if np.isfinite(given[f"lo{level}"]).any()]
    values = np.array([rows[measure], *(given[column] for column in limit_columns(levels))])
    return Series.scattered(rows["year"], values, levels).between()


def _others(compare: Path | None) -> dict[str, dict[str, dict[str, Series]]]:
    """Others' projections by population, measure and source."""
    others: dict[str, dict[str, dict[str, Series]]] = {}
    if compare:
        table = read_table(compare)
        numbers = {name: table[name].to_numpy(float) for name in table.select_dtypes("number")}
        for (population, source), places in table.groupby(["population", "source"], sort=False).indices.items():
            rows = {name: values[places] for name, values in numbers.items()}
            for measure in COMPARED:
                if measure in rows and (series := _projection(rows, measure)):
                    others.setdefault(population, {}).setdefault(measure, {})[str(source)] = series
    return others


def _observed_counts(rows: Columns, in_detail: bool) -> dict[str, Series]:
    """Births and people by measure, from a population's rows of observed.csv."""
    return {
        measure: Series.scattered(part["year"], part["point"][None])
        for measure, part in split(rows, "measure").items()
        if in_detail or measure in BRIEF_MEASURES
    }


def _shown_in_detail(rates: Path, geography: Geography) -> set[str]:
    """The total, and the first populations in the page's order."""
    first_by_name = [name for name, _ in islice(populations(column_chunks(rates, ["population"])), MOST_DETAILED)]
    others = {*first_by_name, *geography.groups} - {geography.total}
    return {geography.total or "", *geography.in_order(others)[:MOST_DETAILED]}


def _models_in_order(models: Sequence[str], everyone: Collection[Population]) -> list[str]:
    """The models that gave a forecast, each followed by its variants and scenarios."""
    forecast = dict.fromkeys(name for one in everyone for name in one.forecasts)
    return [name for model in models for name in forecast if name == model or name.startswith(f"{model}-")]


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
    observed: Path | None = None,
    groups: Path | None = None,
    months: Path | None = None,
    news: Path | None = None,
    total: str | None = None,
) -> Digest:
    """`models` are those that may occur, the headline one first. Each path is the result table of that name."""
    about, levels, all_notes = read_json(reading), shown_levels(header(forecasts)), read_notes(notes)
    geography, notes_of, others = Geography.read(total, groups, all_notes), by_population(all_notes), _others(compare)
    counts, month_rows, news_rows = (rows_by_population(path) if path else {} for path in (observed, months, news))
    detailed = _shown_in_detail(rates, geography)
    everyone, removed = {}, []
    for population, (rate_rows, forecast_rows, revision_rows) in in_step(
        column_chunks(rates, RATE_COLUMNS),
        column_chunks(forecasts),
        column_chunks(revision) if revision else (),
    ):
        if not (rate_rows or forecast_rows):
            removed.append(population)
            continue
        last_observed, in_detail = about.get("last_observed", {}).get(population), population in detailed
        one = population_of(population, rate_rows, forecast_rows, levels, last_observed, in_detail)
        if population in counts:
            one.past.observed.update(_observed_counts(counts[population], in_detail))
        everyone[population] = replace(
            one,
            notes=notes_of.get(population, []),
            others=others.get(population, {}),
            revision=revision_of(revision_rows) if revision_rows else None,
            months=months_of(month_rows[population]) if population in month_rows else None,
            news=news_of(news_rows[population]) if population in news_rows else {},
        )
    return Digest(
        name=name,
        reading=about,
        past_label=wording.past_label(about["data"]),
        levels=levels,
        models=_models_in_order(models, everyone.values()),
        populations=[everyone[population] for population in geography.in_order(everyone)],
        featured=set(geography.outermost(everyone)),
        geography=geography,
        total=geography.whole(everyone),
        scores=read_scores(scores, detailed),
        notes=notes_of.get("", []),
        revised=bool(revision),
        removed=removed,
    )
