import numpy as np
import pytest
import statsmodels.api as sm
from hypothesis import given
from hypothesis import strategies as st

from fertcast.papers.bozik1987.double_exponential import fit_double_exponential
from fertcast.stats.components import weighted_components
from fertcast.stats.lag_selection import significant_lags


def random_problem(seed):
    rng = np.random.default_rng(seed)
    return rng.normal(-3, 1, (25, 9)), rng.uniform(1, 16, 9)


@given(st.integers(0, 999), st.integers(1, 9))
def test_the_misfit_is_the_sum_of_the_remaining_eigenvalues(seed, count):
    values, weights = random_problem(seed)
    found = weighted_components(values, weights, count)
    eigenvalues = np.linalg.eigvalsh(np.sqrt(np.outer(weights, weights)) * (values.T @ values))
    misfit = np.sum(weights * (values - found.approximation()) ** 2)
    assert misfit == pytest.approx(eigenvalues[: 9 - count].sum(), abs=1e-8)
    np.testing.assert_allclose(found.loadings.T * weights @ found.loadings, np.eye(count), atol=1e-12)


def test_scores_are_weighted_regression_coefficients():
    values, weights = random_problem(0)
    found = weighted_components(values, weights, 3)
    np.testing.assert_allclose(found.scores[7], sm.WLS(values[7], found.loadings, weights).fit().params)


def test_signs_do_not_depend_on_the_data_s_sign_or_order():
    values, weights = random_problem(1)
    found, mirrored = (weighted_components(data, weights, 4) for data in (values, -values[::-1]))
    np.testing.assert_allclose(found.loadings, mirrored.loadings, atol=1e-10)


def test_rounding_error_gives_no_component():
    values, weights = random_problem(2)
    assert weighted_components(np.tile(values[:2], (10, 1)), weights, 4).count == 2


@pytest.mark.parametrize(("a", "alpha", "mu", "lam"), [(0.3, 0.18, 24.0, 0.2), (0.2, 0.12, 20.0, 0.4)])
def test_the_double_exponential_recovers_a_curve_in_rogers_s_form(a, alpha, mu, lam):
    ages = np.arange(14, 47) + 0.5
    rates = a * np.exp(-alpha * (ages - mu) - np.exp(-lam * (ages - mu)))
    curve = fit_double_exponential(ages, rates)
    assert curve.converged
    expected = alpha, lam, mu + np.log(lam / alpha) / lam
    assert (curve.descent, curve.ascent, curve.modal_age) == pytest.approx(expected, rel=1e-5)
    np.testing.assert_allclose(curve.rates(ages), rates, atol=1e-7)


@given(st.integers(0, 999))
def test_lag_selection_agrees_with_elimination_by_statsmodels(seed):
    series = np.random.default_rng(seed).normal(size=(40, 2))
    for time in range(2, 40):
        series[time] += [0.5 * series[time - 1, 0], 0.4 * series[time - 1, 0] + 0.3 * series[time - 2, 1]]
    free = significant_lags(series, np.ones((2, 2, 2), dtype=bool))
    past = np.hstack([series[1:-1], series[:-2]])
    for equation in range(2):
        kept = [0, 1, 2, 3]
        while kept and (t := abs(sm.OLS(series[2:, equation], past[:, kept]).fit().tvalues)).min() < 1.96:
            del kept[t.argmin()]
        assert np.flatnonzero(free[:, equation]).tolist() == kept


def test_constant_series_keep_no_lag():
    assert not significant_lags(np.zeros((30, 2)), np.ones((3, 2, 2), dtype=bool)).any()
