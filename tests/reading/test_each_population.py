"""Each population is checked by itself, and an oddity in one place stays there."""

import pytest

from fertcast.errors import InputError
from fertcast.notes import Level
from fertcast.reading.reader import read_file
from offices import AGES, GROUPS, PLACES, YEARS, advice, as_workbook, assert_rates, births, group, saved, tidy, women

LABELS = [f"{a}-{a + 4}" for a in GROUPS]


def wide(per=lambda place, year: 1000, places=PLACES):
    rows = [
        [p, y, *(round(per(p, y) * group(y, a, p if p in PLACES else "North"), 4) for a in GROUPS)]
        for p in places
        for y in YEARS
    ]
    return [["area", "year", *LABELS], *rows]


def warnings_of(reading):
    return {note.population: note.message for note in reading.note_records if note.level == Level.WARNING}


def test_a_population_in_another_unit_is_named_with_both_units(tmp_path):
    rows = wide(lambda place, year: 1000 if place == "East" else 10_000, (*PLACES, "East"))
    rows = [["Fertility rates"], *rows]
    (population, message), *others = warnings_of(read_file(saved(tmp_path, rows))).items()
    assert population == "East" and "per 10,000 women" in message and "per 1,000 women" in message and not others
    with_tfrs = [[*rows[1], "TFR"], *([*row, round(5 * sum(row[2:])) if row[0] == "East" else ""] for row in rows[2:])]
    with pytest.raises(InputError, match=r'disagrees.*"East".*per 10,000 women.*per 1,000 women'):
        read_file(saved(tmp_path, with_tfrs))


def test_a_year_that_is_ten_times_off_is_named(tmp_path):
    reading = read_file(saved(tmp_path, wide(lambda *cell: 100 if cell == ("South", 2020) else 1000)))
    assert list(warnings_of(reading)) == ["South"] and "in 2020" in warnings_of(reading)["South"]


def test_ages_that_are_missing_beside_numbers_left_out_are_named(tmp_path):
    header, *rows = wide()
    reading = read_file(saved(tmp_path, [[*header[:2], "Vijana", *header[3:]], *rows]))
    assert list(warnings_of(reading)) == list(PLACES)
    assert "ages 15-19 in 2018, while numbers in line 2 were left out" in warnings_of(reading)["North"]


@pytest.mark.parametrize(
    ("upper", "lower"),
    [
        (["Under", *LABELS[1:-1], "45 and"], ["20 1", *[""] * 5, "over 2"]),
        (["Under", *[""] * 5, "45"], ["20", *LABELS[1:-1], "and over"]),
    ],
)
def test_an_age_may_run_over_two_header_rows(tmp_path, upper, lower):
    reading = read_file(saved(tmp_path, [["area", "year", *upper], ["", "", *lower], *wide()[1:]]))
    assert_rates(reading, grouped=True)


CELLS = [(p, y, a) for p in PLACES for y in YEARS for a in AGES]
WOMEN = [["region", "year", "age", "women"], *([p, y, a, women(y, a)] for p, y, a in CELLS)]


def by_sex(*labels):
    def counts(whole):
        return whole // 2, whole - whole // 2, whole

    rows = [[p, y, a, *pair] for p, y, a in CELLS for pair in zip(labels, counts(births(y, a, p)), strict=False)]
    return [["region", "year", "age", "sex", "count"], *rows]


@pytest.mark.parametrize("labels", [("Female", "Male"), ("Girls", "Boys", "Jumla"), (2, 1), (2, 1, 9)])
def test_both_sexes_of_the_births_are_read_and_no_advice_keeps_one(tmp_path, labels):
    path, exposure = saved(tmp_path, by_sex(*labels)), saved(tmp_path, WOMEN, "women")
    with pytest.raises(InputError, match="set `exposure`") as refused:
        read_file(path)
    assert not advice(refused.value)
    assert_rates(reading := read_file(path, exposure=exposure))
    assert not reading.cautions
    assert "half the true one" in read_file(path, exposure=exposure, where={"sex": labels[0]}).cautions[0]


def test_a_population_in_only_one_of_two_files_is_named_and_totals_are_matched(tmp_path):
    def table(name, count, total):
        rows = [[p, y, a, count(y, a, p)] for p, y, a in CELLS]
        sums = [[total, y, a, sum(count(y, a, p) for p in PLACES)] for y in YEARS for a in AGES]
        only_here = [[f"Only {name}", *row[1:]] for row in rows[:35]]
        return saved(tmp_path, [["region", "year", "age", name], *rows, *sums, *only_here], name)

    reading = read_file(
        table("births", births, "Riket"), exposure=table("women", lambda y, a, p: women(y, a), "Whole country")
    )
    assert set(reading.rates["population"]) == {*PLACES, "Riket"}
    assert '"Only births"' in reading.cautions[0] and '"Only women"' in reading.cautions[1]


def with_rounds(*more):
    header, *rows = wide()
    return [[*header, "Round"], *([*row, f"Round {'ABCD'[row[1] - 2018]}"] for row in rows), *more]


@pytest.mark.parametrize(
    "rows",
    [[*wide(), wide()[3]], with_rounds([*wide()[3], "Extra"]), wide() + wide()[1:], [[*row, row[4]] for row in wide()]],
    ids=["a row", "a row with a label of its own", "every row", "a column"],
)
def test_a_repeat_is_left_out_with_a_note(tmp_path, rows):
    reading = read_file(saved(tmp_path, rows))
    assert_rates(reading, grouped=True)
    assert "repeated value" in reading.notes[0] and not reading.cautions


def test_a_conflict_is_named_and_costs_only_its_own_cells(tmp_path):
    reading = read_file(saved(tmp_path, [*tidy(), [*tidy()[5][:3], 0.5]]))
    assert reading.rates.to_numpy().tolist() == tidy()[1:5] + tidy()[6:]
    assert "line 6 and line 282" in reading.cautions[0]
    other = [*wide()[3][:2], *(1.1 * value for value in wide()[3][2:]), "Extra"]
    years = read_file(saved(tmp_path, with_rounds(other))).rates.groupby("population")["year"].nunique()
    assert years.to_dict() == {"North": 3, "South": 4}


@pytest.mark.parametrize(("workbook", "strays"), [(True, [7]), (True, ["", 0, 0]), (False, ["", 3.5])])
def test_stray_cells_are_left_out_with_a_note(tmp_path, workbook, strays):
    rows = wide()
    rows[3] += strays
    reading = read_file(saved(tmp_path, as_workbook(S=rows) if workbook else rows))
    assert_rates(reading, grouped=True)
    assert "without a header" in reading.notes[0]


@pytest.mark.parametrize("month", ["2022.01", "2022-01", "March 2022", "2022 Jan-Jun", "2022M01"])
def test_a_months_column_beside_the_years_is_left_out(tmp_path, month):
    rows = [[f"{a}-{a + 4}", *(group(y, a) for y in YEARS), group(2021, a) / 12] for a in GROUPS]
    reading = read_file(saved(tmp_path, [["age", *YEARS, month], *rows]))
    assert_rates(reading, ["all"], grouped=True)
    assert month in reading.notes[0]


def test_a_country_may_be_asked_for_by_name_and_is_then_called_so(tmp_path):
    codes = {"North": "FIN", "South": "DEUTNP"}
    path = saved(tmp_path, [["Code", "Year", "Age", "ASFR"], *([codes[row[0]], *row[1:]] for row in tidy()[1:])])
    assert_rates(read_file(path, where={"population": ["Finland", "Germany"]}), ["Finland", "Germany"])
    assert_rates(read_file(path, where={"population": "FIN"}), ["FIN"])
