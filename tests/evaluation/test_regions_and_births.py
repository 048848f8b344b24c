import numpy as np
import pandas as pd
import pytest

import fertcast
from fertcast.config.settings import call_settings
from fertcast.forecasting.people.counts import Counts
from simulated_country import FEMALES, RATES
from stages import revise

pytestmark = pytest.mark.filterwarnings("ignore::fertcast.DataWarning")
OPTIONS = {"total": "Whole", "paths": 100}


def backtest(rates=RATES, females=FEMALES, origins=(2005,), **options):
    scores = fertcast.backtest(rates, ["trend"], list(origins), 10, females=females, **{**OPTIONS, **options})
    return scores[scores.scope == "by population and horizon"].set_index(["population", "measure"]).sort_index()


def observed(name):
    counts = FEMALES[FEMALES.population == name].pivot(index="year", columns="age", values="females")
    rates = RATES[RATES.population == name].pivot(index="year", columns="age", values="rate")
    women = counts.rolling(2).mean()[rates.columns]
    totals = {"tfr": rates, "women": women, "births": women * rates}
    return {measure: cells.loc[2006:2015].sum(axis=1).to_numpy() for measure, cells in totals.items()}


@pytest.mark.parametrize(("name", "measure"), [("North", "tfr"), ("Whole", "births"), ("Whole", "women")])
def test_the_errors_are_those_of_the_forecast_from_that_origin(name, measure):
    births = {} if measure == "tfr" else {"females": FEMALES}
    forecasts = fertcast.forecast(RATES, "trend", 2005, 10, **OPTIONS, **births)
    rows = forecasts[(forecasts.population == name) & (forecasts.measure == measure)]
    seen, scores = observed(name)[measure], backtest().loc[name, measure]
    np.testing.assert_allclose(scores.bias, rows.groupby("year").point.sum() - seen, rtol=1e-4)
    if measure != "women":
        outside = (rows.lo80 - seen).clip(lower=0) + (seen - rows.hi80).clip(lower=0)
        np.testing.assert_allclose(scores.interval_score80, rows.hi80 - rows.lo80 + 10 * outside, rtol=1e-4)


def test_later_females_change_the_outcomes_and_not_the_forecasts():
    doubled = FEMALES.assign(females=FEMALES.females * np.where(FEMALES.year > 2005, 2, 1))
    before, after = (backtest(females=females).loc["North", "women"].bias.to_numpy() for females in (FEMALES, doubled))
    np.testing.assert_allclose((before - after)[1:], observed("North")["women"][1:])


def test_a_count_at_the_start_of_a_year_is_that_of_the_end_of_the_last():
    pd.testing.assert_frame_equal(
        backtest(females=FEMALES.assign(year=FEMALES.year + 1), females_date="start"), backtest()
    )


def test_a_young_region_is_scored_once_it_exists_and_origins_without_females_are_noted():
    rates = RATES[(RATES.population != "North") | (RATES.year >= 2004)]
    scores = fertcast.backtest(rates, ["trend"], [2000, 2005], females=FEMALES[FEMALES.year > 2001], **OPTIONS)
    counted = scores[scores.scope == "by population"].set_index(["population", "measure"]).forecasts
    assert [counted["North", "rate"], counted["South", "rate"], counted["South", "births"]] == [1, 2, 1]
    assert "South: Births are not backtested from 2000" in " ".join(scores.attrs["notes"])


def test_an_unknown_total_is_refused():
    with pytest.raises(fertcast.InputError, match="Did you mean 'Whole'"):
        backtest(total="Whol")


@pytest.mark.parametrize("options", [{"horizon": 5}, {"until": 2030, "first_year": 1995}])
def test_a_revision_compares_the_reconciled_forecasts_of_each_release(options):
    previous = RATES[RATES.year <= 2016]
    previous = previous.assign(rate=previous.rate * np.where(previous.year == 2016, 1.01, 1))
    settings = call_settings({**OPTIONS, **options}, "test")
    revision, notes = revise(previous, RATES, ["trend"], settings, Counts.of(FEMALES, settings))
    assert not notes
    moves = revision[revision.change == "forecast"]
    for column, rates in (("previous", previous), ("current", RATES)):
        both = moves.merge(
            fertcast.forecast(rates, "trend", females=FEMALES, **OPTIONS, **options),
            on=["population", "measure", "year", "age"],
        )
        assert set(both.population) == {"North", "South", "Whole"}
        np.testing.assert_allclose(both[column], both.point, rtol=1e-5)
    births = moves[moves.measure == "births"].pivot(index="year", columns="population", values="due_to_revisions")
    assert births.index[-1] == options.get("until", 2024)
    np.testing.assert_allclose(births.North + births.South, births.Whole, rtol=1e-3)


def test_regions_are_not_compared_without_their_total_in_the_previous_release():
    settings = call_settings(OPTIONS, "test")
    revision, notes = revise(RATES[RATES.population != "Whole"], RATES, ["trend"], settings)
    assert set(revision.change) == {"population added"}
    assert "previous release gives no forecast to compare: its total Whole cannot be forecast" in notes[0].message


def test_many_regions_are_backtested_on_fewer_paths_and_told_so(monkeypatch):
    few = backtest(paths=250)
    monkeypatch.setattr("fertcast.evaluation.backtest.MANY_REGIONS", 1)
    many = backtest(paths=400)
    pd.testing.assert_frame_equal(many, few)
    assert any("draws 250 paths, not 400" in note for note in many.attrs["notes"])
