"""A region's sample paths: each of its total's paths, moved by one draw of the region's departure."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from itertools import pairwise

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from fertcast.arrays import TINY, Floats
from fertcast.forecasting.regions.departures import SHAPE_PERSISTENCE, Departure, departed
from fertcast.models.interface import Projection, path_generator

# The share of the variance of a region's lasting changes that it has in common with the other regions of its groups.
# It is a round figure between two kinds of evidence, which docs/regions.md gives.
NEIGHBOURS_SHARE = 0.5
# Standard normal numbers are cut from one sample of this size, as drawing them afresh would double a region's time.
POOL_SIZE = 2**19
# So many rates at a time stay in the processor's cache.
CACHED_CELLS = 50_000


@cache
def _stretches(length: int) -> Floats:
    """Every stretch of this length in the one long sample."""
    return sliding_window_view(np.random.default_rng(0).standard_normal(POOL_SIZE + length, np.float32), length)


def _standard_normal(years: int, rows: int, paths: int, rng: np.random.Generator) -> Floats:
    """[year, row, path]. Each year is a stretch of the long sample that starts at a random place."""
    return _stretches(rows * paths)[rng.integers(POOL_SIZE, size=years)].reshape(years, rows, paths)


def _shape_coefficients(departure: Departure, step_scores: Floats, scatter_scores: Floats) -> Floats:
    """The weights [year, 1 + mode, path] of the region's shape, which is always 1, and of each smooth mode.

    The standard scores start at the origin, where the modes are uncertain too.
    """
    start_sd, step_sd = np.sqrt([departure.start_variance, departure.step_variance], dtype=np.float32)[:, :, None]
    walks = step_sd * step_scores
    walks[0] = start_sd * step_scores[0]
    for last_year, year in pairwise(walks):
        year += SHAPE_PERSISTENCE * last_year
    walks += departure.scatter**0.5 * scatter_scores
    return np.concatenate([np.ones_like(walks[1:, :1]), walks[1:]], axis=1)


@dataclass(frozen=True)
class TotalPaths:
    """The total's forecast as its regions use it: the point forecast, and the paths' square roots and TFRs."""

    point: Floats
    roots: Floats
    tfr: Floats

    @classmethod
    def of(cls, total: Projection) -> "TotalPaths":
        return cls(total.point, np.sqrt(total.paths, dtype=np.float32), total.paths.sum(axis=1))


@dataclass(frozen=True)
class DeparturePaths:
    """How a region departs from its total in each path. It is the same under every model, scenario and variant."""

    departure: Departure
    # The region's TFR over the total's: [year] in the point forecast, and [year, path].
    point_level: Floats
    levels: Floats
    shape_coefficients: Floats
    # Standard scores for the chance in small numbers of births: [year, path], and [year, age, path].
    chance_in_tfr: Floats
    chance_by_age: Floats


def neighbourhood_scores(group: str, origin: int, seed: int, years: int, paths: int) -> Floats:
    """The standard scores [year, path] that all regions of a group have in common."""
    return path_generator(seed, origin, f"neighbours:{group}").standard_normal((years, paths))


def mixing_weights(groups: int) -> tuple[float, float]:
    """The weight of a region's own standard scores, and that of each of its groups'. Their squares sum to 1."""
    return ((1 - NEIGHBOURS_SHARE) ** 0.5, (NEIGHBOURS_SHARE / groups) ** 0.5) if groups else (1.0, 0.0)


def draw_departure(
    departure: Departure, years: int, paths: int, rng: np.random.Generator, neighbourhoods: Sequence[Floats] = ()
) -> DeparturePaths:
    """`neighbourhoods` are the scores of the region's groups. More years leave the earlier ones as they were."""
    ages, modes = departure.modes.shape
    scores = _standard_normal(1 + years, ages + 2 * modes + 3, paths, rng)
    chance_by_age, shape_steps, shape_scatter, of_level = np.split(scores, [ages, ages + modes, ages + 2 * modes], 1)
    lasting, chance_in_tfr, scatter = of_level[1:].transpose(1, 0, 2)
    if neighbourhoods:
        own_weight, group_weight = mixing_weights(len(neighbourhoods))
        lasting = own_weight * lasting + group_weight * np.sum(neighbourhoods, axis=0)

    point_level, loadings = departure.future_level(years)
    levels = point_level[:, None] * np.exp(loadings @ lasting + departure.scatter**0.5 * scatter)
    coefficients = _shape_coefficients(departure, shape_steps, shape_scatter)
    return DeparturePaths(departure, point_level, levels, coefficients, chance_in_tfr, chance_by_age[1:])


def project_region(drawn: DeparturePaths, total: TotalPaths) -> Projection:
    """The region on each of its total's paths.

    The pattern by age is built in the square roots of the rates, where chance has the same variance at all ages.
    Squaring would add those variances to the TFR, so the rates are then scaled to a TFR that is drawn by itself.
    """
    departure, (years, ages, paths) = drawn.departure, total.roots.shape
    shape, chance = departure.shapes(total.point), departure.chance
    point = departed(total.point, drawn.point_level, shape)
    by_chance = np.sqrt(chance / np.maximum(point.sum(axis=1, keepdims=True), TINY)) * drawn.chance_in_tfr
    tfr = (total.tfr * drawn.levels * np.maximum(1 + by_chance, 0)).astype(np.float32)

    # A small relative change in a rate is half as large in its square root.
    root_modes = np.column_stack([np.ones(ages), departure.modes / 2])
    loadings = (np.sqrt(shape)[:, :, None] * root_modes).astype(np.float32)
    # An age that expects less than one birth varies less than the others.
    chance_by_age = np.minimum(chance, np.sqrt(chance * point))
    chance_sd = (np.sqrt(chance_by_age / drawn.point_level[:, None]) / 2).astype(np.float32)

    sample = np.empty(total.roots.shape, np.float32)
    years_at_once = max(CACHED_CELLS // (ages * paths), 1)
    for first in range(0, years, years_at_once):
        some = slice(first, first + years_at_once)
        roots = np.matmul(loadings[some], drawn.shape_coefficients[some], out=sample[some])
        roots *= total.roots[some]
        roots += chance_sd[some, :, None] * drawn.chance_by_age[some]
        rates = np.square(np.maximum(roots, 0, out=roots), out=roots)
        rates *= (tfr[some] / np.maximum(rates.sum(axis=1), TINY))[:, None]
    return Projection(point, sample)
