"""What the regressions see of a population, and the forecast that coefficients make of it."""

import numpy as np

from fertcast.arrays import Floats
from fertcast.models.pooled.recent import AGES, WINDOW, Recent

HORIZONS = 15
LOW_TFR = 1.6
FEATURES = (
    "trend_1",
    "trend_2",
    "cohort_trend",
    "younger_trend",
    "slope",
    "postponement",
    "curvature",
    "roughness",
    "low_tfr",
)


def _smoother(penalty: float) -> Floats:
    """Whittaker's graduation over age, as a symmetric matrix."""
    second = np.diff(np.eye(len(AGES)), 2, axis=0)
    return np.linalg.inv(np.eye(len(AGES)) + penalty * second.T @ second)


_LIGHT, _HEAVY = _smoother(3), _smoother(10)


def _younger(values: Floats, years: int) -> Floats:
    """At each age, the value `years` ages earlier, or at the first age."""
    return values[..., np.maximum(np.arange(len(AGES)) - years, 0)]


def features(recent: Recent) -> Floats:
    """[horizon, ..., age, feature], in the order of FEATURES."""
    smooth = recent.roots @ _LIGHT
    schedule = smooth[..., -1, :]
    slope = np.gradient(schedule, axis=-1)
    mean_age = recent.mean_age

    def trend(years: int) -> Floats:
        return (schedule - smooth[..., -1 - years, :]) / years

    columns = {
        "trend_1": trend(1),
        "trend_2": trend(2),
        "cohort_trend": np.stack([_younger(trend(4), h + 1) for h in range(HORIZONS)]),
        "younger_trend": _younger(trend(4), 10),
        "slope": slope,
        "postponement": slope * (mean_age[..., -1:] - mean_age[..., :1]) / (WINDOW - 1),
        "curvature": np.gradient(slope, axis=-1) @ _HEAVY,
        "roughness": recent.last - schedule,
        "low_tfr": schedule * np.clip(np.log(LOW_TFR / recent.tfr[..., -1:]), 0, 0.4),
    }
    return np.stack(np.broadcast_arrays(*(columns[name] for name in FEATURES)), axis=-1)


def moved(last: Floats, change: Floats) -> Floats:
    """Root rates after a change. A fall beyond half-way slows down, so that no rate reaches zero."""
    half = last / 2 + 1e-12
    return np.where(change > -half, last + change, last / 2 * np.exp(np.minimum(change / half + 1, 0)))
