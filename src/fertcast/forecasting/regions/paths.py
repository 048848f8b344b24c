"""A region's rates as its total's, moved by its departure: in the years that it lacks, and on every sample path."""

from dataclasses import dataclass
from functools import cache
from itertools import pairwise

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from fertcast.arrays import Floats, Ints
from fertcast.errors import InputError
from fertcast.forecasting.regions.departures import (
    SHAPE_PERSISTENCE,
    TINY,
    WINDOW,
    Departure,
    comparable_years,
    estimate_departure,
)
from fertcast.models.interface import Projection
from fertcast.rates.grids import cells_at
from fertcast.rates.history import MINOR_SHARE, History, spans
from fertcast.rates.surface import Surface

# A region without rates for longer than this has probably been split or merged.
LONGEST_SILENCE = 10
FEW_YEARS = 5
POOL_SIZE = 2**19
# So many rates at a time stay in the processor's cache.
CACHED_CELLS = 50_000


def _cells(history: History, years: Ints, ages: Ints) -> Floats:
    return cells_at(history.rates, history.years[0], history.ages[0], years, ages)


def _moved(rates: Floats, level: Floats, shape: Floats) -> Floats:
    shaped = rates * shape
    return shaped * (level * rates.sum(axis=1) / np.maximum(shaped.sum(axis=1), TINY))[:, None]


def _notes(history: History, total: Surface, surface: Surface, filled: Floats, departure: Departure) -> list[str]:
    notes, name = [], total.population
    lacking = filled.sum(axis=1) > MINOR_SHARE * surface.tfr
    if lacking.any():
        notes.append(
            f"Rates are missing in {spans(surface.years[lacking])}; those of {name} stand in, "
            "moved by this region's departure from them."
        )
    if len(departure.years) < FEW_YEARS:
        notes.append(f"Its departure from {name} rests on {spans(total.origin + departure.years)} alone.")
    last = _cells(history, total.origin + departure.years[-1:], history.ages)[0]
    beyond = ~np.isin(history.ages, total.ages) & (last > 0)
    if last[beyond].sum() > MINOR_SHARE * surface.tfr[-1]:
        notes.append(f"The ages {spans(history.ages[beyond])} are left out, as {name} has no rates at them.")
    return notes


def place_region(history: History, whole: History, total: Surface) -> tuple[Surface, Departure, list[str]]:
    """The region at its total's ages up to its total's origin, its departure, and notes. No later year is used."""
    years = np.arange(min(total.years[0], total.origin - WINDOW + 1), total.origin + 1)
    own, reference = _cells(history, years, total.ages), _cells(whole, years, total.ages)
    reference[-len(total.years) :] = total.rates
    compared = years[comparable_years(own, reference)]
    if not len(compared) or compared[-1] < total.origin - LONGEST_SILENCE:
        raise InputError(
            f"it shares no year from {total.origin - LONGEST_SILENCE} to {total.origin} with its total "
            f"{total.population}; add its rates of one of those"
        )
    departure = estimate_departure(own[-WINDOW:], reference[-WINDOW:])
    known = total.between(int(compared[0]))
    own = own[-len(known.years) :]
    filled = np.zeros(own.shape)
    if (missing := np.isnan(own)).any():
        filled[missing] = _moved(known.rates, departure.levels(0)[0], departure.shape)[missing]
    surface = Surface(history.population, known.years, total.ages, np.nan_to_num(own) + filled)
    return surface, departure, _notes(history, total, surface, filled, departure)


@cache
def _stretches(length: int) -> Floats:
    return sliding_window_view(np.random.default_rng(0).standard_normal(POOL_SIZE + length, np.float32), length)


def _normals(count: int, rows: int, paths: int, rng: np.random.Generator) -> Floats:
    """Standard normal [count, row, path]: stretches of one long sample. Fresh draws would double a region's time."""
    return _stretches(rows * paths)[rng.integers(POOL_SIZE, size=count)].reshape(count, rows, paths)


def _shape_coefficients(departure: Departure, steps: Floats, scatter: Floats) -> Floats:
    """[year, 1 + mode, path], from standard scores that start at the origin. The first, 1, is the shape's own."""
    start, step = np.sqrt([departure.start_variance, departure.step_variance], dtype=np.float32)[:, :, None]
    walks = step * steps
    walks[0] = start * steps[0]
    for last, year in pairwise(walks):
        year += SHAPE_PERSISTENCE * last
    walks += departure.scatter**0.5 * scatter
    return np.concatenate([np.ones_like(walks[1:, :1]), walks[1:]], axis=1)


@dataclass(frozen=True)
class Whole:
    """The total's forecast as its regions use it: the point, and the paths' root rates and TFRs."""

    point: Floats
    roots: Floats
    tfr: Floats

    @classmethod
    def of(cls, total: Projection) -> "Whole":
        return cls(total.point, np.sqrt(total.paths, dtype=np.float32), total.paths.sum(axis=1))


@dataclass(frozen=True)
class DeparturePaths:
    """How a region departs on each path, which is the same under every model and variant of its total.

    `level` is [year] and `levels` [year, path]. The standard scores of chance are [year, path] and [year, age, path].
    """

    departure: Departure
    level: Floats
    levels: Floats
    coefficients: Floats
    chance_in_tfr: Floats
    chance_by_age: Floats


def draw_departure(departure: Departure, years: int, paths: int, rng: np.random.Generator) -> DeparturePaths:
    """More years leave the earlier ones as they were."""
    (ages, modes), (level, covariance) = departure.modes.shape, departure.levels(years)
    scores = _normals(1 + years, ages + 2 * modes + 3, paths, rng)
    smooth = scores[:, ages:]
    coefficients = _shape_coefficients(departure, smooth[:, :modes], smooth[:, modes : 2 * modes])
    draws = smooth[1:, 2 * modes :].transpose(1, 0, 2)
    lasting = np.linalg.cholesky(covariance[1:, 1:] + TINY * np.eye(years)) @ draws[0]
    levels = level[1:, None] * np.exp(lasting + departure.scatter**0.5 * draws[2])
    return DeparturePaths(departure, level[1:], levels, coefficients, draws[1], scores[1:, :ages])


def project_region(drawn: DeparturePaths, total: Whole) -> Projection:
    """The region on each of its total's paths."""
    departure, (years, ages, paths) = drawn.departure, total.roots.shape
    shape, chance = departure.shapes(total.point), departure.chance
    point = _moved(total.point, drawn.level, shape)
    by_chance = np.sqrt(chance / np.maximum(point.sum(axis=1, keepdims=True), TINY)) * drawn.chance_in_tfr
    tfr = (total.tfr * drawn.levels * np.maximum(1 + by_chance, 0)).astype(np.float32)

    loadings = (np.sqrt(shape)[:, :, None] * np.column_stack([np.ones(ages), departure.modes / 2])).astype(np.float32)
    # Chance gives a root rate the same variance at all ages, but for those that expect less than a birth.
    spread = (np.sqrt(np.minimum(chance, np.sqrt(chance * point)) / drawn.level[:, None]) / 2).astype(np.float32)
    sample, at_once = np.empty(total.roots.shape, np.float32), max(CACHED_CELLS // (ages * paths), 1)
    for first in range(0, years, at_once):
        some = slice(first, first + at_once)
        rates = np.matmul(loadings[some], drawn.coefficients[some], out=sample[some])
        rates *= total.roots[some]
        rates += spread[some, :, None] * drawn.chance_by_age[some]
        np.square(np.maximum(rates, 0, out=rates), out=rates)
        # Squaring adds each age's variance to the sum, so the TFR follows its own errors instead.
        rates *= (tfr[some] / np.maximum(rates.sum(axis=1), TINY))[:, None]
    return Projection(point, sample)
