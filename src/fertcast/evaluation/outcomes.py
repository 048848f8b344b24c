"""One forecast set against what was really observed after its origin."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from fertcast.arrays import Floats, Ints
from fertcast.forecasting.forecast import Forecast
from fertcast.forecasting.output.measures import (
    COHORT_AGE,
    Measure,
    cohort_totals,
    limit_probabilities,
    path_quantiles,
    people_samples,
    summarise,
    summarise_cohorts,
)
from fertcast.forecasting.people.age_groups import AgeSpans
from fertcast.forecasting.people.counts import Counts
from fertcast.models.interface import Projection
from fertcast.rates.grids import cells_at
from fertcast.rates.history import History
from fertcast.rates.surface import Surface, age_moments

COHORT_AT_AGE = f"cohort_tfr_{COHORT_AGE}"
MEASURES = ("rate", "tfr", "mean_age", "cohort_tfr", COHORT_AT_AGE, "births", "women")
# What is added up over cells, before each level's hits and then each level's interval scores.
POINT_SUMS = ("n", "error", "absolute", "squared")


def scored_measures(spans: AgeSpans) -> list[str]:
    return [*MEASURES, *spans.names]


@dataclass(frozen=True)
class Outcome:
    """`values` is [horizon], or [horizon, age] for rates, and NaN where a rate in it was not observed."""

    horizons: Ints
    values: Floats


def observed_outcomes(history: History, surface: Surface, horizon: int, counts: Counts) -> dict[str, Outcome]:
    """Each measure at the surface's ages, from the unfilled rates. A cohort's horizon is its last year's.

    Women are added up over those ages, and births are the observed women times the observed rates.
    """
    horizons = np.arange(1, horizon + 1)
    years = np.r_[surface.years, surface.origin + horizons]
    rates = cells_at(history.rates, history.years[0], history.ages[0], years, surface.ages)
    past, future = Surface(surface.population, surface.years, surface.ages, rates[:-horizon]), rates[-horizon:]
    tfr = future.sum(axis=1)
    outcomes = {
        "rate": Outcome(horizons, future),
        "tfr": Outcome(horizons, tfr),
        "mean_age": Outcome(horizons, np.where(tfr > 0, age_moments(future, surface.ages)[0], np.nan)),
    }
    for measure, last_age in (("cohort_tfr", int(surface.ages[-1])), (COHORT_AT_AGE, COHORT_AGE)):
        if last_age in surface.ages:
            born, totals = cohort_totals(past, future, last_age)
            outcomes[measure] = Outcome(born + last_age - surface.origin, totals)
    if counts.adds_up and history.population in counts:
        women = counts.observed_women(history.population, years[-horizon:], surface.ages)
        outcomes["births"] = Outcome(horizons, (women * future).sum(axis=1))
        outcomes["women"] = Outcome(horizons, women.sum(axis=1))
        people = counts.spans.measures(counts.observed_by_span(history.population, years[-horizon:]))
        outcomes |= {name: Outcome(horizons, values) for name, values in people.items()}
    return outcomes


def cell_scores(observed: Floats, point: Floats, limits: Floats, levels: Sequence[float]) -> Floats:
    """POINT_SUMS, hits and interval scores of each cell along a new first axis; zero where unobserved.

    The interval score at level 1 - α is (hi - lo) + (2 / α) × the distance by which the observation
    lies outside [lo, hi] (Gneiting and Raftery 2007).
    """
    error = point - observed
    low, high = limits[0::2], limits[1::2]
    outside = np.maximum(low - observed, 0) + np.maximum(observed - high, 0)
    penalty = (200 / (100 - np.array(levels, dtype=float))).reshape(-1, *[1] * observed.ndim)
    points = [np.ones(error.shape), error, np.abs(error), error**2]
    scores = np.concatenate([points, outside == 0, high - low + penalty * outside])
    scores[:, np.isnan(observed)] = 0
    return scores


def _counted(forecast: Forecast, spans: AgeSpans, levels: Sequence[float]) -> dict[str, Measure]:
    """Births, all women together, and each group of ages."""
    if forecast.people is None:
        return {}
    women, samples = forecast.people.women, people_samples(forecast, forecast.people, spans)
    samples["women"] = women.point.sum(axis=1), women.paths.sum(axis=1)
    years, probabilities = forecast.surface.origin + 1 + np.arange(len(women.point)), limit_probabilities(levels)
    return {
        name: Measure(years, point, path_quantiles(paths, probabilities)) for name, (point, paths) in samples.items()
    }


def score_sums(forecast: Forecast, outcomes: dict[str, Outcome], spans: AgeSpans, levels: Sequence[float]) -> Floats:
    """`cell_scores` summed over ages, as [measure, horizon, sum]."""
    surface, rates, names = forecast.surface, forecast.rates, scored_measures(spans)
    forecasts = summarise(surface, rates, levels) | _counted(forecast, spans, levels)
    if COHORT_AT_AGE in outcomes:
        forecasts[COHORT_AT_AGE] = summarise_cohorts(surface, rates, levels, COHORT_AGE)
    sums = np.zeros((len(names), len(rates.point), len(POINT_SUMS) + 2 * len(levels)))
    by_age = forecasts.pop("rate")
    sums[names.index("rate")] = cell_scores(outcomes["rate"].values, by_age.point, by_age.limits, levels).sum(axis=2).T

    # The other measures have one cell for each horizon. They are put end to end, and scored in one step.
    scored = [name for name in outcomes if name in forecasts]
    measure = np.concatenate([np.full(len(outcomes[name].horizons), names.index(name)) for name in scored])
    horizon = np.concatenate([outcomes[name].horizons for name in scored])
    observed = np.concatenate([outcomes[name].values for name in scored])
    point = np.concatenate([forecasts[name].point for name in scored])
    limits = np.concatenate([forecasts[name].limits for name in scored], axis=1)
    sums[measure, horizon - 1] = cell_scores(observed, point, limits, levels).T
    return sums


def frozen_point_sums(
    forecast: Forecast, outcomes: dict[str, Outcome], spans: AgeSpans, levels: Sequence[float]
) -> Floats:
    """`score_sums` of the last rates, where too few years are known to give them intervals. Those sums are NaN."""
    point = np.tile(forecast.surface.rates[-1], (forecast.years.shown, 1))
    sums = score_sums(replace(forecast, drawn=Projection(point, point[:, :, None])), outcomes, spans, levels)
    sums[:, :, len(POINT_SUMS) :] = np.nan
    return sums
