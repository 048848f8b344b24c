"""The world's part, its shape: how births move between ages while the TFR follows the transition.

A shape is the vector of root rates, scaled to length one. Its change after h years is Σ_j c_j(h) β_j(x) z_j(x):
each curve z_j of the origin has a clock c_j that slows to a stop, so that any horizon gives a sound schedule.
"""

import numpy as np

from fertcast.arrays import Floats
from fertcast.models.pooled.features import HEAVY, LIGHT, limited, moved, younger
from fertcast.models.pooled.recent import AGES, TINY, WINDOW, Recent

FADING = np.array([0.7, 0.93])
# These run on calendar time, once for each rate of fading.
TRENDS = ("trend_1", "trend_4", "trend_14", "cohort_trend", "low", "high", "sliding", "rising", "curvature", "kinks")
# These run on the years spent at low fertility, when births are put off. A schedule that is late already has no room.
POSTPONEMENT = ("gap_to_settled", "room_to_slide")
CURVES = len(FADING) * len(TRENDS) + len(POSTPONEMENT)
POSTPONING_TFR, POSTPONING_YEARS, LATEST_MEAN_AGE = 2.5, 40, 33
MIDDLE_TFR = 3


def shape_of(roots: Floats) -> Floats:
    return roots / (np.linalg.norm(roots, axis=-1, keepdims=True) + TINY)


def _below(level: Floats, tfr: float) -> Floats:
    """From 1 well below this TFR to 0 well above it."""
    return 1 / (1 + np.exp(4 * (level - np.log(tfr))))


def curves(recent: Recent, settled_shape: Floats) -> Floats:
    """z as [..., age, curve]. Each is divided by a round figure for its usual size."""
    shapes = shape_of(recent.roots)
    smooth, mean_age = shapes @ LIGHT, shapes**2 @ AGES
    now = smooth[..., -1, :]
    slope, low = np.gradient(now, axis=-1), _below(np.log(recent.tfr[..., -1:]), MIDDLE_TFR)

    def trend(years: int, limit: float = 0.012) -> Floats:
        return limited((now - smooth[..., -1 - years, :]) / years, limit) / 0.002

    trends = [
        trend(1, 0.005),
        trend(4),
        trend(WINDOW - 1),
        younger(trend(4), 3),
        now * low / 0.2,
        now * (1 - low) / 0.2,
        slope * limited((mean_age[..., -1:] - mean_age[..., :1]) / (WINDOW - 1), 0.5) / 0.002,
        np.maximum(slope, 0) * low / 0.015,
        np.gradient(slope, axis=-1) @ HEAVY / 0.002,
        (shapes[..., -1, :] - now) / 0.004,
    ]
    room = np.clip((LATEST_MEAN_AGE - mean_age[..., -1:]) / 5, 0, 1)
    return np.stack([*trends * len(FADING), room * (settled_shape - now) / 0.03, room * slope / 0.015], axis=-1)


def years_at_low_fertility(levels: Floats) -> Floats:
    return np.cumsum(_below(levels, POSTPONING_TFR), axis=0)


def clocks(levels: Floats) -> Floats:
    """c as [year, ..., curve], for the log TFRs `levels[year, ...]` from the year after the origin on."""
    years = np.arange(1, len(levels) + 1).reshape(-1, *[1] * levels.ndim)
    faded = np.broadcast_to((1 - FADING**years) / (1 - FADING), (*levels.shape, len(FADING)))
    postponed = -POSTPONING_YEARS * np.expm1(-years_at_low_fertility(levels) / POSTPONING_YEARS)
    repeats = [len(TRENDS)] * len(FADING) + [len(POSTPONEMENT)]
    return np.repeat(np.concatenate([faded, postponed[..., None]], axis=-1), repeats, axis=-1)


def reshaped(last: Floats, change: Floats, levels: Floats) -> Floats:
    """Root rates with the last shape so changed, at these log TFRs."""
    return shape_of(moved(shape_of(last), change)) * np.exp(levels / 2)[..., None]
