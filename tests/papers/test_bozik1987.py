from dataclasses import replace
from itertools import islice

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
import yaml

from fertcast.errors import InputError
from fertcast.papers.bozik1987 import approximation
from fertcast.papers.bozik1987.comparison import paper_models, paper_table_1, paper_tables
from fertcast.papers.bozik1987.curves import curves_table
from fertcast.papers.bozik1987.figures import draw_figures
from fertcast.papers.bozik1987.forecasting import forecast_table
from fertcast.papers.bozik1987.scorecard import paper_scorecard
from fertcast.papers.bozik1987.study import PAPER, paper_study
from fertcast.papers.scorecard import paper_file
from fertcast.papers.subject import Subject
from fertcast.papers.us_data.stand_in import load_all_women, white_stand_in
from fertcast.stats.components import Components
from simulated import simulated_surface

RECONSTRUCTED = white_stand_in(load_all_women())


def scorecard(surface, data="reconstructed"):
    return paper_scorecard(paper_tables(*paper_models(paper_study(surface))), data).set_index("cell")


@pytest.fixture(scope="module")
def all_women(shared_data):
    return load_all_women(shared_data / "mirror/heuser.dat", shared_data / "mirror/US_births_age_year.csv")


@pytest.fixture(scope="module")
def calibrated(all_women):
    return paper_study(white_stand_in(all_women))


def test_every_printed_number_has_a_row_and_every_miss_a_reason():
    card = scorecard(RECONSTRUCTED)
    assert card.index.is_unique and len(card) == 32 * 4 + 12 * 2 + 3
    assert card["computed"].notna().all()
    assert card.loc[card["verdict"] == "differs", "reason"].str.contains("stand-in|threshold").all()
    assert card["note"].str.contains("Only the size").sum() == 4


def test_the_claim_on_outliers_needs_them_in_the_printed_series_alone():
    tables = paper_tables(*paper_models(paper_study(RECONSTRUCTED)))
    for series, verdict in ((["ln TFR", "β1", "β2", "β4"], "reproduced"), (["ln TFR", "β1", "β2", "β3"], "differs")):
        tables["univariate"] = pd.DataFrame({"series": series, "term": "level shift 1950 (not adjusted)"})
        assert paper_scorecard(tables, "reconstructed")["verdict"].iloc[-1] == verdict


def test_one_changed_rate_moves_the_computed_values():
    rates = RECONSTRUCTED.rates.copy()
    rates[40, 11] *= 1.05
    before, after = scorecard(RECONSTRUCTED), scorecard(replace(RECONSTRUCTED, rates=rates))
    for cell in ("age 25, residual standard error", "age 25, ratio for 4 components", "Φ1(β4, β4)"):
        assert abs(after.loc[cell, "computed"] / before.loc[cell, "computed"] - 1) > 0.005


def test_the_estimates_do_not_depend_on_the_components_signs():
    study, signs = paper_study(RECONSTRUCTED), np.resize([-1, -1, 1], 12)
    components = Components(study.parts.components.loadings * signs, study.parts.components.scores * signs)
    flipped = replace(study, parts=replace(study.parts, components=components))
    first, second = paper_models(study)[0], paper_models(flipped)[0]
    np.testing.assert_allclose(first.var.phi, second.var.phi)
    np.testing.assert_allclose(first.loadings, second.loadings)


def test_residual_errors_without_a_war_are_those_of_least_squares():
    study = paper_study(simulated_surface(years=(1950, 1984)))
    changes = np.diff(study.parts.logs[:, 10])
    expected = sm.OLS(changes[2:], np.column_stack([changes[1:-1], changes[:-2]])).fit().scale ** 0.5
    assert approximation.residual_errors(study, [2] * len(study.ages))[10] == pytest.approx(expected)


def test_the_first_year_s_limits_are_one_standard_error_of_the_shocks():
    study = paper_study(RECONSTRUCTED)
    model = paper_models(study)[1]
    tfr, *rates = forecast_table(model, 1, study.surface).query("year == 1981").itertuples()
    shocks = model.var.residuals[:, 0] + model.var.residuals[:, 1:] @ model.loadings[11]
    assert (tfr.observed, rates[11].age) == (pytest.approx(1.723), 25)
    assert np.log(tfr.hi67 / tfr.point) == pytest.approx(model.var.sigma[0, 0] ** 0.5)
    assert np.log(rates[11].point / rates[11].lo67) == pytest.approx(np.sqrt(np.mean(shocks**2)))
    assert sum(rate.point for rate in rates) == pytest.approx(tfr.point, rel=0.02)


@pytest.mark.parametrize(("years", "ages", "missing"), [((1917, 1980), (14, 49), 0), ((1921, 1999), (16, 44), 12)])
def test_a_user_s_rates_may_cover_other_years_and_ages(years, ages, missing):
    surface = simulated_surface(years=years, ages=ages)
    assert (scorecard(surface, "original")["verdict"] == "needs-data").sum() == missing
    study = paper_study(surface)
    forecasts = forecast_table(paper_models(study)[1], 10, study.surface)
    assert forecasts["observed"].notna().any() == (years[1] > 1980)
    tables = approximation.fitted_shares(study), curves_table(study, 1980), [forecasts]
    titles = [figure.get_suptitle() for figure in draw_figures(Subject(surface, "original", "Mine."), *tables)]
    assert len(set(titles)) == len(yaml.safe_load(paper_file(PAPER, "about.yaml").read_bytes())["figures"])


def test_a_figure_keeps_nothing_of_the_one_before():
    study = paper_study(RECONSTRUCTED)
    forecasts = forecast_table(paper_models(study)[1], 10, study.surface)
    tables = approximation.fitted_shares(study), curves_table(study, 1980), [forecasts]
    for figure in islice(draw_figures(Subject(RECONSTRUCTED, "reconstructed", ""), *tables), 6, None):
        (axes,) = figure.axes
        assert (len(axes.lines), len(axes.collections), len(axes.patches)) == (2, 1, 0)
        observed, top = axes.lines[0].get_ydata(), axes.get_ylim()[1]
        assert observed.max() < top < 1.3 * observed.max()


def test_section_5_1_uses_all_years_and_the_forecasts_those_to_1980():
    rates = RECONSTRUCTED.rates.copy()
    rates[RECONSTRUCTED.years == 1983] *= 1.1
    before, after = (
        paper_tables(*paper_models(paper_study(s))) for s in (RECONSTRUCTED, replace(RECONSTRUCTED, rates=rates))
    )
    assert abs(after["estimates"]["estimate"] - before["estimates"]["estimate"])[0] > 0.1
    np.testing.assert_allclose(
        after["estimates"]["estimate_to_1980"], before["estimates"]["estimate_to_1980"], rtol=1e-5
    )
    np.testing.assert_allclose(after["forecasts"]["point"], before["forecasts"]["point"], rtol=1e-5)


def test_the_count_inside_the_limits_turns_on_the_mean_age_of_1980(calibrated):
    tables = paper_tables(*paper_models(calibrated))
    coverage, rates = tables["coverage"].set_index("shift"), tables["forecasts"].query("measure == 'rate'")
    assert coverage.loc[0, "rates_inside"] == len(rates.query("lo67 <= observed <= hi67"))
    assert coverage.loc[0.04, "mean_age_1980"] == pytest.approx(26.17)
    assert list(coverage["rates_inside"] > coverage["rates"] / 2) == [False, True, True, True]


@pytest.mark.parametrize("years", [(1921, 1975), (1970, 2000)])
def test_rates_without_the_years_before_the_origin_are_refused(years):
    with pytest.raises(InputError, match="need at least 1961-1980"):
        paper_study(simulated_surface(years=years))


def test_one_schedule_for_all_years_is_refused():
    with pytest.raises(InputError, match="vary too little"):
        paper_study(replace(RECONSTRUCTED, rates=np.outer(RECONSTRUCTED.tfr, RECONSTRUCTED.rates[0])))


def test_the_calibrated_stand_in_has_table_1_s_pattern(calibrated):
    table = paper_table_1(calibrated).dropna()
    for column in ("ratio_4", "ratio_8", "ratio_12", "residual_error"):
        ratios = table[column] / table[f"{column}_published"]
        assert ratios.median() == pytest.approx(1, abs=58**-0.5)


def test_the_calibrated_stand_in_gives_the_printed_tfr_equation(calibrated):
    table = paper_tables(*paper_models(calibrated))["estimates"].query("equation == 'ln TFR'")
    assert len(table) == 2
    assert ((table["estimate"] - table["estimate_published"]).abs() < table["standard_error_published"]).all()


def test_components_fit_1980_better_than_either_curve(calibrated):
    curves = curves_table(calibrated, 1980).set_index("age")
    errors = curves.sub(curves["observed"], axis=0).pow(2).mean()
    assert errors["components_8"] < errors["components_4"] < errors[["gamma", "double_exponential"]].min()
