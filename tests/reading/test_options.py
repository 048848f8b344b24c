"""The choices that are the user's: `sheet`, `where`, `per` and `exposure`."""

import pytest

from fertcast.errors import InputError
from fertcast.reading.reader import read_file
from offices import (
    AGES,
    GROUPS,
    PLACES,
    YEARS,
    as_workbook,
    assert_rates,
    births,
    group,
    rate,
    saved,
    tidy,
    women,
)

CELLS = [(p, y, a) for p in PLACES for y in YEARS for a in AGES]
BIRTHS = [["region", "year", "age", "births"], *([p, y, a, births(y, a, p)] for p, y, a in CELLS)]
WOMEN = [["region", "year", "age", "women"], *([p, y, a, women(y, a)] for p, y, a in CELLS)]
SOURCES = [
    ["Country", "Source", "Code", "Year", "Age", "ASFR"],
    *(
        [p, source, f"0{n}", y, a, rate(y, a, p) / n]
        for n, source in ((1, "Register"), (2, "Survey"))
        for p, y, a in CELLS
    ),
]


def test_several_sheets_are_listed_and_one_is_chosen_by_name_or_place(tmp_path):
    path = saved(tmp_path, as_workbook(Notes=[["Read me"]], First=tidy(PLACES[:1]), Both=tidy()))
    with pytest.raises(InputError, match='"First", "Both"; set `sheet`'):
        read_file(path)
    with pytest.raises(InputError, match=r'no sheet "Third".*"Notes", "First", "Both"'):
        read_file(path, sheet="Third")
    for sheet in ("Both", "both", 3, "3"):
        assert_rates(read_file(path, sheet=sheet))


def test_sources_are_the_users_choice(tmp_path):
    with pytest.raises(InputError, match=r'`where`.*"Source" is one of "Register", "Survey"'):
        read_file(saved(tmp_path, SOURCES))


@pytest.mark.parametrize("where", [{"Source": "Register"}, {"source": ["register"]}, {"Code": 1}, {"Code": "01"}])
def test_where_takes_text_numbers_and_lists(tmp_path, where):
    assert_rates(read_file(saved(tmp_path, SOURCES), where=where))


def test_several_chosen_sources_become_populations(tmp_path):
    reading = read_file(saved(tmp_path, SOURCES), where={"Source": ["Register", "Survey"], "Country": "South"})
    assert set(reading.rates["population"]) == {"South / Register", "South / Survey"}


def test_where_picks_years_and_populations_that_run_across(tmp_path):
    rows = [
        ["Year", "Age", *PLACES],
        *([y, a, *(rate(y, a, p) for p in PLACES)] for y in YEARS for a in AGES),
    ]
    rates = read_file(saved(tmp_path, rows), where={"population": "South", "year": [2019, 2020]}).rates
    assert rates.to_numpy().tolist() == [["South", y, a, rate(y, a, "South")] for y in (2019, 2020) for a in AGES]


def test_two_places_of_one_name_are_told_apart_by_their_codes(tmp_path):
    rows = [["Newtown", 11 + PLACES.index(p), y, a, rate(y, a, p)] for p, y, a in CELLS]
    reading = read_file(saved(tmp_path, [["Town", "Town code", "year", "age", "rate"], *rows]))
    assert_rates(reading, ("Newtown / 11", "Newtown / 12"))


def test_sources_that_follow_each_other_are_joined_with_a_note(tmp_path):
    rows = [["Source", *tidy()[0]], *(["Old" if row[1] < 2020 else "New", *row] for row in tidy()[1:])]
    reading = read_file(saved(tmp_path, rows))
    assert_rates(reading)
    assert '"Source" changes within a population' in reading.notes[0]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"where": {"Sorce": "Survey"}}, 'column "Sorce".*"Country", "Source"'),
        ({"where": {"Source": "Census"}}, '"Census".*"Register", "Survey"'),
        ({"where": {"Country": False}}, "quotes"),
        ({"where": "Source=Survey"}, "must map"),
        ({"sheet": "A"}, "no sheets"),
        ({"per": 0}, "above zero"),
        ({"per": float("nan")}, "above zero"),
        ({"per": 1000, "exposure": "women"}, "only one"),
        ({"per": 1000, "where": {"Code": 1}}, "impossible TFR.*`per`"),
    ],
)
def test_a_wrong_option_is_explained(tmp_path, options, message):
    with pytest.raises(InputError, match=message):
        read_file(saved(tmp_path, SOURCES), **options)


@pytest.mark.parametrize(("per", "name"), [(1, "woman"), (1000, "1,000 women"), (10_000, "10,000 women")])
def test_the_unit_is_found_from_the_sums(tmp_path, per, name):
    reading = read_file(saved(tmp_path, [tidy()[0], *([*row[:3], row[3] * per] for row in tidy()[1:])]))
    assert_rates(reading)
    assert reading.unit == f"births per {name}"


def test_a_stated_unit_decides_where_the_sums_cannot(tmp_path):
    rows = [["year", "age", "rate"], *([2020, a, 240.5] for a in AGES)]
    with pytest.raises(InputError, match="`per`"):
        read_file(saved(tmp_path, rows))
    for per in (1000, 10_000):
        titled = read_file(saved(tmp_path, [[f"Births per {per:,} women"], *rows]))
        assert set(titled.rates["rate"]) == {240.5 / per}


def test_births_meet_women_in_another_layout_with_both_sexes_and_all_ages(tmp_path):
    by_child = [["region", "ålder", "kön", *YEARS]]
    people = [["region", "sex", "age", *YEARS]]
    for p in PLACES:
        for a in AGES:
            label = "49+ år" if a == 49 else f"{a} år"
            by_child += [
                [p, label, "män", *[7] * 4],
                [p, label, "kvinnor", *(births(y, a, p) - 7 for y in YEARS)],
            ]
        for a in range(101):
            people += [[p, "men", a, *[55_555] * 4], [p, "women", a, *(women(y, a) for y in YEARS)]]
    assert_rates(read_file(saved(tmp_path, by_child), exposure=saved(tmp_path, people, "people")))


def test_births_and_women_on_two_sheets_of_one_workbook(tmp_path):
    path = saved(tmp_path, as_workbook(A=BIRTHS, B=WOMEN))
    assert_rates(read_file(path, exposure=path))
    assert_rates(read_file(path, exposure=path, sheet="A", where={"region": "North"}), PLACES[:1])


@pytest.mark.parametrize("grouped", ["births", "women"])
def test_grouped_counts_meet_single_ages(tmp_path, grouped):
    rows = {"births": [["year", "age", "births"]], "women": [["year", "age", "women"]]}
    for y, a in ((y, a) for y in YEARS for a in GROUPS):
        for name, count in (("births", round(10_000 * group(y, a))), ("women", 10_000)):
            rows[name] += [[y, f"{a}-{a + 4}", 5 * count]] if name == grouped else [[y, a + n, count] for n in range(5)]
    reading = read_file(saved(tmp_path, rows["births"]), exposure=saved(tmp_path, rows["women"], "women"))
    assert_rates(reading, ["all"], grouped=True)


def test_births_whose_women_are_missing_give_no_rate(tmp_path):
    reading = read_file(saved(tmp_path, BIRTHS), exposure=saved(tmp_path, WOMEN[:-35], "women"))
    assert reading.rates.iloc[:, :3].to_numpy().tolist() == [list(cell) for cell in CELLS[:-35]]
    assert "no women for 35 counts" in reading.notes[-1]


@pytest.mark.parametrize(
    ("first", "second", "where", "message"),
    [
        (WOMEN, BIRTHS, None, "must hold women"),
        (tidy(), WOMEN, None, "holds rates, not births"),
        (BIRTHS, [WOMEN[0], *(["East", *row[1:]] for row in WOMEN[1:36])], None, "same names"),
        (BIRTHS[:36], [WOMEN[0], *WOMEN[36:71]], None, "no year in common"),
        (BIRTHS, [WOMEN[0], *([*row[:3], row[3] / 1000] for row in WOMEN[1:])], None, "full counts"),
        (BIRTHS, WOMEN, {"region": "West"}, '"West"'),
    ],
    ids=["swapped", "rates", "other names", "other years", "thousands", "unmet condition"],
)
def test_births_and_women_that_do_not_belong_together(tmp_path, first, second, where, message):
    with pytest.raises(InputError, match=message):
        read_file(saved(tmp_path, first), where=where, exposure=saved(tmp_path, second, "second"))
