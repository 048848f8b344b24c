"""The random draws behind the paths, of scale one in every year."""

from functools import lru_cache

import numpy as np
from scipy.special import stdtrit

from fertcast.arrays import Floats
from fertcast.models.interface import shared_generator
from fertcast.models.pooled.errors import DEGREES_OF_FREEDOM

# The t distribution's far tail would give paths that no population has come near.
WIDEST_PATH, FAR_TAIL = 2.2, 3
# Unforeseen falls of the TFR have been larger than rises. This stretches the lower half and shrinks the upper.
SKEW = 0.15


def _mirrored(half: Floats, paths: int) -> Floats:
    whole = np.empty((*half.shape[:-1], paths), np.float32)
    whole[..., : half.shape[-1]] = half
    np.negative(half[..., : paths // 2], out=whole[..., half.shape[-1] :])
    return whole


def normals(shape: tuple[int, ...], paths: int, rng: np.random.Generator) -> Floats:
    """Standard normal [*shape, path] in mirrored pairs, which halves the time that drawing takes."""
    return _mirrored(rng.standard_normal((*shape, (paths + 1) // 2), np.float32), paths)


def walks(horizon: int, rows: int, paths: int, persistence: float, rng: np.random.Generator) -> Floats:
    """Student t errors [year, row, path]: scaled sums of AR(1) steps. Each path has a size of its own."""
    tails = np.minimum(np.sqrt(DEGREES_OF_FREEDOM / rng.chisquare(DEGREES_OF_FREEDOM, paths)), WIDEST_PATH)
    errors = rng.standard_normal((horizon, rows, (paths + 1) // 2), np.float32)
    step, total = errors[0].copy(), errors[0].copy()
    variance, covariance = 1.0, 1.0
    for year in errors[1:]:
        step *= persistence
        step += (1 - persistence**2) ** 0.5 * year
        total += step
        variance, covariance = variance + 1 + 2 * persistence * covariance, 1 + persistence * covariance
        np.multiply(total, variance**-0.5, out=year)
    errors = _mirrored(errors, paths)
    errors *= tails.astype(np.float32)
    return errors


@lru_cache(maxsize=8)
def _quantiles(paths: int) -> Floats:
    exact = stdtrit(DEGREES_OF_FREEDOM, (np.arange(paths) + 0.5) / paths)
    within = np.clip(exact, -FAR_TAIL, FAR_TAIL)
    return ((within + np.tanh(exact - within)) * (1 - SKEW * np.sign(exact))).astype(np.float32)


def tfr_errors(own: Floats, shared_share: float, persistence: float, rng: np.random.Generator) -> Floats:
    """`own[year, path]` mixed with the shock that the same path has in every population.

    Each year's errors are then replaced, in order of size, by the t distribution's own quantiles. The paths
    keep their courses, and the limits no longer depend on the seed.
    """
    horizon, paths = own.shape
    shared = walks(horizon, 1, paths, persistence, shared_generator(rng))[:, 0]
    order = np.argsort((1 - shared_share) ** 0.5 * own + shared_share**0.5 * shared, axis=1)
    errors = np.empty_like(shared)
    errors[np.arange(horizon)[:, None], order] = _quantiles(paths)
    return errors
