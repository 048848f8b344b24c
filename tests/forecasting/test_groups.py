"""Groups, sums that the counts show, a total that the file lacks, and borders that change."""

import json
import runpy

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fertcast
from fertcast import InputError
from fertcast.forecasting.regions.batching import divide
from fertcast.forecasting.regions.geography import Geography
from fertcast.forecasting.regions.groups import complete_groups
from fertcast.forecasting.regions.nesting import find_sums
from fertcast.locations import PROJECT
from invented_places import (
    DISTRICTS,
    FEMALES,
    GROUPS,
    LAND,
    MEMBERS,
    RATES,
    added,
    by_path,
    during,
    notes_of,
    place,
    tables,
)
from simulated_regions import points

pytestmark = pytest.mark.filterwarnings("ignore::fertcast.DataWarning")
OPTIONS = {"total": "Land", "females": FEMALES, "groups": GROUPS, "paths": 100, "horizon": 5}


def forecast(rates=RATES, **options):
    return fertcast.forecast(rates, **OPTIONS | options)


@pytest.mark.parametrize("total", ["Land", None])
def test_nested_and_overlapping_groups_are_their_members_sums_in_every_path(total):
    paths = fertcast.sample_paths(RATES, **OPTIONS | {"total": total, "ultimate": {"A1": {"year": 2035, "low_tfr": 1}}})
    births = by_path(paths)[1].loc["pooled"]
    women = paths.query("model == 'pooled'").pivot(index=["path", "year", "age"], columns="population", values="women")
    for group, members in MEMBERS.items():
        np.testing.assert_allclose(births[members].sum(axis=1), births[group], rtol=1e-6)
        np.testing.assert_allclose(women[members].sum(axis=1), women[group], rtol=1e-6)
    low = by_path(paths)[1].loc["pooled-low"]
    np.testing.assert_allclose(low["A1"] + births["A2"], low["A"], rtol=1e-6)
    assert low["B"].isna().all()


def test_a_group_has_every_measure_and_a_backtest():
    table = forecast()
    measures = table.groupby("population")["measure"].agg(set)
    assert measures["Coast"] == measures["A1"] == {"rate", "tfr", "mean_age", "sd_age", "cohort_tfr", "births", "women"}
    cohorts = points(table, "cohort_tfr")
    assert cohorts["A"].between(cohorts[["A1", "A2"]].min(axis=1), cohorts[["A1", "A2"]].max(axis=1)).all()
    scores = fertcast.backtest(RATES, ["freeze"], [2015], **OPTIONS).query("scope == 'by population'")
    births = scores.query("measure == 'births'").set_index("population")["bias"]
    assert births["A"] == pytest.approx(births["A1"] + births["A2"])


def test_groups_that_cut_across_each_other_are_summed_in_rounds_with_the_same_result(monkeypatch):
    expected = forecast()
    monkeypatch.setattr("fertcast.forecasting.regions.sums.MOST_OPEN", 1)
    pd.testing.assert_frame_equal(forecast(), expected, check_exact=True)


def test_neighbours_err_together_and_each_keeps_its_own_spread():
    options = {"total": "Land", "females": FEMALES, "paths": 1500, "horizon": 8}
    few = RATES[RATES["population"] != "B2"]  # Without all regions nothing is added up, which would blur the picture.
    alone, grouped = (
        np.log(by_path(fertcast.sample_paths(few, **options, groups=groups))[0].loc["pooled", 2031])
        for groups in (None, {"A": ["A1", "A2"]})
    )
    alone, grouped = (logs.sub(logs["Land"], axis=0) for logs in (alone, grouped))
    assert abs(alone.corr().loc["A1", "A2"]) < 0.1 and abs(grouped.corr().loc["A1", "B1"]) < 0.1
    assert grouped.corr().loc["A1", "A2"] > 0.25
    assert grouped["A1"].std() == pytest.approx(alone["A1"].std(), rel=0.1)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"groups": {"A": ["A1", "A3"]}}, "`groups.A` names 'A3'"),
        ({"groups": {"A": ["A1", "B"], "B": ["B1", "A"]}}, "circle: A contains B contains A"),
        ({"groups": {"A": ["A1", "A2"], "C": ["A", "A2"]}}, "would count A2 twice: as part of A, and by name"),
        ({"groups": {"A": ["A1", "Land"]}}, "has the total, Land, as a member"),
        ({"females": None}, "A1 has no women. Give `females` or `people`"),
        ({"females": None, "groups": None, "total": "Realm"}, "they need women"),
        ({"total": "Lands"}, "Did you mean 'Land'"),
    ],
)
def test_faulty_groups_are_refused_by_name(options, message):
    with pytest.raises(InputError, match=message):
        forecast(**options)


def test_a_group_of_the_file_with_other_members_gets_a_warning():
    rates, females = tables([*DISTRICTS.values(), LAND, added("A", [DISTRICTS["A1"], DISTRICTS["A2"]])])
    table = forecast(rates, females=females, groups={"A": ["A1", "B2"]})
    assert "of the women that the file gives it" in notes_of(table, "geography", "A")[0]["message"]


def test_the_women_behind_the_rates_weigh_a_group_that_has_no_future_women():
    rates = tables([*DISTRICTS.values(), LAND], with_counts=True)[0]
    table = forecast(rates, females=None)
    by_age = table.query("measure == 'rate' and year == 2026").pivot(index="age", columns="population", values="point")
    women = rates.query("year == 2023").pivot(index="age", columns="population", values="women")[["A1", "A2"]]
    np.testing.assert_allclose(by_age["A"], (by_age[["A1", "A2"]] * women).sum(axis=1) / women.sum(axis=1))
    assert "births" not in set(table["measure"]) and "women of 2023" in notes_of(table, "geography", "A")[0]["message"]


def test_a_group_whose_members_end_in_different_years_says_which_origin_to_set():
    rates = RATES[(RATES["population"] != "B2") | (RATES["year"] < 2023)]
    [refusal] = notes_of(forecast(rates, total=None), "refusal", "B")
    assert "`origin: 2022`" in refusal["message"]
    assert "B" in set(forecast(rates, total=None, origin=2022)["population"])


@pytest.mark.parametrize("with_land", [True, False])
def test_provinces_beside_their_districts_are_never_added_twice(with_land):
    provinces = [added(name, [DISTRICTS[member] for member in MEMBERS[name]]) for name in "AB"]
    rates, females = tables([*DISTRICTS.values(), *provinces, LAND])
    table = forecast(rates, groups=None, females=females if with_land else females[females["population"] != "Land"])
    [warning] = [note for note in notes_of(table, "geography") if note["level"] == "warning"]
    pasted = json.loads(warning["message"].partition("groups: ")[2])
    assert pasted == {name: MEMBERS[name] for name in "AB"}
    births = points(table, "births")
    np.testing.assert_allclose(births, points(forecast(groups=pasted), "births"), rtol=1e-6)


def test_sums_are_found_among_many_regions_at_several_levels_despite_rounding():
    rng = np.random.default_rng(0)
    districts = rng.uniform(500, 5000, (400, 1)) * rng.lognormal(0, 0.1, (400, 350))
    province_of = rng.integers(20, size=400)
    provinces = [districts[province_of == number].sum(axis=0) for number in range(20)]
    names = [f"{number:03}" for number in rng.permutation(421)]
    sums = find_sums(names, np.vstack([districts, provinces, districts.sum(axis=0)]).round(-1))
    expected = {names[400 + number]: sorted(np.array(names[:400])[province_of == number]) for number in range(20)}
    assert sums == expected | {names[420]: sorted(names[:400])}
    assert find_sums(names[:400], districts.round()) == {}


@pytest.mark.parametrize("source", ["the rates' file", "females"])
def test_a_total_that_the_file_lacks_is_made_from_its_parts(source):
    rates, females = tables(DISTRICTS.values(), with_counts=source != "females")
    options = {"groups": None, "females": females if source == "females" else None}
    with_land = tables([*DISTRICTS.values(), LAND], with_counts=source != "females")[0]
    expected = points(forecast(with_land, **options), "tfr")
    np.testing.assert_allclose(points(forecast(rates, **options), "tfr"), expected, rtol=1e-6)


@pytest.mark.parametrize("size", [400, 45])
@pytest.mark.parametrize("has_land", [True, False])
def test_merged_regions_have_no_future_and_a_late_one_is_brought_up_to_date(size, has_land):
    ash, birch, city, late = place("Ash", size), place("Birch", size), place("City", 6000), place("Late", 300)
    places = [during(ash, "year < 2020"), during(birch, "year < 2020"), city, during(late, "year < 2022")]
    places += [during(added("Ashbirch", [ash, birch]), "year >= 2020")]
    rates, females = tables(places + [added("Land", [ash, birch, city, late])] * has_land)
    groups = {"Woods": ["Ash", "Birch", "Ashbirch"]}
    table = forecast(rates, females=females, groups=groups)
    births = points(table, "births")
    assert list(births) == ["Ashbirch", "City", "Land", "Late", "Woods"]
    np.testing.assert_allclose(births[["Ashbirch", "City", "Late"]].sum(axis=1), births["Land"])
    np.testing.assert_allclose(births["Woods"], births["Ashbirch"])
    assert {note["population"]: note["year"] for note in notes_of(table, "refusal")} == {"Ash": 2019, "Birch": 2019}
    earlier = points(forecast(rates, females=females, groups=groups, origin=2015), "births")
    np.testing.assert_allclose(earlier["Ash"] + earlier["Birch"], earlier["Woods"])


def test_an_annexed_village_has_no_future():
    town, village, rest = place("Town", 1000), place("Village", 400), place("Rest", 8000)
    places = [during(town, "year < 2020"), during(added("Town", [town, village]), "year >= 2020"), rest]
    rates, females = tables([*places, during(village, "year < 2020")])
    assert list(points(forecast(rates, females=females, groups=None), "births")) == ["Land", "Rest", "Town"]


def test_a_region_s_size_comes_from_its_counts_however_smooth_its_rates_are():
    smooth = RATES[RATES["population"] == "Land"].assign(population="Village")
    rates = pd.concat([RATES, smooth.assign(women=20.0, births=20 * smooth["rate"])])
    table = fertcast.forecast(rates, total="Land", horizon=1).query("population == 'Village' and measure == 'tfr'")
    [(low, point, high)] = table[["lo80", "point", "hi80"]].to_numpy()
    assert (high - low) / (2 * 1.2816) == pytest.approx((point / 20) ** 0.5, rel=0.15)


def test_a_jump_in_one_region_s_last_year_is_warned_of_and_can_be_left_out():
    partial = RATES.assign(
        rate=RATES["rate"] * np.where((RATES["population"] == "B2") & (RATES["year"] == 2023), 0.75, 1)
    )
    table = forecast(partial, groups=None)
    assert [note["population"] for note in notes_of(table, "shock")] == ["B2"]
    whole, named = (
        points(forecast(rates, groups=None, intervention_years=[2023]), "tfr") for rates in (RATES, partial)
    )
    np.testing.assert_allclose(named["B2"], whole["B2"], rtol=0.005)


@given(st.integers(1, 8), st.lists(st.sets(st.integers(0, 29), min_size=1), max_size=6))
def test_every_population_is_in_exactly_one_batch(count, members):
    groups = {f"G{number}": tuple(f"R{region}" for region in regions) for number, regions in enumerate(members)}
    populations = sorted([*groups, *(f"R{region}" for region in range(30))])
    batches = divide(populations, Geography(groups=groups), count)
    assert len(batches) == count and sorted(name for batch in batches for name in batch) == populations


def test_sweden_s_groups_lie_inside_their_limits(shared_data):
    benchmark = runpy.run_path(str(PROJECT / "benchmarks/groups.py"))
    low, high = benchmark["TARGET"]
    assert low <= benchmark["sweden"](shared_data, paths=200)["groups"] <= high


A, B = (added(name, [DISTRICTS[member] for member in MEMBERS[name]]) for name in "AB")
NESTED_RATES, NESTED_FEMALES = tables([*DISTRICTS.values(), A, B])


def without(table, condition):
    return table.query(f"~({condition})")


def merged_in(year, successor):
    parts = [during(DISTRICTS[name], f"year < {year}") for name in MEMBERS["A"]]
    return tables([*parts, successor, DISTRICTS["B1"], DISTRICTS["B2"]])


def listed_on_with_zeros():
    rates, females = merged_in(2020, during(A, "year >= 2020"))
    zeros = FEMALES.query("population in ['A1', 'A2'] and year >= 2020").assign(females=0)
    return rates, pd.concat([females, zeros])


UNTIDY_FILES = {
    "censuses only": lambda: (NESTED_RATES, NESTED_FEMALES.query("year in [2001, 2011, 2021]")),
    "rounded to 100": lambda: (NESTED_RATES, NESTED_FEMALES.round({"females": -2})),
    "estimates": lambda: (NESTED_RATES.assign(estimated=True), NESTED_FEMALES),
    "a late district": lambda: (without(NESTED_RATES, "population == 'B2' and year > 2019"), NESTED_FEMALES),
    "a province starts late": lambda: (without(NESTED_RATES, "population == 'B' and year < 2021"), NESTED_FEMALES),
    "a province stops": lambda: (without(NESTED_RATES, "population == 'B' and year > 2015"), NESTED_FEMALES),
    "a district starts late": lambda: (
        without(RATES, "population == 'Land' or population == 'B1' and year < 2005"),
        FEMALES,
    ),
    "some ages are missing": lambda: (
        without(RATES, "population == 'Land' or population == 'B1' and year == 2023 and 28 <= age <= 31"),
        FEMALES,
    ),
    "a merger with a whole past": lambda: merged_in(2016, A),
    "a merger in the last year": lambda: merged_in(2023, during(A, "year >= 2023")),
    "zeros after a merger": listed_on_with_zeros,
}


@pytest.mark.parametrize("name", UNTIDY_FILES)
def test_a_total_made_from_an_untidy_file_has_the_births_of_the_true_one(name):
    rates, females = UNTIDY_FILES[name]()
    table = forecast(rates, females=females[females["population"] != "Land"], groups=None, horizon=1)
    births, true_births = (points(one, "births").loc[2024] for one in (table, forecast(groups=None, horizon=1)))
    assert births["Land"] == pytest.approx(true_births["Land"], rel=0.01) and births.min() > 0


def test_without_a_total_a_group_cannot_hold_a_province_and_its_district():
    with pytest.raises(InputError, match="would count A1 twice"):
        forecast(NESTED_RATES, females=NESTED_FEMALES, total=None, groups={"G": ["A", "A1"]})


def test_a_total_cannot_be_a_group_of_only_some_populations():
    with pytest.raises(InputError, match="B1 is not among its members"):
        forecast(without(RATES, "population == 'Land'"), total="North", groups={"North": ["A1", "A2"]})


def test_a_group_that_lists_only_an_abolished_region_s_old_name_gets_a_warning():
    rates, females = merged_in(2020, during(A, "year >= 2020"))
    table = forecast(rates, females=females, groups={"G": ["A1", "B2"]})
    assert any("A1 was abolished after 2019" in note["message"] for note in notes_of(table, "geography", "G"))


def test_an_earlier_release_has_only_the_groups_whose_members_it_has():
    listed = {"G": ["A1", "New"], "Old": ["A2"], "All": ["G", "Old"]}
    assert complete_groups(listed, ["A1", "A2"]) == {"Old": ["A2"]}


def test_rounded_counts_of_like_regions_are_not_taken_for_sums():
    rates, females = tables([place(f"M{number}", 300 + 10 * number) for number in range(20)])
    table = forecast(rates, females=females.round({"females": -2}), groups=None, horizon=1)
    assert all(note["level"] == "info" for note in notes_of(table, "geography"))


def test_a_district_that_changes_its_province_counts_where_it_is_now():
    a1, a2, b1, b2 = DISTRICTS.values()
    before = [during(province, "year < 2022") for province in (A, B)]
    after = [during(added(name, parts), "year >= 2022") for name, parts in (("A", [a1, a2, b2]), ("B", [b1]))]
    rates, females = tables([a1, a2, b1, b2, *before, *after], with_counts=True)
    births = points(forecast(rates, females=females, groups=None, horizon=1), "births").loc[2024]
    assert births["A"] == pytest.approx(births[["A1", "A2", "B2"]].sum())
    assert births["Land"] == pytest.approx(births["A"] + births["B"])


def test_without_a_total_a_region_that_ends_as_another_starts_gets_a_warning():
    rates = merged_in(2020, during(A, "year >= 2020"))[0]
    notes = notes_of(fertcast.forecast(rates, paths=100, horizon=1), "geography")
    assert [note["population"] for note in notes if "abolished" in note["message"]] == ["A1", "A2"]
