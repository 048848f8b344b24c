from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import fertcast
from fertcast.config.settings import call_settings
from fertcast.models.gamma import GammaOptions
from fertcast.models.interface import WAR_YEARS, FitOptions
from fertcast.papers.scorecard import printed_table
from fertcast.papers.thompson1989 import curves, estimation, forecasts, printed, tables
from fertcast.papers.thompson1989 import scorecard as score
from fertcast.papers.us_data import united_states

RECONSTRUCTED = united_states.white_stand_in(united_states.interpolated_schedules())


def reproduce(surface, data="reconstructed", war=WAR_YEARS):
    options, settings = GammaOptions(), call_settings({"intervention_years": war, "paths": 200}, "test")
    fitted = curves.curve_table(surface, options)
    adjusted, effects = estimation.remove_war(curves.log_table(surface, fitted), FitOptions(war))
    fits, estimates, _ = estimation.estimate(adjusted, options, war)
    bias = curves.bias_table(surface, fitted, options)
    results = tables.Results(
        surface.with_open_ages(*options.ages),
        fitted,
        estimation.identify(adjusted, war)[0],
        pd.concat([effects, estimates]),
        forecasts.parameter_forecasts(adjusted, fits),
        forecasts.rate_forecasts(surface, fitted, adjusted, fits, bias, settings),
        forecasts.census_forecasts(surface, settings),
    )
    made = {name: make(results, data) for name, make in tables.TABLES.items()}
    return results, score.scorecard(results, made, data)


@pytest.fixture(scope="module")
def calibrated(shared_data):
    return united_states.white_stand_in(united_states.all_women(shared_data / "mirror/heuser.dat"))


def test_all_eleven_coefficients_are_within_one_published_standard_error(calibrated):
    card = reproduce(calibrated, "calibrated")[1]
    rows = card[card["cell"].str.fullmatch(r"Phi\d\(\d,\d\)")]
    published = printed_table("thompson1989", "estimates.csv").set_index("term").loc[rows["cell"]]
    published = published.drop(columns="model").apply(pd.to_numeric)
    errors = published["standard_error"].fillna(published["estimate"] / published["t"])
    assert len(rows) == 11
    assert (np.abs(rows["computed"].to_numpy() - published["estimate"]) <= errors).all()


def test_of_table_2_only_the_actual_values_are_called_inputs():
    rows = reproduce(RECONSTRUCTED)[1].query("item == 'Table 2'")
    inputs = rows.loc[rows["note"].str.contains("An input"), "cell"]
    assert inputs.tolist() == [f"actual, year {year}" for year in range(1981, 1985)]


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


def test_bias_adjustment_improves_the_first_years_and_the_biases_look_like_walks(calibrated):
    results = reproduce(calibrated, "calibrated")[0]
    observed = results.surface.between(1982, 1982).rates[0]
    adjusted, plain = (
        np.abs(forecasts.series_of(results.forecasts, model, 1980, "rate").loc[1982, "point"] - observed).mean()
        for model in ("gamma", forecasts.UNADJUSTED)
    )
    assert adjusted < plain
    walks = curves.bias_walk_table(curves.bias_table(calibrated, results.curves, GammaOptions()), list(WAR_YEARS))
    assert walks["level_acf1"].median() > 0.8 > 0.4 > walks["change_acf1"].abs().median()


@pytest.mark.parametrize("war", [WAR_YEARS, (), (1965, 1966)])
@pytest.mark.parametrize("origin", estimation.ORIGINS)
def test_the_stages_and_the_python_function_agree(origin, war):
    results = reproduce(RECONSTRUCTED, war=war)[0]
    direct = fertcast.forecast(RECONSTRUCTED.to_frame(), "gamma", origin, 2020 - origin, [67], intervention_years=war)
    staged = forecasts.series_of(results.forecasts, "gamma", origin, "tfr")
    expected = forecasts.series_of(direct, "gamma", origin, "tfr")
    pd.testing.assert_frame_equal(staged[["point", "lo67", "hi67"]], expected[["point", "lo67", "hi67"]])
    rates = forecasts.series_of(direct, "gamma", origin, "rate")
    grouped = rates.groupby(["year", rates["age"].clip(upper=45)])["point"].sum()
    np.testing.assert_allclose(forecasts.series_of(results.forecasts, "gamma", origin, "rate")["point"], grouped)


def test_changing_one_rate_moves_the_computed_values_and_nothing_else():
    rates = RECONSTRUCTED.rates.copy()
    rates[58, 10] *= 1.05
    before, after = reproduce(RECONSTRUCTED)[1], reproduce(replace(RECONSTRUCTED, rates=rates))[1]
    pd.testing.assert_frame_equal(before[["cell", "published", "tolerance"]], after[["cell", "published", "tolerance"]])
    moved = before["computed"] != after["computed"]
    assert moved[before["item"].isin(["Table 1", "Equation 3.1", "Equation 3.3"])].all()
    assert not moved[before["data"] == "printed-parameters"].any()
