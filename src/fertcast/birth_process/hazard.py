"""The hazard of one birth (Heckman and Walker 1989, eq. 1).

Time is in years. A woman's clock is 0 on 1 January of the year in which her process starts, so her
covariates are a path [year, covariate] that steps at whole numbers.
"""

from dataclasses import dataclass

import numpy as np

from fertcast.arrays import Floats

NAMED_POWERS = {"weibull": (0.0,), "gompertz": (1.0,), "quadratic": (1.0, 2.0)}
# Keeps sums and squares finite at an optimiser's trial points; no real hazard comes near e^150.
LARGEST_EXPONENT = 150.0
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(4)


def bounded_exp(exponent: Floats) -> Floats:
    return np.exp(np.minimum(exponent, LARGEST_EXPONENT))


def duration_terms(durations: Floats, powers: tuple[float, ...]) -> Floats:
    """[..., term]: (t^λ - 1) / λ for each power λ, which is ln t at λ = 0."""
    logs = np.log(durations)
    return np.stack([np.expm1(power * logs) / power if power else logs for power in powers], axis=-1)


class Quadrature:
    """Integrals from 0 to each of `knots`, which include the given durations, by Gauss and Legendre's rule.

    The knots crowd towards 0, where a Weibull hazard can be infinite.
    """

    def __init__(self, durations: Floats) -> None:
        backbone = [[0], np.geomspace(1e-12, 1, 80), np.arange(1, durations.max(), 0.25)]
        self.knots = np.unique(np.concatenate([*backbone, durations]))
        half_widths = np.diff(self.knots)[:, None] / 2
        self.nodes = self.knots[:-1, None] + half_widths * (1 + _NODES)
        self._weights = half_widths * _WEIGHTS

    def integrate(self, values: Floats) -> Floats:
        """[..., knot] from the integrand's values at `nodes`, which are its last two axes."""
        pieces = np.einsum("kn,...kn->...k", self._weights, values)
        return np.concatenate([np.zeros_like(pieces[..., :1]), pieces.cumsum(axis=-1)], axis=-1)


@dataclass(frozen=True)
class Hazard:
    """h(t | Z) = exp(a_0 + Σ_j a_j (t^λ_j - 1) / λ_j + Z'β); a share π, the stayers, is never at risk."""

    powers: tuple[float, ...]
    intercept: float
    slopes: Floats
    effects: Floats
    stayers: float = 0.0

    def risk(self, covariates: Floats) -> Floats:
        """exp(a_0 + Z'β)."""
        return bounded_exp(self.intercept + covariates @ self.effects)

    def cumulative_baseline(self, durations: Floats) -> Floats:
        """The integral of exp(Σ_j a_j (t^λ_j - 1) / λ_j) from 0 to each duration."""
        rule = Quadrature(durations)
        integrals = rule.integrate(bounded_exp(duration_terms(rule.nodes, self.powers) @ self.slopes))
        return integrals[np.searchsorted(rule.knots, durations)]
