"""One regression for each age on a period, a cohort and an age effect (Das Gupta 1989, eq. 1).

X1 = A + B2 X2 + B3 X3 + B4 X4, where X1 is the rate at age a in year t, X2 the TFR of year t - 1, X3 the
cohort's fertility in the years just before t, and X4 the sum of the rates at ages a - 1 to a + 1 in years
t - 1 and t - 2. Rates outside the age range count as zero.
"""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from fertcast.arrays import Floats

COHORT_YEARS = 10
# A variable whose spread is below this share of its size is constant but for rounding.
NO_SPREAD = 1e-10


def effect_weights(ages: int, cohort_years: int) -> Floats:
    """X2, X3 and X4 as sums of past rates: [age, effect, past year × age], with the oldest year first."""
    weights = np.zeros((ages, 3, cohort_years, ages))
    weights[:, 0, -1] = 1
    for lag in range(1, cohort_years + 1):
        weights[:, 1, -lag] = np.eye(ages, k=-lag)
    weights[:, 2, -2:] = (np.eye(ages, k=-1) + np.eye(ages) + np.eye(ages, k=1))[:, None]
    return weights.reshape(ages, 3, -1)


def regression_variables(rates: Floats, cohort_years: int = COHORT_YEARS) -> Floats:
    """X1 to X4 as [age, year, variable], for each year of `rates` that has `cohort_years` before it."""
    ages = rates.shape[1]
    pasts = sliding_window_view(rates[:-1].ravel(), cohort_years * ages)[::ages]
    effects = effect_weights(ages, cohort_years) @ np.ascontiguousarray(pasts.T)
    return np.concatenate([rates[cohort_years:].T[:, :, None], effects.transpose(0, 2, 1)], axis=2)


def _standardised(variables: Floats) -> tuple[Floats, Floats]:
    """Centred columns of length one, and their former lengths. A constant column becomes zero."""
    centred = variables - variables.mean(axis=1, keepdims=True)
    length = np.linalg.norm(centred, axis=1)
    length[length <= NO_SPREAD * np.linalg.norm(variables, axis=1)] = 0
    return centred / np.where(length > 0, length, np.inf)[:, None], length


@dataclass(frozen=True)
class AgeRegressions:
    """`coefficients` is [age, (A, B2, B3, B4)] and `residuals` is [year, age]."""

    coefficients: Floats
    residuals: Floats


def fit_age_regressions(variables: Floats) -> AgeRegressions:
    """Least squares at each age. A constant variable, such as X3 at the first age, gets no weight."""
    scaled, length = _standardised(variables)
    betas = (np.linalg.pinv(scaled[:, :, 1:], rcond=1e-7) @ scaled[:, :, :1])[:, :, 0]
    slopes = betas * length[:, :1] / np.where(length[:, 1:] > 0, length[:, 1:], np.inf)
    unexplained = variables[:, :, 0] - np.einsum("ayv,av->ay", variables[:, :, 1:], slopes)
    intercepts = unexplained.mean(axis=1)
    return AgeRegressions(np.column_stack([intercepts, slopes]), unexplained.T - intercepts)


def simple_correlations(variables: Floats) -> Floats:
    """[age, variable, variable]. A constant variable is uncorrelated with the others."""
    scaled = _standardised(variables)[0]
    return np.where(np.eye(variables.shape[2], dtype=bool), 1, scaled.transpose(0, 2, 1) @ scaled)


def _precision(simple: Floats) -> Floats:
    """The inverse correlations; NaN at an age whose variables are collinear, as where births are rare."""
    singular = (np.linalg.matrix_rank(simple, rtol=NO_SPREAD) < simple.shape[1])[:, None, None]
    return np.where(singular, np.nan, np.linalg.inv(np.where(singular, np.eye(simple.shape[1]), simple)))


def partial_correlations(simple: Floats) -> Floats:
    """r12.34, r13.24 and r14.23 as [age, effect]: -P_1j / √(P_11 P_jj), where P inverts the correlations."""
    precision = _precision(simple)
    diagonal = np.diagonal(precision, axis1=1, axis2=2)
    return -precision[:, 0, 1:] / np.sqrt(diagonal[:, :1] * diagonal[:, 1:])


def multiple_correlations(simple: Floats) -> Floats:
    """R1.234 = √(1 - 1 / P_11) at each age."""
    return np.sqrt(np.maximum(1 - 1 / _precision(simple)[:, 0, 0], 0))


def continue_rates(
    past: Floats,
    coefficients: Floats,
    shocks: Floats,
    ceiling: Floats | float = np.inf,
    fade: Floats | float = 1.0,
) -> Floats:
    """Apply the regressions year after year to `past`, the last `cohort_years` of rates.

    `shocks` and the result are [year, age, path], in the precision of `shocks`. Rates stay between zero
    and `ceiling`. In the k-th year they take fade^(k-1) of the step that the regressions ask for; `fade`
    may differ by path.
    """
    memory, ages = past.shape
    kind = shocks.dtype
    transition = np.einsum("ae,aep->ap", coefficients[:, 1:], effect_weights(ages, memory)).astype(kind)
    intercepts = coefficients[:, :1].astype(kind)
    highest = np.asarray(ceiling, kind).reshape(-1, 1)
    shares = (np.atleast_1d(fade) ** np.arange(len(shocks))[:, None]).astype(kind)
    rates = np.empty((memory + len(shocks), *shocks.shape[1:]), kind)
    rates[:memory] = past[:, :, None]
    for year, (shock, share) in enumerate(zip(shocks, shares, strict=True)):
        last = rates[year + memory - 1]
        step = intercepts + transition @ rates[year : year + memory].reshape(memory * ages, -1) - last
        np.minimum(np.maximum(last + share * step + shock, 0), highest, out=rates[year + memory])
    return rates[memory:]
