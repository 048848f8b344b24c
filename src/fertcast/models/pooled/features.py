"""The low-fertility part: what its regressions see of a population, and the change that they predict.

The features, with the years and the limits of their trends, are tuned. They were picked from about 100 candidates.
Each is a trend, or follows the population's own schedule. A constant, or the level itself, lets the regression
memorise the training years, and forecasts worse.
"""

import numpy as np

from fertcast.arrays import Floats
from fertcast.models.pooled.curves import AGE_BASIS, HEAVY_SMOOTHER, LIGHT_SMOOTHER, limited, yearly_ageing, younger
from fertcast.models.pooled.recent import Recent

# Convention: there is one regression for each of these years ahead, which are those of the benchmark.
HORIZONS = 15
# Tuned: a TFR below LOW_TFR has tended to recover. A shortfall counts up to LARGEST_SHORTFALL in the log.
LOW_TFR = 1.6
LARGEST_SHORTFALL = 0.3
# Tuned: the room for making up postponed births shrinks to nothing over the last years before this mean age.
LATE_MEAN_AGE = 32
YEARS_OF_SHRINKING_ROOM = 3
# Convention: each feature is divided by a round figure for its usual size, so that one penalty suits them all.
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


def features(recent: Recent) -> Floats:
    """The features as [horizon, ..., age, feature], in the order of FEATURES."""
    smooth_roots = recent.roots @ LIGHT_SMOOTHER
    schedule = smooth_roots[..., -1, :]
    slope = np.gradient(schedule, axis=-1)
    log_tfr, mean_age = np.log(recent.tfr), recent.mean_age

    def trend(years: int, limit: float) -> Floats:
        return limited((schedule - smooth_roots[..., -1 - years, :]) / years, limit)

    four_year_trend = trend(4, 0.02)
    shortfall = np.clip(np.log(LOW_TFR) - log_tfr[..., -1:], 0, LARGEST_SHORTFALL)
    room_to_recover = np.clip((LATE_MEAN_AGE - mean_age[..., -1:]) / YEARS_OF_SHRINKING_ROOM, 0, 1)
    columns = {
        "trend_1": trend(1, 0.008),
        "trend_2": trend(2, 0.02),
        "tfr_trend": schedule * limited(np.diff(log_tfr[..., -2:]), 0.1),
        # The trend at the age that the women of the forecast year had at the origin.
        "cohort_trend": np.stack([younger(four_year_trend, horizon) for horizon in range(1, HORIZONS + 1)]),
        "trend_3_younger": younger(four_year_trend, 3),
        "trend_10_younger": younger(four_year_trend, 10),
        "postponement": slope * yearly_ageing(mean_age, 0.5)[..., None],
        "rising_side": np.maximum(slope, 0),
        "curvature": np.gradient(slope, axis=-1) @ HEAVY_SMOOTHER,
        "roughness": recent.last - schedule,
        "low_tfr": schedule * shortfall * room_to_recover,
    }
    scaled = [columns[name] / size for name, size in USUAL_SIZES.items()]
    return np.stack(np.broadcast_arrays(*scaled), axis=-1)


def predicted_change(effects: Floats, features: Floats) -> Floats:
    """The change in root rates: the sum over features of β(age) × feature, for `effects[..., feature, knot]`."""
    effects_by_age = AGE_BASIS @ np.swapaxes(effects, -1, -2)
    return (features * effects_by_age).sum(axis=-1)
