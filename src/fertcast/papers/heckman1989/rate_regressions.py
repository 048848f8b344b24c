"""Linear models of aggregate birth rates, the rivals of Heckman and Walker's (1989) birth process.

A regression may pool several series, one after the other. `follows` then marks the rows that continue the row before.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.optimize import minimize_scalar
from statsmodels.regression.linear_model import OLS

from fertcast.arrays import Bools, Floats

# A fit needs this many more observations than coefficients, or its residuals say nothing.
SPARE_OBSERVATIONS = 2
# The likelihood has no value at a correlation of 1.
LARGEST_RHO = 0.9999


@dataclass(frozen=True)
class Regression:
    """`variance` is the residuals' sum of squares over its degrees of freedom."""

    estimates: pd.Series
    standard_errors: pd.Series
    residuals: pd.Series
    variance: float
    durbin_watson: float


def _durbin_watson(residuals: Floats, follows: Bools) -> float:
    """The statistic for pooled series, which statsmodels lacks. For one series it is the usual one.

    Differences are taken within series only, and scaled to the n - 1 that one unbroken series has.
    """
    steps = np.diff(residuals)[follows[1:]]
    if not (len(steps) and residuals.any()):
        return np.nan
    return float(np.mean(steps**2) * (len(residuals) - 1) / (residuals @ residuals))


def durbin_h(durbin_watson: float, observations: float, lag_error: float) -> float:
    """h = (1 - d / 2) √(n / (1 - n s²)), where s is the standard error of the first lag's coefficient.

    It is standard normal if the errors have no serial correlation, and is not defined where n s² is 1 or more.
    """
    remainder = 1 - observations * lag_error**2
    return float((1 - durbin_watson / 2) * np.sqrt(observations / remainder)) if remainder > 0 else np.nan


def least_squares(target: pd.Series, design: pd.DataFrame, follows: Bools) -> Regression | None:
    """OLS, or None if the data cannot determine it."""
    columns = design.shape[1]
    if len(target) < columns + SPARE_OBSERVATIONS or target.nunique() == 1:
        return None
    # Scaled columns keep the rank and the estimates right, whatever the units of a user's covariates.
    size = design.abs().max().replace(0, 1)
    if np.linalg.matrix_rank(design / size) < columns:
        return None
    fit = OLS(target, design / size).fit()
    statistic = _durbin_watson(fit.resid.to_numpy(), follows)
    return Regression(fit.params / size, fit.bse / size, fit.resid, float(fit.scale), statistic)


def _whitened(values: Floats, follows: Bools, rho: float) -> Floats:
    """Prais and Winsten's transformation, which keeps the first row of each series."""
    return np.where(follows[:, None], values - rho * np.roll(values, 1, axis=0), np.sqrt(1 - rho**2) * values)


def with_ar1_errors(target: pd.Series, design: pd.DataFrame, follows: Bools) -> Regression | None:
    """y = Xb + e with e_t = ρ e_{t-1} + u_t in each series, by exact maximum likelihood.

    The AR(1) models of statsmodels take one series only, so ρ is searched for here, with OLS at each value.
    The term `rho` has the large-sample standard error √((1 - ρ²) / n).
    """
    plain = least_squares(target, design, follows)
    if plain is None or np.isnan(plain.durbin_watson):
        return None
    values = np.column_stack([target, design / design.abs().max()])

    def deviance(rho: float) -> float:
        white = _whitened(values, follows, rho)
        squares = OLS(white[:, 0], white[:, 1:], hasconst=False).fit().ssr
        return float(len(target) * np.log(squares) - np.sum(~follows) * np.log1p(-(rho**2)))

    rho = float(minimize_scalar(deviance, bounds=(-LARGEST_RHO, LARGEST_RHO), method="bounded").x)
    white = pd.DataFrame(_whitened(np.column_stack([target, design]), follows, rho), index=target.index)
    fit = least_squares(white.pop(0), white.set_axis(design.columns, axis=1), follows)
    if fit is not None:
        fit.estimates["rho"], fit.standard_errors["rho"] = rho, np.sqrt((1 - rho**2) / len(target))
    return fit


def autoregression(series: pd.Series, order: int) -> Regression | None:
    """x_t = α + Σ ρ_j x_{t-j} + u_t by OLS, over the years of the index that have all their lags."""
    lags = {f"rho_{lag}": series.reindex(series.index - lag).to_numpy() for lag in range(1, order + 1)}
    rows = pd.DataFrame({"target": series, "constant": 1.0, **lags}).dropna()
    return least_squares(rows.pop("target"), rows, np.diff(rows.index, prepend=-1) == 1)
