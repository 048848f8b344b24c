"""Forecasts from past origins, scored for each population against what was observed later."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from fertcast.arrays import Floats
from fertcast.errors import InputError
from fertcast.evaluation.outcomes import Outcome, frozen_point_sums, observed_outcomes, score_sums
from fertcast.evaluation.scores import REFERENCE
from fertcast.evaluation.tally import Tally, score_rows
from fertcast.forecasting.futures import Future, futures
from fertcast.forecasting.people.counts import Counts
from fertcast.forecasting.settings import Settings
from fertcast.models.registry import check_model_name
from fertcast.notes import Kind, Note
from fertcast.rates.history import History, histories

ORIGIN_STEP = 5
DEFAULT_ORIGINS = 5
# Over so many regions the chance in each one's limits averages out, and fewer paths halve the time.
MANY_REGIONS, PATHS_FOR_MANY = 100, 250


def backtest_settings(settings: Settings, populations: int) -> tuple[Settings, list[Note]]:
    """The settings for a dataset of so many populations in all, and a note if they are not its own."""
    if settings.total is None or populations <= MANY_REGIONS + 1 or settings.paths <= PATHS_FOR_MANY:
        return settings, []
    message = f"With more than {MANY_REGIONS} regions, the backtest draws {PATHS_FOR_MANY} paths, not {settings.paths}."
    return replace(settings, paths=PATHS_FOR_MANY), [Note.info(Kind.BACKTEST, message, settings.total)]


def default_origins(history: History, first_year: int | None) -> list[int]:
    """The five latest years that end in 0 or 5 and come before the last one, from `first_year` on.

    One without rates, as between surveys, gives way to the latest year before it that has some.
    """
    earlier = history.years[:-1]
    observed = history.years[~np.isnan(history.rates).all(axis=1)]
    latest = np.searchsorted(observed, earlier[earlier % ORIGIN_STEP == 0], side="right") - 1
    return [year for year in np.unique(observed[latest]).tolist() if year >= (first_year or year)][-DEFAULT_ORIGINS:]


@dataclass(frozen=True)
class _Backtest:
    """What is the same for all populations and origins. Each forecast runs to `until`, if that is set."""

    models: Sequence[str]
    settings: Settings
    counts: Counts
    min_years: int
    until: int | None

    def _outcomes(self, history: History, future: Future) -> dict[str, Outcome]:
        surface, horizon = future.surface, len(future.projection.point)
        if len(surface.years) < self.min_years:
            raise InputError(
                f"there are {len(surface.years)} years up to {surface.origin}, and min_years is {self.min_years}"
            )
        outcomes = observed_outcomes(history, surface, horizon, self.counts.females.get(history.population))
        if np.isnan(outcomes["rate"].values).all():
            raise InputError(
                f"no rate was observed in the {horizon} years after {surface.origin}; choose other origins"
            )
        return outcomes

    def _horizon(self, history: History, origin: int) -> int:
        """Years that cannot be scored are not projected, which leaves the earlier ones as they are."""
        if not history.years[0] <= origin < history.years[-1]:
            raise InputError(
                f"the observed rates cover {history.years[0]}-{history.years[-1]}, and a backtest needs some up to "
                "the origin and some after it; choose other origins"
            )
        if self.until is not None and self.until <= origin:
            raise InputError(f"`until` is {self.until}; choose a year after the origin")
        return min(self.until or origin + self.settings.backtest.horizon, int(history.years[-1])) - origin

    def score(self, lead: History, group: dict[str, History], tallies: dict[str, Tally], origin: int) -> None:
        """Add one origin to the tallies of `group`: a population alone, or the total `lead` and its regions."""
        ready: dict[str, History] = {}
        for name, history in group.items():
            try:
                self._horizon(history, origin)
                horizon, ready[name] = self._horizon(lead, origin), history
            except InputError as error:
                for model in self.models:
                    tallies[name].skipped[model][origin] = str(error)
        if not ready:
            return
        outcomes: dict[str, dict[str, Outcome]] = {}
        references: dict[str, Floats] = {}
        levels, models = self.settings.levels, list(dict.fromkeys([REFERENCE, *self.models]))
        for future in futures(list(ready.values()), models, origin, horizon, self.settings, self.counts):
            if isinstance(future, Note):
                tallies[future.population].skipped[future.model][origin] = future.detail.removesuffix(".")
                continue
            name, model = future.surface.population, future.model
            try:
                seen = outcomes[name] = outcomes.get(name) or self._outcomes(ready[name], future)
            except InputError as error:
                tallies[name].skipped[model][origin] = str(error)
                continue
            own = score_sums(future.surface, future.projection, future.women, seen, levels)
            if model == REFERENCE:
                references[name] = own
            elif name not in references:
                references[name] = frozen_point_sums(future.surface, horizon, future.women, seen, levels)
            tallies[name].sums[model][origin] = np.stack([own, references[name]])
            if "births" in seen and future.women is None:
                tallies[name].without_births.add(origin)


def backtest_populations(
    rates: pd.DataFrame,
    models: Sequence[str],
    origins: Sequence[int] | None,
    settings: Settings,
    min_years: int = 0,
    counts: Counts | None = None,
    until: int | None = None,
) -> tuple[pd.DataFrame, list[Note]]:
    """Each population's scores, from which `with_totals` makes scores.csv, and notes on what was skipped.

    `rates` are observed ones, and hold the total if there is one. `origins` None stands for `default_origins`,
    the total's for its regions. An origin counts only with `min_years` consecutive years of data up to and
    including it, besides the years that the model needs.
    """
    models = list(dict.fromkeys(models))
    for model in models:
        check_model_name(model)
    backtest = _Backtest(models, settings, counts or Counts(), min_years, until)
    everyone = {history.population: history for history in histories(rates)}
    tallies = {name: Tally(name) for name in everyone}
    if settings.total in everyone:
        groups = [(everyone[settings.total], everyone)]
    else:
        groups = [(history, {name: history}) for name, history in everyone.items()]
    notes = []
    for lead, group in groups:
        chosen = default_origins(lead, settings.first_year) if origins is None else sorted(set(origins))
        if origins is None and not chosen:
            message = "There is no backtest: no year before the last one ends in 0 or 5; add earlier years."
            notes += [Note.info(Kind.BACKTEST, message, name, model) for name in group for model in models]
        for origin in chosen:
            backtest.score(lead, group, tallies, origin)
    for tally in tallies.values():
        tally.prefer_full_references()
        notes += tally.notes(models)
    return score_rows(list(tallies.values()), models, settings.levels), notes
