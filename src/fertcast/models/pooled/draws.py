"""The random draws behind the paths. They have the scale one in every year."""

from functools import lru_cache

import numpy as np
from scipy.special import stdtrit

from fertcast.arrays import Floats
from fertcast.models.interface import shared_generator
from fertcast.models.pooled.errors import DEGREES_OF_FREEDOM

# Guard: the t distribution's far tail would give paths that no population has come near. So no path's errors are
# more than WIDEST_PATH times normal ones, and the TFR's errors level off beyond FAR_TAIL times σ.
WIDEST_PATH = 2.2
FAR_TAIL = 3
# Tuned: unforeseen falls of the TFR have been larger than rises, so the lower half is stretched by this share and
# the upper half is shrunk. It was chosen knowing that earlier forecasts for 2024-25 had been too high.
SKEW = 0.15
# The 80% limits of the TFR's errors that follow from these.
LIMITS_80 = (float(stdtrit(DEGREES_OF_FREEDOM, 0.1)) * (1 + SKEW), float(stdtrit(DEGREES_OF_FREEDOM, 0.9)) * (1 - SKEW))


def _mirrored(half: Floats, paths: int) -> Floats:
    """The draws `half[..., path]`, followed by their negatives."""
    whole = np.empty((*half.shape[:-1], paths), np.float32)
    whole[..., : half.shape[-1]] = half
    np.negative(half[..., : paths // 2], out=whole[..., half.shape[-1] :])
    return whole


def normals(shape: tuple[int, ...], paths: int, rng: np.random.Generator) -> Floats:
    """Standard normal draws [*shape, path] in mirrored pairs, which halves the time that drawing takes."""
    return _mirrored(rng.standard_normal((*shape, (paths + 1) // 2), np.float32), paths)


def walks(horizon: int, rows: int, paths: int, persistence: float, rng: np.random.Generator) -> Floats:
    """Student t errors [year, row, path] that wander from year to year.

    Each is a sum of yearly steps with the autocorrelation `persistence`, divided by that sum's standard deviation.
    All the errors of one path are then multiplied by one random size, which turns normal errors into Student's t.
    """
    sizes = np.minimum(np.sqrt(DEGREES_OF_FREEDOM / rng.chisquare(DEGREES_OF_FREEDOM, paths)), WIDEST_PATH)
    errors = rng.standard_normal((horizon, rows, (paths + 1) // 2), np.float32)
    step, total = errors[0].copy(), errors[0].copy()
    variance_of_total, covariance_with_step = 1.0, 1.0
    for year in range(1, horizon):
        step *= persistence
        step += (1 - persistence**2) ** 0.5 * errors[year]
        total += step
        variance_of_total = variance_of_total + 1 + 2 * persistence * covariance_with_step
        covariance_with_step = 1 + persistence * covariance_with_step
        np.multiply(total, variance_of_total**-0.5, out=errors[year])
    errors = _mirrored(errors, paths)
    errors *= sizes.astype(np.float32)
    return errors


@lru_cache(maxsize=8)
def _skewed_t_quantiles(paths: int) -> Floats:
    """One quantile for each path, in ascending order."""
    quantiles = stdtrit(DEGREES_OF_FREEDOM, (np.arange(paths) + 0.5) / paths)
    within_tails = np.clip(quantiles, -FAR_TAIL, FAR_TAIL)
    levelled_off = within_tails + np.tanh(quantiles - within_tails)
    return (levelled_off * (1 - SKEW * np.sign(quantiles))).astype(np.float32)


def tfr_errors(own_walks: Floats, shared_share: float, persistence: float, rng: np.random.Generator) -> Floats:
    """Mix `own_walks[year, path]` with the walk that the same path has in every population.

    Each year's errors are then replaced, in order of size, by the quantiles of the skewed t distribution. The paths
    keep their courses, and the limits do not depend on the seed.
    """
    horizon, paths = own_walks.shape
    shared_walks = walks(horizon, 1, paths, persistence, shared_generator(rng))[:, 0]
    order = np.argsort((1 - shared_share) ** 0.5 * own_walks + shared_share**0.5 * shared_walks, axis=1)
    errors = np.empty_like(shared_walks)
    errors[np.arange(horizon)[:, None], order] = _skewed_t_quantiles(paths)
    return errors
