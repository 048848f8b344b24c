"""The rates' part of the pass over sample paths: model → assumptions → regions."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fertcast.arrays import Floats
from fertcast.errors import InputError
from fertcast.forecasting.adjustments import adjust
from fertcast.forecasting.assumptions import Assumptions, years_needed
from fertcast.forecasting.counts import Counts, Exposure
from fertcast.forecasting.fitting import Fitted
from fertcast.forecasting.measures import COHORT_AGE
from fertcast.forecasting.model_paths import above_floor, first_years, own_generator, project_model
from fertcast.forecasting.regions import project_region
from fertcast.forecasting.scaling import Fixed
from fertcast.forecasting.settings import LONGEST_RUN, Settings
from fertcast.models.interface import Projection
from fertcast.models.log_series import check_floor
from fertcast.rates.surface import Surface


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
class Variants:
    """A population's paths, and the sentences on what they assume, by suffix: "", "-low" or "-high"."""

    years: Years
    exposure: Exposure
    projections: Mapping[str, Projection]
    assumed: Mapping[str, Sequence[str]]
    fixed: Fixed

    @cached_property
    def roots(self) -> dict[str, Floats]:
        return {suffix: np.sqrt(own.paths, dtype=np.float32) for suffix, own in self.projections.items()}


def _on_closed_form(projection: Projection) -> Projection:
    """Move each path's TFR to the exact quantile of its rank, so that the paths give the model's own limits."""
    if projection.tfr_quantiles is None:
        return projection
    tfr = projection.paths.sum(axis=1)
    count, exact = tfr.shape[1], np.empty_like(tfr)
    quantiles = projection.tfr_quantiles(np.linspace(0, 1, count).clip(0.25 / count, 1 - 0.25 / count))
    np.put_along_axis(exact, tfr.argsort(axis=1), quantiles.T, axis=1)
    return replace(projection, paths=projection.paths * (exact / np.maximum(tfr, 1e-12))[:, None])


def _adjusted(
    surface: Surface, drawn: Projection, assumptions: Assumptions, exposure: Exposure, years: Years
) -> dict[str, Projection]:
    women = exposure.women(first_years(drawn, years.with_women)) if assumptions.preliminary_births else None
    return adjust(surface, drawn, assumptions, women)


@dataclass(frozen=True)
class ModelPaths:
    """Draws the fitted populations' paths under one model. The total's are drawn once, for all its regions.

    With `run_on`, they go on until the cohort that is 40 in the last year has reached the last age.
    """

    fitted: Fitted
    model: str
    settings: Settings
    counts: Counts
    run_on: bool

    def variants(self, surface: Surface) -> Variants:
        if self.fitted.total is None:
            return self._alone(surface)
        if surface.population in self.fitted.departures:
            return self._region(surface)
        if isinstance(self._total, InputError):
            raise self._total
        return self._total

    @cached_property
    def _total(self) -> Variants | InputError:
        total = self.fitted.total
        if total is None or self.model not in self.fitted.fits[total.population]:
            return InputError("the model cannot be fitted")
        try:
            return self._alone(total)
        except InputError as error:
            return error

    def _alone(self, surface: Surface) -> Variants:
        settings, name = self.settings, surface.population
        years, assumptions = Years.of(surface, settings, self.run_on), Assumptions.of(settings, name)
        exposure = self.counts.exposure(surface, years.with_women, settings)
        fit, sampling = self.fitted.fits[name][self.model], settings.sampling(years.drawn)
        drawn = _on_closed_form(project_model(surface, self.model, fit, settings.estimation, sampling))
        projections = _adjusted(surface, drawn, assumptions, exposure, years)
        assumed = {suffix: assumptions.sentences(surface.origin, suffix) for suffix in projections}
        return Variants(years, exposure, projections, assumed, assumptions.fixed(surface, years.drawn))

    def _region(self, surface: Surface) -> Variants:
        settings, name, whole, total = self.settings, surface.population, self._total, str(self.settings.total)
        if isinstance(whole, InputError):
            raise InputError(f"its total {total} has none")
        own = Assumptions.of(settings, name)
        exposure = self.counts.exposure(surface, whole.years.with_women, settings, whole.exposure)

        def under(suffix: str) -> dict[str, Projection]:
            # Seeded afresh, so that the region departs alike from each variant.
            rng = own_generator("departure", surface, settings.seed)
            drawn = project_region(self.fitted.departures[name], whole.projections[suffix], whole.roots[suffix], rng)
            if own.tfr_floor:
                check_floor(surface, own.tfr_floor)
                drawn = above_floor(drawn, float(surface.tfr[-1]), own.tfr_floor)
            return _adjusted(surface, drawn, own, exposure, whole.years)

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
        return Variants(whole.years, exposure, projections, assumed, own.fixed(surface, whole.years.drawn))
