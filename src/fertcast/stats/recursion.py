"""Forecasts of levels whose changes follow a VAR (Thompson et al. 1989, eqs. 4.1-4.3)."""

import numpy as np

from fertcast.arrays import Floats


def _continue_levels(levels: Floats, phi: Floats, shocks: Floats) -> Floats:
    """Equation 4.1, written in changes. `shocks` and the result are [year, variable, path]."""
    order, size, _ = phi.shape
    changes = np.empty((order + len(shocks), *shocks.shape[1:]))
    changes[:order], changes[order:] = np.diff(levels[-order - 1 :], axis=0)[:, :, None], shocks
    oldest_first = np.hstack(list(phi[::-1]))
    for year in range(len(shocks)):
        changes[order + year] += oldest_first @ changes[year : order + year].reshape(order * size, -1)
    changes[order] += levels[-1][:, None]
    return np.cumsum(changes[order:], axis=0)


def forecast_levels(levels: Floats, phi: Floats, horizon: int) -> Floats:
    """Point forecasts, [year, variable], from the end of `levels` (eq. 4.2)."""
    return _continue_levels(levels, phi, np.zeros((horizon, levels.shape[1], 1)))[:, :, 0]


def psi_weights(phi: Floats, horizon: int) -> Floats:
    """ψ_0 = I, ψ_1, …: the response of the levels to one shock, [year, variable, shock]."""
    size = phi.shape[1]
    impulse = np.zeros((horizon, size, size))
    impulse[0] = np.eye(size)
    return _continue_levels(np.zeros((len(phi) + 1, size)), phi, impulse)


def forecast_covariances(phi: Floats, sigma: Floats, horizon: int) -> Floats:
    """V(k) = Σ + ψ_1 Σ ψ_1' + … + ψ_{k-1} Σ ψ_{k-1}' (eq. 4.3, whose first term is misprinted as I)."""
    psi = psi_weights(phi, horizon)
    return np.cumsum(psi @ sigma @ psi.transpose(0, 2, 1), axis=0)


def forecast_errors(phi: Floats, sigma: Floats, horizon: int) -> Floats:
    """Standard errors of the forecasts, [year, variable]."""
    variances = np.diagonal(forecast_covariances(phi, sigma, horizon), axis1=1, axis2=2)
    return np.sqrt(np.maximum(variances, 0))


def matrix_root(covariance: Floats) -> Floats:
    """The symmetric square root, which is unique and exists for a singular covariance too."""
    values, vectors = np.linalg.eigh(covariance)
    return (vectors * np.sqrt(np.maximum(values, 0))) @ vectors.T


def simulate_levels(
    levels: Floats, phi: Floats, sigma: Floats, horizon: int, paths: int, rng: np.random.Generator
) -> Floats:
    """Sample paths with Gaussian shocks, [year, variable, path]."""
    shocks = matrix_root(sigma) @ rng.standard_normal((horizon, len(sigma), paths))
    return _continue_levels(levels, phi, shocks)
