from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import fertcast
from fertcast.config.settings import call_settings
from fertcast.errors import InputError
from fertcast.models.gamma import GammaOptions
from fertcast.models.interface import WAR_YEARS, FitOptions
from fertcast.papers.scorecard import printed_table
from fertcast.papers.subject import Subject
from fertcast.papers.thompson1989 import census, claims, curves, estimation, forecasts, gap, printed, tables
from fertcast.papers.thompson1989.comparison import compared_tables
from fertcast.papers.thompson1989.figures import ThompsonFigures
from fertcast.papers.thompson1989.results import Results
from fertcast.papers.thompson1989.scorecard import scorecard
from fertcast.papers.us_data.stand_in import load_all_women, white_stand_in
from fertcast.rates.history import only_surface
from fertcast.rates.surface import Surface

RECONSTRUCTED = white_stand_in(load_all_women())
OPTIONS = GammaOptions()


def run_steps(surface, data="reconstructed", war=WAR_YEARS, last_year=2020, seed=0):
    settings = call_settings({"intervention_years": war, "paths": 100, "seed": seed}, "test")
    fitted = curves.curve_table(surface, OPTIONS)
    adjusted, effects = estimation.remove_war(curves.log_table(surface, fitted), FitOptions(war))
    fits, estimates, _ = estimation.estimate(adjusted, OPTIONS, war)
    bias = curves.bias_table(surface, fitted, OPTIONS)
    return Results(
        Subject(surface, data, "A source."),
        surface.with_open_ages(*OPTIONS.ages),
        fitted,
        adjusted,
        effects,
        *estimation.identify(adjusted, war),
        estimates,
        curves.bias_walk_table(bias, war),
        forecasts.parameter_forecasts(adjusted, fits, last_year),
        forecasts.rate_forecasts(surface, fitted, adjusted, fits, bias, settings, last_year),
    )


def census_rates(results, seed=0, cohort=None):
    settings = census.census_settings(call_settings({"seed": seed}, "test"))
    return census.census_variant(results.subject.surface, curves.curves_of(results.curves), settings, cohort)


def score(results, seed=0):
    return scorecard(results, compared_tables(results, census_rates(results, seed), OPTIONS), OPTIONS)


@pytest.fixture(scope="module")
def calibrated(shared_data):
    everyone = load_all_women(shared_data / "mirror/heuser.dat", shared_data / "mirror/US_births_age_year.csv")
    return run_steps(white_stand_in(everyone), "calibrated")


@pytest.fixture(scope="module")
def reconstructed_card():
    return score(run_steps(RECONSTRUCTED))


@pytest.fixture(scope="module")
def calibrated_card(calibrated):
    return score(calibrated)


@pytest.mark.parametrize(("data", "settles_within"), [("calibrated", 0.06), ("reconstructed", 0.1)])
def test_all_eleven_coefficients_are_within_one_published_standard_error(request, data, settles_within):
    card = request.getfixturevalue(f"{data}_card")
    assert card.set_index("cell").loc["forecast, year 2020", "computed"] == pytest.approx(1.718, abs=settles_within)
    rows = card[card["cell"].str.fullmatch(r"Phi\d\(\d,\d\)")]
    published = printed_table("thompson1989", "estimates.csv").set_index("term").loc[rows["cell"]]
    published = published.drop(columns="model").apply(pd.to_numeric)
    errors = published["standard_error"].fillna(published["estimate"] / published["t"])
    assert len(rows) == 11
    assert (np.abs(rows["computed"].to_numpy() - published["estimate"]) <= errors).all()


def test_centred_changes_give_the_papers_order_and_first_determinant(calibrated):
    table = tables.table_1(calibrated)
    assert table["aic"].idxmin() == 1 and len(table) == 7
    changes = np.diff(estimation.adjusted_logs(calibrated.adjusted, 1984), axis=0)
    centred = (changes - changes.mean(axis=0))[6:]
    assert table["determinant"][0] == pytest.approx(1e13 * np.linalg.det(centred.T @ centred / 57))
    uncentred = 1e13 * estimation.stepwise_table(changes, 6)["determinant"][0]
    assert abs(table["determinant"][0] - 9.47) < abs(uncentred - 9.47) / 3


def test_what_went_into_the_computation_is_an_input(reconstructed_card):
    inputs = reconstructed_card.query("verdict == 'input'")
    assert inputs.query("item == 'Table 2'")["cell"].tolist() == [f"actual, year {year}" for year in range(1981, 1985)]
    assert len(inputs) == 16 and not inputs["cell"].str.fullmatch("sd_age.*1984").any()


def test_no_number_of_the_scorecard_turns_on_the_seed(reconstructed_card):
    pd.testing.assert_frame_equal(score(run_steps(RECONSTRUCTED, seed=7), seed=7), reconstructed_card)


def test_a_number_that_is_printed_twice_is_scored_once(reconstructed_card):
    places = reconstructed_card["shown_in"].str.split()
    assert places.explode().dropna().is_unique and not reconstructed_card["cell"].str.contains("tfr_model").any()
    assert (places.str.len() == 2).sum() == 15 + 1


def test_every_margin_of_the_census_spread_is_narrower_than_its_printed_range(calibrated):
    made = compared_tables(calibrated, census_rates(calibrated), OPTIONS)
    made["census-1988"]["sd_age"] = 5.52
    spread = scorecard(calibrated, made, OPTIONS).query("finding == 'Census projections: sd_age'")
    assert (spread["verdict"] == "differs").sum() == 11


def test_the_claims_state_our_choices_and_fail_where_the_paper_is_not_borne_out(calibrated_card):
    rows = calibrated_card.query("item == 'Claims'").set_index("cell")
    assert "our choice" in rows.loc["AIC picks order 1", "note"]
    assert "our choice" in rows.filter(like="|t| above 3", axis=0)["note"].item()
    for words in ("Figure 4", "outliers"):
        assert rows.filter(like=words, axis=0)["verdict"].item() == "differs"


def test_the_claim_on_outliers_holds_if_only_t_and_m_have_them(calibrated):
    adjusted = calibrated.adjusted.copy()
    adjusted.loc[adjusted["year"] >= 1960, "T"] += 0.2
    adjusted.loc[adjusted["year"] >= 1935, "M"] += 0.02
    assert list(claims.about_estimates(replace(calibrated, adjusted=adjusted), OPTIONS))[-1][1]


def test_the_gap_to_the_printed_tfr_lies_in_phi(calibrated):
    split = gap.forecast_gap(calibrated, True).set_index(["measure", "year"])
    tfr, spread = split.loc["tfr", 2020], split.loc["sd_age", 2020]
    assert tfr["forecast"] + tfr["gap"] == pytest.approx(1.718)
    assert tfr["with_printed_phi"] == pytest.approx(1.718, abs=0.01)
    assert spread["at_origin"] == pytest.approx(5.52 - calibrated.surface.sd_age[-1])
    assert abs(spread["from_phi"]) < 0.01 < spread["rest"]


def test_no_part_of_the_gap_lies_in_phi_if_the_printed_one_is_ours(calibrated, monkeypatch):
    ours = estimation.estimate(calibrated.adjusted, OPTIONS, WAR_YEARS)[0][1984]
    monkeypatch.setattr(gap, "printed_var", lambda: (ours.phi, ours.sigma))
    np.testing.assert_allclose(gap.forecast_gap(calibrated, True)["from_phi"], 0, atol=1e-8)


def test_table_2_is_within_0_005_of_the_print(calibrated):
    np.testing.assert_allclose(tables.table_2(calibrated)["forecast"], [1.715, 1.720, 1.725, 1.720], atol=0.005)


def test_the_census_variant_meets_its_inputs_and_holds_the_oldest_ages(calibrated):
    variant = census_rates(calibrated)
    for name, tfr in (("low", 1.5), ("middle", 1.8), ("high", 2.2)):
        series = only_surface(variant[variant["series"] == name].assign(population=name))
        np.testing.assert_allclose(series.tfr[[0, 1, -1]], [1.746, 1.747, tfr])
        np.testing.assert_allclose([series.mean_age[-1], series.sd_age[-1]], [26.92, 5.54])
        np.testing.assert_allclose(series.rates[:, -6:] - calibrated.surface.rates[-1, -6:], 0, atol=1e-15)
    excess = np.log(variant.groupby(["year", "series"])["rate"].sum().loc[1987] - 1)
    assert excess["high"] - excess["middle"] == pytest.approx(excess["middle"] - excess["low"])
    assert excess["high"] - excess["middle"] == pytest.approx(np.log(0.780 / 0.749), abs=0.01)


def test_the_census_variant_starts_from_the_observed_pattern_and_ends_with_the_cohort_of_1976(calibrated):
    variant = census_rates(calibrated)
    pd.testing.assert_frame_equal(variant, census_rates(calibrated, cohort=1976))
    first, last = variant.query("series == 'middle' and year == 1985")["rate"], calibrated.surface.rates[-1]
    assert np.abs(first / first.sum() - last / last.sum()).max() < calibrated.walks["last_bias"].abs().max() / 4


def test_the_claims_about_forecasts_hold_and_fail_when_the_data_say_otherwise(calibrated):
    assert all(holds for _, holds, _ in claims.about_forecasts(calibrated))
    fitted = calibrated.curves
    falling = fitted.assign(mean_age=fitted["mean_age"] - 0.3 * (fitted["year"] - 1980), sd_age=9.0)
    assert [holds for _, holds, _ in claims.about_forecasts(replace(calibrated, curves=falling))] == [0, 1, 0, 0]


def test_a_later_ultimate_cohort_brings_the_high_series_close(calibrated):
    table = printed_table("thompson1989", "table-4.csv").iloc[3:].astype(float)
    gaps = []
    for cohort in (None, 1985):
        high = census_rates(calibrated, cohort=cohort).query("series == 'high'").groupby("year")["rate"].sum()
        gaps.append(np.abs(high.loc[table["year"].astype(int)].to_numpy() - table["census_high"]).max())
    assert gaps[1] < 0.02 < 0.08 < gaps[0]


def test_each_age_reaches_the_ultimate_rate_with_the_ultimate_cohort():
    modelled = Surface("", np.array([1990]), np.array([14, 24, 34]), np.zeros((1, 3)))
    blended = census.to_ultimate_cohort(modelled, np.ones(3), 1976, 2020)
    assert blended.years[(blended.rates == 1).argmax(axis=0)].tolist() == [1991, 2000, 2010]
    np.testing.assert_allclose(blended.between(1995, 1995).rates[0], [1, 0.5, 0.25])


def test_the_transfer_form_passes_a_preliminary_level_on_to_the_shape():
    shocks = np.random.default_rng(1).normal(size=(400, 3)) * [0.03, 0.001, 0.001]
    logs = np.cumsum(shocks @ np.array([[1, 0.5, 1], [0, 1, 2], [0, 0, 1]]), axis=0)
    equations = estimation.fit_transfer_form(logs, (0, 0, 0))
    future, errors = census.transfer_forecasts(logs, equations, logs[-1:, 0] + 0.1, 3)
    np.testing.assert_allclose(future - logs[-1], [[0.1, 0.05, 0.1]] * 3, atol=0.002)
    np.testing.assert_allclose(errors, 0.03 * np.sqrt([0, 1, 2]), rtol=0.1)


def test_the_printed_estimates_give_the_limits_of_table_4():
    limits = printed.limits_around_printed_forecasts()
    assert len(limits) == 14
    for side in ("lower", "upper"):
        np.testing.assert_allclose(limits[side], limits[f"{side}_published"].astype(float), atol=0.01)


def test_the_printed_tables_agree_with_themselves():
    second, third, fourth = (printed_table("thompson1989", f"table-{number}.csv") for number in (2, 3, 4))
    second = second.astype(float)
    np.testing.assert_allclose(100 * (second["forecast"] / second["actual"] - 1), second["percent_error"], atol=0.005)
    assert list(third["tfr_model"]) == list(fourth["forecast"])
    assert list(third["tfr_census"]) == list(fourth["census_middle"])


def test_bias_adjustment_gains_most_in_the_first_years_and_the_biases_look_like_walks(calibrated):
    gains = tables.bias_gains(calibrated).set_index("year")
    assert gains["percent_gain"].is_monotonic_decreasing and gains.loc[1984, "percent_gain"] > 0
    forecast = calibrated.forecast(1980, "rate").loc[1982, "point"]
    error = np.abs(forecast - calibrated.surface.between(1982, 1982).rates[0]).mean()
    assert gains.loc[1982, "error_adjusted"] == pytest.approx(1000 * error)
    assert calibrated.walks["level_acf1"].median() > 0.8 > 0.4 > calibrated.walks["change_acf1"].abs().median()


@pytest.mark.parametrize("war", [WAR_YEARS, (), (1965, 1966)])
def test_the_stages_and_the_python_function_agree(war):
    results = run_steps(RECONSTRUCTED, war=war)
    for origin in (1980, 1984):
        frame = fertcast.forecast(
            RECONSTRUCTED.to_frame(), "gamma", origin, 2020 - origin, [67], intervention_years=war
        )
        direct, columns = replace(results, forecasts=frame), ["point", "lo67", "hi67"]
        pd.testing.assert_frame_equal(results.forecast(origin, "tfr")[columns], direct.forecast(origin, "tfr")[columns])
        rates = direct.forecast(origin, "rate")
        grouped = rates.groupby(["year", rates["age"].clip(upper=45)])["point"].sum()
        np.testing.assert_allclose(results.forecast(origin, "rate")["point"], grouped)


def test_changing_one_rate_moves_the_computed_values_and_nothing_else(reconstructed_card):
    rates = RECONSTRUCTED.rates.copy()
    rates[58, 10] *= 1.05
    before, after = reconstructed_card, score(run_steps(replace(RECONSTRUCTED, rates=rates)))
    pd.testing.assert_frame_equal(before[["cell", "published", "tolerance"]], after[["cell", "published", "tolerance"]])
    moved = before["computed"] != after["computed"]
    assert moved[before["item"].isin(["Table 1", "Equation 3.1", "Equation 3.3"])].all()
    assert not moved[before["data"] == "printed-parameters"].any()


@pytest.mark.parametrize(("country", "first", "effects"), [("FIN", None, 17), ("FRATNP", None, 0), ("JPN", 1999, 0)])
def test_the_steps_take_their_years_and_names_from_the_data(hfd_rates, country, first, effects):
    """Finland starts in 1939, too late for the TFR's effect of 1942, and France in 1946. Japan has the fewest years."""
    surface = only_surface(hfd_rates[hfd_rates["population"] == country]).between(first, 2022)
    last = surface.origin
    results = run_steps(surface, "original", last_year=last + 15)
    made = {name: make(results) for name, make in tables.TABLES.items()}
    assert made["estimates"]["term"].str.contains("effect of").sum() == effects
    assert made["table-1"].iloc[1:].notna().all(axis=None) and (made["table-1"]["chi_square"][1:] > 0).all()
    assert made["table-2"]["year"].tolist() == list(range(last - 3, last + 1))
    assert made["table-4"]["year"].iloc[[0, -1]].tolist() == [last, last + 15]
    figures = ThompsonFigures(results, list(WAR_YEARS)).draw()
    assert len(figures) == 9 and all(figure.get_suptitle().startswith(country) for figure in figures.values())
    assert f"from {last - 4}" in figures["figure-9"].get_suptitle()


def test_one_fixed_age_pattern_is_refused():
    fixed = replace(RECONSTRUCTED, rates=np.outer(RECONSTRUCTED.tfr / 1.71, RECONSTRUCTED.rates[-1]))
    with pytest.raises(InputError, match="ln mean age is the same in every year of 1921-1980"):
        run_steps(fixed)


def test_a_damped_forecast_says_so_under_its_figure():
    speeding = np.exp(-1e-4 * 1.15 ** np.arange(64)) / RECONSTRUCTED.tfr
    results = run_steps(replace(RECONSTRUCTED, rates=RECONSTRUCTED.rates * speeding[:, None]), last_year=1990)
    figure = ThompsonFigures(results, []).parameter_forecast(7, "tfr", "", "")
    assert "explosive" in figure.get_supxlabel()
