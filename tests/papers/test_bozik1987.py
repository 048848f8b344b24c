from dataclasses import replace

import numpy as np
import pytest
import statsmodels.api as sm
import yaml

from fertcast.errors import InputError
from fertcast.papers.bozik1987 import approximation, forecasting
from fertcast.papers.bozik1987 import scorecard as comparison
from fertcast.papers.bozik1987.curves import curves_table
from fertcast.papers.bozik1987.figures import draw_figures
from fertcast.papers.bozik1987.study import PAPER, prepare
from fertcast.papers.scorecard import paper_file
from fertcast.papers.us_data import united_states
from fertcast.stats.components import Components
from simulated import simulated_surface

RECONSTRUCTED = united_states.white_stand_in(united_states.interpolated_schedules())


def scorecard(surface, data="reconstructed"):
    study = prepare(surface)
    estimates = forecasting.estimates_table(forecasting.fit_series(study))
    return comparison.scorecard(approximation.table_1(study), estimates, data).set_index("cell")


@pytest.fixture(scope="module")
def all_women(shared_data):
    return united_states.all_women(shared_data / "mirror" / "heuser.dat")


@pytest.fixture(scope="module")
def calibrated(all_women):
    return prepare(united_states.white_stand_in(all_women))


def test_every_printed_number_has_a_row_and_every_miss_a_reason():
    card = scorecard(RECONSTRUCTED)
    assert card.index.is_unique and len(card) == 32 * 4 + 12 * 2
    assert card["computed"].notna().all()
    assert card.loc[card["verdict"] == "differs", "note"].str.contains("stand-in").all()
    assert card["note"].str.contains("Only the size").sum() == 4


def test_one_changed_rate_moves_the_computed_values():
    rates = RECONSTRUCTED.rates.copy()
    rates[40, 11] *= 1.05
    before, after = scorecard(RECONSTRUCTED), scorecard(replace(RECONSTRUCTED, rates=rates))
    for cell in ("age 25, residual standard error", "age 25, ratio for 4 components", "Φ1(β4, β4)"):
        assert abs(after.loc[cell, "computed"] / before.loc[cell, "computed"] - 1) > 0.005


def test_the_estimates_do_not_depend_on_the_components_signs():
    study, signs = prepare(RECONSTRUCTED), np.resize([-1, -1, 1], 12)
    components = Components(study.parts.components.loadings * signs, study.parts.components.scores * signs)
    flipped = replace(study, parts=replace(study.parts, components=components))
    first, second = forecasting.fit_series(study), forecasting.fit_series(flipped)
    np.testing.assert_allclose(first.var.phi, second.var.phi)
    np.testing.assert_allclose(first.loadings, second.loadings)


def test_residual_errors_without_a_war_are_those_of_least_squares():
    study = prepare(simulated_surface(years=(1950, 1984)))
    changes = np.diff(study.parts.logs[:, 10])
    expected = sm.OLS(changes[2:], np.column_stack([changes[1:-1], changes[:-2]])).fit().scale ** 0.5
    assert approximation.residual_errors(study, [2] * len(study.ages))[10] == pytest.approx(expected)


def test_the_first_year_s_limits_are_one_standard_error_of_the_shocks():
    study = prepare(RECONSTRUCTED)
    model = forecasting.fit_series(study)
    tfr, *rates = forecasting.forecast_table(study, model).query("year == 1981").itertuples()
    shocks = model.var.residuals[:, 0] + model.var.residuals[:, 1:] @ model.loadings[11]
    assert (tfr.observed, rates[11].age) == (pytest.approx(1.723), 25)
    assert np.log(tfr.hi67 / tfr.point) == pytest.approx(model.var.sigma[0, 0] ** 0.5)
    assert np.log(rates[11].point / rates[11].lo67) == pytest.approx(np.sqrt(np.mean(shocks**2)))
    assert sum(rate.point for rate in rates) == pytest.approx(tfr.point, rel=0.02)


@pytest.mark.parametrize(("years", "ages", "missing"), [((1917, 1980), (14, 49), 0), ((1921, 1999), (16, 44), 12)])
def test_a_user_s_rates_may_cover_other_years_and_ages(years, ages, missing):
    surface = simulated_surface(years=years, ages=ages)
    assert (scorecard(surface, "original")["verdict"] == "needs-data").sum() == missing
    study = prepare(surface)
    forecasts = forecasting.forecast_table(study, forecasting.fit_series(study))
    assert forecasts["observed"].notna().any() == (years[1] > 1980)
    figures = draw_figures(surface, approximation.fitted_shares(study), curves_table(study), forecasts, "original")
    assert list(figures) == list(yaml.safe_load(paper_file(PAPER, "about.yaml").read_bytes())["figures"])


@pytest.mark.parametrize("years", [(1921, 1975), (1970, 2000)])
def test_rates_without_the_years_before_the_origin_are_refused(years):
    with pytest.raises(InputError, match="need at least 1961-1980"):
        prepare(simulated_surface(years=years))


def test_one_schedule_for_all_years_is_refused():
    with pytest.raises(InputError, match="vary too little"):
        prepare(replace(RECONSTRUCTED, rates=np.outer(RECONSTRUCTED.tfr, RECONSTRUCTED.rates[0])))


def test_the_calibrated_stand_in_has_table_1_s_pattern(calibrated):
    table = approximation.table_1(calibrated).dropna()
    for column in ("ratio_4", "ratio_8", "ratio_12", "residual_error"):
        ratios = table[column] / table[f"{column}_published"]
        assert ratios.median() == pytest.approx(1, abs=58**-0.5)


def test_the_calibrated_stand_in_gives_the_printed_tfr_equation(calibrated):
    table = forecasting.estimates_table(forecasting.fit_series(calibrated)).query("equation == 'ln TFR'")
    assert len(table) == 2
    assert ((table["estimate"] - table["estimate_published"]).abs() < table["standard_error_published"]).all()


def test_components_fit_1980_better_than_either_curve(calibrated):
    curves = curves_table(calibrated).set_index("age")
    errors = curves.sub(curves["observed"], axis=0).pow(2).mean()
    assert errors["components_8"] < errors["components_4"] < errors[["gamma", "double_exponential"]].min()
