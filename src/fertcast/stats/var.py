"""Vector autoregression without a constant, for any pattern of zeros, by conditional likelihood."""

from dataclasses import dataclass

import numpy as np

from fertcast.arrays import Bools, Floats
from fertcast.errors import InputError

MAX_ITERATIONS = 200
TOLERANCE = 1e-9


@dataclass(frozen=True)
class VarFit:
    """x_t = Φ_1 x_{t-1} + … + Φ_p x_{t-p} + a_t, with Var(a_t) = Σ (Thompson et al. 1989, eq. 3.1).

    `phi`, `free` and `standard_errors` are [lag, equation, variable]; Σ has the divisor n.
    """

    phi: Floats
    free: Bools
    standard_errors: Floats
    sigma: Floats
    residuals: Floats
    converged: bool

    @property
    def t_statistics(self) -> Floats:
        return np.divide(self.phi, self.standard_errors, out=np.zeros_like(self.phi), where=self.free)

    @property
    def correlations(self) -> Floats:
        scale = np.sqrt(np.diag(self.sigma))
        return self.sigma / np.outer(scale, scale)

    @property
    def explosive(self) -> bool:
        return largest_root(self.phi) >= 1


def own_lags(orders: list[int] | tuple[int, ...]) -> Bools:
    """The pattern in which each variable depends on its own past alone, up to its order."""
    lags = np.arange(1, max(*orders, 1) + 1)
    return (lags[:, None] <= np.array(orders))[:, :, None] & np.eye(len(orders), dtype=bool)


def largest_root(phi: Floats) -> float:
    """The largest modulus among the companion matrix's eigenvalues; 1 or more is explosive."""
    order, size, _ = phi.shape
    companion = np.eye(order * size, k=-size)
    companion[:size] = np.hstack(list(phi))
    return float(np.abs(np.linalg.eigvals(companion)).max())


def damp(phi: Floats, root: float) -> Floats:
    """Φ_j c^j, which shrinks every root by c, with c chosen so that none exceeds `root`."""
    shrink = root / max(largest_root(phi), root)
    return phi * shrink ** np.arange(1, len(phi) + 1)[:, None, None]


def lagged(series: Floats, order: int, first: int) -> Floats:
    """[time, lag, …]: the `order` values before each row from `first` on."""
    return series[np.arange(first, len(series))[:, None] - np.arange(1, order + 1)]


def inverse(matrix: Floats) -> Floats:
    """Invert a covariance or information matrix, also one that constant or collinear series make singular."""
    scale = np.sqrt(matrix.diagonal())
    scale[~(scale > 1e-150)] = 1
    outer = scale[:, None] * scale
    scaled = matrix / outer
    scaled.flat[:: len(matrix) + 1] += 1e-12
    return (1 / scaled if len(matrix) == 1 else np.linalg.inv(scaled)) / outer


def fit_var(series: Floats, free: Bools, first: int | None = None) -> VarFit:
    """Maximise the Gaussian likelihood of `series[first:]`, given the rows before, by iterated GLS.

    `series` is [time, variable], and `first` is the order unless given.
    """
    order, size, _ = free.shape
    first = order if first is None else first
    target = series[first:]
    needed = int(free.sum(axis=(0, 2)).max()) + size
    if len(target) < needed:
        raise InputError(f"the autoregression needs {needed - len(target)} more years; add years or lower its order")
    past = lagged(series, order, first).reshape(len(target), -1)
    lag, equation, variable = np.nonzero(free)
    design = past[:, lag * size + variable]
    gram, cross = design.T @ design, design.T @ target
    placed = np.eye(size)[equation]

    precision: Floats = np.eye(size)
    estimates, converged = np.zeros(len(lag)), False
    for iteration in range(MAX_ITERATIONS):
        covariance = inverse(gram * precision[equation][:, equation])
        previous, estimates = estimates, covariance @ (cross * precision[equation]).sum(axis=1)
        residuals = target - (design * estimates) @ placed
        sigma = residuals.T @ residuals / len(target)
        if size == 1:
            # One equation has nothing to weigh, so least squares is the maximum.
            covariance, converged = covariance * sigma, True
            break
        precision = inverse(sigma)
        if iteration and (np.abs(estimates - previous) <= TOLERANCE * (1 + np.abs(estimates))).all():
            converged = True
            break

    phi, errors = np.zeros(free.shape), np.zeros(free.shape)
    phi[free], errors[free] = estimates, np.sqrt(np.abs(np.diag(covariance)))
    return VarFit(phi, free, errors, sigma, residuals, converged)
