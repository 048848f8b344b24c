"""The double exponential fertility curve of Rogers (1986), as Bozik and Bell (1987) compare it."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import least_squares

from fertcast.arrays import Floats


@dataclass(frozen=True)
class DoubleExponential:
    """f(x) = a exp{-α(x - μ) - exp[-λ(x - μ)]}, where α is the `descent` and λ the `ascent`.

    The `peak` rate and its `modal_age`, μ + ln(λ/α)/λ, replace a and μ, which a fit barely tells apart.
    """

    peak: float
    modal_age: float
    descent: float
    ascent: float
    converged: bool = True

    def rates(self, ages: Floats) -> Floats:
        gap = ages - self.modal_age
        return self.peak * np.exp(-self.descent * (gap + np.expm1(-self.ascent * gap) / self.ascent))


def fit_double_exponential(ages: Floats, rates: Floats) -> DoubleExponential:
    """Minimise Σ (rate - f(age))²."""
    result = least_squares(
        lambda parameters: (DoubleExponential(*parameters).rates(ages) - rates) / rates.max(),
        x0=[rates.max(), ages[rates.argmax()], 0.2, 0.2],
        bounds=([0, ages[0] - 1, 1e-4, 1e-4], [np.inf, ages[-1] + 1, np.inf, 5]),
        x_scale="jac",
    )
    peak, modal_age, descent, ascent = map(float, result.x)
    return DoubleExponential(peak, modal_age, descent, ascent, bool(result.success))
