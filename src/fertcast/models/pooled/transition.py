"""The level in the world's part: how the TFR moves through the fertility transition, and after it.

With y the log of the TFR at ages 15-44, T the origin, and z_j the signs that the last years show,

    y(T + h) = y(T + h - 1) + μ(y(T + h - 1)) + Σ_k ρ_k^(h - 1) Σ_j γ_kj(y(T)) z_j

μ is the usual pace at each level. It is zero at the level where countries have settled, so every forecast tends
there. The sum is the population's own momentum. It has three parts k, which fade by the factors ρ_k each year.
"""

import numpy as np

from fertcast.arrays import Floats
from fertcast.models.pooled.curves import broken_line, limited, yearly_ageing
from fertcast.models.pooled.recent import Recent

# Tuned: the factors ρ, and the signs with the limits and units that `signs` gives them.
FADING = np.array([0.6, 0.85, 0.96])
SIGNS = ("constant", "pace_1", "pace_5", "size_of_pace_5", "calm", "calm_pace_1", "below_peak", "postponement")
# Tuned: γ is a broken line through these levels.
LEVEL_KNOTS = np.log([1.3, 2, 3.5, 6.5])
# Tuned: μ is a broken line through so many knots, from the settled level up to this TFR.
PACE_KNOTS = 7
TFR_OF_LAST_PACE_KNOT = 8
# Assumed: below the settled level, μ closes this share of the gap in a year. Too few have been there to learn it.
RECOVERY = 0.02
# Convention: yearly changes of y have about this size.
USUAL_PACE = 0.02
# Tuned: a faster change than this is taken for a shock.
FASTEST_PACE = 0.06
# Tuned: roughness is measured over so many years, and a series counts as half calm at this roughness.
ROUGH_YEARS = 8
CALM_BELOW = 0.015


def roughness(recent: Recent) -> Floats:
    """The root mean square change of the yearly pace. It tells a register's counts from smoothed estimates."""
    changes_of_pace = np.diff(np.log(recent.tfr), 2)[..., -ROUGH_YEARS:]
    return np.sqrt((changes_of_pace**2).mean(axis=-1))


def signs(recent: Recent, roughness: Floats) -> Floats:
    """The signs z as [..., sign × level knot], in the order of SIGNS.

    Each sign has about unit size, and is shared between the knots on either side of the population's level.
    """
    log_tfr = np.log(recent.tfr)
    level = log_tfr[..., -1]
    calm = 1 / (1 + (roughness / CALM_BELOW) ** 2)

    def pace(years: int) -> Floats:
        return limited((level - log_tfr[..., -1 - years]) / years, FASTEST_PACE) / USUAL_PACE

    last_pace, steady_pace = pace(1), pace(5)
    columns = {
        "constant": np.ones_like(level),
        "pace_1": last_pace,
        "pace_5": steady_pace,
        "size_of_pace_5": abs(steady_pace),
        "calm": 2 * calm - 1,
        "calm_pace_1": calm * last_pace,
        "below_peak": limited(level - log_tfr.max(axis=-1), 0.05) / 0.03,
        "postponement": yearly_ageing(recent.mean_age, 0.2) / 0.07,
    }
    values = np.stack([columns[name] for name in SIGNS], axis=-1)
    at_knots = values[..., None] * broken_line(level, LEVEL_KNOTS)[..., None, :]
    return at_knots.reshape(*level.shape, -1)


def pace_knots(settled: float) -> Floats:
    return np.linspace(settled, np.log(TFR_OF_LAST_PACE_KNOT), PACE_KNOTS)


def levels(start: Floats, momentum: Floats, settled: float, paces: Floats, horizon: int) -> Floats:
    """y as [year, ...], from the origin on. `momentum[..., k]` is Σ_j γ_kj z_j, and `paces` is μ at its knots."""
    # One more knot, a whole unit below the settled level, makes μ equal to RECOVERY times the gap down there.
    knots = np.r_[settled - 1, pace_knots(settled)]
    paces = np.r_[RECOVERY, paces]
    yearly_momentum = FADING ** np.arange(horizon)[:, None] @ momentum.T
    course = [start]
    for push in yearly_momentum:
        course.append(course[-1] + np.interp(course[-1], knots, paces) + push)
    return np.array(course)
