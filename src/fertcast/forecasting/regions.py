"""A region's rates as its total's, moved by its departure: in the years that it lacks, and on every sample path."""

from dataclasses import dataclass
from functools import cache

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
from fertcast.rates.history import MINOR_SHARE, History, spans
from fertcast.rates.surface import Surface

# A region without rates for longer than this has probably been split or merged.
LONGEST_SILENCE = 10
FEW_YEARS = 5
POOL_SIZE = 2**18


def _cells(history: History, years: Ints, ages: Ints) -> Floats:
    """[year, age], NaN where nothing was observed."""
    cells = np.full((len(years), len(ages)), np.nan)
    rows, columns = years - history.years[0], ages - history.ages[0]
    in_years, in_ages = (rows >= 0) & (rows < len(history.years)), (columns >= 0) & (columns < len(history.ages))
    cells[np.ix_(in_years, in_ages)] = history.rates[np.ix_(rows[in_years], columns[in_ages])]
    return cells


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
    filled = np.where(np.isnan(own), _moved(known.rates, departure.levels(0)[0], departure.shape), 0)
    surface = Surface(history.population, known.years, total.ages, np.nan_to_num(own) + filled)
    return surface, departure, _notes(history, total, surface, filled, departure)


@cache
def _pool(paths: int) -> Floats:
    numbers = np.random.default_rng(0).standard_normal(POOL_SIZE + paths, np.float32)
    return np.lib.stride_tricks.sliding_window_view(numbers, paths)


def _normals(shape: tuple[int, ...], paths: int, rng: np.random.Generator) -> Floats:
    """Standard normal [*shape, path]. Stretches of one long sample cost a tenth of fresh draws."""
    return _pool(paths)[rng.integers(POOL_SIZE, size=shape)]


@dataclass(frozen=True)
class DeparturePaths:
    """A region's future departures. They are the same under each of the total's variants."""

    level: Floats
    shape: Floats
    chance: float
    # [year, path], and [year, age, path]: the square roots of the shapes, and the standard scores of chance.
    levels: Floats
    root_shapes: Floats
    scores: Floats
    level_scores: Floats

    @classmethod
    def draw(cls, departure: Departure, years: int, paths: int, rng: np.random.Generator) -> "DeparturePaths":
        """Year by year from `rng`, so that more years leave the earlier ones as they were."""
        ages, modes = departure.modes.shape
        start = _normals((modes,), paths, rng)
        draws = _normals((years, ages + 2 * modes + 3), paths, rng)
        scores, steps, scatter, of_level = np.split(draws, [ages, ages + modes, ages + 2 * modes], axis=1)

        level, covariance = departure.levels(years)
        root = np.linalg.cholesky(covariance[1:, 1:] + TINY * np.eye(years))
        levels = level[1:, None] * np.exp(root @ of_level[:, 0] + departure.scatter**0.5 * of_level[:, 1])

        # The first coefficient, always 1, is that of the shape itself.
        coefficients = np.ones((years, modes + 1, paths), np.float32)
        np.multiply(steps, np.sqrt(departure.step_variance, dtype=np.float32)[:, None], out=coefficients[:, 1:])
        last = np.sqrt(departure.start_variance, dtype=np.float32)[:, None] * start
        for year in coefficients[:, 1:]:
            year += SHAPE_PERSISTENCE * last
            last = year
        coefficients[:, 1:] += departure.scatter**0.5 * scatter
        shape = departure.shapes(years)[1:]
        loadings = np.sqrt(shape)[:, :, None] * np.column_stack([np.ones(ages), departure.modes / 2])
        root_shapes = loadings.astype(np.float32) @ coefficients
        return cls(level[1:], shape, departure.chance, levels, root_shapes, scores, of_level[:, 2])

    def applied(self, total: Projection, roots: Floats) -> Projection:
        """The region on each of the total's paths, whose square roots are `roots`."""
        point = _moved(total.point, self.level, self.shape)
        # Chance gives a root rate the same variance at all ages, but for those that expect less than a birth.
        spread = np.sqrt(np.minimum(self.chance, np.sqrt(self.chance * point)) / self.level[:, None]) / 2
        paths = roots * self.root_shapes
        paths += spread[:, :, None].astype(np.float32) * self.scores
        np.square(np.maximum(paths, 0, out=paths), out=paths)
        # Squaring adds each age's variance to the sum, so the TFR follows its own errors instead.
        by_chance = np.sqrt(self.chance / np.maximum(point.sum(axis=1, keepdims=True), TINY)) * self.level_scores
        tfr = total.paths.sum(axis=1) * self.levels * np.maximum(1 + by_chance, 0)
        paths *= (tfr / np.maximum(paths.sum(axis=1), TINY)).astype(np.float32)[:, None]
        return Projection(point, paths)
