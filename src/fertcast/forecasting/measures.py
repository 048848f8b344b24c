"""Points and intervals of every measure, all from the same sample paths."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fertcast.arrays import Floats, Ints
from fertcast.models.interface import Projection
from fertcast.rates.surface import Surface, age_moments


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
    ordered = np.sort(paths, axis=-1)
    position = probabilities * (paths.shape[-1] - 1)
    below = ordered[..., np.floor(position).astype(int)].astype(float)
    above = ordered[..., np.ceil(position).astype(int)]
    return np.moveaxis(below + (above - below) * (position % 1), -1, 0)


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
    born = finish[finish - ages[-1] + ages[0] >= surface.years[0]] - ages[-1]
    totals = np.zeros((len(born), *future.shape[2:]))
    for cohort, year_of_birth in enumerate(born):
        step = year_of_birth + ages - surface.origin - 1
        ahead, column = step >= 0, np.arange(len(ages))
        lived = surface.rates[step[~ahead], column[~ahead]].sum()
        totals[cohort] = lived + future[step[ahead], column[ahead]].sum(axis=0, dtype=float)
    return born, totals


def summarise_cohorts(
    surface: Surface, projection: Projection, levels: Sequence[float], last_age: int | None = None
) -> Measure:
    born, point = cohort_totals(surface, projection.point, last_age)
    paths = cohort_totals(surface, projection.paths, last_age)[1]
    return _measure(born, point, path_quantiles(paths, limit_probabilities(levels)))


def summarise(
    surface: Surface, projection: Projection, levels: Sequence[float], women: Floats | None = None
) -> dict[str, Measure]:
    """Each measure of forecasts.csv. `women` is [year, age] from origin + 1, NaN in years without numbers."""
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
    measures["cohort_tfr"] = summarise_cohorts(surface, projection, levels)
    if women is not None:
        known = ~np.isnan(women).any(axis=1)
        births = np.einsum("ya,yap->yp", women[known], paths[known])
        expected = (women[known] * point[known]).sum(axis=1)
        measures["births"] = _measure(years[known], expected, path_quantiles(births, probabilities))
    return measures
