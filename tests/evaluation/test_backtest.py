import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fertcast
from fertcast.config.settings import call_settings
from fertcast.errors import InputError
from fertcast.evaluation.outcomes import cell_scores
from fertcast.evaluation.scores import by_origin, combine, with_totals
from fertcast.forecasting.pipeline import forecast_populations
from fertcast.reading.reader import read_file
from simulated import simulated_rates
from stages import backtest_populations

SETTINGS = call_settings({"paths": 100}, "test")
MODELS = ["trend", "freeze"]
NAMES = ["007", "NA", "all", "overall"]


def rows_of(rates, models=MODELS, origins=(2000,), **options):
    return backtest_populations(rates, models, origins, call_settings({"paths": 100, **options}, "test"))


def backtest(*arguments, **options):
    rows, notes = rows_of(*arguments, **options)
    return with_totals(rows), notes


def total(scores, model, measure):
    """The first row over all horizons: that of all populations, if the table has one."""
    return scores[(scores.model == model) & (scores.measure == measure) & scores.horizon.isna()].iloc[0]


@pytest.fixture(scope="module")
def rates():
    table = simulated_rates(NAMES)
    return table[(table.population != "NA") | (table.year <= 2008)]


@pytest.fixture(scope="module")
def scores(rates):
    return backtest(rates, origins=[1995, 2005])[0]


def test_the_benchmark_s_first_two_rows(shared_data):
    hfd = read_file(shared_data / "hfd" / "asfrRR.txt.zip").rates
    hfd = hfd[hfd.age.between(15, 44) & (hfd.year >= 1950)]
    scores = with_totals(backtest_populations(hfd, MODELS, range(1985, 2011, 5), SETTINGS, min_years=25)[0])
    assert scores.population.nunique() == 36
    for model, rate_mae, tfr_mae in (("freeze", 10.21, 0.168), ("trend", 9.27, 0.209)):
        assert total(scores, model, "rate").forecasts == 197
        assert round(1000 * total(scores, model, "rate").mae, 2) == rate_mae
        assert round(total(scores, model, "tfr").mae, 3) == tfr_mae


@pytest.mark.parametrize("measure", ["rate", "tfr", "mean_age", "cohort_tfr"])
@pytest.mark.parametrize("options", [{}, {"tfr_floor": 0.5, "seed": 3, "outlier_threshold": 2.5}])
def test_scores_are_those_of_the_forecasts_table(measure, options):
    rates = simulated_rates(women=2000)
    forecasts = forecast_populations(
        rates, ["trend"], call_settings({"paths": 100, **options, "origin": 2008}, "test")
    )[0]
    cohorts = rates.groupby(rates.year - rates.age).rate
    observed = {
        "rate": rates.set_index(["year", "age"]).rate,
        "tfr": rates.groupby("year").rate.sum(),
        "mean_age": rates.groupby("year").apply(lambda rows: np.average(rows.age + 0.5, weights=rows.rate)),
        "cohort_tfr": cohorts.sum()[cohorts.size() == 35].rename_axis("year"),
    }[measure]
    cells = forecasts[forecasts.measure == measure].merge(observed.rename("seen").reset_index())
    error = cells.point - cells.seen
    outside = (cells.lo80 - cells.seen).clip(lower=0) + (cells.seen - cells.hi80).clip(lower=0)
    expected = {
        "n": len(cells),
        "bias": error.mean(),
        "mae": error.abs().mean(),
        "rmse": (error**2).mean() ** 0.5,
        "coverage95": 100 * cells.seen.between(cells.lo95, cells.hi95).mean(),
        "interval_score80": (cells.hi80 - cells.lo80 + 10 * outside).mean(),
    }
    row = total(backtest(rates, origins=[2008], **options)[0], "trend", measure)
    assert row[list(expected)].to_dict() == pytest.approx(expected, rel=1e-5)


def test_cohort_fertility_at_40_misses_only_the_years_after_the_origin():
    rates = simulated_rates()
    grid = rates.set_index(["year", "age"]).rate
    scores = backtest(rates)[0].query("model == 'freeze' and measure == 'cohort_tfr_40' and horizon == 2")[:1]
    assert scores.bias.item() == pytest.approx(grid[2000, 39] + grid[2000, 40] - grid[2001, 39] - grid[2002, 40])


def test_there_is_no_fertility_at_40_without_that_age():
    assert "cohort_tfr_40" not in set(backtest(simulated_rates(ages=(15, 39)))[0].measure)


@given(st.floats(-3, 3), st.floats(-3, 3), st.floats(0, 3), st.integers(1, 99))
def test_the_interval_score_is_the_scaled_sum_of_two_quantile_losses(seen, low, width, level):
    tail = (100 - level) / 200
    limits = {tail: low, 1 - tail: low + width}
    losses = sum((seen - limit) * (probability - (seen < limit)) for probability, limit in limits.items())
    scores = cell_scores(np.array([seen]), np.zeros(1), np.array([[low], [low + width]]), [level])
    assert scores[-1, 0] == pytest.approx(losses / tail, abs=1e-9)


def test_filled_and_missing_cells_are_never_scored():
    rates = simulated_rates()
    holes = rates.set_index(["year", "age"]).index.isin([(2003, 30), (1990, 28)])
    whole, holed = backtest(rates)[0], backtest(rates[~holes])[0]
    lost = {m: total(whole, "trend", m).n - total(holed, "trend", m).n for m in whole.measure.unique()}
    # The cohorts of 1962 and 1973 pass through the holes; only the first is 49 by 2015.
    assert lost == {"rate": 1, "tfr": 1, "mean_age": 1, "cohort_tfr": 1, "cohort_tfr_40": 2}


def test_a_year_without_births_has_no_mean_age():
    rates = simulated_rates()
    scores = backtest(rates.assign(rate=rates.rate.where(rates.year != 2004, 0)))[0]
    assert (total(scores, "freeze", "tfr").n, total(scores, "freeze", "mean_age").n) == (15, 14)


def test_ratios_compare_the_same_cells_with_or_without_freeze():
    rates = simulated_rates()
    both, notes = backtest(rates, origins=[1965, 1967, 2000])
    alone = backtest(rates, ["trend"], [1965, 1967, 2000])[0]
    pd.testing.assert_frame_equal(both[both.model == "trend"].reset_index(drop=True).iloc[:, :-4], alone.iloc[:, :-4])
    freeze = total(backtest(rates, ["freeze"], [2000])[0], "freeze", "rate")
    trend = total(alone, "trend", "rate")
    for score in ("mae", "rmse", "interval_score80"):
        assert trend[f"{score}_ratio"] == pytest.approx(trend[score] / freeze[score])
    assert total(both, "freeze", "rate").forecasts == 3
    [(population, model, message)] = [(note.population, note.model, note.message) for note in notes]
    assert (population, model) == ("Simland", "trend")
    assert "1965, 1967" in message and "too short" in message


@pytest.mark.parametrize(("last", "origins"), [(2019, range(1995, 2016, 5)), (2015, range(1990, 2011, 5))])
def test_default_origins(last, origins):
    rates = simulated_rates(years=(1960, last))
    pd.testing.assert_frame_equal(backtest(rates, origins=None)[0], backtest(rates, origins=origins)[0])


@pytest.mark.parametrize(
    ("years", "origins", "reason"),
    [
        ((2015, 2015), None, "add earlier years"),
        ((2013, 2019), None, "too short"),
        ((1960, 2019), [1900], "cover 1960-2019"),
        ((1960, 2019), [2019], "cover 1960-2019"),
    ],
)
def test_a_population_without_a_usable_origin_gets_a_note_for_each_model(years, origins, reason):
    scores, notes = backtest(simulated_rates(years=years), origins=origins)
    assert scores.empty
    assert [note.model for note in notes if reason in note.message] == MODELS


def test_no_origins_give_the_columns_and_no_notes(rates, scores):
    for empty, notes in (backtest(rates, origins=[]), backtest(rates[:0])):
        assert not notes
        pd.testing.assert_frame_equal(empty, scores[:0])


def test_an_unknown_model_is_refused(rates):
    with pytest.raises(InputError, match="Did you mean 'trend'"):
        fertcast.backtest(simulated_rates(), ["trnd"])


def test_batches_merge_exactly_in_any_order_and_through_files(rates, scores, tmp_path):
    batches = []
    for names in (NAMES[3:], NAMES[:1], [], NAMES[1:3]):
        rows_of(rates[rates.population.isin(names)], origins=[1995, 2005])[0].to_parquet(tmp_path / "batch")
        batches.append(pd.read_parquet(tmp_path / "batch"))
    pd.testing.assert_frame_equal(with_totals(pd.concat(batches, ignore_index=True)), scores, check_exact=True)


def test_each_origin_has_the_scores_of_a_backtest_from_it_alone(rates):
    origins = by_origin(rows_of(rates, origins=[1995, 2005])[0])
    alone = backtest(rates, origins=[2005])[0].query("scope == 'overall'")
    found = origins[origins.origin == 2005].drop(columns="origin").reset_index(drop=True)
    pd.testing.assert_frame_equal(found, alone[found.columns])


def test_each_forecast_records_the_last_year_scored(rates):
    rows = rows_of(rates, origins=[1995, 2005])[0].query("model == 'trend' and measure == 'rate' and origin > 0")
    assert rows.groupby("population").last_year.agg(list)[["007", "NA"]].tolist() == [[2010, 2019], [2008, 2008]]


def test_totals_weigh_every_cell_alike(rates, scores):
    tfr = rates.groupby(["year", "population"]).rate.sum().unstack()
    errors = pd.concat([tfr.loc[origin] - tfr.loc[origin + 1 : origin + 15] for origin in (1995, 2005)])
    errors = errors.stack().dropna()
    row = total(scores, "freeze", "tfr")
    assert (row.scope, row.forecasts, row.n) == ("overall", 8, len(errors))
    assert [row.mae, row.rmse] == pytest.approx([errors.abs().mean(), (errors**2).mean() ** 0.5])


@pytest.mark.parametrize("scope", ["by horizon", "by population", "by population and horizon"])
def test_finer_rows_combine_to_the_overall_ones(scores, scope):
    combined = combine(scores[scores.scope == scope], ["model", "measure"]).drop(columns="forecasts")
    pd.testing.assert_frame_equal(combined, scores.loc[scores.scope == "overall", combined.columns])


def test_other_levels_and_none(rates):
    assert "coverage99.5" in backtest(rates, levels=[99.5])[0]
    assert not backtest(rates, levels=[])[0].columns.str.startswith("coverage").any()


def test_projected_years_are_neither_origins_nor_outcomes():
    rates = simulated_rates()
    marked = rates.assign(projected=rates["year"] > 2008)
    with pytest.warns(fertcast.DataWarning, match="2008"):
        scores = fertcast.backtest(marked, MODELS, paths=100)
    pd.testing.assert_frame_equal(scores, fertcast.backtest(rates[rates.year <= 2008], MODELS, paths=100))


def test_first_year_and_until_are_the_same_as_cutting_the_data():
    rates, options = simulated_rates(), {"models": ["lee-carter"], "origins": [1995, 2000], "paths": 100}
    cut = fertcast.backtest(rates[rates.year.between(1980, 2013)], horizon=50, **options)
    pd.testing.assert_frame_equal(fertcast.backtest(rates, first_year=1980, until=2013, **options), cut)
    assert cut.horizon.max() == 18


def test_surveys_are_backtested_from_their_own_years_against_the_last_survey():
    rates = simulated_rates()
    surveys = rates[rates.year.isin([1993, 2003, 2014])]
    tfr = surveys.groupby("year").rate.sum()
    scores, notes = backtest(surveys, ["pooled"], origins=None)
    assert not notes
    assert scores[(scores.scope == "by horizon") & (scores.measure == "tfr")].horizon.tolist() == [10, 11]
    row = total(scores, "pooled", "tfr")
    assert row.mae_freeze == pytest.approx(tfr.diff().abs().mean())
    assert row.interval_score80 > 0
    assert np.isnan(row.interval_score80_ratio)


def test_an_early_origin_does_not_cost_an_annual_series_its_interval_ratios():
    scores, [note] = backtest(simulated_rates(years=(1988, 2019)), ["pooled"], origins=[1990, 2005])
    assert total(scores, "pooled", "tfr").interval_score80_ratio > 0
    assert "skips the origin 1990" in note.message


def test_no_default_origin_comes_before_first_year():
    scores, notes = backtest(simulated_rates(), ["freeze"], origins=None, first_year=2001)
    assert (total(scores, "freeze", "tfr").forecasts, notes) == (3, [])
