"""`total`: regions on their nation's paths, their assumptions, and births that add up."""

import runpy

import numpy as np
import pandas as pd
import pytest

import fertcast
from fertcast import InputError
from fertcast.forecasting.regions.totals import likely_total
from fertcast.locations import PROJECT
from fertcast.models.registry import MODELS
from simulated import simulated_rates
from simulated_regions import FEMALES, RATES, REGIONS, points

pytestmark = pytest.mark.filterwarnings("ignore::fertcast.DataWarning")

ASSUMED = "Assumption: "
NAMES = list(REGIONS)
ULTIMATE = {"year": 2030, "tfr": 1.3, "low_tfr": 1.0}
WOMEN = FEMALES[FEMALES["year"].between(2000, 2014) & (FEMALES["age"] >= 15)].rename(columns={"females": "women"})
WOMEN = WOMEN.assign(year=WOMEN["year"] + 20)


def forecast(rates=RATES, model="pooled", **options):
    return fertcast.forecast(rates, model, **{"total": "Nation", "paths": 200, **options})


def said(table, start):
    return [note.partition(": ")[2] for note in table.attrs["notes"] if note.startswith(f"{start}: ")]


def rows_of(table, *names):
    return table[table["population"].isin(names)].reset_index(drop=True)


def assert_births_add_up(**options):
    paths = fertcast.sample_paths(RATES, "pooled", total="Nation", paths=200, **options)
    cells = [paths[column] for column in ("model", "path", "year")] + [paths["population"] == "Nation"]
    births = (paths["rate"] * paths["women"]).groupby(cells).sum().unstack()
    np.testing.assert_allclose(births[False], births[True], rtol=1e-6)
    table = forecast(**options)
    for model in table["model"].unique():
        point = points(table, "births", model)
        np.testing.assert_allclose(point[NAMES].sum(axis=1), point["Nation"], rtol=1e-12)
    return table, paths


@pytest.mark.parametrize("model", MODELS)
def test_every_model_forecasts_the_total_as_alone_and_keeps_its_regions_apart(model):
    table = forecast(model=model)
    pd.testing.assert_frame_equal(rows_of(table, "Nation"), forecast(rows_of(RATES, "Nation"), model, total=None))
    tfr, last = points(table, "tfr"), RATES[RATES["year"] > 2016].groupby("population")["rate"].sum()
    np.testing.assert_allclose(tfr.loc[2020] / tfr.loc[2020, "Nation"], last / last["Nation"], atol=0.05)
    assert (tfr["City"] < tfr["Nation"]).all() and (tfr["Nation"] < tfr["Coast"]).all()
    assert (points(table, "mean_age").eval("City - Coast") > 1).all()


def test_a_region_depends_neither_on_the_others_nor_on_the_horizon_nor_on_later_years():
    alone = forecast(rows_of(RATES[RATES["year"] <= 2010], "Nation", "Hills"), horizon=4)
    changed = RATES.assign(rate=RATES["rate"].mask(RATES["year"] > 2010, 0.05))
    together = forecast(changed, origin=2010, horizon=9)
    shared = alone[["population", "year", "measure", "age"]].merge(together)[list(alone)]
    pd.testing.assert_frame_equal(shared, alone, rtol=1e-5)


def test_short_and_lagging_regions_get_a_forecast_and_abolished_ones_do_not():
    first, last = (RATES["population"].map(years) for years in ({"Coast": 2019}, {"Hills": 2016, "Isle": 2005}))
    table = forecast(RATES[~(RATES["year"] < first) & ~(RATES["year"] > last)])
    tfr = points(table, "tfr")
    assert list(tfr) == ["City", "Coast", "Hills", "Nation"] and list(tfr.index) == list(range(2020, 2035))
    np.testing.assert_allclose(tfr.loc[2020], points(forecast(), "tfr").loc[2020, list(tfr)], rtol=0.04)
    assert "rests on 2019 alone" in said(table, "Coast")[0] and "ages in 2017-2019" in said(table, "Hills")[0]
    assert "No forecast: it shares no year from 2009 to 2019" in said(table, "Isle")[0]


def test_a_region_takes_the_ages_and_the_origin_of_its_total():
    nation = RATES["population"] == "Nation"
    table = forecast(RATES[np.where(nation, RATES["year"] < 2019, RATES["age"] < 45)])
    assert set(table["origin"]) == {2018} and rows_of(table, "City")["age"].max() == 49
    assert "Its rates after 2018 are not used" in said(table, "City")[-1]


def test_a_total_that_is_unknown_or_has_no_forecast_is_named():
    with pytest.raises(InputError, match=r"`total` names 'Natoin'.*Did you mean 'Nation'"):
        forecast(total="Natoin")
    with pytest.raises(
        InputError, match=r"(?s)Nation: the series is too short.*City: its total Nation cannot be forecast"
    ):
        forecast(RATES[(RATES["population"] != "Nation") | (RATES["year"] > 2010)], "gamma")


def test_a_total_is_suggested_only_where_there_is_one():
    assert any('`total: "Nation"`' in note for note in said(forecast(model="freeze", total=None), "Nation"))
    assert likely_total(rows_of(RATES, *NAMES)) is None
    many = simulated_rates([f"R{number}" for number in range(120)], years=(2010, 2019), women=2000)
    whole = many.groupby(["year", "age"], as_index=False)["rate"].mean().assign(population="All")
    assert likely_total(many) is None and likely_total(pd.concat([many, whole])) == "All"


def test_countries_are_not_taken_for_regions(hfd_rates):
    assert likely_total(hfd_rates) is None


def test_the_total_s_assumptions_and_variants_carry_to_regions_that_keep_their_differences():
    plain, table = points(forecast(), "tfr"), forecast(ultimate=ULTIMATE, preliminary_tfr={2020: 1.7})
    for model, target in (("pooled", 1.3), ("pooled-low", 1.0)):
        tfr = points(table, "tfr", model)
        np.testing.assert_allclose(tfr.loc[[2020, 2030], "Nation"], [1.7, target])
        np.testing.assert_allclose(tfr.div(tfr["Nation"], axis=0), plain.div(plain["Nation"], axis=0))
        assumed = [note for note in said(table, f"Coast, {model}") if note.startswith(ASSUMED)]
        assert "for the total, Nation" in assumed[0]
        assert any("takes account of the news from Nation" in note for note in said(table, f"Coast, {model}"))
        assert f"a TFR of {target:g} in 2030" in assumed[0]
        assert assumed[0].startswith(f"{ASSUMED}from {2026 if model == 'pooled' else 2020}")
    assert not any(ASSUMED in note for note in forecast().attrs["notes"])


@pytest.mark.parametrize("total", [None, "Nation"])
def test_any_assumption_can_be_given_by_population(total):
    options = {"ultimate": {"City": ULTIMATE}, "hold_from_age": {"Coast": 35}, "tfr_floor": {"Hills": 1.5}}
    plain, table = forecast(total=total, horizon=40), forecast(total=total, horizon=40, **options)
    pd.testing.assert_frame_equal(rows_of(table, "Isle", "Nation"), rows_of(plain, "Isle", "Nation"))
    assert points(table, "tfr").loc[2030, "City"] == pytest.approx(1.3)
    assert list(points(table, "tfr", "pooled-low")) == ["City"]
    held = table.query("population == 'Coast' and age == 35")["point"]
    np.testing.assert_allclose(held, RATES.query("population == 'Coast' and age == 35")["rate"].iloc[-1])
    lowest = [points(own, "tfr", column="lo95")["Hills"].min() for own in (plain, table)]
    assert lowest[0] < 1.5 <= lowest[1] + 1e-6
    assert {note.split(",")[0] for note in table.attrs["notes"] if ASSUMED in note} == {"City", "Coast", "Hills"}


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"ultimate": {"Cty": ULTIMATE}}, "`ultimate` names 'Cty'.*Did you mean 'City'"),
        ({"ultimate": {"City": {"tfr": 1.3}}}, "needs `ultimate.City.year`"),
        ({"ultimate": {"City": {"year": 2040, "tfrr": 1.3}}}, "Did you mean `tfr`"),
        ({"hold_from_age": {"Town": 40}}, "`hold_from_age` names 'Town'"),
        ({"tfr_floor": {"City": -1}}, "less than the minimum"),
        ({"preliminary_tfr": {"City": {2020: 1.5}, 2020: 1.7}}, "mixes years and populations"),
        ({"total": 0, "rates": RATES.replace({"Nation": "00"})}, "Did you mean '00'. Put it in quotes"),
        ({"females": FEMALES, "women": WOMEN}, "keep one"),
    ],
)
def test_faulty_options_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        forecast(**options)


def test_projected_women_and_births_add_up_in_every_path_and_variant():
    table, paths = assert_births_add_up(females=FEMALES, ultimate=ULTIMATE, horizon=20)
    women = paths.groupby(["model", "path", "year", "age", paths["population"] == "Nation"])["women"].sum().unstack()
    np.testing.assert_allclose(women[False], women[True], rtol=1e-6)
    cells = table[table["age"].notna()].pivot(index=["model", "year", "population", "age"], columns="measure")["point"]
    births = cells.prod(axis=1).groupby(["model", "year", "population"]).sum()
    np.testing.assert_allclose(births["pooled"].unstack(), points(table, "births"))
    np.testing.assert_allclose(points(table, "tfr"), points(forecast(ultimate=ULTIMATE, horizon=20), "tfr"), rtol=0.02)


def test_given_women_stay_as_they_are_and_the_total_s_may_be_left_out():
    table = assert_births_add_up(women=rows_of(WOMEN, *NAMES))[0]
    found = table[table["measure"] == "women"].merge(WOMEN)
    assert (
        len(found) == len(WOMEN) and (found["point"] == found["women"]).all() and (found["lo95"] == found["hi95"]).all()
    )


def test_a_region_s_own_assumptions_hold_while_the_others_make_up_for_them():
    own = {"preliminary_births": {"Coast": {2020: 21_000}}, "ultimate": {"Hills": {"year": 2030, "tfr": 1.4}}}
    table = assert_births_add_up(females=FEMALES, hold_from_age=40, **own)[0]
    np.testing.assert_allclose(points(table, "tfr").loc[2030:, "Hills"], 1.4)
    for column in ("lo95", "point", "hi95"):
        assert points(table, "births", column=column).loc[2020, "Coast"] == pytest.approx(21_000, rel=1e-5)
    held = table.query("population == 'City' and measure == 'rate' and age == 40")
    np.testing.assert_allclose(held["point"], held["point"].iloc[0])
    assert any("from 2026, the rates make up for" in note for note in said(table, "City, pooled"))


def test_assumptions_that_contradict_the_total_s_give_way_with_a_note():
    table = assert_births_add_up(females=FEMALES, tfr_path={name: {2025: 2.5} for name in NAMES})[0]
    for name in NAMES:
        notes = said(table, f"{name}, pooled")
        assert "`tfr_path` had to give way" in notes[0] and not any(ASSUMED in note for note in notes)


def test_females_of_other_populations_cost_only_the_births():
    table = forecast(females=FEMALES.assign(population="Far " + FEMALES["population"].str[::-1]))
    assert "births" not in set(table["measure"]) and "spell the names alike" in table.attrs["notes"][0]
    table = forecast(rows_of(RATES, "City", "Nation"), females=rows_of(FEMALES, *NAMES))
    assert list(points(table, "births")) == ["City"]


def test_some_of_the_regions_are_not_scaled_up_to_the_whole():
    rates = rows_of(RATES, "City", "Hills", "Nation")
    table = forecast(rates, females=FEMALES)
    pd.testing.assert_frame_equal(points(table, "tfr"), points(forecast(rates), "tfr"))
    assert any("not made to add up" in note and "71%" in note for note in said(table, "Nation"))


@pytest.mark.parametrize("case", range(3))
def test_real_regions_are_placed_as_well_as_the_benchmark_asks(case, shared_data):
    benchmark = runpy.run_path(str(PROJECT / "benchmarks/regions.py"))
    chosen = benchmark["CASES"][case]
    ratio, rates, inside = benchmark["scores"](chosen, shared_data, "pooled")["all"]
    assert ratio <= chosen.targets[0] and rates <= chosen.targets[1] and 72 <= inside <= 88
