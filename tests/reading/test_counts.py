"""Girls and women, in the layouts that offices publish them in."""

import numpy as np
import pandas as pd
import pytest

from fertcast.errors import InputError
from fertcast.reading.counts import match_populations, read_counts
from offices import PLACES, YEARS, as_json_stat, as_pc_axis, as_workbook, saved

ALL_AGES = range(100)


def girls(place, year, age):
    return 5000 + 700 * PLACES.index(place) + 10 * (year - 2018) - 30 * age


PLAIN = pd.DataFrame(
    [[p, y, a, float(girls(p, y, a))] for p in PLACES for y in YEARS for a in ALL_AGES],
    columns=["population", "year", "age", "females"],
)
ROWS = PLAIN.astype({"females": int}).to_numpy().tolist()


def by_sex(sexes, label):
    """The women are the second of the sexes, and the oldest age is open."""
    rows = [
        [p, sex, label(a), *(girls(p, y, a) + 111 * (n - 1) for y in YEARS)]
        for p in PLACES
        for n, sex in enumerate(sexes)
        for a in range(101)
    ]
    return [["region", "sex", "age", *YEARS], *rows]


CUBE = {"region": PLACES, "kön": ["män", "kvinnor"], "ålder": [f"{a} år" for a in ALL_AGES], "år": YEARS}


def in_cube(place, sex, age, year):
    return girls(place, year, int(age.split()[0])) + 99 * (sex == "män")


TABLES = {
    "plain": [list(PLAIN.columns), *ROWS],
    "names that end in a number": "year,age,population,females\n"
    + "".join(f"{y},{a},{p} 1,{count}\n" for p, y, a, count in ROWS),
    "men beside women": [
        ["area", "year", "age", "men", "women", "total"],
        *([*r[:3], 7777, r[3], 7777 + r[3]] for r in ROWS),
    ],
    "Swedish": by_sex(("män", "kvinnor"), lambda a: f"{a}{'+' * (a == 100)} år"),
    "Eurostat": by_sex("MFT", lambda a: {0: "Y_LT1", 100: "Y_OPEN"}.get(a, f"Y{a}")),
    "German": by_sex(("männlich", "weiblich"), lambda a: {0: "unter 1 Jahr", 100: "Insgesamt"}.get(a, f"{a}-Jährige")),
    "Korean": by_sex(("남자", "여자", "계"), lambda a: f"{a}세{' 이상' * (a == 100)}"),
    "ages across": [
        ["area", "year", *ALL_AGES],
        *([p, y, *(girls(p, y, a) for a in ALL_AGES)] for p in PLACES for y in YEARS),
    ],
    "thousands": [
        ["Female population (thousands)"],
        ["area", "year", "age", "value"],
        *([*r[:3], r[3] / 1000] for r in ROWS),
    ],
    "PC-Axis": as_pc_axis(CUBE, in_cube),
    "JSON-stat": as_json_stat(CUBE, in_cube),
}


@pytest.mark.parametrize("case", TABLES)
def test_the_women_are_found(tmp_path, case):
    table = read_counts(saved(tmp_path, TABLES[case]), "females")[0]
    pd.testing.assert_frame_equal(table.assign(population=table["population"].str.removesuffix(" 1")), PLAIN)


def test_a_plain_frame_comes_back_without_notes():
    table, notes = read_counts(PLAIN.sample(frac=1, random_state=1), "females")
    pd.testing.assert_frame_equal(table, PLAIN)
    assert notes == []


@pytest.mark.parametrize("label", ["{}-{}", "De {} a {} años", "Y{}T{}", "{}～{}歳"])
def test_groups_are_split_smoothly_and_keep_their_totals(tmp_path, label):
    sums = {a: sum(girls("North", 2020, age) for age in range(a, a + 5)) for a in range(0, 85, 5)}
    rows = [["age", 2020], *([label.format(a, a + 4), own] for a, own in sums.items()), ["85+", 9000]]
    table, notes = read_counts(saved(tmp_path, [["Women"], *rows]), "women")
    assert list(table.columns) == ["year", "age", "women"]
    assert table.groupby(table["age"] // 5 * 5)["women"].sum().to_dict() == pytest.approx(sums)
    assert table["women"].to_numpy() == pytest.approx(girls("North", 2020, np.arange(85)), rel=0.002)
    assert "split into single ages" in notes[-1].message


@pytest.mark.parametrize("years", [[2023], [2022, 2023]])
def test_counts_that_look_like_years_stay_below_their_header(tmp_path, years):
    rows = [["kvinnor", f"{age} år", *[2000 - age] * len(years)] for age in ALL_AGES]
    table = read_counts(saved(tmp_path, [["kön", "ålder", *years], *rows]), "females")[0]
    assert table.to_numpy().tolist() == [[year, age, 2000 - age] for year in years for age in ALL_AGES]


def test_choices_for_the_births_do_not_cut_the_women(tmp_path):
    path = saved(tmp_path, as_workbook(A=TABLES["Eurostat"], B=TABLES["Eurostat"][:50]))
    where = {"region": "South", "sex": "T", "age": "Y15", "Parent": "Mother"}
    table = read_counts(path, "females", where=where, sheet="A")[0]
    pd.testing.assert_frame_equal(table, PLAIN.query("population == 'South'").reset_index(drop=True))


@pytest.mark.parametrize(
    ("text", "count"),
    [
        ("Year;Age;Women\r\n2020;15;100\r\n\r\n", 100),
        ("\ufeffyear,age,women\n2020,15,99.5\n", 99.5),
        ("year;age;women\n2020;15;1.200", 1200),
    ],
)
def test_the_plain_form_of_future_women(tmp_path, text, count):
    assert read_counts(saved(tmp_path, text), "women")[0].to_numpy().tolist() == [[2020, 15, count]]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("year,age,women\n2020,15,100\n2020,16,1O0\n", 'line 3 holds "1O0"'),
        ("year,age,women\n2020,15,100\n2020,16,-5\n", "negative.*line 3"),
        ("year,age,women\n2020,15,100\n2020,15,101\n", "duplicate.*line 2 and line 3"),
        ("year,age,women\n2020,15,1,200\n", "line 2 has more cells"),
        ("year,age,men\n2020,15,100\n", 'only "men"'),
        ("year,age,births\n2020,15,100\n", "holds births"),
        ("year,age,women\n2020,15,0.5\n", "below 1"),
        (by_sex(["Total"], str), 'only "Total"'),
        (by_sex([1, 2], str), '"sex" is one of "1", "2"'),
    ],
    ids=range(9),
)
def test_bad_counts_are_refused(tmp_path, content, message):
    with pytest.raises(InputError, match=f"`women` cannot be read from .*download: .*{message}"):
        read_counts(saved(tmp_path, content), "women")


def test_people_of_no_stated_sex_get_a_warning():
    assert "of women alone" in read_counts(PLAIN.rename(columns={"females": "value"}), "females")[1][0].message


def test_a_published_cube_adds_up(shared_data):
    table = read_counts(shared_data / "formats/galicia-2.0.json", "females", where={"place of birth": "total"})[0]
    sums = table.groupby(["population", "year"])["females"].sum().unstack()
    assert len(sums) == 5
    assert sums.drop("total / total").sum().to_numpy() == pytest.approx(sums.loc["total / total"].to_numpy(), rel=1e-4)


def test_names_are_matched_to_those_of_the_rates():
    counts = pd.DataFrame({"population": ["01 Stockholm", "SKANE", "02 Newtown", "03 Newtown", "Other"]})
    matched = match_populations(counts, ["Newtown", "Skåne", "Stockholm"])["population"].tolist()
    assert matched == ["Stockholm", "Skåne", "02 Newtown", "03 Newtown", "Other"]
