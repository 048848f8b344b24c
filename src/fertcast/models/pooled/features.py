"""What the regressions see of a population, and the forecast that coefficients make of it."""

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


def _smoother(penalty: float) -> Floats:
    """Whittaker's graduation over age, as a symmetric matrix."""
    second = np.diff(np.eye(len(AGES)), 2, axis=0)
    return np.linalg.inv(np.eye(len(AGES)) + penalty * second.T @ second)


_LIGHT, _HEAVY = _smoother(8), _smoother(100)


def _younger(values: Floats, years: int) -> Floats:
    """At each age, the value `years` ages earlier, or at the first age."""
    return values[..., np.maximum(np.arange(len(AGES)) - years, 0)]


def _limited(values: Floats, limit: float) -> Floats:
    """Usual values as they are and extreme ones near ±limit, so that a shock is not taken for a trend."""
    return limit * np.tanh(values / limit)


def features(recent: Recent) -> Floats:
    """[horizon, ..., age, feature], in the order of FEATURES."""
    smooth = recent.roots @ _LIGHT
    schedule = smooth[..., -1, :]
    slope = np.gradient(schedule, axis=-1)
    log_tfr, mean_age = np.log(recent.tfr), recent.mean_age

    def trend(years: int, limit: float) -> Floats:
        return _limited((schedule - smooth[..., -1 - years, :]) / years, limit)

    steady = trend(4, 0.02)
    shortfall = np.clip(np.log(LOW_TFR) - log_tfr[..., -1:], 0, 0.3)
    room = np.clip((LATE_MEAN_AGE - mean_age[..., -1:]) / 3, 0, 1)
    columns = {
        "trend_1": trend(1, 0.008),
        "trend_2": trend(2, 0.02),
        "tfr_trend": schedule * _limited(np.diff(log_tfr[..., -2:]), 0.1),
        "cohort_trend": np.stack([_younger(steady, step + 1) for step in range(HORIZONS)]),
        "trend_3_younger": _younger(steady, 3),
        "trend_10_younger": _younger(steady, 10),
        "postponement": slope * _limited((mean_age[..., -1:] - mean_age[..., :1]) / (WINDOW - 1), 0.5),
        "rising_side": np.maximum(slope, 0),
        "curvature": np.gradient(slope, axis=-1) @ _HEAVY,
        "roughness": recent.last - schedule,
        "low_tfr": schedule * shortfall * room,
    }
    scaled = (columns[name] / size for name, size in USUAL_SIZES.items())
    return np.stack(np.broadcast_arrays(*scaled), axis=-1)


def moved(roots: Floats, change: Floats) -> Floats:
    """Root rates after a change. A fall beyond half-way slows down, so that no rate reaches zero."""
    half = roots / 2
    beyond = np.maximum(-half - change, 0)
    return np.maximum(roots + change, half * half / (half + beyond + 1e-12))
