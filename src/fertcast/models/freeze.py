"""The last observed rates, held for ever: the forecast that every model is compared with."""

import numpy as np

from fertcast.arrays import Floats, Ints
from fertcast.models.interface import Fit, FitOptions, Model, Projection
from fertcast.models.past_errors import project_rule
from fertcast.rates.surface import Surface


def fit(surface: Surface, options: FitOptions) -> Fit:
    """There is nothing to estimate."""
    return Fit({})


def project(surface: Surface, fitted: Fit, horizon: int, paths: int, rng: np.random.Generator) -> Projection:
    """f(T + h, x) = f(T, x)."""

    def rule(origins: Ints, horizons: Ints) -> Floats:
        return np.repeat(surface.rates[origins, None], len(horizons), axis=1)

    return project_rule(surface, rule, 1, horizon, paths, rng)


# One year would give the point; the others give the errors behind the intervals.
MODEL = Model(min_years=5, fit=fit, project=project)
