"""The world's part, its level: how the TFR moves through the fertility transition, and after it.

With y the log of the TFR at ages 15-44, and z_j what the last years show,

    y(T + h) = y(T + h - 1) + μ(y(T + h - 1)) + Σ_k ρ_k^(h - 1) Σ_j γ_kj(y(T)) z_j

μ is the usual pace at each level. It is zero at the level where countries have settled, so every
forecast tends there. The sum is the population's own momentum, which fades.
"""

import numpy as np

from fertcast.arrays import Floats
from fertcast.models.pooled.features import broken_line, limited
from fertcast.models.pooled.recent import WINDOW, Recent

FADING = np.array([0.6, 0.85, 0.96])
SIGNS = ("constant", "pace_1", "pace_5", "size_of_pace_5", "calm", "calm_pace_1", "below_peak", "postponement")
# γ is a broken line through these levels, and μ through PACE_KNOTS from the settled level to HIGHEST_TFR.
LEVEL_KNOTS = np.log([1.3, 2, 3.5, 6.5])
PACE_KNOTS, HIGHEST_TFR = 7, 8
# Below the settled level, μ closes this share of the gap in a year. Too few have been there to learn it.
RECOVERY = 0.02
# Yearly changes of y have about this size, and a larger one is taken for a shock.
USUAL_PACE, FASTEST_PACE = 0.02, 0.06
ROUGH_YEARS, CALM_BELOW = 8, 0.015


def roughness(recent: Recent) -> Floats:
    """The root mean square change of the yearly pace. It tells a register's counts from smoothed estimates."""
    return np.sqrt((np.diff(np.log(recent.tfr), 2)[..., -ROUGH_YEARS:] ** 2).mean(axis=-1))


def signs(recent: Recent, rough: Floats) -> Floats:
    """[..., sign × level knot]: z in the order of SIGNS, each of about unit size, shared among the knots."""
    logs, mean_age = np.log(recent.tfr), recent.mean_age
    level, calm = logs[..., -1], 1 / (1 + (rough / CALM_BELOW) ** 2)
    last, steady = (limited((level - logs[..., -1 - years]) / years, FASTEST_PACE) / USUAL_PACE for years in (1, 5))
    below_peak = limited(level - logs.max(axis=-1), 0.05) / 0.03
    postponement = limited((mean_age[..., -1] - mean_age[..., 0]) / (WINDOW - 1), 0.2) / 0.07
    z = np.stack([np.ones_like(level), last, steady, abs(steady), 2 * calm - 1, calm * last, below_peak, postponement])
    return (np.moveaxis(z, 0, -1)[..., None] * broken_line(level, LEVEL_KNOTS)[..., None, :]).reshape(*level.shape, -1)


def pace_knots(settled: float) -> Floats:
    return np.linspace(settled, np.log(HIGHEST_TFR), PACE_KNOTS)


def levels(start: Floats, momentum: Floats, settled: float, paces: Floats, horizon: int) -> Floats:
    """y as [year, ...] from the origin on, for `momentum[..., k]` = Σ_j γ_kj z_j and μ at the pace knots."""
    knots = np.r_[settled - 1, pace_knots(settled)]
    paces = np.r_[RECOVERY, paces]
    path = [start]
    for push in FADING ** np.arange(horizon)[:, None] @ momentum.T:
        path.append(path[-1] + np.interp(path[-1], knots, paces) + push)
    return np.array(path)
