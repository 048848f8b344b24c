"""One forecast set against what was really observed after its origin."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fertcast.arrays import Floats, Ints
from fertcast.forecasting.output.measures import (
    COHORT_AGE,
    Measure,
    cohort_totals,
    limit_probabilities,
    path_quantiles,
    summarise,
    summarise_cohorts,
)
from fertcast.forecasting.people.females import Females, observed_women
from fertcast.forecasting.people.women import Women, count_births
from fertcast.models.interface import Projection
from fertcast.rates.grids import cells_at
from fertcast.rates.history import History
from fertcast.rates.surface import Surface, age_moments

COHORT_AT_AGE = f"cohort_tfr_{COHORT_AGE}"
MEASURES = ("rate", "tfr", "mean_age", "cohort_tfr", COHORT_AT_AGE, "births", "women")
# What is added up over cells, before each level's hits and then each level's interval scores.
POINT_SUMS = ("n", "error", "absolute", "squared")


@dataclass(frozen=True)
class Outcome:
    """`values` is [horizon], or [horizon, age] for rates, and NaN where a rate in it was not observed."""

    horizons: Ints
    values: Floats


def observed_outcomes(
    history: History, surface: Surface, horizon: int, females: Females | None = None
) -> dict[str, Outcome]:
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
    if females is not None:
        women = observed_women(females, years[-horizon:], surface.ages)
        outcomes["births"] = Outcome(horizons, (women * future).sum(axis=1))
        outcomes["women"] = Outcome(horizons, women.sum(axis=1))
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


def _totals(surface: Surface, projection: Projection, women: Women, levels: Sequence[float]) -> dict[str, Measure]:
    years, probabilities = surface.origin + 1 + np.arange(len(women.point)), limit_probabilities(levels)
    totals = {"births": count_births(women, projection), "women": (women.point.sum(axis=1), women.paths.sum(axis=1))}
    return {
        name: Measure(years, point, path_quantiles(paths, probabilities)) for name, (point, paths) in totals.items()
    }


def score_sums(
    surface: Surface, projection: Projection, women: Women | None, outcomes: dict[str, Outcome], levels: Sequence[float]
) -> Floats:
    """`cell_scores` summed over ages, as [measure, horizon, sum]."""
    forecasts = summarise(surface, projection, levels)
    if COHORT_AT_AGE in outcomes:
        forecasts[COHORT_AT_AGE] = summarise_cohorts(surface, projection, levels, COHORT_AGE)
    if women is not None:
        forecasts |= _totals(surface, projection, women, levels)
    sums = np.zeros((len(MEASURES), len(projection.point), len(POINT_SUMS) + 2 * len(levels)))
    rates = forecasts.pop("rate")
    sums[MEASURES.index("rate")] = cell_scores(outcomes["rate"].values, rates.point, rates.limits, levels).sum(axis=2).T
    # The other measures have one cell for each horizon, and are scored side by side.
    series = [
        (np.full(len(seen.horizons), MEASURES.index(name)), seen.horizons, seen.values, own.point, own.limits)
        for name, seen in outcomes.items()
        if (own := forecasts.get(name))
    ]
    measure, horizon, observed, point, limits = (np.concatenate(part, axis=-1) for part in zip(*series, strict=True))
    sums[measure, horizon - 1] = cell_scores(observed, point, limits, levels).T
    return sums


def frozen_point_sums(
    surface: Surface, horizon: int, women: Women | None, outcomes: dict[str, Outcome], levels: Sequence[float]
) -> Floats:
    """`score_sums` of the last rates, where too few years are known to give them intervals. Those sums are NaN."""
    point = np.tile(surface.rates[-1], (horizon, 1))
    sums = score_sums(surface, Projection(point, point[:, :, None]), women, outcomes, levels)
    sums[:, :, len(POINT_SUMS) :] = np.nan
    return sums
