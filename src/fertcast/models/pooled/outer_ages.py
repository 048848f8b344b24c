"""The outer ages, which are those below 15 and above 44. They follow the nearest ages that the model forecasts."""

from collections.abc import Mapping

import numpy as np

from fertcast.arrays import Floats, Ints
from fertcast.models.pooled.curves import LIGHT_SMOOTHER, limited, moved
from fertcast.models.pooled.features import HORIZONS
from fertcast.models.pooled.recent import AGES

# Tuned: the outer ages move in proportion to so many of the nearest ages inside.
EDGE_AGES = 2
# Guard: this rate is added to those ages, so that the proportion stays near 1 where they have hardly any births.
EDGE_RATE = 0.0003
# Tuned: the outer ages' roots also have an error of their own: this share, times the square root of the horizon.
OUTER_ERROR = 0.05
# Assumed: a rise that grows with age at 43-44 goes on growing for about so many more ages, and then levels off.
TILTED_AGES = 4
# Guard: the log of that rise grows by at most this much from one age to the next.
STEEPEST_TILT = 0.4


def _tilt(ages: Ints, last: Floats, centre: Floats) -> Floats:
    """The factors [year, age] that carry the slope of the forecast change at 43-44 on to the older ages.

    When births are postponed, the rate at 44 grows by more than that at 43. If the rate at 45 grew only as much as
    those two together, the schedule would have a kink there.
    """
    last_edge, future_edge = (
        np.maximum(roots @ LIGHT_SMOOTHER[:, -2:], 0) ** 2 + EDGE_RATE for roots in (last, centre)
    )
    slope = limited(np.diff(np.log(future_edge / last_edge)), STEEPEST_TILT)
    ages_beyond = np.where(ages > AGES[-1], limited(ages - AGES[-EDGE_AGES:].mean(), TILTED_AGES), 0)
    return np.exp(slope * ages_beyond)


def age_map(ages: Ints, estimates: Mapping[str, Floats], centre: Floats) -> tuple[Floats, Floats, Floats]:
    """A matrix, an offset and a tilt. The rates at `ages` are `(matrix @ rates at 15-44 + offset) * tilt[year]`."""
    column, places = ages[:, None], np.arange(len(AGES))
    follows_youngest = (column < AGES[0]) & (places < EDGE_AGES)
    follows_oldest = (column > AGES[-1]) & (places >= len(AGES) - EDGE_AGES)
    follows = follows_youngest | follows_oldest
    start = np.where(follows.any(axis=1), estimates["outer_start"], 0)
    proportion = start / (follows @ estimates["last"] ** 2 + EDGE_RATE)
    # A folder without the world's part gives the forecasts of the release that made it.
    has_world = "paces" in estimates
    tilt = _tilt(ages, estimates["last"], centre) if has_world else np.ones((len(centre), len(ages)))
    return (column == AGES) + proportion[:, None] * follows, proportion * EDGE_RATE, tilt


def outer_factors(errors: Floats) -> Floats:
    """The factors [year, path] by which the outer ages depart from their proportion to the nearest ages."""
    years = np.minimum(np.arange(1, len(errors) + 1, dtype=np.float32), HORIZONS)
    return moved(np.ones(1, np.float32), OUTER_ERROR * np.sqrt(years)[:, None] * errors) ** 2
