"""The pooled model with the shipped coefficients, on simulated rates."""

import json
import shutil
from dataclasses import asdict, replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fertcast
from fertcast.config.schema import defaults, schema_of
from fertcast.forecasting.model_paths import Estimation, Sampling, fit_model, project_model
from fertcast.models.pooled.coefficients import SHIPPED, LowFertility, cutoffs
from fertcast.models.pooled.curves import moved
from fertcast.models.pooled.forecaster import Options
from fertcast.models.pooled.recent import WINDOW, Recent, chance_variance
from simulated import simulated_surface


def at_ages(surface, first, last):
    keep = (surface.ages >= first) & (surface.ages <= last)
    return replace(surface, ages=surface.ages[keep], rates=surface.rates[:, keep])


def forecast(surface, horizon=15, paths=500, folder=None):
    estimation = Estimation(sections={"pooled": Options(folder)})
    fit = fit_model(surface, "pooled", estimation)
    projection = project_model(surface, "pooled", fit, estimation, Sampling(horizon, paths))
    return replace(projection, notes=[note.message for note in fit.notes + projection.notes])


def window(**options):
    return simulated_surface(ages=(15, 44), **options).rates[-WINDOW:]


def test_the_options_have_the_schema_s_defaults():
    assert asdict(Options()) == defaults(schema_of("dataset"))["pooled"]


@pytest.mark.parametrize("women", [50, 500, 5000])
def test_the_number_of_women_is_recovered_from_the_noise(women):
    estimates = [chance_variance(window(women=women, seed=seed)) for seed in range(30)]
    assert 1 / np.mean(estimates) == pytest.approx(women, rel=0.2)


def test_a_known_number_of_women_replaces_the_estimate():
    smooth = simulated_surface()
    counted = replace(smooth, women_per_age=200)
    assert fit_model(counted, "pooled", Estimation()).estimates["chance"] == 1 / 200
    spread, counted_spread = (forecast(surface).paths[0].sum(axis=0).std() for surface in (smooth, counted))
    assert counted_spread**2 > spread**2 + smooth.tfr[-1] / 200


def test_the_filter_nears_the_true_rates_and_keeps_the_births():
    truth = window()
    noisy = np.random.default_rng(0).poisson(truth * 200, (50, *truth.shape)) / 200
    filtered = Recent.from_rates(noisy).roots ** 2
    assert np.abs(filtered - truth)[:, -1].mean() < 0.6 * np.abs(noisy - truth)[:, -1].mean()
    np.testing.assert_allclose(filtered.sum(axis=(1, 2)), noisy.sum(axis=(1, 2)))
    np.testing.assert_allclose(Recent.from_rates(truth).last ** 2, truth[-1], atol=0.002)


@given(st.floats(1e-3, 1), st.floats(-5, 5), st.floats(1e-3, 1))
def test_a_change_is_added_unless_it_would_take_a_rate_near_zero(root, change, more):
    result, larger = moved(np.array(root), np.array([change, change + more]))
    assert 0 < result < larger
    if change > -root / 2:
        assert result == pytest.approx(root + change)


def test_without_a_plateau_only_the_last_15_years_matter():
    surface = simulated_surface()
    np.testing.assert_array_equal(forecast(surface.between(2005)).paths, forecast(surface).paths)


@pytest.mark.parametrize("ages", [(10, 54), (12, 55), (15, 49), (14, 45)])
def test_the_age_range_leaves_the_main_ages_alone(ages):
    surface = at_ages(simulated_surface(ages=(10, 55)), *ages)
    point, main = forecast(surface).point, (surface.ages >= 15) & (surface.ages <= 44)
    np.testing.assert_allclose(point[:, main], forecast(at_ages(surface, 15, 44)).point)
    np.testing.assert_allclose(point[0, ~main], surface.rates[-1, ~main], rtol=0.25, atol=1e-5)


def test_absent_main_ages_are_noted_and_matter_little():
    surface = simulated_surface(ages=(15, 44))
    narrow = forecast(at_ages(surface, 17, 42))
    assert "no rates at ages 15-16, 43-44" in narrow.notes[0]
    np.testing.assert_allclose(narrow.point, forecast(surface).point[:, 2:-2], atol=0.002)
    with pytest.raises(fertcast.InputError, match="at least 10 of the ages 15-44"):
        forecast(simulated_surface(ages=(40, 55)))


@pytest.mark.parametrize("women", [None, 300])
def test_paths_stay_plausible_and_spread_for_50_years(women):
    projection = forecast(simulated_surface(women=women), horizon=50, paths=2000)
    low, middle, high = np.quantile(projection.paths.sum(axis=1), [0.025, 0.5, 0.975], axis=1)
    assert (np.diff((high - low)[[0, 4, 9, 14, 29, 49]]) > 0).all()
    assert low.min() > 0.7 and high.max() < 3.2
    np.testing.assert_allclose(middle, projection.point.sum(axis=1), rtol=0.06)


def test_paths_are_whole_so_that_a_high_year_is_followed_by_one():
    tfr = forecast(simulated_surface()).paths.sum(axis=1)
    correlation = np.corrcoef(tfr)
    assert correlation[13, 14] > 0.9 and 0 < correlation[0, 14] < 0.5


def test_a_small_population_s_paths_have_its_chance_variation():
    surface = simulated_surface(women=200)
    paths = forecast(surface).paths
    assert 1 / chance_variance(paths[:, :30].transpose(2, 0, 1)).mean() == pytest.approx(200, rel=0.35)


@pytest.mark.parametrize(
    ("options", "note"),
    [
        ({"tfr": 11}, "outside the range that pooled was trained on"),
        ({"tfr": 0.3}, "outside the range that pooled was trained on"),
        ({"tfr": 0.9}, "few TFRs below 1.1"),
        ({"women": 100}, "women at each age"),
        ({"years": (1900, 1950)}, "the last rates are held"),
        ({"years": (1920, 1970)}, "baby boom"),
        ({"years": (2000, 2040)}, "learned from the years up to 2023"),
    ],
)
def test_notes_say_where_it_is_untested(options, note):
    assert not forecast(simulated_surface()).notes
    assert note in " ".join(forecast(simulated_surface(**options)).notes)


def test_an_origin_takes_the_latest_cutoff_that_is_not_after_it(tmp_path):
    for year in (1990, 2000):
        shutil.copy(SHIPPED / f"{year}.json", tmp_path)
        shutil.copy(SHIPPED / f"world-{year}.json", tmp_path)
    for name in ("2001.json", "world-2001.json"):
        (tmp_path / name).write_text("never read")
    surface = simulated_surface(tfr=2.5)
    at_2000 = surface.between(last=2000)
    np.testing.assert_array_equal(forecast(at_2000, folder=tmp_path).paths, forecast(at_2000).paths)
    at_1999, as_1990 = (replace(at_2000, years=at_2000.years - back) for back in (1, 10))
    np.testing.assert_array_equal(forecast(at_1999, folder=tmp_path).point, forecast(as_1990).point)
    assert not np.allclose(forecast(at_1999).point, forecast(as_1990).point)


def test_an_origin_before_the_first_cutoff_borrows_nothing(tmp_path):
    first = cutoffs(SHIPPED, LowFertility)[0]
    (tmp_path / f"{first}.json").write_text("never read")
    surface = simulated_surface(years=(1920, first - 1))
    projection = forecast(surface)
    np.testing.assert_array_equal(forecast(surface, folder=tmp_path).paths, projection.paths)
    np.testing.assert_allclose(projection.point, np.tile(surface.rates[-1], (15, 1)), atol=0.002)


@pytest.mark.parametrize(
    ("damage", "reason"),
    [
        (lambda content: {**content, "format": 2}, "it has format 2"),
        (lambda content: {**content, "cutoff": 2020}, "its cut-off is 2020"),
        (lambda content: {**content, "features": content["features"][::-1]}, "other features"),
        (lambda content: {**content, "effects": content["effects"][1:]}, "effects is damaged"),
        (lambda content: {**content, "tfr_range": [1, None]}, "tfr_range is damaged"),
        (lambda content: {}, "it lacks 'format'"),
        (lambda content: [], "cannot be read"),
    ],
)
def test_damaged_coefficients_are_refused(tmp_path, damage, reason):
    content = json.loads((SHIPPED / "2019.json").read_text())
    (tmp_path / "2019.json").write_text(json.dumps(damage(content)))
    with pytest.raises(fertcast.InputError, match=reason) as refusal:
        forecast(simulated_surface(), folder=tmp_path)
    assert "2019.json" in str(refusal.value) and "train_pooled" in str(refusal.value)


def test_a_damaged_world_part_is_refused_and_an_absent_one_is_noted(tmp_path):
    shutil.copy(SHIPPED / "2019.json", tmp_path)
    alone = forecast(simulated_surface(tfr=6), horizon=80, folder=tmp_path)
    assert "no part for the world" in " ".join(alone.notes)
    np.testing.assert_allclose(alone.point[-1], alone.point[-20], rtol=1e-3)
    shutil.copy(SHIPPED / "2019.json", tmp_path / "world-2019.json")
    with pytest.raises(fertcast.InputError, match=r"world-2019\.json .*other features"):
        forecast(simulated_surface(), folder=tmp_path)


def test_a_folder_without_coefficients_is_refused(tmp_path):
    with pytest.raises(fertcast.InputError, match="holds no coefficients"):
        fertcast.forecast(simulated_surface().to_frame(), pooled={"coefficients": str(tmp_path / "absent")})
