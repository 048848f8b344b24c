"""The fit, its transfer function form and its forecasts."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from fertcast.arrays import Floats
from fertcast.errors import InputError
from fertcast.models.interface import WAR_YEARS
from fertcast.stats.intervention import InterventionFit, fit_intervention, year_indicators
from fertcast.stats.recursion import forecast_errors

PAPER = "miller1986"
VARIABLES = ["tfr", "mean_age"]
# The paper's estimates follow from residuals that start with the third change, that of 1924.
FIRST_RESIDUAL = 2
FEWEST_ORDINARY_YEARS = 8
# Changes with a smaller spread than this are rounding errors.
STILL = 1e-6


@dataclass(frozen=True)
class Bivariate:
    """`series` has `tfr` and `mean_age` by year, and `marked` are the years with effects of their own."""

    series: pd.DataFrame
    marked: list[int]
    fit: InterventionFit


def fit_bivariate(series: pd.DataFrame, marked: Sequence[int] = WAR_YEARS, restricted: bool = True) -> Bivariate:
    """(I - φB)∇(Z_t - β'X_t) = α_t, with one effect for each marked year and series (eqs. 9-12).

    If `restricted`, φ12 is zero. A year before the first residual gets no effect.
    """
    years = series.index.to_numpy()
    marked_years, indicators = year_indicators(years, [year for year in marked if year > years[FIRST_RESIDUAL]])
    if (left := len(years) - FIRST_RESIDUAL - 1 - len(marked_years)) < FEWEST_ORDINARY_YEARS:
        raise InputError(
            f"`intervention_years` leaves {left} years for Miller's autoregression, which needs "
            f"{FEWEST_ORDINARY_YEARS}. Mark fewer years."
        )
    changes = series[VARIABLES].diff().dropna()
    if changes.std().min() < STILL:
        raise InputError(
            f"Miller's model needs a TFR and a mean age that both move from year to year, and the "
            f"{changes.std().idxmin()} does not. Give each year's own rates by age."
        )
    free = np.array([[[True, not restricted], [True, True]]])
    fit = fit_intervention(series[VARIABLES].to_numpy(), indicators, free, FIRST_RESIDUAL)
    return Bivariate(series, marked_years.tolist(), fit)


@dataclass(frozen=True)
class TransferFunction:
    """∇MACB_t = -d [1 + ηB / (1 - φ22 B)] ∇TFR_t + e_t / (1 - φ22 B) (eq. 16 and Appendix 1)."""

    d: float
    eta: float
    decay: float
    noise_variance: float

    @classmethod
    def of(cls, phi: Floats, sigma: Floats) -> "TransferFunction":
        d = -sigma[1, 0] / sigma[0, 0]
        return cls(d, phi[1, 1] - phi[0, 0] - phi[1, 0] / d, phi[1, 1], sigma[1, 1] + d * sigma[1, 0])

    def impulse_response(self, lags: int) -> Floats:
        """The mean age's changes after a lasting rise of 1 in the TFR: -d, -dη, -dηφ22, … (eq. 17)."""
        return -self.d * np.append(1, self.eta * self.decay ** np.arange(lags - 1))

    @property
    def settles(self) -> bool:
        return abs(self.decay) < 1

    @property
    def gain(self) -> float:
        return -self.d * (1 + self.eta / (1 - self.decay)) if self.settles else np.nan


def errors_with_random_indicators(fit: InterventionFit, horizon: int) -> Floats:
    """Standard errors, [year, variable], if each war indicator were a random walk after the first year.

    An indicator changes by +1 and -1 once, so its changes have the variance 2 / n, and each further year
    adds Σβ² · 2 / n. The future indicators are in fact known to be zero, but this gives Table 3.
    """
    yearly = (fit.effects**2).sum(axis=0) * 2 / len(fit.noise.residuals)
    variances = forecast_errors(fit.noise.phi, fit.noise.sigma, horizon) ** 2
    return np.sqrt(variances + np.arange(horizon)[:, None] * yearly)
