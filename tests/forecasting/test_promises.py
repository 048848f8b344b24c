"""Scenarios and paths of the TFR, and that every note on news or an assumption is true of every path."""

import numpy as np
import pandas as pd
import pytest

import fertcast
from fertcast import InputError
from invented_places import DISTRICTS, FEMALES, GROUPS, MEMBERS, RATES, by_path, notes_of
from simulated_regions import points

pytestmark = pytest.mark.filterwarnings("ignore::fertcast.DataWarning")
OPTIONS = {"total": "Land", "females": FEMALES, "groups": GROUPS, "paths": 100, "horizon": 12}
ALONE = RATES[RATES["population"] == "Land"]
LAST = RATES[RATES["year"] == 2023].pivot(index="age", columns="population", values="rate")


def test_a_path_of_the_tfr_runs_in_straight_lines_from_the_last_known_year_and_then_stays():
    table = fertcast.forecast(ALONE, tfr_path={2030: 1.4, 2035: 1.9}, preliminary_tfr={2024: 1.55})
    tfr = points(table, "tfr")["Land"]
    np.testing.assert_allclose(tfr, np.interp(tfr.index, [2024, 2030, 2035], [1.55, 1.4, 1.9]))
    assert points(table, "tfr", column="lo80").loc[2035, "Land"] < 1.85
    [note] = notes_of(table, "assumption")
    assert (note["key"], note["year"]) == ("tfr_path", 2025)


def test_a_scenario_shares_its_draws_with_the_plain_forecast_which_stays_as_it_is():
    scenarios = {"Up": {"tfr_path": {2030: 2.0}}, "Same": {}}
    paths = fertcast.sample_paths(RATES, **OPTIONS, scenarios=scenarios)
    tfr = by_path(paths)[0]
    pd.testing.assert_frame_equal(tfr.loc["pooled"], by_path(fertcast.sample_paths(RATES, **OPTIONS))[0].loc["pooled"])
    pd.testing.assert_frame_equal(tfr.loc["pooled-Same"], tfr.loc["pooled"])
    ratios = (tfr.loc["pooled-Up"] / tfr.loc["pooled"]).loc[2032]
    assert ratios["Land"].std() < 1e-5 and ratios["A1"].std() < 0.01 and ratios["Land"].mean() > 1.2


def test_a_scenario_keeps_the_assumptions_that_it_does_not_replace():
    options = {"hold_from_age": 40, "ultimate": {"year": 2035, "tfr": 1.3, "low_tfr": 1.1}, "horizon": 12}
    scenarios = {"Up": {"tfr_path": {2035: 2}}, "Old": {"hold_from_age": 35}}
    table = fertcast.forecast(ALONE, **options, scenarios=scenarios)
    final = table.query("measure == 'tfr' and year == 2035").set_index("model")["point"].round(6).to_dict()
    assert final == {"pooled": 1.3, "pooled-low": 1.1, "pooled-Up": 2, "pooled-Old": 1.3, "pooled-Old-low": 1.1}
    np.testing.assert_allclose(table.query("model == 'pooled-Up' and age == 41")["point"], LAST.loc[41, "Land"])


@pytest.mark.parametrize("total", ["Land", None])
def test_a_group_s_assumed_girls_are_its_later_mothers(total):
    options = OPTIONS | {
        "total": total,
        "horizon": 30,
        "scenarios": {"Up": {"tfr_path": {"A": {2026: 2.4}, "Land": {2026: 2}}}},
    }
    table = fertcast.forecast(RATES, **options)
    np.testing.assert_allclose(points(table, "tfr", "pooled-Up").loc[2026:, "A"], 2.4)
    young = table.query("population == 'A' and measure == 'women' and age == 20 and year == 2050").set_index("model")
    assert young.loc["pooled-Up", "point"] > 1.15 * young.loc["pooled", "point"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"tfr_path": {2030: 1400}}, "children per woman"),
        ({"tfr_path": {2010: 1.4}}, "not after the origin 2023"),
        ({"tfr_path": {2030: 1.1}, "tfr_floor": 1.2}, "`tfr_floor` or the held ages do not allow"),
        ({"tfr_path": {2030: 1.4}, "ultimate": {"year": 2040, "tfr": 1.7}}, "both set the TFR of Land"),
        ({"scenarios": {"low": {"tfr_path": {2030: 1.4}}}}, "cannot be called 'low'"),
        ({"scenarios": {"Up": {"tfr_paht": {2030: 1.4}}}}, "Did you mean `tfr_path`"),
        ({"scenarios": {"Up": {"tfr_path": {"Lnd": {2030: 1.4}}}}}, "`scenarios.Up.tfr_path` names 'Lnd'"),
    ],
)
def test_faulty_assumptions_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        fertcast.forecast(ALONE, "freeze", **options)


def test_a_low_variant_above_the_middle_one_gets_a_warning():
    table = fertcast.forecast(ALONE, ultimate={"year": 2035, "low_tfr": 1.9})
    assert ["low variant lies above" in note["message"] for note in notes_of(table, "implausible")] == [True]
    assert not notes_of(fertcast.forecast(ALONE, ultimate={"year": 2035, "low_tfr": 1.1}), "implausible")


@pytest.mark.parametrize("floors", [{"A1": 1.8}, {"A1": 1.8, "A2": 1.6, "B1": 1.3, "B2": 1.5}, {"A": 1.7}])
def test_floors_are_kept_through_the_adding_up(floors):
    paths = fertcast.sample_paths(RATES, **OPTIONS | {"horizon": 30}, tfr_floor=floors)
    tfr, births = by_path(paths)
    assert all(tfr[name].min() >= floor * (1 - 1e-5) for name, floor in floors.items())
    np.testing.assert_allclose(births[list(DISTRICTS)].sum(axis=1), births["Land"], rtol=1e-5)
    assert not notes_of(paths, "missed")


def random_options(rng, plain_tfr, plain_births):
    names = [*DISTRICTS, *GROUPS, "Land"]

    def some(share, among=names):
        return [name for name in among if rng.random() < share]

    def near(table, name, year):
        return {year: float(round(table.loc[year, name] * rng.uniform(0.95, 1.05), 2))}

    levels = some(0.25)
    paths = some(0.5, levels)
    return {
        "total": "Land" if rng.random() < 0.8 else None,
        "preliminary_births": {name: near(plain_births, name, 2024) for name in some(rng.choice([0.2, 0.9]))},
        "preliminary_tfr": {name: near(plain_tfr, name, 2025) for name in some(0.2)},
        "tfr_floor": {name: float(round(0.8 * plain_tfr.loc[2024, name], 2)) for name in some(0.3)},
        "hold_from_age": {name: int(rng.integers(38, 44)) for name in some(0.2, list(DISTRICTS))},
        "tfr_path": {name: {2030: float(round(rng.uniform(1.6, 2.2), 2))} for name in paths},
        "ultimate": {name: {"year": 2033, "tfr": 1.8, "high_tfr": 2.1} for name in levels if name not in paths},
        "scenarios": {"Up": {"tfr_path": {str(rng.choice(names)): {2030: 2.0}}}} if rng.random() < 0.5 else {},
    }


@pytest.fixture(scope="module")
def plain():
    table = fertcast.forecast(RATES, **OPTIONS)
    return points(table, "tfr"), points(table, "births")


@pytest.mark.parametrize("seed", range(8))
def test_each_promise_of_a_random_mix_is_kept_in_every_path_or_reported_as_missed(seed, plain):
    rng = np.random.default_rng(seed)
    options = OPTIONS | random_options(rng, *plain)
    model = str(rng.choice(["pooled", "freeze", "trend"]))
    table, paths = fertcast.forecast(RATES, model, **options), fertcast.sample_paths(RATES, model, **options)
    assert not notes_of(table, "refusal")
    tfr, births = by_path(paths)
    notes = pd.DataFrame(table.attrs["note_records"]).query("source == ''")

    for (name, label), rows in table.groupby(["population", "model"]):
        mine = notes[(notes["population"] == name) & (notes["model"] == label)]
        missed = set(mine.query("kind == 'missed'")["key"])
        point = rows.query("measure == 'tfr'").set_index("year")["point"]
        kept = {}
        for key, drawn in (("preliminary_births", births), ("preliminary_tfr", tfr)):
            for year, figure in options[key].get(name, {}).items():
                kept[key] = np.allclose(drawn.loc[(label, year), name], figure, rtol=2e-5)
        if name in options["tfr_floor"]:
            kept["tfr_floor"] = tfr.loc[label, name].min() >= options["tfr_floor"][name] * (1 - 2e-5)
        if age := options["hold_from_age"].get(name):
            held = paths[(paths["population"] == name) & (paths["model"] == label) & (paths["age"] >= age)]
            kept["hold_from_age"] = np.allclose(held["rate"], LAST.loc[held["age"], name], rtol=2e-5)
        scenario = options["scenarios"].get("Up", {"tfr_path": {}})["tfr_path"] if "-Up" in label else {}
        if path := scenario.get(name) or options["tfr_path"].get(name):
            kept["tfr_path"] = np.allclose(point.loc[2030:], path[2030], rtol=2e-5)
        elif name in options["ultimate"]:
            kept["ultimate"] = np.allclose(point.loc[2033:], 2.1 if label.endswith("-high") else 1.8, rtol=2e-5)
        for key, is_kept in kept.items():
            assert is_kept or key in missed, (name, label, key)
            # An assumed level may also be missed on its way, before the years that are checked here.
            assert key in ("tfr_path", "ultimate") or not (is_kept and key in missed), (name, label, key)
        # A known figure gives way only to that of a larger area.
        if name == "Land":
            assert not missed & {"preliminary_births", "preliminary_tfr"}

    for label, drawn in births.groupby("model", observed=True):
        filled = drawn.droplevel("model").fillna(births.loc[label.removesuffix("-high")])
        for group, members in MEMBERS.items():
            if drawn[group].notna().all():
                np.testing.assert_allclose(filled[members].sum(axis=1), filled[group], rtol=1e-5)
        if options["total"] and drawn["Land"].notna().all():
            np.testing.assert_allclose(filled[list(DISTRICTS)].sum(axis=1), filled["Land"], rtol=1e-5)
