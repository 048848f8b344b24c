"""Identify and check a vector autoregression, after Tiao and Box as Thompson et al. (1989) use them.

Only the papers use this module. It loads statsmodels, which a forecast must not.
"""

import numpy as np
from statsmodels.stats.diagnostic import acorr_ljungbox
from statsmodels.tsa.stattools import acf, ccf
from statsmodels.tsa.vector_ar.var_model import VAR

from fertcast.arrays import Floats
from fertcast.stats.chi_square import ChiSquare


def cross_correlations(series: Floats, lags: int) -> Floats:
    """[lag - 1, i, j]: the correlation of series i with series j `lag` years before. `series` is [year, series]."""
    pairs = [[ccf(now, before, adjusted=False, fft=False)[1 : lags + 1] for before in series.T] for now in series.T]
    return np.moveaxis(np.array(pairs), -1, 0)


def autocorrelations(series: Floats, lags: int) -> Floats:
    """[lag - 1, series]. A series that never changes, as at an age without births, has none."""
    columns = [acf(values, nlags=lags, fft=False)[1:] if np.ptp(values) else np.zeros(lags) for values in series.T]
    return np.column_stack(columns)


def stepwise_determinants(series: Floats, highest: int) -> Floats:
    """|Σ| of the full autoregressions of order 0 to `highest`, without a constant and all on the same years."""
    fitted_years = series[highest:]
    covariances = [fitted_years.T @ fitted_years / len(fitted_years)]
    covariances += [VAR(series[highest - order :]).fit(order, trend="n").sigma_u_mle for order in range(1, highest + 1)]
    return np.linalg.det(np.array(covariances))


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
    """The test that the residuals are white noise: Ljung and Box's for one series, and Hosking's for several.

    `estimated` is the number of coefficients that were fitted to get the residuals.
    """
    size = residuals.shape[1]
    if size == 1:
        statistic = acorr_ljungbox(residuals[:, 0], [lags])["lb_stat"].item()
    else:
        # Our VAR has zeros that statsmodels cannot fit. A VAR of order 0 hands its residuals on to the test.
        statistic = VAR(residuals).fit(0).test_whiteness(lags, adjusted=True).test_statistic
    return ChiSquare.tested(float(statistic), size**2 * lags - estimated)
