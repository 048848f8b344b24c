"""Identify and check a vector autoregression, after Tiao and Box as Thompson et al. (1989) use them."""

import numpy as np

from fertcast.arrays import Floats
from fertcast.stats.chi_square import ChiSquare
from fertcast.stats.var import fit_var, inverse


def cross_correlations(series: Floats, lags: int) -> Floats:
    """[lag - 1, i, j]: the correlation of series i with series j `lag` years before."""
    centred = series - series.mean(axis=0)
    norms = np.linalg.norm(centred, axis=0)
    scaled = centred / np.where(norms > 0, norms, 1)
    return np.array([scaled[lag:].T @ scaled[:-lag] for lag in range(1, lags + 1)])


def autocorrelations(series: Floats, lags: int) -> Floats:
    """[lag - 1, series]."""
    return np.diagonal(cross_correlations(series, lags), axis1=1, axis2=2)


def stepwise_determinants(series: Floats, highest: int) -> Floats:
    """|Σ| of the full autoregressions of order 0 to `highest`, all on the same years."""
    size = series.shape[1]
    lags = np.arange(highest)[:, None, None]
    patterns = [np.broadcast_to(lags < order, (highest, size, size)) for order in range(highest + 1)]
    return np.array([np.linalg.det(fit_var(series, free).sigma) for free in patterns])


def stepwise_statistics(determinants: Floats, size: int, count: int, spent: int) -> tuple[Floats, Floats]:
    """χ² of each order's last lag (NaN for order 0), and AIC, as under the paper's Table 1.

    `count` is the number of residuals, and `spent` the number of effects estimated beforehand.
    """
    orders = np.arange(len(determinants))
    ratios = np.append(np.nan, np.diff(np.log(determinants)))
    return -(count - spent - 1.5 - size * orders) * ratios, count * np.log(determinants) + 2 * size**2 * orders


def restriction_test(full: Floats, restricted: Floats, residual_degrees: int, dropped: int) -> ChiSquare:
    """Q = -m ln(|Σ| / |Σ_restricted|) with Rao's m, for `dropped` coefficients in each equation."""
    multiplier = residual_degrees + dropped - (len(full) + dropped + 1) / 2
    return ChiSquare.tested(
        float(-multiplier * np.log(np.linalg.det(full) / np.linalg.det(restricted))), len(full) * dropped
    )


def portmanteau(residuals: Floats, lags: int, estimated: int) -> ChiSquare:
    """Hosking's test that the residuals are white noise; for one series, that of Ljung and Box."""
    count, size = residuals.shape
    precision = inverse(np.atleast_2d(np.corrcoef(residuals.T)))
    terms = np.array([np.trace(r.T @ precision @ r @ precision) for r in cross_correlations(residuals, lags)])
    scale = count * (count + 2) if size == 1 else count**2
    return ChiSquare.tested(float(scale * (terms / (count - np.arange(1, lags + 1))).sum()), size**2 * lags - estimated)
