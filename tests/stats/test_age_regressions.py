import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from statsmodels.regression.linear_model import OLS

from fertcast.stats.age_regressions import (
    continue_rates,
    fit_age_regressions,
    multiple_correlations,
    partial_correlations,
    regression_variables,
    simple_correlations,
)
from simulated import simulated_surface

RATES = simulated_surface(women=50_000).rates


@given(st.integers(0, 10**6), st.integers(2, 14), st.integers(3, 12))
def test_variables_follow_their_definitions(seed, cohort_years, ages):
    rates = np.random.default_rng(seed).random((cohort_years + 3, ages))
    variables = regression_variables(rates, cohort_years)
    assert variables.shape == (ages, 3, 4)
    for age, row in np.ndindex(ages, 3):
        year = row + cohort_years
        cohort = sum(rates[year - lag, age - lag] for lag in range(1, min(age, cohort_years) + 1))
        neighbours = rates[year - 2 : year, max(age - 1, 0) : age + 2].sum()
        assert variables[age, row] == pytest.approx([rates[year, age], rates[year - 1].sum(), cohort, neighbours])


@pytest.mark.parametrize("age", [1, 12, 34])
def test_fit_and_correlations_agree_with_statsmodels(age):
    variables = regression_variables(RATES)
    reference = OLS(variables[age, :, 0], np.insert(variables[age, :, 1:], 0, 1, axis=1)).fit()
    fit, simple = fit_age_regressions(variables), simple_correlations(variables)
    t = reference.tvalues[1:]
    assert fit.coefficients[age] == pytest.approx(reference.params, rel=1e-6)
    assert fit.residuals[:, age] == pytest.approx(reference.resid, abs=1e-10)
    assert simple[age] == pytest.approx(np.corrcoef(variables[age].T))
    assert partial_correlations(simple)[age] == pytest.approx(t / np.sqrt(t**2 + reference.df_resid))
    assert multiple_correlations(simple)[age] ** 2 == pytest.approx(reference.rsquared)


def test_constant_variables_get_no_weight():
    assert fit_age_regressions(regression_variables(RATES)).coefficients[0, 2] == 0
    fit = fit_age_regressions(regression_variables(np.tile(RATES[0], (30, 1))))
    assert not fit.coefficients[:, 1:].any()
    assert fit.coefficients[:, 0] == pytest.approx(RATES[0])


def test_the_residuals_as_shocks_give_back_the_data():
    fit = fit_age_regressions(regression_variables(RATES))
    rebuilt = continue_rates(RATES[:10], fit.coefficients, fit.residuals[:, :, None])
    assert rebuilt[:, :, 0] == pytest.approx(RATES[10:], abs=1e-9)


def test_the_recursion_reaches_its_fixed_point():
    # With x = 0.01 + 0.05 TFR at each of ten ages, the TFR settles at 0.1 / (1 - 0.5).
    rates = continue_rates(np.ones((2, 10)), np.tile([0.01, 0.05, 0, 0], (10, 1)), np.zeros((60, 10, 1)))
    assert rates[-1].sum() == pytest.approx(0.2)


def test_bounds_and_fade():
    coefficients = np.array([[-1, 0, 0, 0], [9, 0, 0, 0], [0, 0, 0, 0.25]])
    rates = continue_rates(np.ones((2, 3)), coefficients, np.zeros((5, 3, 3)), 2.0, np.array([1, 0.5, 0]))
    assert (rates[:, 0] == 0).all() and (rates[:, 1] == 2).all()
    assert rates[0, 2].tolist() == [1, 1, 1]
    assert rates[1, 2].tolist() == [1.25, 1.125, 1]
