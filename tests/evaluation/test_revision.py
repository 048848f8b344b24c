from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from fertcast.config.settings import call_settings
from fertcast.evaluation.revision import COLUMNS
from fertcast.forecasting.pipeline import forecast_populations
from fertcast.reading.reader import read_file
from simulated import simulated_rates
from stages import revise

SETTINGS = call_settings({"paths": 100, "horizon": 6}, "test")
MODELS = ["trend", "freeze"]
RATES = simulated_rates()
EARLIER = RATES[RATES.year <= 2016]


def at(rates, year, age):
    return (rates.year == year) & (rates.age == age)


def raised(rates, year, age, by=0.01):
    return rates.assign(rate=rates.rate + by * at(rates, year, age))


def moves(revision, model=None, measure=None):
    rows = revision[revision.change == "forecast"]
    return rows[(rows.model == model) & (rows.measure == measure)] if model else rows


def test_the_two_usa_releases(shared_data):
    old, new = (read_file(shared_data / "hfd" / f"USAasfrRR-{year}.txt").rates for year in (2022, 2025))
    revision, notes = revise(old, new, MODELS, SETTINGS)
    assert not notes
    assert revision.change.value_counts().drop("forecast").to_dict() == {"added": 3 * 44, "revised": 25, "outcome": 6}
    assert revision[revision.change == "added"].year.nunique() == 3
    rows = moves(revision)
    assert np.allclose(rows.due_to_revisions + rows.due_to_new_years, rows.difference, rtol=0, atol=1e-14)
    before, after = (rates.groupby("year").rate.sum() for rates in (old, new))
    tfr = moves(revision, "freeze", "tfr")
    assert tfr.due_to_revisions.tolist() == pytest.approx([after.iloc[-4] - before.iloc[-1]] * 6)
    assert tfr.due_to_new_years.tolist() == pytest.approx([after.iloc[-1] - after.iloc[-4]] * 6)


def test_changed_cells_are_listed_with_both_values():
    previous = RATES[~at(RATES, 1970, 20)]
    current = raised(RATES[~at(RATES, 1980, 25)], 1990, 30)
    cells = revise(previous, current, MODELS, SETTINGS)[0].query("change != 'forecast'")
    assert cells[["change", "year", "age"]].to_numpy().tolist() == [
        ["added", 1970, 20],
        ["removed", 1980, 25],
        ["revised", 1990, 30],
    ]
    assert cells.previous.isna().tolist() == [True, False, False]
    assert cells.current.isna().tolist() == [False, True, False]
    assert cells.difference.iloc[-1] == pytest.approx(0.01)


def test_the_split_in_closed_form():
    revision = revise(EARLIER, raised(RATES, 2016, 30), MODELS, SETTINGS)[0]
    tfr = RATES.groupby("year").rate.sum()
    freeze, trend = moves(revision, "freeze", "tfr"), moves(revision, "trend", "tfr")
    assert freeze.year.tolist() == list(range(2020, 2026))
    assert (set(freeze.previous_origin), set(freeze.origin)) == ({2016}, {2019})
    assert freeze.due_to_revisions.tolist() == pytest.approx([0.01] * 6)
    assert freeze.due_to_new_years.tolist() == pytest.approx([tfr[2019] - tfr[2016] - 0.01] * 6)
    assert trend.due_to_revisions.tolist() == pytest.approx([0.02] + [0.0225] * 5)


def test_both_ends_are_each_release_s_own_forecast():
    current = raised(RATES, 2016, 30)
    rows = moves(revise(EARLIER, current, MODELS, SETTINGS)[0])
    assert rows.current.tolist() == forecast_populations(current, MODELS, SETTINGS)[0].point.tolist()
    shared = rows.merge(forecast_populations(EARLIER, MODELS, SETTINGS)[0], on=["model", "measure", "year", "age"])
    assert set(shared[shared.measure == "tfr"].year) == {2020, 2021, 2022}
    assert shared.previous.tolist() == pytest.approx(shared.point.tolist())


@pytest.mark.parametrize(
    ("previous", "current", "cause"),
    [
        (RATES, raised(RATES, 2019, 30), "due_to_revisions"),
        (EARLIER, RATES, "due_to_new_years"),
        (RATES, EARLIER, "due_to_new_years"),
        (RATES[RATES.year >= 1980], RATES, "due_to_new_years"),
        (RATES[~at(RATES, 2019, 30)], RATES, "due_to_new_years"),
    ],
    ids=["revised", "later years", "withdrawn years", "earlier years", "completed year"],
)
def test_one_kind_of_change_explains_the_whole_move(previous, current, cause):
    rows = moves(revise(previous, current, ["lee-carter"], SETTINGS)[0])
    assert rows.difference.abs().max() > 0
    assert (rows[cause] == rows.difference).all()
    assert not rows[["due_to_revisions", "due_to_new_years"]].drop(columns=cause).to_numpy().any()


def test_new_years_do_not_move_a_forecast_from_a_fixed_origin():
    rows = moves(revise(EARLIER, raised(RATES, 2010, 30), MODELS, replace(SETTINGS, origin=2010))[0])
    assert rows.due_to_revisions.any() and not rows.due_to_new_years.any()


def test_another_unit_and_order_is_no_revision():
    converted = RATES.assign(rate=RATES.rate * 1000 / 1000)[::-1]
    assert (converted.rate.sort_index() != RATES.rate).any()
    revision, notes = revise(RATES, converted, MODELS, SETTINGS)
    assert set(revision.change) == {"forecast"} and not notes
    assert revision.difference.abs().max() < 1e-12


def test_populations_in_one_release_are_reported_and_batches_agree():
    previous, current = (
        simulated_rates(["both", "gone"], years=(1960, 2016)),
        simulated_rates(["both", "new"]),
    )
    revision, notes = revise(previous, current, MODELS, SETTINGS)
    assert revision[["population", "change"]].tail(2).to_numpy().tolist() == [
        ["gone", "population removed"],
        ["new", "population added"],
    ]
    assert [note.population for note in notes] == ["gone", "new"]
    batches = [
        revise(previous[previous.population == name], current[current.population == name], MODELS, SETTINGS)[0]
        for name in ("both", "gone", "neither", "new")
    ]
    pd.testing.assert_frame_equal(pd.concat(batches, ignore_index=True), revision, check_exact=True)
    assert list(batches[2]) == list(COLUMNS)


@pytest.mark.parametrize(("first", "compared"), [(2009, ["freeze"]), (2015, [])])
def test_a_model_that_one_release_cannot_feed_gets_a_note(first, compared):
    revision, notes = revise(EARLIER[EARLIER.year >= first], RATES, MODELS, SETTINGS)
    assert list(moves(revision).model.unique()) == compared
    assert [note.model for note in notes] == [model for model in MODELS if model not in compared]
    assert all("previous release" in note.message and "too short" in note.message for note in notes)


def test_cells_are_listed_when_the_previous_release_lacks_the_origin():
    revision, [note] = revise(EARLIER, RATES, MODELS, replace(SETTINGS, origin=2018))
    assert set(revision.change) == {"added"}
    assert "previous release" in note.message and "2018" in note.message


def test_a_move_that_cannot_be_split_is_still_given():
    current = RATES[~(RATES.year.between(2003, 2008) & (RATES.age == 30))]
    revision, [note] = revise(EARLIER, current, ["trend"], SETTINGS)
    assert moves(revision).difference.notna().all() and len(moves(revision))
    assert moves(revision).due_to_revisions.isna().all()
    assert "not split" in note.message


def test_the_longest_horizon_compares_the_years_that_both_forecasts_reach():
    revision, notes = revise(EARLIER, RATES, ["freeze"], replace(SETTINGS, horizon=200))
    assert moves(revision, "freeze", "tfr").year.tolist() == list(range(2020, 2217)) and not notes
