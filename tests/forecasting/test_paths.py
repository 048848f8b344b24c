"""The sample paths that a user gets, and the years that a forecast covers."""

import numpy as np
import pandas as pd
import pytest

import fertcast
from fertcast import InputError
from fertcast.forecasting.output.path_tables import location_codes
from fertcast.models.registry import MODELS
from simulated import simulated_rates
from simulated_regions import FEMALES, RATES, points

pytestmark = pytest.mark.filterwarnings("ignore::fertcast.DataWarning")


def assert_limits(table, measure, values, keys):
    limits = values.groupby(keys).quantile([0.1, 0.975]).unstack()
    rows = table[table["measure"] == measure].set_index(keys).loc[limits.index]
    np.testing.assert_allclose(rows[["lo80", "hi95"]], limits, rtol=1e-4)


@pytest.mark.parametrize("model", MODELS)
def test_the_paths_are_those_behind_the_intervals(model):
    options = {"horizon": 3, "total": "Nation", "females": FEMALES, "paths": 400, "seed": 3}
    paths, table = fertcast.sample_paths(RATES, model, **options), fertcast.forecast(RATES, model, **options)
    assert list(paths) == ["population", "model", "origin", "path", "year", "age", "rate", "women"]
    cells = paths.astype({"population": str}).set_index(["population", "year", "path", "age"])
    for measure, values in (("tfr", cells["rate"]), ("births", cells["rate"] * cells["women"])):
        assert_limits(table, measure, values.groupby(["population", "year", "path"]).sum(), ["population", "year"])
    for measure in ("rate", "women"):
        assert_limits(
            table, measure, cells[measure].xs(28, level="age", drop_level=False), ["population", "year", "age"]
        )


def test_regions_move_with_their_total_and_fewer_paths_are_the_first():
    paths = fertcast.sample_paths(RATES, total="Nation", paths=200)
    tfr = paths[paths["year"] == 2034].groupby(["path", "population"])["rate"].sum().unstack()
    assert list(tfr.index) == list(range(1, 201)) and 0.6 < tfr.corr().loc["Hills", "Nation"] < 0.99
    first = fertcast.sample_paths(RATES, total="Nation", paths=200, save_paths=5)
    pd.testing.assert_frame_equal(first, paths[paths["path"] <= 5].reset_index(drop=True))


def test_too_many_paths_are_refused_before_any_fit(monkeypatch):
    monkeypatch.setattr("fertcast.api.forecasts.all_forecasts", None)
    with pytest.raises(InputError, match=r"283,500,000 rows.*Set `save_paths` to 3527 or less"):
        fertcast.sample_paths(RATES, until=2100, paths=20_000)
    with pytest.raises(InputError, match="more than the 1000 `paths`"):
        fertcast.sample_paths(RATES, save_paths=1001)
    with pytest.raises(InputError, match="call sample_paths"):
        fertcast.forecast(RATES, save_paths=10)


def test_young_cohorts_are_finished_on_the_same_paths():
    rates = simulated_rates(ages=(12, 55))
    cohorts = fertcast.forecast(rates, horizon=10, paths=200).query("measure == 'cohort_tfr'").set_index("year")
    assert list(cohorts.index) == list(range(2020 - 55, 2029 - 40 + 1))
    lived = rates[rates["year"] - rates["age"] == 1989]["rate"].sum()
    paths = (
        fertcast.sample_paths(rates, horizon=25, paths=200).query("year - age == 1989").groupby("path")["rate"].sum()
    )
    np.testing.assert_allclose(
        cohorts.loc[1989, ["lo80", "hi80"]].astype(float), lived + paths.quantile([0.1, 0.9]), 1e-5
    )


def test_until_is_each_population_s_last_year():
    rates = simulated_rates(("A", "B"))
    table = fertcast.forecast(rates[(rates["population"] == "A") | (rates["year"] < 2015)], "freeze", until=2017)
    assert list(points(table, "tfr").index) == [2015, 2016, 2017] and set(table["population"]) == {"B"}
    assert "A, freeze: No forecast: `until` is 2017 and the rates end in 2019" in table.attrs["notes"][0]
    pd.testing.assert_frame_equal(fertcast.forecast(rates, until=2024), fertcast.forecast(rates, horizon=5))
    with pytest.raises(InputError, match="`until` is 2000, and must come after `origin`"):
        fertcast.forecast(rates, origin=2000, until=2000)


@pytest.mark.parametrize("total", [None, "Nation"])
def test_years_before_the_first_year_are_not_used(total):
    expected = fertcast.forecast(RATES[RATES["year"] >= 2008], "trend", total=total, paths=100)
    pd.testing.assert_frame_equal(fertcast.forecast(RATES, "trend", total=total, paths=100, first_year=2008), expected)
    with pytest.raises(InputError, match="end in 2019, before `first_year`"):
        fertcast.forecast(RATES, total=total, first_year=2020)


def test_locations_have_the_un_s_codes_where_they_are_countries():
    names = ["007", "Georgia", "KEN", "Kenya", "Korea, South", "Sweden", "Upland"]
    codes = location_codes(names, {"Korea, South": 410}, regions=["Georgia"])
    assert list(codes.values()) == [7, 10001, 404, 10002, 410, 752, 10003]
