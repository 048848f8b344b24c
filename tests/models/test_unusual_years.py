"""Shocks and intervention years, for every model."""

from dataclasses import replace

import numpy as np
import pytest

import fertcast
from fertcast.forecasting.model_paths import Estimation, Sampling, fit_model, project_model
from fertcast.models.registry import MODELS
from fertcast.models.shocks import shock_in_last_year
from fertcast.notes import Kind, Level
from fertcast.rates.history import histories
from simulated import simulated_surface

BASE = simulated_surface(years=(1985, 2023))
NOISE = np.exp(0.01 * np.random.default_rng(0).standard_normal(len(BASE.years)))
STEADY = replace(BASE, rates=BASE.rates * (1.6 * NOISE / BASE.tfr)[:, None])


def scaled(surface, factors):
    """The surface with the rates of some years multiplied."""
    return replace(surface, rates=surface.rates * np.array([[factors.get(year, 1)] for year in surface.years]))


def forecast(surface, model="pooled", horizon=3, **keys):
    estimation = Estimation(**keys)
    fit = fit_model(surface, model, estimation)
    return project_model(surface, model, fit, estimation, Sampling(horizon, 400)), fit.notes


def first_limits(projection, level=95):
    return np.quantile(projection.paths[0].sum(axis=0), [0.5 - level / 200, 0.5 + level / 200])


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("factor", [1.15, 0.75])
def test_a_shock_in_the_last_year(model, factor):
    surface = scaled(STEADY, {2023: factor})

    named, notes = forecast(surface, model, intervention_years=(2023,))
    assert named.point[0].sum() == pytest.approx(1.6, abs=0.05) and len(named.point) == len(named.paths) == 3
    assert [note.level for note in notes if note.kind == Kind.SHOCK] == [Level.INFO]

    searched, notes = forecast(surface, model, outlier_threshold=3.5)
    assert searched.point[0].sum() == pytest.approx(1.6, abs=0.05)
    assert [note.year for note in notes if "ln TFR" in note.message] == [2023]
    assert first_limits(searched)[0] < surface.tfr[-1] < first_limits(searched)[1]

    unnamed, notes = forecast(surface, model)
    (warning,) = [note for note in notes if note.kind == Kind.SHOCK]
    assert (warning.level, warning.year) == (Level.WARNING, 2023) and "intervention_years: [2023]" in warning.message
    assert ("monthly_births" in warning.message) == (factor < 1)
    low, high = first_limits(unnamed)
    assert low < 1.6 < high and low < unnamed.point[0].sum() < high
    np.testing.assert_allclose(forecast(surface, model, 6)[0].paths[:3], unnamed.paths, rtol=1e-4, atol=1e-7)


@pytest.mark.parametrize("model", ["pooled", "regression", "lee-carter", "trend", "freeze"])
def test_the_values_of_named_years_do_not_matter(model):
    named = (1985, 2010, 2020, 2021, 2023)
    spoiled = scaled(STEADY, dict.fromkeys(named, 0.6))
    expected, actual = (forecast(surface, model, intervention_years=named)[0] for surface in (STEADY, spoiled))
    np.testing.assert_array_equal(actual.paths, expected.paths)
    assert not np.allclose(forecast(spoiled, model)[0].point, expected.point, rtol=0.05)


def test_after_a_named_origin_the_forecast_is_that_from_the_year_before():
    named = forecast(STEADY, intervention_years=(2022, 2023))[0]
    np.testing.assert_allclose(named.point, forecast(STEADY.between(last=2021), horizon=5)[0].point[2:])


def test_a_named_survey_gives_way_to_the_one_before():
    frame = scaled(STEADY, {2023: 0.5}).to_frame()
    surveys = next(histories(frame[frame["year"].isin([2013, 2018, 2023])])).surface()[0]
    assert forecast(surveys, intervention_years=(2023,))[0].point[0].sum() == pytest.approx(1.6, abs=0.15)
    with pytest.raises(fertcast.InputError, match="every year"):
        forecast(surveys, intervention_years=(2013, 2018, 2023))


@pytest.mark.parametrize("years", [2, 5, 30])
@pytest.mark.parametrize("women", [None, 2000])
def test_nine_months_births_are_noticed_and_whole_years_are_not(years, women):
    surfaces = [simulated_surface(years=(2024 - years, 2023), women=women, seed=seed) for seed in range(40)]
    assert all(shock_in_last_year(scaled(surface, {2023: 0.75})) for surface in surfaces)
    assert sum(shock_in_last_year(surface) is not None for surface in surfaces) <= 1


def test_estimates_are_not_taken_for_a_part_of_a_year():
    estimates = replace(scaled(STEADY, {2023: 0.75}), estimated=True)
    assert "monthly_births" not in shock_in_last_year(estimates).warning().message


def test_chance_a_steady_fall_and_a_rebound_are_no_shocks():
    hamlets = [simulated_surface(women=10, seed=seed) for seed in range(100)]
    assert sum(shock_in_last_year(hamlet) is not None for hamlet in hamlets) <= 3
    assert not shock_in_last_year(scaled(STEADY, {year: 0.9 ** (year - 2015) for year in range(2015, 2024)}))
    assert not shock_in_last_year(scaled(STEADY, {2022: 0.75}))
    assert shock_in_last_year(scaled(STEADY, {2021: 0.75, 2022: 0.75, 2023: 0.75}), (2021, 2022))


def test_a_note_says_whether_the_default_war_years_were_used():
    def about_the_war(surface, model, **keys):
        return " ".join(note.message for note in forecast(surface, model, **keys)[1] if "1942-1947" in note.message)

    surface = simulated_surface(years=(1900, 1950))
    assert "estimated and removed" in about_the_war(surface, "gamma")
    assert "used as they are" in about_the_war(surface, "freeze")
    assert not about_the_war(surface, "gamma", intervention_years=())
    assert not about_the_war(simulated_surface(years=(1900, 2000)), "freeze")


@pytest.mark.parametrize(("population", "origin"), [("JPN", 1966), ("TWN", 2012)])
def test_the_year_after_the_fire_horse_and_the_dragon_is_inside_the_limits(hfd_rates, population, origin):
    history = next(histories(hfd_rates[hfd_rates["population"] == population]))
    projection, notes = forecast(history.surface(origin)[0])
    low, high = first_limits(projection)
    assert low < history.surface(origin + 1)[0].tfr[-1] < high
    assert any(note.kind == Kind.SHOCK and note.level == Level.WARNING for note in notes)
