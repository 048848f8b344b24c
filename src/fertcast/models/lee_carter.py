"""The model of Lee and Carter (1992) on log fertility rates, started from the last observed rates."""

import numpy as np

from fertcast.arrays import Floats, Ints
from fertcast.models.interface import Fit, FitOptions, Model, Projection
from fertcast.models.past_errors import project_rule
from fertcast.rates.surface import Surface

FEWEST_DRIFT_YEARS = 5
# Exponential growth stops here, at a birth every other year.
HIGHEST_RATE = 0.5


def _log_rates(rates: Floats) -> Floats:
    """A zero counts as half the lowest positive rate at its age; an age without births is constant."""
    lowest = np.where(rates > 0, rates, rates.max()).min(axis=0)
    return np.log(np.where(rates > 0, rates, lowest / 2))


def fit(surface: Surface, options: FitOptions) -> Fit:
    """ln f(t, x) = a(x) + b(x) k(t), by the first singular vectors of the centred log rates.

    b has length one. Its sum, which Lee and Carter set to one, can be zero for fertility, where young
    and old ages move in opposite directions; the forecast is the same under either scale.
    """
    logs = _log_rates(surface.rates)
    average = logs.mean(axis=0)
    centred = logs - average
    response = np.linalg.eigh(centred.T @ centred).eigenvectors[:, -1]
    if response.sum() < 0:
        response = -response
    return Fit({"a": average, "b": response, "k": centred @ response})


def project(surface: Surface, fitted: Fit, horizon: int, paths: int, rng: np.random.Generator) -> Projection:
    """f(T + h, x) = f(T, x) exp(b(x) d h), where d is the mean yearly change in k up to T."""
    response, index = fitted.estimates["b"], fitted.estimates["k"]

    def rule(origins: Ints, horizons: Ints) -> Floats:
        last = surface.rates[origins, None]
        drift = (index[origins] - index[0]) / origins
        growth = np.outer(drift, horizons)[:, :, None] * response
        return np.minimum(last * np.exp(np.minimum(growth, 50)), np.maximum(last, HIGHEST_RATE))

    return project_rule(surface, rule, FEWEST_DRIFT_YEARS, horizon, paths, rng)


MODEL = Model(min_years=10, fit=fit, project=project)
