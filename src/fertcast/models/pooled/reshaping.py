"""The shape in the world's part: how births move between ages while the TFR follows the transition.

A shape is the vector of root rates, scaled to length one. Its change after h years at the age x is

    Σ_j c_j(h) β_j(x) z_j(x)

Each z_j is a curve of age that the origin shows, and β_j is its learned effect. Its clock c_j runs with the years
at first and then slows to a stop, so that any horizon gives a sound schedule.
"""

import numpy as np

from fertcast.arrays import Floats
from fertcast.models.pooled.curves import HEAVY_SMOOTHER, LIGHT_SMOOTHER, limited, moved, yearly_ageing, younger
from fertcast.models.pooled.recent import AGES, NEGLIGIBLE, WINDOW, Recent

# Tuned: these curves have clocks that run on calendar time. Each is used twice, with a quick and a slow fading.
TRENDS = ("trend_1", "trend_4", "trend_14", "cohort_trend", "low", "high", "sliding", "rising", "curvature", "kinks")
FADING = np.array([0.7, 0.93])
# Tuned: these curves have a clock that runs only at low fertility, when births are put off.
POSTPONEMENT = ("gap_to_settled", "room_to_slide")
CURVES = len(FADING) * len(TRENDS) + len(POSTPONEMENT)
# Tuned: that clock runs below about this TFR, and slows down with this time constant.
POSTPONING_TFR = 2.5
POSTPONING_YEARS = 40
# Assumed: the room for postponing shrinks to nothing over the last years before this mean age. Without this limit,
# the pull toward the settled countries' schedule made South Korea's mothers younger in the long run.
LATEST_MEAN_AGE = 33
YEARS_OF_SHRINKING_ROOM = 5
# Tuned: the curves "low" and "high" change places at about this TFR.
MIDDLE_TFR = 3


def shape_of(roots: Floats) -> Floats:
    return roots / (np.linalg.norm(roots, axis=-1, keepdims=True) + NEGLIGIBLE)


def _how_far_below(log_tfr: Floats, threshold: float) -> Floats:
    """A logistic curve, from 1 well below the threshold TFR to 0 well above it."""
    return 1 / (1 + np.exp(4 * (log_tfr - np.log(threshold))))


def curves(recent: Recent, settled_shape: Floats) -> Floats:
    """The curves z as [..., age, curve]. Each is divided by a round figure for its usual size."""
    shapes = shape_of(recent.roots)
    smooth_shapes = shapes @ LIGHT_SMOOTHER
    mean_age = shapes**2 @ AGES
    shape = smooth_shapes[..., -1, :]
    slope = np.gradient(shape, axis=-1)
    is_low = _how_far_below(np.log(recent.tfr[..., -1:]), MIDDLE_TFR)
    room_to_postpone = np.clip((LATEST_MEAN_AGE - mean_age[..., -1:]) / YEARS_OF_SHRINKING_ROOM, 0, 1)

    def trend(years: int, limit: float = 0.012) -> Floats:
        return limited((shape - smooth_shapes[..., -1 - years, :]) / years, limit) / 0.002

    columns = {
        "trend_1": trend(1, 0.005),
        "trend_4": trend(4),
        "trend_14": trend(WINDOW - 1),
        "cohort_trend": younger(trend(4), 3),
        "low": shape * is_low / 0.2,
        "high": shape * (1 - is_low) / 0.2,
        "sliding": slope * yearly_ageing(mean_age, 0.5)[..., None] / 0.002,
        "rising": np.maximum(slope, 0) * is_low / 0.015,
        "curvature": np.gradient(slope, axis=-1) @ HEAVY_SMOOTHER / 0.002,
        "kinks": (shapes[..., -1, :] - shape) / 0.004,
        "gap_to_settled": room_to_postpone * (settled_shape - shape) / 0.03,
        "room_to_slide": room_to_postpone * slope / 0.015,
    }
    return np.stack([columns[name] for name in TRENDS * len(FADING) + POSTPONEMENT], axis=-1)


def years_at_low_fertility(levels: Floats) -> Floats:
    """A running count of the years in which the log TFRs `levels[year, ...]` are low enough for postponement."""
    return np.cumsum(_how_far_below(levels, POSTPONING_TFR), axis=0)


def clocks(levels: Floats) -> Floats:
    """The clocks c as [year, ..., curve], for the log TFRs `levels[year, ...]` from the year after the origin on."""
    years = np.arange(1, len(levels) + 1).reshape(-1, *[1] * levels.ndim)
    calendar_clocks = np.broadcast_to((1 - FADING**years) / (1 - FADING), (*levels.shape, len(FADING)))
    postponing_clock = POSTPONING_YEARS * (1 - np.exp(-years_at_low_fertility(levels) / POSTPONING_YEARS))
    curves_on_each_clock = [len(TRENDS)] * len(FADING) + [len(POSTPONEMENT)]
    every_clock = np.concatenate([calendar_clocks, postponing_clock[..., None]], axis=-1)
    return np.repeat(every_clock, curves_on_each_clock, axis=-1)


def reshaped(last: Floats, change: Floats, levels: Floats) -> Floats:
    """Root rates that have the shape of `last` plus `change`, and the log TFRs `levels`."""
    return shape_of(moved(shape_of(last), change)) * np.exp(levels / 2)[..., None]
