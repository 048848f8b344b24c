"""Points and intervals of every measure, all from the same sample paths."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fertcast.arrays import Floats, Ints
from fertcast.forecasting.women import Women, count_births
from fertcast.models.interface import Projection
from fertcast.rates.surface import Surface, age_moments

# A cohort is forecast to its end if it reaches this age within the horizon.
COHORT_AGE = 40


@dataclass(frozen=True)
class Measure:
    """`point` is [year], or [year, age] for rates. `limits` adds a first axis: lo, hi for each level."""

    years: Ints
    point: Floats
    limits: Floats


def limit_probabilities(levels: Sequence[float]) -> Floats:
    return np.array([0.5 + side * level / 200 for level in levels for side in (-1, 1)])


def limit_names(levels: Sequence[float]) -> list[str]:
    return [f"{side}{level:g}" for level in levels for side in ("lo", "hi")]


def path_quantiles(paths: Floats, probabilities: Floats) -> Floats:
    """Quantiles over the last axis, as np.quantile gives them; a full sort is several times quicker."""
    if not len(probabilities):
        return np.empty((0, *paths.shape[:-1]))
    ordered = np.sort(paths.reshape(-1, paths.shape[-1])).T
    position = probabilities * (len(ordered) - 1)
    below, above = ordered[position.astype(int)].astype(float), ordered[np.ceil(position).astype(int)]
    return (below + (above - below) * (position % 1)[:, None]).reshape(len(position), *paths.shape[:-1])


def _measure(years: Ints, point: Floats, limits: Floats) -> Measure:
    # Where nearly all paths are zero, a limit can fall on the wrong side of the point.
    limits[0::2] = np.minimum(limits[0::2], point)
    limits[1::2] = np.maximum(limits[1::2], point)
    return Measure(years, point, limits)


def cohort_totals(surface: Surface, future: Floats, last_age: int | None = None) -> tuple[Ints, Floats]:
    """Years of birth and fertility through `last_age` of the cohorts that reach it within `future`.

    `future` is [year, age, ...] from origin + 1. A cohort is a diagonal, born in year - age, and counts
    only if the surface has it from its first age.
    """
    ages = surface.ages[surface.ages <= (last_age or surface.ages[-1])]
    finish = surface.origin + np.arange(1, len(future) + 1)
    whole = finish - ages[-1] + ages[0] >= surface.years[0]
    # Row i is the cohort that finishes in the i-th future year, which is at the last age but (i - year) in that year.
    totals = np.zeros((len(future), *future.shape[2:]), future.dtype)
    oldest_first = future[:, len(ages) - 1 :: -1]
    for year, rates in enumerate(oldest_first):
        totals[year : year + len(ages)] += rates[: len(future) - year]
    past = surface.rates[: -len(ages) : -1, len(ages) - 1 :: -1]
    rows = np.arange(len(ages)) - np.arange(1, len(past) + 1)[:, None]
    lived = np.bincount(rows[rows >= 0], past[rows >= 0], minlength=len(future))[: len(future)]
    return finish[whole] - ages[-1], (totals.T + lived).T[whole]


def summarise_cohorts(
    surface: Surface, projection: Projection, levels: Sequence[float], last_age: int | None = None
) -> Measure:
    born, point = cohort_totals(surface, projection.point, last_age)
    paths = cohort_totals(surface, projection.paths, last_age)[1]
    return _measure(born, point, path_quantiles(paths, limit_probabilities(levels)))


def summarise(
    surface: Surface, projection: Projection, levels: Sequence[float], run_on: Projection | None = None
) -> dict[str, Measure]:
    """The measures of the rates. The cohorts are those that finish within `run_on`, which continues `projection`."""
    point, paths = projection.point, projection.paths
    years = surface.origin + np.arange(1, len(point) + 1)
    probabilities = limit_probabilities(levels)
    if projection.tfr_quantiles:
        tfr_limits = projection.tfr_quantiles(probabilities)
    else:
        tfr_limits = path_quantiles(paths.sum(axis=1, dtype=float), probabilities)
    measures = {
        "rate": _measure(years, point, path_quantiles(paths, probabilities)),
        "tfr": _measure(years, point.sum(axis=1), tfr_limits),
    }
    moments = zip(age_moments(point, surface.ages), age_moments(paths, surface.ages, axis=1), strict=True)
    for name, (centre, sample) in zip(("mean_age", "sd_age"), moments, strict=True):
        measures[name] = _measure(years, centre, path_quantiles(sample, probabilities))
    measures["cohort_tfr"] = summarise_cohorts(surface, run_on or projection, levels)
    return measures


def summarise_births(
    surface: Surface, projection: Projection, women: Women, levels: Sequence[float]
) -> dict[str, Measure]:
    """Births and women, in the years that have women."""
    known, probabilities = ~np.isnan(women.point[:, 0]), limit_probabilities(levels)
    years, (point, paths) = surface.origin + 1 + np.flatnonzero(known), count_births(women, projection)
    return {
        "births": _measure(years, point[known], path_quantiles(paths, probabilities)[:, known]),
        "women": _measure(years, women.point[known], path_quantiles(women.paths, probabilities)[:, known]),
    }
