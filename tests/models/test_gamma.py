"""What is the gamma model's own: its curves along sample paths, and its bias walks."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from fertcast.models import gamma
from fertcast.models.interface import FitOptions
from fertcast.rates.example import example_rates
from fertcast.rates.history import only_surface
from fertcast.stats.gamma_curve import log_density_factors

SURFACE = only_surface(example_rates())


@pytest.mark.parametrize("start", [-10.0, 0.0, 14.0, 17.0])
def test_the_factors_give_scipys_density_in_single_precision(start):
    ages, mean, sd = np.arange(14, 46) + 0.5, np.array([24.0, 28.0, 33.0]), np.array([6.5, 2.0, 5.0])
    of_age, of_curve = (part.astype(np.float32) for part in log_density_factors(ages, start, mean, sd))
    expected = stats.gamma.pdf(ages[:, None], ((mean - start) / sd) ** 2, start, sd**2 / (mean - start))
    np.testing.assert_allclose(np.exp(of_age @ of_curve), expected, rtol=1e-4, atol=1e-12)


def test_without_change_the_forecast_is_the_last_year():
    fit = gamma.fit(SURFACE, FitOptions())
    still = {name: 0 * fit.estimates[name] for name in ("phi", "sigma", "bias_covariance")}
    projection = gamma.project(SURFACE, replace(fit, estimates=fit.estimates | still), 2, 3, np.random.default_rng(0))
    np.testing.assert_allclose(projection.point, SURFACE.rates[[-1, -1]], atol=1e-12)
    np.testing.assert_allclose(projection.paths[:, :, 2], projection.point, atol=1e-6)


def test_the_biases_walk_with_their_covariance():
    fit, ages = gamma.fit(SURFACE, FitOptions()), len(SURFACE.with_open_ages(14, 45).ages)
    step = np.zeros(ages)
    step[[12, 14]] = 0.001, -0.001
    known = {"phi": 0 * fit.estimates["phi"], "sigma": np.zeros((3, 3)), "bias_covariance": np.outer(step, step)}
    projection = gamma.project(
        SURFACE, replace(fit, estimates=fit.estimates | known), 4, 4001, np.random.default_rng(0)
    )
    shares = (projection.paths - projection.point[:, :, None]) / SURFACE.tfr[-1]
    moved = np.argsort(shares[-1].std(axis=1))[-2:]
    np.testing.assert_allclose(shares[:, moved[0]].std(axis=1), 0.001 * np.sqrt([1, 2, 3, 4]), rtol=0.05)
    np.testing.assert_allclose(shares[:, moved[0]], -shares[:, moved[1]], atol=1e-6)
    assert abs(shares[-1, moved[0]].mean()) < 1e-5
