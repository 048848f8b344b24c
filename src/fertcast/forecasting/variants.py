"""The rates' part of the pass over sample paths: model → assumptions → regions."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fertcast.errors import InputError
from fertcast.forecasting.assumptions.adjustments import adjust
from fertcast.forecasting.assumptions.by_population import Assumptions, years_needed
from fertcast.forecasting.fitting import Fitted
from fertcast.forecasting.model_paths import above_floor, first_years, own_generator, project_model
from fertcast.forecasting.output.measures import COHORT_AGE
from fertcast.forecasting.people.counts import Counts, Exposure
from fertcast.forecasting.regions.paths import DeparturePaths, Whole, draw_departure, project_region
from fertcast.forecasting.regions.scaling import Fixed
from fertcast.forecasting.settings import LONGEST_RUN, Settings
from fertcast.models.interface import Projection
from fertcast.models.log_series import check_floor
from fertcast.notes import Note
from fertcast.rates.surface import Surface

# Years times paths of all the total's forecasts that are held at once: about 200 MB with what reconciles them.
MOST_YEARS_OF_PATHS = 100_000


@dataclass(frozen=True)
class Years:
    """How many years are shown, have women, count toward cohorts, and are drawn."""

    shown: int
    with_women: int
    for_cohorts: int
    drawn: int

    @classmethod
    def of(cls, surface: Surface, settings: Settings, run_on: bool) -> "Years":
        shown, needed = settings.years_after(surface.origin), years_needed(settings, surface)
        if needed > LONGEST_RUN:
            raise InputError(f"a preliminary figure lies {needed} years ahead; check its year")
        with_women = max(shown, needed) if settings.preliminary_births else shown
        for_cohorts = shown + run_on * max(int(surface.ages[-1]) - COHORT_AGE, 0)
        return cls(shown, with_women, for_cohorts, max(for_cohorts, needed))


@dataclass(frozen=True)
class Frame:
    """What a population's forecasts have in common, whatever the model."""

    surface: Surface
    years: Years
    exposure: Exposure
    departure: DeparturePaths | None = None

    def adjusted(self, drawn: Projection, assumptions: Assumptions) -> dict[str, Projection]:
        needed = assumptions.preliminary_births
        women = self.exposure.women(first_years(drawn, self.years.with_women)) if needed else None
        return adjust(self.surface, drawn, assumptions, women)


@dataclass(frozen=True)
class Variants:
    """A population's paths, and the sentences on what they assume, by suffix: "", "-low" or "-high"."""

    projections: Mapping[str, Projection]
    assumed: Mapping[str, Sequence[Note]]
    fixed: Fixed

    @cached_property
    def for_regions(self) -> dict[str, Whole]:
        return {suffix: Whole.of(own) for suffix, own in self.projections.items()}


def _put_on_closed_form(projection: Projection) -> None:
    """Move each path's TFR to the exact quantile of its rank, so that the paths give the model's own limits."""
    if projection.tfr_quantiles is None:
        return
    tfr = projection.paths.sum(axis=1)
    count, exact = tfr.shape[1], np.empty_like(tfr)
    quantiles = projection.tfr_quantiles(np.linspace(0, 1, count).clip(0.25 / count, 1 - 0.25 / count))
    np.put_along_axis(exact, tfr.argsort(axis=1), quantiles.T, axis=1)
    projection.paths[...] *= (exact / np.maximum(tfr, 1e-12))[:, None]


@dataclass(frozen=True)
class Draws:
    """Draws the fitted populations' paths under some models. The total's are drawn once, for all its regions.

    With `run_on`, they go on until the cohort that is 40 in the last year has reached the last age.
    """

    fitted: Fitted
    models: Sequence[str]
    settings: Settings
    counts: Counts
    run_on: bool

    @classmethod
    def in_groups(cls, fitted: Fitted, settings: Settings, counts: Counts, run_on: bool) -> Iterator["Draws"]:
        """Models of one group share each population's women, but their totals' paths must fit in memory together."""
        size = len(fitted.models)
        if fitted.total:
            years = settings.until - fitted.total.origin if settings.until else settings.horizon
            size = max(MOST_YEARS_OF_PATHS // (max(years, 1) * settings.paths * settings.ultimate.variants), 1)
        for first in range(0, len(fitted.models), size):
            yield cls(fitted, fitted.models[first : first + size], settings, counts, run_on)

    def frame(self, surface: Surface) -> Frame:
        total = self.fitted.total
        if total is None:
            return self._own_frame(surface)
        if surface.population == total.population:
            return self._total_frame
        settings, years, whole = self.settings, self._total_frame.years, self._total_frame.exposure
        rng = own_generator("departure", surface, settings.seed)
        departure = draw_departure(self.fitted.departures[surface.population], years.drawn, settings.paths, rng)
        return Frame(surface, years, self.counts.exposure(surface, years.with_women, settings, whole), departure)

    def variants(self, frame: Frame, model: str) -> Variants:
        if self.fitted.total is None:
            return self._alone(frame, model)
        whole, total = self._totals[model], self.fitted.total.population
        if frame.surface.population == total:
            if isinstance(whole, InputError):
                raise whole
            return whole
        if isinstance(whole, InputError):
            raise InputError(f"its total {total} has none")
        return self._region(frame, whole, total)

    def _own_frame(self, surface: Surface) -> Frame:
        years = Years.of(surface, self.settings, self.run_on)
        return Frame(surface, years, self.counts.exposure(surface, years.with_women, self.settings))

    @cached_property
    def _total_frame(self) -> Frame:
        assert self.fitted.total
        return self._own_frame(self.fitted.total)

    @cached_property
    def _totals(self) -> dict[str, Variants | InputError]:
        totals: dict[str, Variants | InputError] = {}
        for model in self.models:
            try:
                totals[model] = self._alone(self._total_frame, model)
            except InputError as error:
                totals[model] = error
        return totals

    def _alone(self, frame: Frame, model: str) -> Variants:
        settings, surface = self.settings, frame.surface
        fit, assumptions = self.fitted.fits[surface.population].get(model), Assumptions.of(settings, surface.population)
        if fit is None:
            raise InputError("the model cannot be fitted")
        drawn = project_model(surface, model, fit, settings.estimation, settings.sampling(frame.years.drawn))
        _put_on_closed_form(drawn)
        projections = frame.adjusted(drawn, assumptions)
        assumed = {suffix: assumptions.sentences(surface.origin, suffix) for suffix in projections}
        return Variants(projections, assumed, assumptions.fixed(surface, frame.years.drawn))

    def _region(self, frame: Frame, whole: Variants, total: str) -> Variants:
        settings, surface = self.settings, frame.surface
        own = Assumptions.of(settings, surface.population)

        def under(suffix: str) -> dict[str, Projection]:
            assert frame.departure
            drawn = project_region(frame.departure, whole.for_regions[suffix])
            if own.tfr_floor:
                check_floor(surface, own.tfr_floor)
                drawn = above_floor(drawn, float(surface.tfr[-1]), own.tfr_floor)
            return frame.adjusted(drawn, own)

        if own.ultimate:
            # Its own schedule also holds under those of the total's variants that it does not have itself.
            mine = under("")
            projections = {suffix: mine.get(suffix, mine[""]) for suffix in {**whole.projections, **mine}}
        else:
            projections = {suffix: under(suffix)[""] for suffix in whole.projections}
        inherited = Assumptions.of(settings, total).passed_on(own)
        assumed = {
            suffix: inherited.sentences(surface.origin, "" if own.ultimate else suffix, total)
            + own.sentences(surface.origin, suffix)
            for suffix in projections
        }
        return Variants(projections, assumed, own.fixed(surface, frame.years.drawn))
