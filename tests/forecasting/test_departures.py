"""A region's departure, against a Kalman filter, closed forms and simulated regions."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from statsmodels.tsa.arima_process import arma_acovf
from statsmodels.tsa.statespace.sarimax import SARIMAX

from fertcast.forecasting.regions.departures import LEVEL_PROCESSES, Process, estimate_departure
from fertcast.forecasting.regions.paths import TotalPaths, draw_departure, project_region
from fertcast.models.interface import Projection
from simulated import simulated_surface

TOTAL = simulated_surface(years=(1995, 2019)).rates
AGES = np.arange(15, 50)


def region(women, level=1.0, lean=0.0, seed=0):
    shaped = TOTAL * np.exp(lean * (AGES - 28))
    expected = level * shaped * (TOTAL.sum(axis=1) / shaped.sum(axis=1))[:, None]
    return np.random.default_rng(seed).poisson(women * expected) / women


def projected(departure, years, paths=4000, seed=0):
    point = np.tile(TOTAL[-1], (years, 1))
    total = Projection(point, np.repeat(point[:, :, None], paths, axis=2).astype(np.float32))
    years, _, paths = total.paths.shape
    return project_region(draw_departure(departure, years, paths, np.random.default_rng(seed)), TotalPaths.of(total))


def test_a_process_has_the_covariances_of_its_autoregressions():
    plain = arma_acovf([1, -0.98], [1], 30)
    drifting = arma_acovf(np.convolve([1, -0.98], [1, -0.9]), [1], 30, sigma2=1 - 0.9**2)
    found = Process(0.98, 0.25, 0.9).covariance(np.array([0]), np.arange(30))[0]
    np.testing.assert_allclose(found, 0.75 * plain + 0.25 * drifting)


def test_the_level_is_that_of_a_kalman_filter_with_gaps():
    rates = region(2000, 1.2)
    rates[[3, 4, 20, 24]] = np.nan
    fading = replace(estimate_departure(rates, TOTAL), probabilities=np.array([1.0, 0]))
    usual, ratios = fading.ratios.mean(), rates.sum(axis=1) / TOTAL.sum(axis=1)
    model = SARIMAX((ratios - 1) / usual, order=(1, 0, 0), measurement_error=True, tolerance=0)
    ahead = model.filter([LEVEL_PROCESSES[0].persistence, fading.noise, fading.level_steps[0] ** 2]).get_forecast(10)
    level, covariance = fading.levels(10)
    np.testing.assert_allclose(level[1:], 1 + usual * ahead.predicted_mean)
    np.testing.assert_allclose(np.diag(covariance)[1:] + fading.noise, ahead.var_pred_mean, rtol=1e-6)


def test_level_timing_and_size_are_recovered():
    departure = estimate_departure(region(5000, 1.3, 0.04), TOTAL)
    assert departure.levels(0)[0][0] == pytest.approx(1.3, abs=0.03)
    assert np.polyfit(AGES[5:25], np.log(departure.shape[5:25]), 1)[0] == pytest.approx(0.04, abs=0.005)
    assert 1 / departure.chance == pytest.approx(5000, rel=0.2)


def test_doubt_about_the_kind_of_level_adds_to_its_variance():
    departure = estimate_departure(region(10**5, 1.4), TOTAL)
    (first, one), (second, other), (mean, mixed) = (
        replace(departure, probabilities=np.array(shares)).levels(30) for shares in ([1, 0], [0, 1], [0.5, 0.5])
    )
    np.testing.assert_allclose(mean, (first + second) / 2)
    apart = (first - second) / departure.ratios.mean()
    np.testing.assert_allclose(mixed, (one + other) / 2 + np.outer(apart, apart) / 4, atol=1e-12)


def test_the_shape_follows_half_of_the_total_s_postponement():
    bump = 1 + 0.5 * np.exp(-(((AGES - 25) / 3) ** 2))
    departure = estimate_departure(TOTAL * bump, TOTAL)
    same, later = departure.shapes(np.array([TOTAL[-1], np.r_[np.zeros(4), TOTAL[-1, :-4]]]))
    assert (AGES[same.argmax()], AGES[later.argmax()]) == (25, 27) and 1 < later.max() < same.max()


def test_a_small_region_borrows_strength():
    towns = [region(60, seed=seed) for seed in range(30)]
    raw = [town[-1].sum() / TOTAL[-1].sum() for town in towns]
    assert np.std([estimate_departure(town, TOTAL).levels(0)[0][0] for town in towns]) < np.std(raw) / 3
    one_year = np.where(np.arange(25)[:, None] == 24, 1, np.nan)
    city, town = (one_year * region(women) for women in (50_000, 30))
    levels = [
        estimate_departure(own * 1.2 * TOTAL[-1].sum() / own[-1].sum(), TOTAL).levels(0)[0][0] for own in (town, city)
    ]
    assert 1 < levels[0] < 1.12 and 1.18 < levels[1] < 1.2


def test_the_paths_have_the_variances_of_the_departure_and_of_chance():
    departure = estimate_departure(region(1000, 1.2), TOTAL)
    drawn, (level, covariance) = projected(departure, 20), departure.levels(20)
    logs = np.log(drawn.paths.sum(axis=1) / TOTAL[-1].sum())
    np.testing.assert_allclose(np.exp(np.median(logs, axis=1)), level[1:], rtol=0.01)
    noise = departure.scatter + departure.chance / drawn.point.sum(axis=1)
    np.testing.assert_allclose(np.cov(logs), covariance[1:, 1:] + np.diag(noise), rtol=0.25, atol=3e-5)
    assert drawn.paths[0, 13].std() == pytest.approx(np.sqrt(drawn.point[0, 13] / 1000), rel=0.2)


def test_the_timing_of_a_large_region_grows_more_uncertain():
    paths = projected(estimate_departure(region(10**6), TOTAL), 25).paths
    spread = (np.einsum("a,yap->yp", AGES, paths) / paths.sum(axis=1)).std(axis=1)
    assert spread[24] > 3 * spread[0] > 0


@given(st.integers(1, 10**6), st.floats(0, 4), st.floats(-0.3, 0.3), st.sets(st.integers(0, 24), max_size=24))
def test_any_region_gets_finite_rates_that_are_never_negative(women, level, lean, missing):
    rates = region(women, level, lean)
    rates[list(missing)] = np.nan
    drawn = projected(estimate_departure(rates, TOTAL), 60, paths=50)
    for values in (drawn.point, drawn.paths):
        assert np.isfinite(values).all() and (values >= 0).all()
