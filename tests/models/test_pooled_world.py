"""pooled at any level of fertility, at any horizon and on sparse data, with the shipped coefficients."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from fertcast.models.interface import FitOptions, path_generator
from fertcast.models.pooled import MODEL, draws, spread, transition
from fertcast.models.pooled.chance import START_VARIANCE
from fertcast.models.pooled.outlook import outlook
from fertcast.rates.history import histories
from simulated import simulated_surface

BASE = simulated_surface()


def at_level(tfr, pace=0.0):
    """The simulated schedules, with a TFR that reaches this level at a steady relative pace."""
    course = tfr * np.exp(pace * (BASE.years - BASE.origin))
    return replace(BASE, rates=BASE.rates * (course / BASE.tfr)[:, None])


def project(surface, horizon=15, paths=1000, seed=0):
    rng = path_generator(seed, surface.origin, surface.population)
    return MODEL.project(surface, MODEL.fit(surface, FitOptions()), horizon, paths, rng)


def point_tfr(surface, horizon):
    return project(surface, horizon, paths=2).point.sum(axis=1)


def thinned(surface, years):
    frame = surface.to_frame()
    return next(histories(frame[frame["year"].isin(years)])).surface()[0]


def test_levels_follow_the_closed_form_below_the_settled_level():
    """There the recursion is linear: the gap shrinks geometrically, and each push is carried along with it."""
    momentum, years, keep = np.array([0.01, -0.004, 0.001]), np.arange(41)[:, None], 1 - transition.RECOVERY
    pushes = (keep**years - transition.FADING**years) / (keep - transition.FADING) @ momentum
    path = transition.levels(np.array(-0.1), momentum, 0.5, np.zeros(transition.PACE_KNOTS), 40)
    np.testing.assert_allclose(path, 0.5 - 0.6 * keep ** years[:, 0] + pushes)


def test_high_fertility_falls_ever_more_slowly_and_low_fertility_recovers_a_little():
    high, low = point_tfr(at_level(6.5, -0.01), 100), point_tfr(at_level(0.9), 100)
    falls = -np.diff(high)
    assert (falls > 0).all() and falls[-1] < falls[10] / 4 and 1.6 < high[79] < 2.6
    assert 1.2 < low[-1] < 1.7


def test_a_fall_under_way_goes_on():
    assert point_tfr(at_level(4, -0.03), 10)[-1] < point_tfr(at_level(4), 10)[-1] - 0.3


@pytest.mark.parametrize("tfr", [1.0, 1.6, 2.3, 5])
@pytest.mark.parametrize("pace", [-0.03, 0.02])
def test_there_is_no_kink_at_year_15(tfr, pace):
    ahead = outlook(MODEL.fit(at_level(tfr, pace), FitOptions()).estimates, 30)
    assert abs(np.diff((ahead.centre**2).sum(axis=1), 2))[10:].max() < 0.005
    assert abs(np.diff(ahead.centre**2, 2, axis=0))[10:].max() < 0.0005
    assert abs(np.diff(ahead.sigma, 2))[10:].max() < 0.001


def test_there_is_no_step_or_kink_at_any_level():
    forecasts = np.array([point_tfr(at_level(tfr, -0.015), 40)[[4, 14, 39]] for tfr in np.arange(1.7, 3.7, 0.04)])
    assert (np.diff(forecasts, axis=0) > -0.002).all()
    assert abs(np.diff(forecasts, 2, axis=0)).max() < 0.01


@pytest.mark.parametrize("tfr", [1.6, 6])
def test_the_limits_do_not_move_with_the_seed_but_the_paths_do(tfr):
    ends = np.array([project(at_level(tfr), 50, seed=seed).paths[-1].sum(axis=0) for seed in range(3)])
    assert np.ptp(np.quantile(ends, [0.025, 0.1, 0.9, 0.975], axis=1), axis=1).max() < 0.02
    assert abs(np.corrcoef(ends)[0, 1]) < 0.15


def test_the_tfr_s_limits_are_those_of_a_skewed_t():
    ahead, projection = outlook(MODEL.fit(BASE, FitOptions()).estimates, 15), project(BASE)
    limits = np.quantile(projection.paths.sum(axis=1), [0.1, 0.5, 0.9], axis=1) / projection.point.sum(axis=1)
    expected = np.outer(stats.t(6).ppf([0.1, 0.5, 0.9]) * [1 + draws.SKEW, 1, 1 - draws.SKEW], ahead.sigma)
    np.testing.assert_allclose(np.log(limits), expected, atol=0.003)


def test_populations_share_a_shock_of_the_learned_size():
    surface = at_level(1.5)
    names_and_seeds = (("A", 0), ("B", 0), ("B", 1))
    logs = [np.log(project(replace(surface, population=n), 5, 4000, s).paths[-1].sum(0)) for n, s in names_and_seeds]
    share = MODEL.fit(surface, FitOptions()).estimates["shared_share"][0]
    assert share > 0.15
    np.testing.assert_allclose(np.corrcoef(logs)[0, 1:], [share, 0], atol=0.07)


def test_the_tfr_and_the_mean_age_err_together_as_they_did_in_training():
    surface = at_level(1.6)
    loadings = outlook(MODEL.fit(surface, FitOptions()).estimates, 15).loadings[-1]
    projection, ages = project(surface, paths=4000), np.arange(15, 45)
    rates, centre = projection.paths[-1, :30], projection.point[-1, :30]
    on_level, on_age = (weights * np.sqrt(centre) @ loadings for weights in (1, ages - ages @ centre / centre.sum()))
    expected = on_level @ on_age / np.linalg.norm(on_level) / np.linalg.norm(on_age)
    assert abs(expected) > 0.12
    assert np.corrcoef(rates.sum(axis=0), ages @ rates / rates.sum(axis=0))[0, 1] == pytest.approx(expected, abs=0.06)


def test_chance_widens_the_tfr_s_spread_by_its_variance():
    fit, variances = MODEL.fit(BASE, FitOptions()), []
    for chance in (0, 1 / 5000):
        given = replace(fit, estimates={**fit.estimates, "chance": np.array([chance])})
        variances.append(MODEL.project(BASE, given, 1, 4000, path_generator(0, 0, "A")).paths.sum(axis=1).var())
    assert np.diff(variances)[0] == pytest.approx((1 + START_VARIANCE) * BASE.tfr[-1] / 5000, rel=0.25)


def test_all_levels_end_near_the_settled_one():
    ends = [point_tfr(at_level(tfr, pace), 200)[-1] for tfr in (1, 1.7, 5) for pace in (-0.03, 0.03)]
    assert np.ptp(ends) < 0.06 and 1.4 < np.mean(ends) < 1.7


def test_own_and_shared_errors_are_recovered():
    rng, years_ago = np.random.default_rng(0), np.repeat(np.arange(60), 400)
    own, shock, horizons = rng.normal(0, 0.4, len(years_ago)), 0.3 * (-1.0) ** years_ago, np.ones_like(years_ago)
    sigma, share = spread.split_errors(own + shock, years_ago, horizons)
    assert (sigma / spread.T_SCALE) ** 2 * (1 - share) == pytest.approx(0.16, rel=0.05)
    # Sixty years are about 30 independent shocks, and ten are five: so much less sure is the size.
    assert (sigma / spread.T_SCALE) ** 2 * share == pytest.approx(0.09 * 31 / 28, rel=0.08)
    sigma, share = spread.split_errors((own + shock)[:4000], years_ago[:4000], horizons[:4000])
    assert (sigma / spread.T_SCALE) ** 2 * share == pytest.approx(0.09 * 6 / 3, rel=0.1)


@pytest.mark.parametrize("tfr", [1.5, 5])
def test_walks_have_scale_one_and_a_longer_horizon_changes_nothing(tfr):
    errors = draws.walks(20, 10, 2001, 0.4 if tfr < 2 else 0.85, np.random.default_rng(0))
    np.testing.assert_allclose(np.median(abs(errors), axis=(1, 2)), stats.t(6).ppf(0.75), rtol=0.06)
    surface = simulated_surface(tfr=tfr, women=500)
    np.testing.assert_allclose(project(surface, 40, 101).paths[:20], project(surface, 20, 101).paths, atol=1e-6)


@pytest.mark.parametrize("tfr", [1.5, 5])
def test_sparser_data_give_wider_intervals_and_a_note(tfr):
    surface, widths = at_level(tfr, -0.015), []
    for years, note in (
        (range(2020), ""),
        (range(1999, 2020, 5), "only for 2004, 2009, 2014, 2019"),
        (range(1999, 2020, 10), "only for 1999, 2009, 2019"),
        ([2019], "only recent year is 2019"),
    ):
        sparse = thinned(surface, years)
        said = " ".join(map(str, MODEL.fit(sparse, FitOptions()).notes))
        assert note in said and ("wider" in said) == bool(note)
        widths.append(np.ptp(np.log(np.quantile(project(sparse, 5).paths[-1].sum(axis=0), [0.1, 0.9]))))
    assert (np.diff(widths) > 0).all()


def test_surveys_show_the_trend_and_a_single_year_borrows_it():
    falling, flat = (point_tfr(thinned(at_level(4, pace), [2009, 2014, 2019]), 10)[-1] for pace in (-0.03, 0))
    assert falling == pytest.approx(point_tfr(at_level(4, -0.03), 10)[-1], abs=0.15)
    assert falling < point_tfr(thinned(at_level(4), [2019]), 10)[-1] < flat


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("years", [[1950], [2019], [1960, 2019], [2018, 2019], [2009, 2019], [1990, 2017, 2019]])
@pytest.mark.parametrize("women", [None, 20])
def test_any_few_years_give_a_sound_forecast(years, women):
    surface = thinned(simulated_surface(years=(1950, 2019), women=women, tfr=3), years)
    tfr = project(surface, 80, 200).paths.sum(axis=1)
    low, high = np.quantile(tfr, [0.1, 0.9], axis=1)
    assert low[0] / 1.1 < surface.tfr[-1] < 1.1 * high[0]
    assert (high > 1.02 * low).all() and tfr.min() >= 0 and tfr.max() < 12
