"""Weighted least-squares fits of the shifted gamma density (Thompson et al. 1989, eqs. 2.1-2.4)."""

from dataclasses import dataclass

import numpy as np
from scipy.special import digamma, gammaln

from fertcast.arrays import Bools, Floats, Ints

MAX_ITERATIONS = 200
TOLERANCE = 1e-13
# Keep the search off a spike at one age or a flat line, which a handful of births could ask for.
SD_BOUNDS = (0.5, 25.0)
MEAN_ABOVE_START = (1.0, 60.0)


@dataclass(frozen=True)
class GammaCurves:
    """One curve a year: its start A0, its mean A0 + αβ and its standard deviation β√α (eq. 2.4)."""

    start: Floats
    mean_age: Floats
    sd_age: Floats
    wsse: Floats
    converged: Bools
    iterations: Ints

    @property
    def alpha(self) -> Floats:
        return ((self.mean_age - self.start) / self.sd_age) ** 2

    @property
    def beta(self) -> Floats:
        return self.sd_age**2 / (self.mean_age - self.start)

    def at(self, ages: Floats) -> Floats:
        """The curves' heights, [year, age]."""
        return gamma_density(ages, self.start[:, None], self.mean_age[:, None], self.sd_age[:, None])


def gamma_density(ages: Floats, start: Floats | float, mean_age: Floats, sd_age: Floats) -> Floats:
    """Equation 2.1 at exact ages, broadcast over its arguments; zero up to the start."""
    alpha, beta = ((mean_age - start) / sd_age) ** 2, sd_age**2 / (mean_age - start)
    elapsed = np.where(ages > start, ages - start, 1.0)
    logs = (alpha - 1) * np.log(elapsed)
    logs -= elapsed / beta
    logs -= gammaln(alpha) + alpha * np.log(beta)
    return np.exp(logs, out=logs) * (ages > start)


def log_density_factors(ages: Floats, start: float, mean_age: Floats, sd_age: Floats) -> tuple[Floats, Floats]:
    """ln γ of many curves with one start, as [age, term] @ [..., term, curve]. Far below zero up to the start.

    The terms are centred on a middle age, so that nothing large cancels in single precision.
    """
    begun, span = ages > start, mean_age - start
    middle = max(ages.mean() - start, 1.0)
    relative, ratio, alpha = np.where(begun, (ages - start) / middle, 1.0), middle / span, (span / sd_age) ** 2
    of_age = [
        np.log(relative) - relative + 1,
        relative - 1,
        np.ones(len(ages)),
        np.where(begun, -np.log(relative), -1e4),
    ]
    constant = alpha * (np.log(alpha * ratio) - ratio) - gammaln(alpha) - np.log(middle)
    return np.column_stack(of_age), np.stack([alpha, alpha * (1 - ratio), constant, np.ones_like(alpha)], axis=-2)


def _heights_and_jacobian(ages: Floats, parameters: Floats) -> tuple[Floats, Floats]:
    """Parameters are (mean, ln sd, A0): nearly orthogonal, where α, β and A0 lie along a curved ridge."""
    mean, log_sd, start = parameters.T[:, :, None]
    span, sd = mean - start, np.exp(log_sd)
    alpha, beta = (span / sd) ** 2, sd**2 / span
    heights = gamma_density(ages, start, mean, sd)
    elapsed = np.where(ages > start, ages - start, 1.0)
    by_log_alpha = alpha * (np.log(elapsed / beta) - digamma(alpha))
    by_log_beta = elapsed / beta - alpha
    by_mean = (2 * by_log_alpha - by_log_beta) / span
    by_start = 1 / beta - (alpha - 1) / elapsed - by_mean
    return heights, heights[:, None] * np.stack([by_mean, 2 * (by_log_beta - by_log_alpha), by_start], axis=1)


def _minimise(
    shares: Floats, ages: Floats, weights: Floats, guesses: Floats, lower: Floats, upper: Floats
) -> tuple[Floats, Floats, Bools, Ints]:
    """Levenberg-Marquardt on all rows at once. A parameter that pushes against its bound sits out the step."""

    def evaluate(rows: Ints, parameters: Floats) -> tuple[Floats, Floats, Floats]:
        heights, jacobian = _heights_and_jacobian(ages, parameters)
        residuals, jacobian = weights * (shares[rows] - heights), weights * jacobian
        descent = (jacobian @ residuals[:, :, None])[:, :, 0]
        return (residuals**2).sum(axis=1), descent, jacobian @ jacobian.transpose(0, 2, 1)

    rows = np.arange(len(shares))
    best = np.clip(guesses, lower, upper)
    wsse, descent, curvature = evaluate(rows, best)
    damping, iterations = np.full(len(rows), 1e-4), np.zeros(len(rows), dtype=int)
    for _ in range(MAX_ITERATIONS):
        here, slope = best[rows], descent[rows]
        free = ~(((here <= lower) & (slope <= 0)) | ((here >= upper) & (slope >= 0)))
        system = curvature[rows] * (free[:, :, None] & free[:, None, :])
        diagonal = np.einsum("rii->ri", system)
        diagonal += damping[rows, None] * diagonal + ~free + 1e-30
        step = np.linalg.solve(system, (slope * free)[:, :, None])[:, :, 0]
        going = (step * slope).sum(axis=1) > TOLERANCE * wsse[rows] + 1e-26
        rows, trial = rows[going], np.clip((here + step)[going], lower, upper)
        if not len(rows):
            break
        iterations[rows] += 1
        trial_wsse, trial_descent, trial_curvature = evaluate(rows, trial)
        better = trial_wsse < wsse[rows]
        moved = rows[better]
        best[moved], wsse[moved] = trial[better], trial_wsse[better]
        descent[moved], curvature[moved] = trial_descent[better], trial_curvature[better]
        damping[rows] *= np.where(better, 0.2, 20)
    return best, wsse, ~np.isin(np.arange(len(shares)), rows), iterations


def fit_gamma(
    shares: Floats, ages: Floats, weights: Floats, start_bounds: tuple[float, float] = (0, 14)
) -> GammaCurves:
    """Minimise Σ [w (R - γ)]² (eq. 2.3) for each row of `shares`, at the exact `ages`.

    The sum can have a local minimum at either bound of A0, so each year is fitted from both.
    """
    count, (earliest, latest) = len(shares), start_bounds
    mean = shares @ ages / shares.sum(axis=1)
    variance = (shares * (ages - mean[:, None]) ** 2).sum(axis=1) / shares.sum(axis=1)
    log_sd = np.log(np.maximum(variance, 4)) / 2
    guesses = np.column_stack([np.tile(mean, 2), np.tile(log_sd, 2), np.repeat(start_bounds, count)])
    lower = np.array([latest + MEAN_ABOVE_START[0], np.log(SD_BOUNDS[0]), earliest])
    upper = np.array([latest + MEAN_ABOVE_START[1], np.log(SD_BOUNDS[1]), latest])
    best, wsse, converged, iterations = _minimise(np.tile(shares, (2, 1)), ages, weights, guesses, lower, upper)
    won = wsse.reshape(2, count).argmin(axis=0) * count + np.arange(count)
    return GammaCurves(best[won, 2], best[won, 0], np.exp(best[won, 1]), wsse[won], converged[won], iterations[won])
