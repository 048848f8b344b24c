"""How a region's rates depart from its total's: what is lasting in that, and how it may change.

    f_region(t, x) ∝ f_total(t, x) · shape(t, x),    TFR_region(t) = TFR_total(t) · level(t)

The level and each cosine of age in the shape are Gaussian series around 1, seen through yearly noise. The sizes of the
steps and of the noise are the region's own, drawn toward typical ones. The noisier a region, the nearer it is put to
its total. The constants were chosen on the data of benchmarks/regions.py, as docs/regions.md says.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from fertcast.arrays import TINY, Bools, Floats, Ints

# The years before the origin that are compared.
WINDOW = 25
# Typical standard deviations of a year's step: in the level, and in the smoothest cosine of the shape.
LEVEL_STEP, SHAPE_STEP = 0.015, 0.01
# Steps are half as large in a cosine whose half wave is this many years of age, and have this floor in rougher ones.
HALF_WAVE, ROUGH_STEP = 9, 0.02
# The cosines after the constant that tell the sizes of steps and noise, and that move in the sample paths.
SMOOTH_MODES = 5
# Ages with less than these shares of the births say little about the shape, and about chance.
SMALL_SHARE, MAIN_SHARE = 0.0005, 0.005
# No region is put below this share of its total's rates.
LOWEST_FACTOR = 0.05

# Grids of standard scores for two lognormal priors: a region's steps, as a multiple of the typical ones, and its noise.
_SCORES = np.linspace(-3, 3, 13)
_MULTIPLES, _SCATTERS = np.exp(0.3 * _SCORES), 0.012 * np.exp(_SCORES)
_LOG_PRIOR = -(_SCORES**2) / 2


@dataclass(frozen=True)
class Process:
    """d(t) = persistence · d(t - 1) + step(t), where a share of the steps' unit variance is an AR(1) drift."""

    persistence: float
    drift_share: float = 0.0
    drift_persistence: float = 0.0

    def covariance(self, years: Ints, others: Ints) -> Floats:
        lag, rho, phi = np.abs(years[:, None] - others), self.persistence, self.drift_persistence
        drifting = (rho ** (lag + 1) * (1 - phi**2) - phi ** (lag + 1) * (1 - rho**2)) / ((rho - phi) * (1 - rho * phi))
        return ((1 - self.drift_share) * rho**lag + self.drift_share * drifting) / (1 - rho**2)


# A level either fades or lasts and drifts, and the region's own past says which is likelier.
LEVEL_PROCESSES = (Process(0.96), Process(0.98, 0.1, 0.95))
SHAPE_PERSISTENCE = 0.99
# The shape moves along the ages by this share of the change in the total's mean age.
FOLLOWED = 0.5


@dataclass(frozen=True)
class _Series:
    """A process in the coordinates that make its observed years independent, and its tie to the years ahead."""

    rotation: Floats
    variances: Floats
    with_future: Floats
    future: Floats

    def log_likelihoods(self, rotated: Floats, steps: Floats, noises: Floats) -> Floats:
        """[multiple, noise], of `rotated[year, series]` with these typical steps."""
        signal = np.multiply.outer(_MULTIPLES**2, np.outer(self.variances, steps**2))
        variance = signal[:, None] + noises[:, None, None]
        return -(np.log(variance) + rotated**2 / variance).sum(axis=(2, 3)) / 2

    def gains(self, steps: Floats, noise: float) -> Floats:
        return steps**2 / (np.outer(self.variances, steps**2) + noise)


@lru_cache(maxsize=64)
def _series(process: Process, observed: tuple[int, ...], horizon: int) -> _Series:
    """Years count from the origin."""
    past, ahead = np.array(observed), np.arange(horizon + 1)
    variances, vectors = np.linalg.eigh(process.covariance(past, past))
    return _Series(vectors.T, variances, process.covariance(ahead, past) @ vectors, process.covariance(ahead, ahead))


@lru_cache(maxsize=8)
def _cosines(ages: int) -> tuple[Floats, Floats]:
    """Orthonormal cosines [age, mode] without the constant, and the typical step of each."""
    waves = np.cos(np.pi * np.outer(np.arange(ages) + 0.5, np.arange(1, ages)) / ages) * np.sqrt(2 / ages)
    return waves, SHAPE_STEP * (1 / (1 + (np.arange(1, ages) * HALF_WAVE / ages) ** 2) + ROUGH_STEP)


def _roughness(residuals: Floats, main: Bools) -> float:
    """The residuals' variance from chance. Third differences over age leave only that, 20 times over."""
    usable = main[:, 3:] & main[:, 2:-1] & main[:, 1:-2] & main[:, :-3]
    return float((np.diff(residuals, 3)[usable] ** 2).sum() / (20 * max(usable.sum(), 1)))


def _geometric_mean(grid: Floats, weights: Floats) -> float:
    return float(np.exp(np.log(grid) @ weights / max(weights.sum(), TINY)))


@dataclass(frozen=True)
class Departure:
    """All that is known of a region's departure at the origin. Variances are those of relative changes."""

    # The years that were compared, counted from the origin, and the region's TFR over the total's in them.
    years: Ints
    ratios: Floats
    # For each of LEVEL_PROCESSES, its probability and the size of its steps.
    probabilities: Floats
    level_steps: Floats
    # [age], and [age, mode]: what a unit of each smooth cosine adds to it.
    shape: Floats
    modes: Floats
    # The total's mean age at the origin, counted from the first age.
    mean_place: float
    # [mode]: the variances of the modes at the origin, and of their yearly steps.
    start_variance: Floats
    step_variance: Floats
    # Var(rate) / rate at one age, from chance alone: 1 / women.
    chance: float
    # The variance of the further yearly noise, which is smooth over age, and that of both in the past ratios.
    scatter: float
    noise: float

    def levels(self, horizon: int) -> tuple[Floats, Floats]:
        """The level from the origin year on, and its covariance without the yearly noise."""
        usual, means, moments = _usual(self.ratios), [], []
        for process, step in zip(LEVEL_PROCESSES, self.level_steps, strict=True):
            series = _series(process, tuple(self.years.tolist()), horizon)
            gain = series.with_future * series.gains(np.array([step]), self.noise).T
            means.append(gain @ (series.rotation @ (self.ratios - 1)) / usual)
            moments.append(step**2 * (series.future - gain @ series.with_future.T) + np.outer(means[-1], means[-1]))
        mean = self.probabilities @ np.array(means)
        covariance = np.tensordot(self.probabilities, np.array(moments), 1) - np.outer(mean, mean)
        return np.maximum(1 + usual * mean, LOWEST_FACTOR), covariance

    def future_level(self, years: int) -> tuple[Floats, Floats]:
        """The level in the years after the origin, and the loadings [year, year] of its lasting errors.

        The loadings turn one standard score for each year into relative errors of the level. They are triangular,
        so a year depends on no later year's score.
        """
        level, covariance = self.levels(years)
        return level[1:], np.linalg.cholesky(covariance[1:, 1:] + TINY * np.eye(years))

    def shapes(self, total: Floats) -> Floats:
        """[year, age], in the years after the origin in which the total has these rates."""
        places = np.arange(len(self.shape))
        shifts = FOLLOWED * (_mean_place(total) - self.mean_place)
        shifted = np.interp(places - shifts[:, None], places, self.shape)
        return shifted ** (SHAPE_PERSISTENCE ** np.arange(1, len(total) + 1))[:, None]


def departed(total: Floats, level: Floats, shape: Floats) -> Floats:
    """The total's rates [year, age] in a region's shape, scaled so that its TFR is `level` times the total's."""
    shaped = total * shape
    return shaped * (level * total.sum(axis=1) / np.maximum(shaped.sum(axis=1), TINY))[:, None]


def _mean_place(rates: Floats) -> Floats:
    """The mean age at childbearing, counted from the first age."""
    return rates @ np.arange(rates.shape[-1]) / np.maximum(rates.sum(axis=-1), TINY)


def _usual(ratios: Floats) -> float:
    return max(float(ratios.mean()), LOWEST_FACTOR)


def comparable_years(region: Floats, total: Floats) -> Bools:
    """The rows in which both have rates at the ages of most of the total's births."""
    births = np.nan_to_num(total)
    return np.where(np.isnan(region), 0, births).sum(axis=1) > births.sum(axis=1).clip(TINY) / 2


def _posterior(
    level_ratios: Floats, shape_modes: Floats, years: tuple[int, ...], steps: Floats, chance: float
) -> Floats:
    """The probabilities [level process, level's multiple, shape's multiple, scatter] on the grids of the priors.

    The level and the smooth modes of the shape, whose typical `steps` are given, share their yearly noise.
    """
    noises = chance + _SCATTERS**2
    of_level = []
    for process in LEVEL_PROCESSES:
        series = _series(process, years, 0)
        of_level.append(series.log_likelihoods(series.rotation @ level_ratios, np.array([LEVEL_STEP]), noises))
    of_shape = _series(Process(SHAPE_PERSISTENCE), years, 0).log_likelihoods(shape_modes, steps, noises)
    with_prior_of_level = np.array(of_level) + _LOG_PRIOR[:, None]
    logs = with_prior_of_level[:, :, None] + of_shape + _LOG_PRIOR[:, None] + _LOG_PRIOR
    weights = np.exp(logs - logs.max())
    return np.asarray(weights / weights.sum())


def estimate_departure(region: Floats, total: Floats, women_per_age: float | None = None) -> Departure:
    """From rates [year, age] that end at the origin, NaN where unknown. One year must be comparable.

    Without `women_per_age`, the region's size is told from how rough its rates are over age.
    """
    latest_schedule, mean_place = np.nan_to_num(total[-3:]).sum(axis=0), float(_mean_place(total[-1]))
    rows = np.flatnonzero(comparable_years(region, total))
    years = tuple((rows + 1 - len(total)).tolist())
    in_both = ~np.isnan(region[rows] + total[rows])
    region, total = np.where(in_both, region[rows], 0), np.where(in_both, total[rows], 0)
    tfr = total.sum(axis=1, keepdims=True)
    ratios, shares = region.sum(axis=1, keepdims=True) / tfr, total / tfr
    usual_ratio = _usual(ratios)
    usual_tfr = usual_ratio * float(tfr.mean())
    # Pearson residuals: chance gives them one variance at all ages, and few births do not bias them.
    residuals = (region / tfr - ratios * shares) / (usual_ratio * np.sqrt(shares + SMALL_SHARE))
    by_chance = 1 / (women_per_age * usual_tfr) if women_per_age else _roughness(residuals, shares > MAIN_SHARE)

    cosines, typical_steps = _cosines(total.shape[1])
    shape, smooth = _series(Process(SHAPE_PERSISTENCE), years, 0), slice(SMOOTH_MODES)
    shape_modes = shape.rotation @ residuals @ cosines
    weights = _posterior((ratios - 1) / usual_ratio, shape_modes[:, smooth], years, typical_steps[smooth], by_chance)
    scatter = _geometric_mean(_SCATTERS, weights.sum(axis=(0, 1, 2))) ** 2
    steps = typical_steps * _geometric_mean(_MULTIPLES, weights.sum(axis=(0, 1, 3)))
    level_multiples = [_geometric_mean(_MULTIPLES, of_process) for of_process in weights.sum(axis=(2, 3))]

    # Each mode at the origin, given its noisy past, and how uncertain it still is there.
    gains, with_origin = shape.gains(steps, by_chance + scatter), shape.with_future[0]
    modes_at_origin = with_origin @ (gains * shape_modes)
    start_variance = steps**2 * np.maximum(shape.future[0, 0] - with_origin**2 @ gains, 0)
    # The residuals were divided by the root of each age's share, and this turns them back into relative changes.
    modes = cosines / np.sqrt(latest_schedule / max(latest_schedule.sum(), TINY) + SMALL_SHARE)[:, None]
    return Departure(
        years=np.array(years),
        ratios=ratios[:, 0],
        probabilities=weights.sum(axis=(1, 2, 3)),
        level_steps=LEVEL_STEP * np.array(level_multiples),
        shape=np.maximum(1 + modes @ modes_at_origin, LOWEST_FACTOR),
        modes=np.ascontiguousarray(modes[:, smooth]),
        mean_place=mean_place,
        start_variance=start_variance[smooth],
        step_variance=steps[smooth] ** 2,
        chance=by_chance * usual_tfr,
        scatter=scatter,
        noise=by_chance + scatter,
    )
