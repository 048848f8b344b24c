"""The low-fertility part: what its regressions see of a population, and the change that they predict."""

import numpy as np

from fertcast.arrays import Floats
from fertcast.models.pooled.recent import AGES, WINDOW, Recent

HORIZONS = 15
# A TFR below this tends to recover, while the mean age leaves room for postponed births to be made up.
LOW_TFR, LATE_MEAN_AGE = 1.6, 32
# Every feature is a trend or follows the population's own schedule. A constant, or the level itself,
# lets the regression memorise the training years, and forecasts worse.
# Each is divided by a round figure for its usual size, so that one penalty suits them all.
USUAL_SIZES = {
    "trend_1": 0.004,
    "trend_2": 0.004,
    "tfr_trend": 0.008,
    "cohort_trend": 0.004,
    "trend_3_younger": 0.004,
    "trend_10_younger": 0.004,
    "postponement": 0.002,
    "rising_side": 0.02,
    "curvature": 0.003,
    "roughness": 0.006,
    "low_tfr": 0.02,
}
FEATURES = tuple(USUAL_SIZES)


def broken_line(values: Floats, knots: Floats) -> Floats:
    """[..., knot]: the weights that interpolate between knots, and hold the end ones beyond them."""
    return np.stack([np.interp(values, knots, knot) for knot in np.eye(len(knots))], axis=-1)


AGE_KNOTS = np.linspace(AGES[0], AGES[-1], 6)
# [age, knot]: a coefficient is a broken line through its values at the knots.
AGE_BASIS = broken_line(AGES.astype(float), AGE_KNOTS)


def _smoother(penalty: float) -> Floats:
    """Whittaker's graduation over age, as a symmetric matrix."""
    second = np.diff(np.eye(len(AGES)), 2, axis=0)
    return np.linalg.inv(np.eye(len(AGES)) + penalty * second.T @ second)


LIGHT, HEAVY = _smoother(8), _smoother(100)


def younger(values: Floats, years: int) -> Floats:
    """At each age, the value `years` ages earlier, or at the first age."""
    return values[..., np.maximum(np.arange(len(AGES)) - years, 0)]


def limited(values: Floats, limit: float) -> Floats:
    """Usual values as they are and extreme ones near ±limit, so that a shock is not taken for a trend."""
    return limit * np.tanh(values / limit)


def features(recent: Recent) -> Floats:
    """[horizon, ..., age, feature], in the order of FEATURES."""
    smooth = recent.roots @ LIGHT
    schedule = smooth[..., -1, :]
    slope = np.gradient(schedule, axis=-1)
    log_tfr, mean_age = np.log(recent.tfr), recent.mean_age

    def trend(years: int, limit: float) -> Floats:
        return limited((schedule - smooth[..., -1 - years, :]) / years, limit)

    steady = trend(4, 0.02)
    shortfall = np.clip(np.log(LOW_TFR) - log_tfr[..., -1:], 0, 0.3)
    room = np.clip((LATE_MEAN_AGE - mean_age[..., -1:]) / 3, 0, 1)
    columns = {
        "trend_1": trend(1, 0.008),
        "trend_2": trend(2, 0.02),
        "tfr_trend": schedule * limited(np.diff(log_tfr[..., -2:]), 0.1),
        "cohort_trend": np.stack([younger(steady, step + 1) for step in range(HORIZONS)]),
        "trend_3_younger": younger(steady, 3),
        "trend_10_younger": younger(steady, 10),
        "postponement": slope * limited((mean_age[..., -1:] - mean_age[..., :1]) / (WINDOW - 1), 0.5),
        "rising_side": np.maximum(slope, 0),
        "curvature": np.gradient(slope, axis=-1) @ HEAVY,
        "roughness": recent.last - schedule,
        "low_tfr": schedule * shortfall * room,
    }
    scaled = (columns[name] / size for name, size in USUAL_SIZES.items())
    return np.stack(np.broadcast_arrays(*scaled), axis=-1)


def predicted_change(effects: Floats, features: Floats) -> Floats:
    """Σ over features of β(age) × feature, for `effects[..., feature, knot]`."""
    return (features * (AGE_BASIS @ np.swapaxes(effects, -1, -2))).sum(axis=-1)


def moved(roots: Floats, change: Floats) -> Floats:
    """Root rates after a change. A fall beyond half-way slows down, so that no rate reaches zero."""
    half = roots / 2
    return np.maximum(roots + change, -half * half / np.minimum(change, -half - 1e-12))
