"""The shared VAR, intervention estimator and forecast recursion, against statsmodels and scipy."""

import numpy as np
import pytest
from scipy import optimize
from statsmodels.stats.diagnostic import acorr_ljungbox
from statsmodels.tsa.api import ARIMA, VAR
from statsmodels.tsa.vector_ar.var_model import VARProcess

from fertcast.errors import InputError
from fertcast.models.gamma import var_pattern
from fertcast.papers.us_data.united_states import miller_series
from fertcast.stats import diagnostics, recursion
from fertcast.stats.intervention import fit_intervention, year_indicators
from fertcast.stats.outliers import fit_with_outliers
from fertcast.stats.var import damp, fit_var, lagged, largest_root, own_lags

PHI = np.array([[[0.5, 0.2, 0], [0.1, 0.3, 0.1], [0, -0.2, 0.4]], np.diag([0.1, 0, 0]), np.diag([0.2, 0, 0])])
SIGMA = np.array([[1, -0.3, 0.2], [-0.3, 1, 0.6], [0.2, 0.6, 1]])
FULL = np.ones(PHI.shape, dtype=bool)


def simulated_changes(count=120, seed=0):
    series = np.random.default_rng(seed).multivariate_normal(np.zeros(3), SIGMA, count)
    for time in range(3, count):
        series[time] += sum(PHI[lag] @ series[time - 1 - lag] for lag in range(3))
    return series


def test_the_unrestricted_var_is_that_of_statsmodels():
    changes = simulated_changes()
    ours, theirs = fit_var(changes, FULL), VAR(changes).fit(3, trend="n")
    np.testing.assert_allclose(ours.phi, theirs.coefs, atol=1e-9)
    np.testing.assert_allclose(ours.sigma, theirs.sigma_u_mle)
    errors = theirs.stderr.reshape(3, 3, 3).transpose(0, 2, 1) * np.sqrt(theirs.df_resid / theirs.nobs)
    np.testing.assert_allclose(ours.standard_errors, errors, rtol=1e-7)
    assert largest_root(ours.phi) == pytest.approx(1 / np.abs(theirs.roots).min())


def test_forecasts_and_their_variances_are_those_of_statsmodels():
    changes = simulated_changes()
    levels, theirs = changes.cumsum(axis=0), VAR(changes).fit(3, trend="n")
    expected = levels[-1] + theirs.forecast(changes[-3:], 12).cumsum(axis=0)
    np.testing.assert_allclose(recursion.forecast_levels(levels, theirs.coefs, 12), expected)

    # The same model, written for the levels as in equation 4.1.
    padded = np.concatenate([-np.eye(3)[None], theirs.coefs, np.zeros((1, 3, 3))])
    in_levels = VARProcess(np.diff(padded, axis=0), None, theirs.sigma_u)
    ours = recursion.forecast_covariances(theirs.coefs, theirs.sigma_u, 12)
    np.testing.assert_allclose(ours, in_levels.mse(12))


def test_sample_paths_have_the_forecast_mean_and_covariance():
    levels = simulated_changes().cumsum(axis=0)
    paths = recursion.simulate_levels(levels, PHI, SIGMA, 6, 40_000, np.random.default_rng(0))
    np.testing.assert_allclose(paths.mean(axis=2), recursion.forecast_levels(levels, PHI, 6), atol=0.1)
    np.testing.assert_allclose(np.cov(paths[-1]), recursion.forecast_covariances(PHI, SIGMA, 6)[-1], atol=0.5)


@pytest.mark.parametrize("seed", range(4))
def test_any_pattern_of_zeros_maximises_the_conditional_likelihood(seed):
    changes = simulated_changes(seed=seed)
    free = np.random.default_rng(seed).random(PHI.shape) < 0.4 if seed else var_pattern([3, 1, 1], 1)

    def log_determinant(values):
        phi = np.zeros(PHI.shape)
        phi[free] = values
        residuals = changes[3:] - np.einsum("tlv,lev->te", lagged(changes, 3, 3), phi)
        return np.linalg.slogdet(residuals.T @ residuals)[1]

    fit = fit_var(changes, free)
    assert fit.converged and not fit.phi[~free].any()
    np.testing.assert_allclose(fit.phi[free], optimize.minimize(log_determinant, np.zeros(free.sum())).x, atol=1e-4)


def test_an_explosive_fit_is_flagged_and_can_be_damped():
    growing = 1.1 ** np.arange(40)[:, None] + np.random.default_rng(0).normal(0, 0.01, (40, 1))
    fit = fit_var(growing, own_lags([2]))
    assert fit.explosive and not fit_var(simulated_changes(), FULL).explosive
    assert largest_root(damp(fit.phi, 0.9)) == pytest.approx(0.9)


def test_too_few_years_are_refused():
    with pytest.raises(InputError, match="more years"):
        fit_var(simulated_changes(10), FULL)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(("column", "order"), [("tfr", 3), ("mean_age", 2)])
def test_war_effects_agree_with_the_arima_of_statsmodels(column, order):
    """statsmodels maximises the exact likelihood, so the two agree to a fraction of a standard error."""
    series = miller_series()[column]
    logs = 100 * np.log(series.to_numpy())
    war = year_indicators(series.index.to_numpy(), range(1942, 1948))[1]
    ours = fit_intervention(logs[:, None], war, own_lags([order]))
    theirs = ARIMA(logs, exog=war, order=(order, 1, 0)).fit(method_kwargs={"maxiter": 500}, cov_type="approx")
    assert ours.converged
    assert np.all(np.abs(ours.effects[:, 0] - theirs.params[:6]) < 0.25 * theirs.bse[:6])
    np.testing.assert_allclose(ours.standard_errors[:, 0], theirs.bse[:6], rtol=0.15)


def test_intervention_intervals_have_about_their_nominal_coverage():
    marked = year_indicators(np.arange(120), [50, 51])[1]
    effects, covered = np.array([[5.0], [-3.0]]), []
    for seed in range(150):
        levels = simulated_changes(seed=seed)[:, :1].cumsum(axis=0) + marked @ effects
        fit = fit_intervention(levels, marked, own_lags([3]))
        covered.append(np.abs(fit.effects - effects) < 1.96 * fit.standard_errors)
    assert 0.9 < np.mean(covered) < 0.98


def test_planted_outliers_are_found_and_removed():
    years = np.arange(1940, 2020)
    clean = np.random.default_rng(1).normal(0, 0.01, len(years)).cumsum()
    series = clean + 0.15 * (years == 1966) + 0.12 * (years >= 1990)
    fit, found = fit_with_outliers(series, years, np.empty((len(years), 0)), 1, 3.5)
    assert {(o.year, o.kind) for o in found} == {(1966, "additive outlier"), (1990, "level shift")}
    np.testing.assert_allclose(fit.adjusted[:, 0], clean + 0.12, atol=0.03)
    assert fit.adjusted[-1, 0] == series[-1]
    assert not fit_with_outliers(clean, years, np.empty((len(years), 0)), 1, 3.5)[1]


def test_the_residual_checks_are_those_of_statsmodels():
    changes = simulated_changes()
    single, expected = (
        diagnostics.portmanteau(changes[:, :1], 8, 2),
        acorr_ljungbox(changes[:, 0], [8], model_df=2),
    )
    assert (single.chi_square, single.p_value) == pytest.approx(tuple(expected.iloc[0]))
    theirs = VAR(changes).fit(1, trend="n")
    ours, expected = diagnostics.portmanteau(theirs.resid, 8, 9), theirs.test_whiteness(8, adjusted=True)
    assert (ours.chi_square, ours.degrees_of_freedom) == pytest.approx((expected.test_statistic, expected.df))
    determinants = [np.linalg.det(VAR(changes[3 - p :]).fit(p, trend="n").sigma_u_mle) for p in (1, 2, 3)]
    np.testing.assert_allclose(diagnostics.stepwise_determinants(changes, 3)[1:], determinants)


def test_one_equations_standard_errors_are_those_of_least_squares():
    series = np.random.default_rng(3).normal(scale=5, size=(40, 1))
    fit, past = fit_var(series, own_lags([2])), lagged(series, 2, 2)[:, :, 0]
    estimates, (squares,), *_ = np.linalg.lstsq(past, series[2:, 0])
    np.testing.assert_allclose(fit.phi.ravel(), estimates)
    np.testing.assert_allclose(fit.standard_errors.ravel() ** 2, np.diag(np.linalg.inv(past.T @ past)) * squares / 38)
