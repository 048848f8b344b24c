"""Forecasts from past origins, scored for each population against what was observed later."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from fertcast.arrays import Floats
from fertcast.errors import InputError
from fertcast.evaluation.outcomes import Outcome, frozen_point_sums, observed_outcomes, score_sums, scored_measures
from fertcast.evaluation.scores import REFERENCE
from fertcast.evaluation.tally import Tally, score_rows
from fertcast.forecasting.dataset import Dataset
from fertcast.forecasting.forecast import Forecast
from fertcast.forecasting.pipeline import past_forecasts
from fertcast.forecasting.regions.geography import Geography
from fertcast.forecasting.settings import Settings
from fertcast.notes import Kind, Note
from fertcast.rates.history import History

ORIGIN_STEP = 5
DEFAULT_ORIGINS = 5
# Over so many regions the chance in each one's limits averages out, and fewer paths halve the time.
MANY_REGIONS, PATHS_FOR_MANY = 100, 250


def backtest_settings(settings: Settings, geography: Geography) -> tuple[Settings, list[Note]]:
    """The settings for the backtest of a dataset with this geography, and a note if they are not its own."""
    if len(geography.first_years) <= MANY_REGIONS or settings.paths <= PATHS_FOR_MANY:
        return settings, []
    message = f"With more than {MANY_REGIONS} regions, the backtest draws {PATHS_FOR_MANY} paths, not {settings.paths}."
    return replace(settings, paths=PATHS_FOR_MANY), [Note.info(Kind.BACKTEST, message, geography.total or "")]


def default_origins(history: History, first_year: int | None) -> list[int]:
    """The five latest years that end in 0 or 5 and come before the last one, from `first_year` on.

    If such a year has no rates, as between surveys, the latest earlier year that has some is taken in its place.
    """
    earlier = history.years[:-1]
    observed = history.years[~np.isnan(history.rates).all(axis=1)]
    latest = np.searchsorted(observed, earlier[earlier % ORIGIN_STEP == 0], side="right") - 1
    origins = np.unique(observed[latest]).tolist()
    return [year for year in origins if first_year is None or year >= first_year][-DEFAULT_ORIGINS:]


def _years_to_score(history: History, origin: int, horizon: int, until: int | None) -> int:
    """Years that cannot be scored are not projected, which leaves the earlier ones as they are."""
    if not history.years[0] <= origin < history.years[-1]:
        raise InputError(
            f"the observed rates cover {history.years[0]}-{history.years[-1]}, and a backtest needs some up to "
            "the origin and some after it; choose other origins"
        )
    if until is not None and until <= origin:
        raise InputError(f"`until` is {until}; choose a year after the origin")
    return min(until or origin + horizon, int(history.years[-1])) - origin


@dataclass(frozen=True)
class _Backtest:
    """What is the same for all populations and origins, and each population's tally."""

    dataset: Dataset
    models: Sequence[str]
    settings: Settings
    min_years: int
    tallies: Mapping[str, Tally]

    def _observed(self, forecast: Forecast) -> dict[str, Outcome]:
        surface, horizon = forecast.surface, forecast.years.shown
        if len(surface.years) < self.min_years:
            raise InputError(
                f"there are {len(surface.years)} years up to {surface.origin}, and min_years is {self.min_years}"
            )
        outcomes = observed_outcomes(self.dataset.histories[forecast.population], surface, horizon, self.dataset.counts)
        if np.isnan(outcomes["rate"].values).all():
            raise InputError(
                f"no rate was observed in the {horizon} years after {surface.origin}; choose other origins"
            )
        return outcomes

    def score(self, names: Collection[str], origin: int, horizon: int) -> None:
        """Add one origin to the tallies of these populations."""
        observed: dict[str, dict[str, Outcome]] = {}
        of_reference: dict[str, Floats] = {}
        levels, spans = self.settings.levels, self.dataset.counts.spans
        # The reference comes first, so that each model finds its scores.
        models = list(dict.fromkeys([REFERENCE, *self.models]))
        for forecast in past_forecasts(self.dataset, names, models, origin, horizon, self.settings):
            name, model, tally = forecast.population, forecast.model, self.tallies[forecast.population]
            if isinstance(forecast, Note):
                tally.skipped[model][origin] = forecast.detail.removesuffix(".")
                continue
            try:
                outcomes = observed[name] = observed.get(name) or self._observed(forecast)
            except InputError as error:
                tally.skipped[model][origin] = str(error)
                continue
            sums = score_sums(forecast, outcomes, spans, levels)
            if model == REFERENCE:
                of_reference[name] = sums
            elif name not in of_reference:
                of_reference[name] = frozen_point_sums(forecast, outcomes, spans, levels)
            tally.sums[model][origin] = np.stack([sums, of_reference[name]])
            if "births" in outcomes and forecast.people is None:
                tally.without_births.add(origin)


def _starting_error_note(dataset: Dataset, settings: Settings) -> list[Note]:
    is_estimated = settings.data_quality is None and any(past.estimated for past in dataset.histories.values())
    if not is_estimated and settings.data_quality in (None, "registered", 0):
        return []
    message = (
        "The backtest leaves out the error of the starting level (`data_quality`). It starts from the same release "
        "that it is scored against, so it cannot see that error, and it flatters every model."
    )
    return [Note.info(Kind.BACKTEST, message, key="data_quality")]


def backtest_dataset(
    dataset: Dataset,
    names: Collection[str],
    models: Sequence[str],
    settings: Settings,
    min_years: int = 0,
    until: int | None = None,
) -> tuple[pd.DataFrame, list[Note]]:
    """The scores of the populations `names`, from which `with_totals` makes scores.csv, and notes on what was skipped.

    Regions take the origins and the years of their total. An origin counts only with `min_years` consecutive years of
    data up to and including it, besides the years that the model needs. Each forecast runs to `until`, if that is set.
    """
    models, origins, histories = list(dict.fromkeys(models)), settings.backtest.origins, dataset.histories
    tallies = {name: Tally(name) for name in sorted(histories.keys() & set(names))}
    together: dict[tuple[int, int], set[str]] = defaultdict(set)
    notes = []
    for name, tally in tallies.items():
        lead = histories.get(dataset.geography.total or name, histories[name])
        chosen = default_origins(lead, settings.first_year) if origins is None else sorted(set(origins))
        if origins is None and not chosen:
            message = "There is no backtest: no year before the last one ends in 0 or 5; add earlier years."
            notes += [Note.info(Kind.BACKTEST, message, name, model) for model in models]
        for origin in chosen:
            try:
                _years_to_score(histories[name], origin, settings.backtest.horizon, until)
                together[origin, _years_to_score(lead, origin, settings.backtest.horizon, until)].add(name)
            except InputError as error:
                for model in models:
                    tally.skipped[model][origin] = str(error)

    backtest = _Backtest(dataset, models, settings, min_years, tallies)
    for (origin, horizon), populations in sorted(together.items()):
        backtest.score(populations, origin, horizon)
    for tally in tallies.values():
        tally.prefer_full_references()
        notes += tally.notes(models)
    if together:
        notes += _starting_error_note(dataset, settings)
    measures = scored_measures(dataset.counts.spans)
    return score_rows(list(tallies.values()), models, measures, settings.levels), notes
