"""Sample paths for a simple rule, from the errors that it made on the population's own past."""

from collections.abc import Callable

import numpy as np

from fertcast.arrays import TINY, Floats, Ints
from fertcast.models.interface import Projection
from fertcast.models.log_series import PATH_TFR_CEILING
from fertcast.rates.surface import Surface

# From rows of the surface, each taken as an origin, and horizons, to rates[origin, horizon, age].
Rule = Callable[[Ints, Ints], Floats]

PAST_ORIGINS = 40
LONGEST_BLOCK = 15


def _roots(rates: Floats) -> Floats:
    """Square roots of the rates, and of their sum as one more age."""
    return np.sqrt(np.concatenate([rates, rates.sum(axis=-1, keepdims=True)], axis=-1))


def _scaled_errors(rates: Floats, rule: Rule, years_needed: int) -> Floats:
    """e[horizon, age, origin] / √(origins that reach the horizon), and zero for those that do not."""
    last = len(rates) - 1
    origins = np.arange(max(years_needed - 1, last - PAST_ORIGINS), last)
    horizons = np.arange(1, min(LONGEST_BLOCK, (len(origins) + 1) // 2) + 1)
    targets = origins[:, None] + horizons
    reached = targets <= last
    errors = _roots(rates)[np.minimum(targets, last)] - _roots(rule(origins, horizons))
    errors *= (reached / np.sqrt(reached.sum(axis=0)))[:, :, None]
    return np.ascontiguousarray(errors.transpose(1, 2, 0), dtype=np.float32)


def project_rule(
    surface: Surface, rule: Rule, years_needed: int, horizon: int, paths: int, rng: np.random.Generator
) -> Projection:
    """The rule's forecast f, and paths √f(h, x) + Σ_t z_t e_t(h, x) / √n_h with multivariate Student z.

    e_t is the rule's error in square-root rates from the past origin t, so the paths have the past
    errors' size, and their correlations between ages and years. Beyond the longest horizon with
    enough errors, a new block of errors starts where the last one ended. The rule must work from
    `years_needed` years of data.
    """
    point = rule(np.array([len(surface.years) - 1]), np.arange(1, horizon + 1))[0]
    errors = _scaled_errors(surface.rates, rule, years_needed)
    block, columns, origins = errors.shape
    roots = np.empty((horizon, columns, paths), dtype=np.float32)
    # A few errors give only a rough spread, and those from neighbouring origins overlap.
    freedom = origins / 2
    spread = np.sqrt(freedom / rng.chisquare(freedom, paths)).astype(np.float32)
    for start in range(0, horizon, block):
        weights = spread * rng.standard_normal((origins, paths), dtype=np.float32)
        np.matmul(errors[: horizon - start], weights, out=roots[start : start + block])
        if start:
            roots[start : start + block] += roots[start - 1]
    roots += _roots(point).astype(np.float32)[:, :, None]
    squares = np.square(np.maximum(roots, 0, out=roots), out=roots)
    # Squaring adds each age's error variance to the sum, so the TFR follows its own errors instead.
    rates, tfr = squares[:, :-1], np.minimum(squares[:, -1:], PATH_TFR_CEILING)
    return Projection(point, rates * (tfr / np.maximum(rates.sum(axis=1, keepdims=True), TINY)))
