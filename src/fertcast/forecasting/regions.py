"""A region's rates as its total's, moved by its departure: in the years that it lacks, and on every sample path."""

from functools import cache
from itertools import pairwise

import numpy as np

from fertcast.arrays import Floats, Ints
from fertcast.errors import InputError
from fertcast.forecasting.departures import (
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
def _pool(length: int) -> Floats:
    return np.random.default_rng(0).standard_normal(POOL_SIZE + length, np.float32)


def _normals(count: int, rows: int, paths: int, rng: np.random.Generator) -> list[Floats]:
    """Standard normal arrays [row, path]: stretches of one long sample. Fresh draws would double a region's time."""
    pool = _pool(rows * paths)
    return [pool[start : start + rows * paths].reshape(rows, paths) for start in rng.integers(POOL_SIZE, size=count)]


def _shape_coefficients(departure: Departure, steps: Floats, scatter: Floats) -> Floats:
    """[year, 1 + mode, path], from standard scores that start at the origin. The first, 1, is the shape's own."""
    start, step = np.sqrt([departure.start_variance, departure.step_variance], dtype=np.float32)[:, :, None]
    walks = step * steps
    walks[0] = start * steps[0]
    for last, year in pairwise(walks):
        year += SHAPE_PERSISTENCE * last
    walks += departure.scatter**0.5 * scatter
    return np.concatenate([np.ones_like(walks[1:, :1]), walks[1:]], axis=1)


def project_region(departure: Departure, total: Projection, roots: Floats, rng: np.random.Generator) -> Projection:
    """The region on each of its total's paths, whose square roots are `roots`.

    More years leave the earlier ones as they were.
    """
    (years, ages, paths), chance = roots.shape, departure.chance
    (level, covariance), shape = departure.levels(years), departure.shapes(total.point)
    point = _moved(total.point, level[1:], shape)

    modes = departure.modes.shape[1]
    scores = _normals(1 + years, ages + 2 * modes + 3, paths, rng)
    smooth = np.array([year[ages:] for year in scores])
    coefficients = _shape_coefficients(departure, smooth[:, :modes], smooth[:, modes : 2 * modes])
    draws = smooth[1:, 2 * modes :].transpose(1, 0, 2)
    lasting = np.linalg.cholesky(covariance[1:, 1:] + TINY * np.eye(years)) @ draws[0]
    by_chance = np.sqrt(chance / np.maximum(point.sum(axis=1, keepdims=True), TINY)) * draws[1]
    tfr = total.paths.sum(axis=1) * level[1:, None] * np.exp(lasting + departure.scatter**0.5 * draws[2])
    tfr = (tfr * np.maximum(1 + by_chance, 0)).astype(np.float32)

    loadings = (np.sqrt(shape)[:, :, None] * np.column_stack([np.ones(ages), departure.modes / 2])).astype(np.float32)
    # Chance gives a root rate the same variance at all ages, but for those that expect less than a birth.
    spread = (np.sqrt(np.minimum(chance, np.sqrt(chance * point)) / level[1:, None]) / 2).astype(np.float32)
    sample = np.empty(roots.shape, np.float32)
    # A year at a time, which keeps the arrays in the processor's cache.
    for year, rates in enumerate(sample):
        np.matmul(loadings[year], coefficients[year], out=rates)
        rates *= roots[year]
        rates += spread[year, :, None] * scores[1 + year][:ages]
        np.square(np.maximum(rates, 0, out=rates), out=rates)
        # Squaring adds each age's variance to the sum, so the TFR follows its own errors instead.
        rates *= tfr[year] / np.maximum(rates.sum(axis=0), TINY)
    return Projection(point, sample)
