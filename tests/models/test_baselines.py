import numpy as np
import pytest

from fertcast.errors import InputError
from fertcast.forecasting.model_paths import Estimation, Sampling, fit_model, project_model
from fertcast.forecasting.output.measures import summarise
from fertcast.models.lee_carter import HIGHEST_RATE
from fertcast.rates.surface import Surface
from simulated import simulated_surface

BASELINES = ["freeze", "trend", "lee-carter"]
AGES = np.arange(15, 45)
BELL = 0.12 * np.exp(-0.5 * ((AGES - 29) / 6) ** 2)


def surface_of(rates, name="Simland"):
    return Surface(name, 1960 + np.arange(len(rates)), AGES, np.asarray(rates))


def projected(surface, model, **sampling):
    fit = fit_model(surface, model, Estimation())
    return project_model(surface, model, fit, Estimation(), Sampling(**sampling))


def test_freeze_repeats_the_last_rates():
    surface = simulated_surface()
    assert (projected(surface, "freeze").point == surface.rates[-1]).all()


def test_trend_continues_the_four_year_slope_for_five_years_and_stops_at_zero():
    rates = np.tile(BELL, (12, 1))
    rates[-5:, 0] = 0.10, 0.30, 0.01, 0.20, 0.14
    rates[-5:, 1] = 0.13, 0.00, 0.00, 0.00, 0.05
    point = projected(surface_of(rates), "trend", horizon=7).point
    assert point[:, 0] == pytest.approx([0.15, 0.16, 0.17, 0.18, 0.19, 0.19, 0.19])
    assert point[:, 1] == pytest.approx([0.03, 0.01, 0, 0, 0, 0, 0])


def test_lee_carter_continues_each_age_s_exponential_growth():
    exact = BELL * np.exp(np.arange(45)[:, None] * np.linspace(-0.02, 0.02, len(AGES)))
    assert projected(surface_of(exact[:30]), "lee-carter").point == pytest.approx(exact[30:])


def test_lee_carter_agrees_with_the_textbook_steps():
    surface = simulated_surface()
    logs = np.log(surface.rates)
    left, singular, right = np.linalg.svd(logs - logs.mean(axis=0))
    b, k = right[0] / right[0].sum(), left[:, 0] * singular[0] * right[0].sum()
    expected = np.exp(logs[-1] + np.outer(np.arange(1, 16) * np.diff(k).mean(), b))
    assert projected(surface, "lee-carter").point == pytest.approx(expected)


def test_lee_carter_s_growth_has_a_ceiling():
    rising = BELL * np.exp(0.05 * np.arange(-19, 1))[:, None]
    assert projected(surface_of(rising), "lee-carter", horizon=200, paths=100).point.max() == HIGHEST_RATE


@pytest.mark.parametrize("model", BASELINES)
def test_intervals_hold_on_random_walks(model):
    rng = np.random.default_rng(1)
    held = {"rate": [], "tfr": []}
    for number in range(150):
        steps = rng.normal(0, 0.015, (60, 1)) + rng.normal(0, 0.01, (60, len(AGES)))
        rates = BELL * np.exp(steps.cumsum(axis=0))
        surface = surface_of(rates[:50], str(number))
        measures = summarise(surface, projected(surface, model, horizon=10, paths=200), [80])
        for name, observed in (("rate", rates[50:]), ("tfr", rates[50:].sum(axis=1))):
            low, high = measures[name].limits
            held[name].append(((low <= observed) & (observed <= high)).mean())
    # Two and a half standard errors of a share of 150.
    assert [np.mean(shares) for shares in held.values()] == pytest.approx([0.8, 0.8], abs=0.08)


@pytest.mark.parametrize("model", BASELINES)
def test_a_longer_horizon_keeps_the_early_paths_and_widens(model):
    surface = simulated_surface()
    short, long = (projected(surface, model, horizon=horizon) for horizon in (17, 60))
    assert (long.paths[:17] == short.paths).all()
    low, high = summarise(surface, long, [80])["tfr"].limits
    assert (np.diff((high - low)[[0, 4, 29, 59]]) > 0).all()


@pytest.mark.parametrize("model", BASELINES)
def test_noise_does_not_lift_the_paths_tfr_above_the_point(model):
    projection = projected(simulated_surface(women=50), model, horizon=1, paths=4000)
    tfr = projection.paths[0].sum(axis=0)
    assert (tfr > projection.point.sum()).mean() == pytest.approx(0.5, abs=0.03)


@pytest.mark.parametrize("model", BASELINES)
def test_constant_rates_stay_constant(model):
    projection = projected(surface_of(np.tile(BELL, (20, 1))), model, paths=100)
    assert np.allclose(projection.paths, BELL[:, None], rtol=1e-5)


@pytest.mark.parametrize("model", BASELINES)
@pytest.mark.parametrize("women", [1, 20, None])
def test_short_sparse_series_give_finite_paths_for_200_years(model, women):
    surface = simulated_surface(years=(2000, 2009), ages=(10, 54), women=women, tfr=0.8)
    projection = projected(surface, model, horizon=200, paths=100)
    assert projection.point.min() >= 0 and projection.paths.min() >= 0
    assert projection.paths.sum(axis=1).max() < 20.01


@pytest.mark.parametrize(("model", "years"), [("freeze", 5), ("trend", 10), ("lee-carter", 10)])
def test_the_shortest_series(model, years):
    surface = simulated_surface(years=(2001, 2000 + years))
    assert projected(surface, model).paths.std(axis=2).min() > 0
    with pytest.raises(InputError, match="too short"):
        projected(surface.between(first=2002), model)
