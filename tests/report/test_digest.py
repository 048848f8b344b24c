import json

import numpy as np
import pandas as pd
import pytest

from fertcast.config.settings import chosen_models
from fertcast.files.tables import read_table
from fertcast.report.digest import streams
from fertcast.report.digest.dataset import digest_dataset, shown_levels
from reported import AWKWARD_NAMES, TOO_SHORT, awkward_rates, best_model, digest_of, earlier_release, write_results
from simulated import simulated_rates


@pytest.fixture(scope="module")
def tables(tmp_path_factory):
    rates = awkward_rates()
    dropped = simulated_rates(["!first", "Gone", "힣"])
    previous = pd.concat([earlier_release(rates[rates.population != "NA"]), dropped])
    return write_results(tmp_path_factory.mktemp("awkward"), rates, previous=previous)


@pytest.fixture(scope="module")
def digest(tables):
    return digest_dataset(**tables)


def population(digest, name):
    place = [row["name"] for row in digest.rows].index(name)
    return json.loads(digest.outlines.texts[place]), json.loads(digest.details.texts[place])


def test_every_label_survives(digest):
    assert [row["name"] for row in digest.rows] == sorted([*AWKWARD_NAMES, TOO_SHORT])
    assert [row["name"] for row in digest.rows if row["model"] is None] == [TOO_SHORT]


def test_the_size_of_the_chunks_changes_nothing(tables, digest, monkeypatch):
    monkeypatch.setattr(streams, "CHUNK_ROWS", 997)
    assert digest_dataset(**tables).for_page() == digest.for_page()


def test_a_table_out_of_order_is_not_misread(tmp_path):
    (tmp_path / "rates.csv").write_text("population,year\nB,2000\nA,2000\n")
    with pytest.raises(ValueError, match="not in order"):
        list(streams.populations(tmp_path / "rates.csv"))


def test_observed_measures_follow_from_the_rates(tables, digest):
    rates = read_table(tables["rates"]).query("population == '=1+1'")
    outline, detail = population(digest, "=1+1")
    tfr = rates.groupby("year").rate.sum()
    mean_age = (rates.rate * (rates.age + 0.5)).groupby(rates.year).sum() / tfr
    cohorts = rates.groupby(rates.year - rates.age).rate.sum(min_count=35).dropna()
    for shown, true, unit in (
        (outline["tfr"], tfr, 1e-3),
        (detail["mean_age"], mean_age, 1e-2),
        (detail["cohort_tfr"], cohorts, 1e-3),
        (detail["schedule"], 1000 * rates[rates.year == 2019].set_index("age").rate, 1e-2),
    ):
        assert shown["first"] == true.index[0]
        np.testing.assert_allclose(shown["point"], true, atol=0.501 * unit, rtol=0)


def test_forecasts_are_those_of_the_table(tables, digest):
    rows = read_table(tables["forecasts"]).query("population == '007' and model == 'trend'")
    outline, detail = population(digest, "007")
    columns = ["point", "lo80", "hi80", "lo95", "hi95"]
    for shown, true, unit in (
        (outline["forecasts"]["trend"], rows.query("measure == 'tfr'")[columns], 1e-3),
        (detail["forecasts"]["trend"]["cohort_tfr"], rows.query("measure == 'cohort_tfr'")[columns], 1e-3),
        (
            detail["forecasts"]["trend"]["schedules"]["2024"],
            1000 * rows.query("measure == 'rate' and year == 2024")[columns],
            1e-2,
        ),
    ):
        np.testing.assert_allclose([shown["point"], *shown["limits"]], true.T, atol=0.501 * unit, rtol=0)


def test_verdicts_are_those_of_the_scores(tables, digest):
    scores = read_table(tables["scores"])
    for name in [None, *AWKWARD_NAMES]:
        shown, best = (
            population(digest, name)[0]["backtest"] if name else digest.backtest,
            best_model(scores, name),
        )
        assert (shown["best"], shown["held"]) == (best.model, best.intervals_held)
        assert shown["models"][best.model]["rate"][1] == pytest.approx(best.mae_ratio, abs=0.0051)


def test_a_revision_is_counted(digest):
    revision = population(digest, "007")[0]["revision"]
    assert revision["changes"] == {
        "revised": {"count": 1, "years": "2015"},
        "added": {"count": 70, "years": "2018-2019"},
    }
    assert revision["largest"]["current"] - revision["largest"]["previous"] == pytest.approx(10, abs=1e-3)
    assert population(digest, "NA")[0]["revision"]["new"]
    assert digest.removed == ["!first", "Gone", "힣"]


def test_a_missing_cell_is_never_a_zero(tmp_path):
    rates = simulated_rates()
    lost = rates.year.between(1965, 1970) & (rates.age == 28) | (rates.year == 2010) & (rates.age == 25)
    outline, detail = digest_of(tmp_path, rates[~lost]).first
    tfr = dict(enumerate(outline["tfr"]["point"], outline["tfr"]["first"]))
    assert [year for year, value in tfr.items() if value is None] == list(range(1965, 1971))
    assert outline["filled"] == [2010]
    assert tfr[2010] == pytest.approx(rates[rates.year == 2010].rate.sum(), abs=0.01)
    assert detail["grid"]["rates"][2010 - 1960][25 - 15] is None


def test_an_earlier_origin_keeps_the_later_observations(tmp_path):
    outline, detail = digest_of(tmp_path, simulated_rates(), origin=2000).first
    assert (detail["origin"], outline["forecasts"]["trend"]["first"]) == (2000, 2001)
    assert len(outline["tfr"]["point"]) == 60


def test_levels_rise_and_are_at_most_three():
    assert shown_levels(["point", "lo95", "hi95", "lo9.5", "hi9.5"]) == ["9.5", "95"]
    assert shown_levels([f"lo{level}" for level in (99, 50, 67, 80, 90)]) == ["50", "80", "99"]


def test_by_default_a_short_series_is_shown_with_freeze(tmp_path):
    digest = digest_of(tmp_path, simulated_rates(["A"], years=(2008, 2019)), models=chosen_models("auto", 1))
    assert digest.rows[0]["model"] == digest.models[0] == "freeze" and "lee-carter" in digest.models
