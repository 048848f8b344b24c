"""Points and intervals of every measure, all from the same sample paths."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from fertcast.arrays import Floats, Ints
from fertcast.forecasting.forecast import Forecast
from fertcast.forecasting.model_paths import first_years
from fertcast.forecasting.people.age_groups import AgeSpans
from fertcast.forecasting.people.births import count_births
from fertcast.forecasting.people.persons import People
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


@lru_cache(maxsize=16)
def _neighbours(paths: int, probabilities: tuple[float, ...]) -> tuple[Ints, Floats]:
    """The ranks below and above each quantile, and how far it lies between them."""
    position = np.array(probabilities) * (paths - 1)
    return np.array([np.floor(position), np.ceil(position)], int), position[:, None] % 1


def path_quantiles(paths: Floats, probabilities: Floats) -> Floats:
    """Quantiles over the last axis, as np.quantile gives them; a full sort is several times quicker."""
    if not (len(probabilities) and paths.size):
        return np.empty((len(probabilities), *paths.shape[:-1]))
    ranks, between = _neighbours(paths.shape[-1], tuple(probabilities.tolist()))
    below, above = np.sort(paths).reshape(-1, paths.shape[-1]).T[ranks].astype(float)
    return (below + (above - below) * between).reshape(len(probabilities), *paths.shape[:-1])


def _measure(years: Ints, point: Floats, limits: Floats) -> Measure:
    # Where nearly all paths are zero, a limit can fall on the wrong side of the point.
    np.minimum(limits[0::2], point, out=limits[0::2])
    np.maximum(limits[1::2], point, out=limits[1::2])
    return Measure(years, point, limits)


def cohort_totals(surface: Surface, future: Floats, last_age: int | None = None) -> tuple[Ints, Floats]:
    """Years of birth and fertility through `last_age` of the cohorts that reach it within `future`.

    `future` is [year, age, ...] from origin + 1. A cohort is a diagonal, born in year - age, and counts
    only if the surface has it from its first age.
    """
    last_age = int(min(last_age or surface.ages[-1], surface.ages[-1]))
    ages = last_age - int(surface.ages[0]) + 1
    # Row i is the cohort that reaches the last age in the i-th future year, and k years before that it is k years
    # younger. So one year's rates, with the oldest age first, belong to the rows from that year on.
    totals = np.zeros((len(future), *future.shape[2:]), future.dtype)
    first_whole = max(ages - 1 - len(surface.years), 0)
    if first_whole < len(future):
        for year, oldest_first in enumerate(future[:, ages - 1 :: -1]):
            totals[year : year + ages] += oldest_first[: len(future) - year]

    # The observed years, the latest first, add to the same rows in the same way.
    past = surface.rates[:-ages:-1, ages - 1 :: -1]
    row_of_cell = np.arange(ages) - np.arange(1, len(past) + 1)[:, None]
    unfinished = row_of_cell >= 0
    lived = np.bincount(row_of_cell[unfinished], past[unfinished], minlength=len(future))[first_whole : len(future)]
    born = surface.origin - last_age + np.arange(first_whole + 1, len(future) + 1)
    return born, (totals[first_whole:].T + lived).T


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
    moments = zip(age_moments(point, surface.ages), age_moments(paths, surface.ages, paths=True), strict=True)
    for name, (centre, sample) in zip(("mean_age", "sd_age"), moments, strict=True):
        measures[name] = _measure(years, centre, path_quantiles(sample, probabilities))
    measures["cohort_tfr"] = summarise_cohorts(surface, run_on or projection, levels)
    return measures


def people_samples(forecast: Forecast, people: People, spans: AgeSpans) -> dict[str, tuple[Floats, Floats]]:
    """The point forecast and the paths of the births, of the women by age, and of each group of ages."""
    women, by_span = people.women, people.by_span
    samples = {"births": count_births(women, forecast.rates), "women": (women.point, women.paths)}
    if by_span is not None:
        points, paths = spans.measures(by_span.point), spans.measures(by_span.paths)
        samples |= {name: (points[name], paths[name]) for name in spans.names}
    return samples


def summarise_people(forecast: Forecast, spans: AgeSpans, levels: Sequence[float]) -> dict[str, Measure]:
    """Births, women and each group of ages, in the years that have women."""
    if forecast.people is None:
        return {}
    has_women, probabilities = ~np.isnan(forecast.people.women.point[:, 0]), limit_probabilities(levels)
    years = forecast.surface.origin + 1 + np.flatnonzero(has_women)
    return {
        name: _measure(years, point[has_women], path_quantiles(paths, probabilities)[:, has_women])
        for name, (point, paths) in people_samples(forecast, forecast.people, spans).items()
    }


def measure(forecast: Forecast, spans: AgeSpans, levels: Sequence[float]) -> dict[str, Measure]:
    """Every measure of a finished forecast."""
    run_on = first_years(forecast.drawn, forecast.years.for_cohorts)
    return summarise(forecast.surface, forecast.rates, levels, run_on) | summarise_people(forecast, spans, levels)
