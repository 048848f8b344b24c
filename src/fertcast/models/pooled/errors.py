"""How large the errors of the rates are.

An error in root rates is divided by a unit that makes populations and ages alike. What is left is described by a
few smooth curves of age, the components. Their sizes follow a multivariate Student t distribution. Its scatter
matrix is kept as a square root, which turns independent draws into errors.
"""

import numpy as np

from fertcast.arrays import Floats
from fertcast.models.pooled.features import HORIZONS
from fertcast.models.pooled.recent import NEGLIGIBLE, WINDOW, Recent, cosines
from fertcast.stats.recursion import matrix_root

# Tuned: the number of components, and the degrees of freedom of the t distribution.
COMPONENTS = 8
ERROR_MODES = cosines(COMPONENTS)
DEGREES_OF_FREEDOM = 6
# Tuned: the error of a root rate is in proportion to that root plus ROOT_OFFSET, and to a power of the volatility.
ROOT_OFFSET = 0.1
VOLATILITY_POWER = 0.3
# Tuned: the volatility is measured on the smoothest components, and each year counts 0.85 times as much as the next.
VOLATILITY_COMPONENTS = 5
VOLATILITY_WEIGHTS = 0.85 ** np.arange(WINDOW - 1)[::-1]
# Convention: the volatility's unit. Guard: the range that the volatility is kept in.
USUAL_VOLATILITY = 0.02
VOLATILITY_RANGE = (USUAL_VOLATILITY / 2, USUAL_VOLATILITY * 5)
# Tuned: this widens the first year's intervals by 10% and narrows the last one's by 4%. Known errors at long
# horizons come from older, more turbulent years, and fitted errors at short horizons are a little too small.
HORIZON_TILT = (np.arange(1, HORIZONS + 1) / 7) ** -0.05
# Assumed, for origins before the first coefficients: errors grow as this power of the horizon, and a yearly change
# that the data cannot show is 3% of the TFR, which is 0.06 in the units of the first component.
UNPOOLED_GROWTH = 0.8
UNSEEN_CHANGE = 0.06


def volatility(recent: Recent) -> Floats:
    """The root mean square of the schedule's smooth relative changes. Recent years count most."""
    smooth_changes = np.diff(recent.roots, axis=-2) @ ERROR_MODES[:, :VOLATILITY_COMPONENTS]
    squares = (smooth_changes**2).sum(axis=-1) / recent.tfr[..., 1:]
    return np.clip(np.sqrt(squares @ VOLATILITY_WEIGHTS / VOLATILITY_WEIGHTS.sum()), *VOLATILITY_RANGE)


def error_unit(last: Floats, centre: Floats, volatility: Floats) -> Floats:
    """The unit of the errors of the forecast root rates `centre[..., age]`, which started from `last`."""
    volatility_factor = (volatility[..., None] / USUAL_VOLATILITY) ** VOLATILITY_POWER
    return ((last + centre) / 2 + ROOT_OFFSET) * volatility_factor


def tfr_error(centre: Floats, unit: Floats, root: Floats) -> Floats:
    """The scale of the log TFR's error that follows from the root of one horizon's scatter matrix."""
    # The TFR is the sum of the squared roots, so an error in a root changes it by twice that root.
    effects_on_tfr = 2 * centre * unit @ ERROR_MODES @ root
    return np.linalg.norm(effects_on_tfr, axis=-1) / ((centre**2).sum(axis=-1) + NEGLIGIBLE)


def scatter_root(errors: Floats, units: Floats, chance: Floats, weights: Floats) -> Floats:
    """The square root of the scatter matrix of the errors' components. `errors` and `units` are [example, age].

    What chance alone explains is taken off, because the paths add it again for the population that is forecast.
    """
    weights = weights / weights.sum()
    components = errors / units @ ERROR_MODES
    chance_at_each_age = weights * chance / 4 @ units**-2
    covariance = components.T * weights @ components - ERROR_MODES.T * chance_at_each_age @ ERROR_MODES
    # A t distribution with n degrees of freedom has a covariance of n / (n - 2) times its scatter matrix.
    return matrix_root(covariance * (1 - 2 / DEGREES_OF_FREEDOM))


def unpooled_scatter_roots(recent: Recent, unit: Floats, unseen: float) -> Floats:
    """The roots [horizon, component, component] from the population's own yearly changes alone.

    `unseen` is the share of those changes that the data cannot show. They are taken to be smooth, and of usual size.
    """
    changes = np.diff(recent.roots, axis=0) / unit @ ERROR_MODES
    usual_changes = np.diag(UNSEEN_CHANGE / np.arange(1, COMPONENTS + 1))
    first_year = matrix_root(changes.T @ changes / len(changes) + unseen * usual_changes**2)
    return np.arange(1, HORIZONS + 1)[:, None, None] ** UNPOOLED_GROWTH * first_year
