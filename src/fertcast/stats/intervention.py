"""Regression with (vector) ARIMA(p,1,0) errors: war effects, outliers and transfer functions."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from fertcast.arrays import Bools, Floats, Ints
from fertcast.stats.var import MAX_ITERATIONS, VarFit, fit_var, inverse, lagged

TOLERANCE = 1e-7


@dataclass(frozen=True)
class InterventionFit:
    """y_t = β'x_t + z_t, where the changes of z_t follow `noise` (Miller 1986, eqs. 10-12).

    `effects` and `standard_errors` are [regressor, variable]; `adjusted` is z, [time, variable].
    """

    effects: Floats
    standard_errors: Floats
    adjusted: Floats
    noise: VarFit
    converged: bool


def year_indicators(years: Ints, marked: Iterable[int]) -> tuple[Ints, Floats]:
    """The marked years that lie within `years`, and a 0/1 column for each."""
    inside = np.array(sorted({year for year in marked if years[0] <= year <= years[-1]}), dtype=int)
    return inside, (years[:, None] == inside).astype(float)


def filtered_regressors(changes: Floats, phi: Floats, first: int) -> Floats:
    """[time, equation, regressor × variable]: what one unit of each effect adds to the residuals."""
    size = phi.shape[1]
    now = changes[first:, None, :, None] * np.eye(size)[None, :, None, :]
    past = np.einsum("tlr,lev->terv", lagged(changes, len(phi), first), phi)
    return (now - past).reshape(len(now), size, -1)


def _weighted_product(left: Floats, precision: Floats, right: Floats) -> Floats:
    rows = left.shape[0] * left.shape[1]
    return left.reshape(rows, -1).T @ (precision @ right).reshape(rows, -1)


def fit_intervention(levels: Floats, regressors: Floats, free: Bools, first: int | None = None) -> InterventionFit:
    """Estimate the effects and the autoregression jointly, by conditional likelihood.

    `levels` is [time, variable] and `regressors` [time, regressor]. `free` and `first` are those of
    `fit_var`, for the changes. Each round maximises over one block given the other, so the likelihood
    never falls; the standard errors come from the joint information matrix.
    """
    first = len(free) if first is None else first
    size = levels.shape[1]
    changes, regressor_changes = np.diff(levels, axis=0), np.diff(regressors, axis=0)
    effects = np.zeros((regressors.shape[1], size))
    if not effects.size:
        noise = fit_var(changes, free, first)
        return InterventionFit(effects, effects, levels, noise, noise.converged)

    # The first round takes the changes for white noise: the effects would distort a first fit of Φ.
    phi: Floats = np.zeros(free.shape)
    precision: Floats = np.eye(size)
    converged = False
    past = lagged(changes, len(free), first)
    for _ in range(MAX_ITERATIONS):
        design = filtered_regressors(regressor_changes, phi, first)
        target = changes[first:] - np.einsum("tlv,lev->te", past, phi)
        information = _weighted_product(design, precision, design)
        estimate = inverse(information) @ _weighted_product(design, precision, target[:, :, None])
        effects = estimate.reshape(effects.shape)
        noise = fit_var(changes - regressor_changes @ effects, free, first)
        converged = bool(np.all(np.abs(noise.phi - phi) <= TOLERANCE * (1 + np.abs(phi))))
        phi, precision = noise.phi, inverse(noise.sigma)
        if converged:
            break

    adjusted = levels - regressors @ effects
    lag, equation, variable = np.nonzero(free)
    adjusted_past = lagged(np.diff(adjusted, axis=0), len(free), first)[:, lag, variable]
    jacobian = np.concatenate([design, adjusted_past[:, None, :] * np.eye(size)[:, equation]], axis=2)
    errors = np.sqrt(np.abs(np.diag(inverse(_weighted_product(jacobian, precision, jacobian)))))
    phi_errors = np.zeros(free.shape)
    phi_errors[free] = errors[effects.size :]
    return InterventionFit(
        effects,
        errors[: effects.size].reshape(effects.shape),
        adjusted,
        replace(noise, standard_errors=phi_errors),
        converged and noise.converged,
    )
