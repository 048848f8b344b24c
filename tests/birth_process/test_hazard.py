from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats
from scipy.optimize import approx_fprime, minimize
from statsmodels.genmod.families import Poisson
from statsmodels.genmod.generalized_linear_model import GLM

from fertcast.birth_process.hazard import Hazard
from fertcast.birth_process.hazard_aggregation import forward_recursion, monte_carlo, simulate_births
from fertcast.birth_process.hazard_checks import goodness_of_fit, wald_equality
from fertcast.birth_process.hazard_fit import fit_hazard
from fertcast.birth_process.hazard_likelihood import Likelihood, Spells
from fertcast.errors import InputError

YEARS = 12
NAMES = ["wage", "urban"]
WEIBULL = Hazard((0.0,), -1.5, np.array([0.8]), np.array([-0.5, 0.3]), 0.25)
GOMPERTZ = Hazard((1.0,), -1.2, np.array([0.25]), np.array([-0.5, 0.3]), 0.25)
TWO_TERMS = Hazard((0.0, 1.0), -0.8, np.array([1.2, -0.2]), np.array([-0.5, 0.3]), 0.25)


def covariates(women, rng):
    urban = np.repeat(rng.integers(2, size=(women, 1)), YEARS, axis=1)
    return np.stack([rng.normal(size=(women, YEARS)), urban], axis=-1), rng.integers(12, size=women)


def sample(hazard, women, seed, fixed=False):
    rng = np.random.default_rng(seed)
    paths, month = covariates(women, rng)
    paths = np.repeat(paths[:, :1], YEARS, axis=1) if fixed else paths
    birth = simulate_births([hazard], paths, month, 1, rng)[:, 0, 0]
    interview = rng.integers(12 * 4, 12 * YEARS, women) / 12
    entry, end = (month + 0.5) / 12, np.minimum(birth, interview)
    return Spells(entry, end, birth < interview, paths, np.ones(women), np.arange(women))


def true_values(hazard):
    return np.array([hazard.intercept, *hazard.effects, *hazard.slopes, hazard.stayers])


@given(st.floats(-0.5, 4), st.floats(0.05, 35))
def test_the_integral_is_weibulls_and_gompertzs_closed_form(slope, time):
    weibull = replace(WEIBULL, slopes=np.array([slope])).cumulative_baseline(np.array([time]))
    assert weibull == pytest.approx(time ** (slope + 1) / (slope + 1), rel=1e-6)
    rate = slope / 5 + 0.11
    gompertz = replace(GOMPERTZ, slopes=np.array([rate])).cumulative_baseline(np.array([time]))
    assert gompertz == pytest.approx(np.exp(-rate) * np.expm1(rate * time) / rate, rel=1e-8)


@pytest.mark.parametrize("stayers", [False, True])
def test_the_derivatives_are_those_of_the_likelihood(stayers):
    spells = replace(sample(TWO_TERMS, 60, 0), weights=np.linspace(0.5, 3, 60))
    likelihood, point = (
        Likelihood(spells, (0.5, 2.0)),
        np.array([-1, 0.2, -0.3, 0.5, -0.4, -0.7][: 5 + stayers]),
    )
    found = likelihood(point)
    gradient = approx_fprime(point, lambda x: likelihood(x).value, 1e-7)
    hessian = approx_fprime(point, lambda x: likelihood(x).scores.sum(axis=0), 1e-7)
    np.testing.assert_allclose(found.scores.sum(axis=0), gradient, atol=1e-3)
    np.testing.assert_allclose(found.hessian, hessian, atol=1e-3)


def test_without_stayers_it_is_scipys_censored_weibull():
    spells = sample(replace(WEIBULL, effects=np.zeros(2), stayers=0), 500, 1)
    fit = fit_hazard(replace(spells, paths=spells.paths[..., :0]), [], (0.0,), stayers=False)
    waits = spells.exit - spells.entry
    shape, _, scale = stats.weibull_min.fit(stats.CensoredData.right_censored(waits, ~spells.ended), floc=0)
    assert fit.estimates[:2] == pytest.approx([np.log(shape) - shape * np.log(scale), shape - 1], abs=1e-3)


def test_with_changing_covariates_it_is_a_poisson_regression_at_the_fitted_shape():
    spells = sample(replace(WEIBULL, stayers=0), 400, 2)
    fit = fit_hazard(spells, NAMES, (0.0,), stayers=False)
    shape, rows = fit.hazard.slopes[0] + 1, []
    for entry, end, ended, path in zip(spells.entry, spells.exit, spells.ended, spells.paths, strict=True):
        for year in range(int(np.ceil(end))):
            exposure = ((min(year + 1, end) - entry) ** shape - max(year - entry, 0) ** shape) / shape
            rows.append([ended and end <= year + 1, exposure, 1, *path[year]])
    rows = np.array(rows, dtype=float)
    poisson = GLM(rows[:, 0], rows[:, 2:], Poisson(), exposure=rows[:, 1]).fit()
    assert fit.estimates[:3] == pytest.approx(poisson.params, abs=1e-6)


def test_with_stayers_it_maximises_the_mixture_written_with_scipy():
    spells = sample(WEIBULL, 400, 3, fixed=True)
    waits = spells.exit - spells.entry

    def deviance(x):
        shape = x[3] + 1
        scale = (shape / np.exp(x[0] + spells.paths[:, 0] @ x[1:3])) ** (1 / shape)
        density, survivor = (f(waits, shape, scale=scale) for f in (stats.weibull_min.pdf, stats.weibull_min.sf))
        return -np.log(np.where(spells.ended, (1 - x[4]) * density, x[4] + (1 - x[4]) * survivor)).sum()

    best = minimize(deviance, true_values(WEIBULL), method="Nelder-Mead")
    fit = fit_hazard(spells, NAMES, (0.0,), stayers=True)
    assert fit.estimates == pytest.approx(best.x, abs=1e-3)
    assert fit.log_likelihood == pytest.approx(-best.fun, abs=1e-5)


@pytest.mark.parametrize("hazard", [WEIBULL, GOMPERTZ, TWO_TERMS])
def test_known_parameters_are_recovered(hazard):
    fit = fit_hazard(sample(hazard, 3000, 4), NAMES, hazard.powers, stayers=True)
    assert fit.status == "converged"
    assert np.all(np.abs(fit.estimates - true_values(hazard)) < 3.5 * fit.standard_errors)
    assert fit.standard_errors.max() < 0.15


@pytest.mark.parametrize("weighted", [False, True])
def test_intervals_have_about_their_nominal_coverage(weighted):
    errors = []
    for seed in range(100):
        spells = sample(WEIBULL, 400, seed)
        if weighted:
            spells = replace(spells, weights=np.resize([100.0, 100.0, 700.0], 400))
        fit = fit_hazard(spells, NAMES, (0.0,), stayers=True)
        errors.append((fit.estimates - true_values(WEIBULL)) / fit.standard_errors)
    covered = np.abs(errors) < 1.96
    # Three binomial standard errors, for 100 and for 500 intervals.
    assert covered.mean(axis=0).min() >= 0.885
    assert covered.mean() == pytest.approx(0.95, abs=0.03)


def test_a_weight_of_two_is_a_woman_twice():
    spells = sample(WEIBULL, 200, 5)
    twice = Spells(*(values[np.r_[:200, :80]] for values in vars(spells).values()))
    weighted = replace(spells, weights=np.where(np.arange(200) < 80, 2.0, 1.0))
    first, second = (fit_hazard(each, NAMES, (0.0,), True).estimates for each in (twice, weighted))
    assert first == pytest.approx(second, abs=1e-5)


def test_no_stayers_is_reported_as_a_boundary():
    spells = sample(replace(WEIBULL, intercept=0.5, stayers=0), 300, 6)
    fit = fit_hazard(spells, NAMES, (0.0,), stayers=True)
    assert (fit.status, fit.hazard.stayers) == ("boundary", 0)
    assert np.isnan(fit.standard_errors).tolist() == [False] * 4 + [True]


@pytest.mark.parametrize("stayers", [False, True])
def test_an_infinite_effect_is_reported_as_not_converged(stayers):
    spells = sample(WEIBULL, 300, 7)
    separated = replace(spells, ended=spells.ended & (spells.paths[:, 0, 1] == 0))
    fit = fit_hazard(separated, NAMES, (0.0,), stayers)
    assert fit.status == "not converged"
    assert np.isnan(fit.standard_errors).all()


def test_too_few_births_give_the_crude_rate_and_no_estimates():
    spells = sample(WEIBULL, 6, 8)
    fit = fit_hazard(spells, NAMES, (0.0,), stayers=True)
    assert fit.status == "too few births"
    assert np.isnan(fit.estimates).all()
    assert np.exp(fit.hazard.intercept) == pytest.approx(fit.births / (spells.exit - spells.entry).sum())


@pytest.mark.parametrize("factor", [0, 3])
def test_a_redundant_covariate_is_named(factor):
    spells = sample(WEIBULL, 100, 9)
    spells.paths[..., 1] = 0.1 + factor * spells.paths[..., 0]
    with pytest.raises(InputError, match="covariate urban"):
        fit_hazard(spells, NAMES, (0.0,), stayers=True)


def test_the_recursion_is_the_convolution_of_equation_3():
    hazard = replace(WEIBULL, effects=np.zeros(0))
    wait = stats.weibull_min(1.8, scale=(1.8 / np.exp(-1.5)) ** (1 / 1.8))
    reached = forward_recursion([hazard] * 2, np.zeros((1, 6, 0)), np.array([3])).sum(axis=2)[0]
    span = 6 - 3.5 / 12
    assert reached[0] == pytest.approx(0.75 * wait.cdf(span), abs=1e-9)
    second = integrate.quad(lambda first: wait.pdf(first) * wait.cdf(span - first), 0, span)[0]
    assert reached[1] == pytest.approx(0.75**2 * second, abs=1e-4)


def test_monte_carlo_and_the_recursion_agree():
    rng = np.random.default_rng(10)
    process = ([WEIBULL, GOMPERTZ, TWO_TERMS], *covariates(300, rng))
    exact, drawn = (
        chances.mean(axis=0).reshape(3, YEARS, 12).sum(axis=2)
        for chances in (forward_recursion(*process), monte_carlo(*process, rng, replications=600))
    )
    assert np.all(np.abs(drawn - exact) <= 4 * np.sqrt(exact / (300 * 600)))


def test_walds_test_is_the_quadratic_form_in_contrasts():
    estimates, errors = np.array([-4.0, -3.5, -2.0, -2.7]), np.array([0.6, 0.3, 0.4, 0.25])
    contrasts = np.diff(np.eye(4), axis=0)
    gaps = contrasts @ estimates
    statistic = gaps @ np.linalg.solve(contrasts @ np.diag(errors**2) @ contrasts.T, gaps)
    assert wald_equality(estimates, errors) == pytest.approx((statistic, 3, stats.chi2.sf(statistic, 3)))
    assert np.isnan(wald_equality(estimates[:1], errors[:1]).p_value)


def test_the_parity_test_is_pearsons_with_small_cells_merged():
    statistic, p_value = stats.chisquare([70, 20, 10], [75, 18, 7])
    found = goodness_of_fit(np.array([70, 20, 7, 3]), np.array([75, 18, 6, 1]))
    assert found == pytest.approx((statistic, 2, p_value))
