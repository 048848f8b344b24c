"""How large the errors are: in units that make populations alike, as a few smooth curves of age."""

import numpy as np

from fertcast.arrays import Floats
from fertcast.models.pooled.features import HORIZONS
from fertcast.models.pooled.recent import TINY, WINDOW, Recent, cosines
from fertcast.stats.recursion import matrix_root

COMPONENTS = 8
ERROR_MODES = cosines(COMPONENTS)
DEGREES_OF_FREEDOM = 6
# The error of a root rate is in proportion to that root plus this, and to a power of the volatility.
ROOT_OFFSET = 0.1
VOLATILITY_POWER = 0.3
USUAL_VOLATILITY = 0.02
# Known errors at long horizons come from older, more turbulent years, and fitted ones at short horizons
# are a little small. This widens the first year's intervals by 10% and narrows the last one's by 4%.
HORIZON_TILT = (np.arange(1, HORIZONS + 1) / 7) ** -0.05
# With nothing pooled, errors grow as this power of the horizon.
OWN_GROWTH = 0.8
# A yearly change of 3% in the TFR, in the units of the first component.
UNSEEN_CHANGE = 0.06
_RECENCY = 0.85 ** np.arange(WINDOW - 1)[::-1]


def volatility(recent: Recent) -> Floats:
    """The root mean square of the schedule's smooth relative changes. Recent years count most."""
    squares = ((np.diff(recent.roots, axis=-2) @ ERROR_MODES[:, :5]) ** 2).sum(axis=-1) / recent.tfr[..., 1:]
    return np.clip(np.sqrt(squares @ _RECENCY / _RECENCY.sum()), USUAL_VOLATILITY / 2, USUAL_VOLATILITY * 5)


def error_unit(last: Floats, centre: Floats, volatility: Floats) -> Floats:
    """The size of an error in root rates, up to a factor, for the forecast `centre[..., age]`."""
    unrest = (volatility[..., None] / USUAL_VOLATILITY) ** VOLATILITY_POWER
    return ((last + centre) / 2 + ROOT_OFFSET) * unrest


def tfr_error(centre: Floats, unit: Floats, root: Floats) -> Floats:
    """The scale of the log TFR's error that one horizon's scatter implies."""
    return np.linalg.norm(2 * centre * unit @ ERROR_MODES @ root, axis=-1) / ((centre**2).sum(axis=-1) + TINY)


def scatter_root(errors: Floats, units: Floats, chance: Floats, weights: Floats) -> Floats:
    """The square root of the Student t scatter matrix of the errors' components.

    `errors` and `units` are [example, age]. What chance alone explains is taken off, because the
    paths add it again at the size of the population being forecast.
    """
    weights = weights / weights.sum()
    components = errors / units @ ERROR_MODES
    by_chance = weights * chance / 4 @ units**-2
    covariance = components.T * weights @ components - ERROR_MODES.T * by_chance @ ERROR_MODES
    return matrix_root(covariance * (1 - 2 / DEGREES_OF_FREEDOM))


def own_scatter_roots(recent: Recent, unit: Floats, unseen: float) -> Floats:
    """[horizon, component, component] from the population's own yearly changes, with nothing pooled.

    The share of the changes that is `unseen` is taken to be of the usual size, and smooth over age.
    """
    changes = np.diff(recent.roots, axis=0) / unit @ ERROR_MODES
    usual = np.diag(UNSEEN_CHANGE / np.arange(1, COMPONENTS + 1))
    root = matrix_root(changes.T @ changes / len(changes) + unseen * usual**2)
    return np.arange(1, HORIZONS + 1)[:, None, None] ** OWN_GROWTH * root
