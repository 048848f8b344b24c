from dataclasses import asdict, replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fertcast.config.schema import defaults, schema_of
from fertcast.errors import InputError
from fertcast.forecasting.model_paths import Estimation, Sampling, fit_model, project_model
from fertcast.models.components import ComponentsOptions, decompose, free_coefficients, log_rate_forecast
from simulated import simulated_surface

SURFACE = simulated_surface()


def run(surface, horizon=5, paths=100, own=None, **settings):
    estimation = Estimation(sections={"components": ComponentsOptions(**own or {})}, **settings)
    fit = fit_model(surface, "components", estimation)
    return fit, project_model(surface, "components", fit, estimation, Sampling(horizon, paths))


def scaled(surface, year, factor):
    return replace(surface, rates=surface.rates * np.where(surface.years == year, factor, 1)[:, None])


def test_the_options_have_the_schema_s_defaults():
    own = {k: list(v) if isinstance(v, tuple) else v for k, v in asdict(ComponentsOptions()).items()}
    assert own == defaults(schema_of("dataset"))["components"]


@given(
    seed=st.integers(0, 999),
    women=st.sampled_from([None, 2, 30, 1000]),
    ages=st.sampled_from([(12, 55), (15, 44), (10, 54)]),
    count=st.integers(1, 12),
    start=st.sampled_from(["fitted", "observed"]),
)
def test_rates_are_finite_and_sum_to_the_tfr_for_200_years(seed, women, ages, count, start):
    surface = simulated_surface(seed=seed, women=women, ages=ages)
    _, projection = run(surface, 200, own={"count": count, "start": start})
    assert projection.point.min() >= 0 and projection.paths.min() >= 0
    np.testing.assert_allclose(projection.point.sum(axis=1), projection.tfr_quantiles(np.array([0.5]))[0])


@pytest.mark.parametrize("start", ["fitted", "observed"])
def test_a_longer_horizon_keeps_the_earlier_paths(start):
    short, long = (run(SURFACE, horizon, own={"start": start})[1] for horizon in (3, 9))
    np.testing.assert_array_equal(short.paths, long.paths[:3])


def test_a_constant_series_stays_constant():
    fit, projection = run(replace(SURFACE, rates=np.tile(SURFACE.rates[0], (60, 1))))
    np.testing.assert_allclose(projection.point[-1], SURFACE.rates[0])
    assert "only 1 of the 4 components" in " ".join(map(str, fit.notes))


def test_the_observed_start_carries_the_last_misfit_forward():
    rates = SURFACE.rates.copy()
    rates[-4:] = rates[-4]
    resting = replace(SURFACE, rates=rates)
    fitted, observed = (run(resting, own={"start": start})[1] for start in ("fitted", "observed"))
    np.testing.assert_allclose(observed.point[-1], rates[-1])
    assert np.abs(fitted.point[-1] / rates[-1] - 1).max() > 0.005
    assert np.log(observed.paths[-1]).var(axis=1).mean() > np.log(fitted.paths[-1]).var(axis=1).mean()


def test_contrasts_between_ages_have_the_variance_that_omega_gives():
    # Scaling the rates to the TFR cancels in a contrast.
    fit, projection = run(SURFACE, paths=20_000)
    parts = (fit.estimates[key] for key in ("levels", "phi", "sigma", "loadings"))
    logs, omega = log_rate_forecast(*parts, 5)
    contrast = np.log(projection.paths[-1, 5] / projection.paths[-1, 25])
    assert contrast.var() == pytest.approx(omega[-1, 5, 5] + omega[-1, 25, 25] - 2 * omega[-1, 5, 25], rel=0.04)
    assert contrast.mean() == pytest.approx(logs[-1, 5] - logs[-1, 25], abs=0.002)


def test_omega_of_random_walks_grows_with_the_horizon():
    sigma, loadings = np.array([[4.0, 1.0], [1.0, 9.0]]), np.array([[2.0], [-1.0]])
    logs, omega = log_rate_forecast(np.array([[0, 0], [1.0, 3.0]]), np.zeros((1, 2, 2)), sigma, loadings, 3)
    np.testing.assert_allclose(logs[-1], [7, -2])
    np.testing.assert_allclose(omega[-1], 3 * np.array([[44, -13], [-13, 11]]))


def test_the_tfr_may_lead_a_score_but_never_follows_one():
    leader, noise = np.random.default_rng(0).normal(size=(2, 200))
    follower = np.roll(leader, 1) + noise
    assert free_coefficients(np.column_stack([leader, follower]))[0, 1, 0]
    assert not free_coefficients(np.column_stack([follower, leader]))[0, 0, 1]


def test_zeros_count_as_half_the_lowest_share_and_empty_ages_are_held():
    rates = SURFACE.rates.copy()
    rates[10, 1], rates[:40, 0] = 0, 0
    parts = decompose(replace(SURFACE, rates=rates), ComponentsOptions())
    assert SURFACE.ages[parts.modelled].tolist() == list(range(16, 47))
    assert parts.logs[10, 0] == pytest.approx(np.delete(parts.logs[:, 0], 10).min() - np.log(2))
    assert "Zero rates (1, at ages 16)" in parts.notes[0].message


def test_ages_outside_the_range_keep_their_share():
    fit, projection = run(SURFACE, own={"ages": [15, 39]})
    shares = projection.point[-1] / projection.point[-1].sum()
    np.testing.assert_allclose(shares[-10:], SURFACE.rates[-1, -10:] / SURFACE.tfr[-1])
    assert "Ages 40-49" in fit.notes[0].message


def test_no_path_goes_below_the_floor():
    assert run(SURFACE, 200)[1].paths.sum(axis=1).min() < 1.2
    assert run(SURFACE, 200, tfr_floor=1.2)[1].paths.sum(axis=1).min() > 1.2 - 1e-5


@pytest.mark.parametrize("settings", [{"intervention_years": (2000,)}, {"outlier_threshold": 3.5}])
def test_an_adjusted_shock_does_not_widen_the_intervals(settings):
    shocked = scaled(SURFACE, 2000, 0.6)
    clean, raw = (run(surface)[0].estimates["sigma"][0, 0] for surface in (SURFACE, shocked))
    assert raw > 5 * clean
    assert run(shocked, **settings)[0].estimates["sigma"][0, 0] == pytest.approx(clean, rel=0.2)


@pytest.mark.parametrize(
    ("own", "message"),
    [
        ({"count": 30}, "30 components need 72 consecutive years"),
        ({"ages": [46, 14]}, "components.ages is .46, 14.; put the younger"),
        ({"weighted_ages": [32, 18]}, "components.weighted_ages"),
        ({"ages": [60, 70]}, "no births at ages 60 to 70"),
    ],
)
def test_impossible_options_are_refused(own, message):
    with pytest.raises(InputError, match=message):
        run(SURFACE, own=own)
