"""Each age's recent slope, continued for five years and then frozen."""

import numpy as np

from fertcast.arrays import Floats, Ints
from fertcast.models import freeze
from fertcast.models.interface import Fit, Model, Projection
from fertcast.models.past_errors import project_rule
from fertcast.rates.surface import Surface

SLOPE_YEARS = 4
CONTINUED_YEARS = 5


def project(surface: Surface, fitted: Fit, horizon: int, paths: int, rng: np.random.Generator) -> Projection:
    """f(T + h, x) = max(0, f(T, x) + min(h, 5) (f(T, x) - f(T - 4, x)) / 4)."""

    def rule(origins: Ints, horizons: Ints) -> Floats:
        last = surface.rates[origins, None]
        slope = (last - surface.rates[origins - SLOPE_YEARS, None]) / SLOPE_YEARS
        return np.maximum(last + np.minimum(horizons, CONTINUED_YEARS)[:, None] * slope, 0)

    return project_rule(surface, rule, SLOPE_YEARS + 1, horizon, paths, rng)


MODEL = Model(min_years=10, fit=freeze.fit, project=project)
