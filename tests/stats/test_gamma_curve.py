import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats

from fertcast.models.gamma import GammaOptions, curve_shares
from fertcast.papers.us_data.stand_in import load_all_women, white_stand_in
from fertcast.stats import gamma_curve
from fertcast.stats.gamma_curve import fit_gamma, gamma_density
from simulated import simulated_surface

AGES = np.arange(14, 46) + 0.5
WEIGHTS = np.where((AGES > 18) & (AGES < 33), 4.0, 1.0)


def scipy_wsse(shares):
    def residuals(parameters):
        start, alpha, beta = parameters
        return WEIGHTS * (shares - stats.gamma.pdf(AGES, alpha, loc=start, scale=beta))

    bounds = ([0, 0.1, 0.01], [14, 500, 50])
    guesses = [(13, 4, 3), (1, 20, 1.3)]
    return min(2 * optimize.least_squares(residuals, guess, bounds=bounds).cost for guess in guesses)


def assert_no_worse_than_scipy(surface, step):
    shares = curve_shares(surface, GammaOptions())[1][::step]
    curves = fit_gamma(shares, AGES, WEIGHTS)
    assert curves.converged.all()
    assert np.all(curves.wsse <= np.array([scipy_wsse(row) for row in shares]) * (1 + 1e-9))
    np.testing.assert_allclose(curves.wsse, ((WEIGHTS * (shares - curves.at(AGES))) ** 2).sum(axis=1))


@pytest.mark.parametrize("women", [None, 200])
def test_no_worse_than_scipy_on_simulated_rates(women):
    assert_no_worse_than_scipy(simulated_surface(ages=(14, 49), women=women), step=6)


def test_no_worse_than_scipy_in_any_year_of_the_calibrated_rates(shared_data):
    all_women = load_all_women(shared_data / "mirror/heuser.dat")
    assert_no_worse_than_scipy(white_stand_in(all_women), step=1)


@given(st.floats(0, 14), st.floats(23, 33), st.floats(4, 7))
def test_recovers_an_exact_curve(start, mean, sd):
    alpha, beta = ((mean - start) / sd) ** 2, sd**2 / (mean - start)
    curves = fit_gamma(stats.gamma.pdf(AGES, alpha, loc=start, scale=beta)[None], AGES, WEIGHTS)
    found = [curves.start[0], curves.alpha[0], curves.beta[0]]
    np.testing.assert_allclose(found, [start, alpha, beta], rtol=1e-5, atol=1e-5)


def test_the_density_is_zero_up_to_its_start():
    heights = gamma_density(np.array([10.0, 14.0, 20.0]), 14.0, np.array(26.0), np.array(6.0))
    np.testing.assert_allclose(heights, [0, 0, stats.gamma.pdf(20, 4, loc=14, scale=3)])


def test_a_fit_that_is_cut_short_is_reported(monkeypatch):
    monkeypatch.setattr(gamma_curve, "MAX_ITERATIONS", 1)
    shares = curve_shares(simulated_surface(ages=(14, 49)), GammaOptions())[1]
    assert not fit_gamma(shares, AGES, WEIGHTS).converged.any()
