"""Small operations on schedules and trends that both parts of the model use."""

import numpy as np

from fertcast.arrays import TINY, Floats
from fertcast.models.pooled.recent import AGES, WINDOW


def broken_line(values: Floats, knots: Floats) -> Floats:
    """The weights [..., knot] that interpolate linearly between the knots, and hold the end knots beyond them."""
    return np.stack([np.interp(values, knots, one_knot) for one_knot in np.eye(len(knots))], axis=-1)


def _smoother(penalty: float) -> Floats:
    """Whittaker's graduation over age, as a symmetric matrix."""
    second_differences = np.diff(np.eye(len(AGES)), 2, axis=0)
    return np.linalg.inv(np.eye(len(AGES)) + penalty * second_differences.T @ second_differences)


# Tuned: each regression coefficient is a broken line in age, through its values at six knots.
AGE_KNOTS = np.linspace(AGES[0], AGES[-1], 6)
AGE_BASIS = broken_line(AGES.astype(float), AGE_KNOTS)
# Tuned: schedules are smoothed lightly, and their curvature, which is noisier, heavily.
LIGHT_SMOOTHER = _smoother(8)
HEAVY_SMOOTHER = _smoother(100)


def younger(values: Floats, years: int) -> Floats:
    """At each age, the value at the age that is so many years younger. The first age stands in for those below it."""
    return values[..., np.maximum(np.arange(len(AGES)) - years, 0)]


def limited(values: Floats, limit: float | Floats) -> Floats:
    """Leave small values as they are, and bring large ones smoothly to ±limit. A shock then makes no steep trend."""
    return limit * np.tanh(values / limit)


def share_between(value: float, none_at: float, full_at: float) -> float:
    """A share that goes in a straight line from 0 at `none_at` to 1 at `full_at`, and stays there beyond them."""
    return min(max(float(value - none_at) / (full_at - none_at), 0.0), 1.0)


def yearly_ageing(mean_age: Floats, limit: float) -> Floats:
    """The mean yearly rise of `mean_age[..., year]` over the window."""
    return limited((mean_age[..., -1] - mean_age[..., 0]) / (WINDOW - 1), limit)


def moved(roots: Floats, change: Floats) -> Floats:
    """Add a change to root rates. A fall by more than half slows down, so that no rate reaches zero."""
    half = roots / 2
    # This hyperbola touches the line `roots + change` where the fall is half of the root, and tends to zero beyond.
    slowed_fall = -half * half / np.minimum(change, -half - TINY)
    return np.maximum(roots + change, slowed_fall)
