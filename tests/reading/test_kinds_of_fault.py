"""Each kind of fault that a real file once brought out, with its right answer."""

import io

import numpy as np
import openpyxl
import pytest
import xlsxwriter

import fertcast
from fertcast.errors import InputError
from fertcast.reading.describe import describe
from fertcast.reading.reader import read_file
from offices import (
    AGES,
    GROUPS,
    PLACES,
    YEARS,
    advice,
    as_text,
    as_workbook,
    assert_rates,
    births,
    following_advice,
    group,
    rate,
    saved,
    women,
    zipped,
)

ONE = ["all"]
LABELS = [f"{a}-{a + 4}" for a in GROUPS]


def groups(year, place="North"):
    return [group(year, a, place) for a in GROUPS]


def own_tfr(year, place="North"):
    return round(5 * sum(groups(year, place)), 2)


def long(*names, more=lambda year, age: []):
    rows = [[y, f"{a}-{a + 4}", 1000 * group(y, a), *more(y, a)] for y in YEARS for a in GROUPS]
    return [["year", "age", *names], *rows]


def wide(labels=LABELS):
    return [["year", *labels], *([y, *groups(y)] for y in YEARS)]


@pytest.mark.parametrize(
    "keys", [(31, 12, 13, 14, 15, 16, 22), range(7), range(70, 0, -10), [9] * 7, np.arange(7) + 1.5]
)
@pytest.mark.parametrize("per", [None, 1000])
def test_a_column_of_keys_is_no_population(tmp_path, keys, per):
    reading = read_file(saved(tmp_path, long("FER", "XK", more=lambda y, a: [keys[GROUPS.index(a)]])), per=per)
    assert_rates(reading, ONE, grouped=True)
    assert any(line.startswith("28 left out") and '"XK"' in line for line in reading.account)


def test_keys_alone_are_refused_even_if_they_are_called_the_values(tmp_path):
    path = saved(tmp_path, long("FER", "XK", more=lambda y, a: [100 - a]))
    with pytest.raises(InputError, match="equal steps"):
        read_file(path, per=1000, columns={"year": "year", "age": "age", "value": "XK"})


@pytest.mark.parametrize("column", ["Variant", "Aina"])
@pytest.mark.parametrize("variants", [("Median", "High-fertility"), ("Median", "Constant fertility", "Low", "High")])
def test_all_variants_are_offered_whatever_their_names_resemble(tmp_path, column, variants):
    rows = [[name, *row[:2], row[2] * (1 + n / 5)] for n, name in enumerate(variants) for row in long()[1:]]
    path = saved(tmp_path, [[column, "year", "age", "value"], *rows])
    reading = following_advice(path, "is one of " + ", ".join(f'"{name}"' for name in variants))
    assert_rates(reading, reading.rates["population"].unique()[:1], grouped=True)


@pytest.mark.parametrize(
    "names", [("rate", "rate_adjusted"), ("observed", "smoothed"), ("ASFR", "FX2"), ("fx1", "fx2")]
)
def test_two_columns_that_could_both_be_rates_are_a_choice(tmp_path, names):
    path = saved(tmp_path, long(*names, more=lambda y, a: [1100 * group(y, a)]))
    with pytest.raises(InputError, match=f'is one of "{names[0]}", "{names[1]}"'):
        read_file(path)
    assert_rates(read_file(path, columns={"year": "year", "age": "age", "value": names[0]}), ONE, grouped=True)


@pytest.mark.parametrize("size", [women, lambda y, a: 31_000 + 7 * y + a])
def test_the_size_of_a_population_is_not_its_name(tmp_path, size):
    rows = long("Rate", "Births", "Population", more=lambda y, a: [births(y, a), size(y, a)])
    assert_rates(read_file(saved(tmp_path, rows)), ONE, grouped=True)
    rows = [["year", "Population", *LABELS], *([y, 5_000_000 + y, *groups(y)] for y in YEARS)]
    assert_rates(read_file(saved(tmp_path, rows)), ONE, grouped=True)


def test_places_whose_names_resemble_variants_are_populations(tmp_path):
    names = ("New Town", "High Peak")
    rows = [[y, a, *(rate(y, a, p) for p in PLACES)] for y in YEARS for a in AGES]
    assert_rates(read_file(saved(tmp_path, [["year", "age", *names], *rows])), names)


def test_groups_per_1000_that_add_up_to_the_tfr_are_sums(tmp_path):
    rows = [[y, round(5000 * sum(groups(y))), *(round(5000 * own, 1) for own in groups(y))] for y in YEARS]
    assert_rates(read_file(saved(tmp_path, [["year", "TFR", *LABELS], *rows])), ONE, grouped=True)


def test_birth_orders_that_add_up_to_the_rate_are_its_parts(tmp_path):
    rows = long("ASFR", "ASFR1", "ASFR2", "ASFR3p", more=lambda y, a: [n * group(y, a) for n in (500, 350, 150)])
    assert_rates(read_file(saved(tmp_path, rows)), ONE, grouped=True)


def test_sheets_are_not_chosen_by_what_their_names_resemble(tmp_path):
    high = [[row[0], *(1.3 * own for own in row[1:])] for row in wide()[1:]]
    path = saved(tmp_path, as_workbook(**{"Median": wide(), "High-fertility": [wide()[0], *high]}))
    assert_rates(following_advice(path, '"Median", "High-fertility"'), ONE, grouped=True)


@pytest.mark.parametrize("usual", ["", "Crude estimate", "Register"])
@pytest.mark.parametrize("place", ["country", "Mkoa"])
def test_remarks_filter_no_rows(tmp_path, usual, place):
    rows = [
        [p, y, *groups(y, p), "Fertility Survey" if (p, y) == ("South", 2019) else usual] for p in PLACES for y in YEARS
    ]
    assert_rates(read_file(saved(tmp_path, [[place, *wide()[0], "survey name"], *rows])), grouped=True)


@pytest.mark.parametrize("label", ["0-19", "0 - 19", "0 to 19 years", "<20"])
def test_a_group_open_from_zero_is_the_women_under_20(tmp_path, label):
    assert_rates(read_file(saved(tmp_path, wide([label, *LABELS[1:]]))), ONE, grouped=True)
    rows = [
        [p, y, label if (p, a) == ("South", 15) else f"{a}-{a + 4}", group(y, a, p)]
        for p in PLACES
        for y in YEARS
        for a in GROUPS
    ]
    assert_rates(read_file(saved(tmp_path, [["country", "year", "age", "rate"], *rows])), grouped=True)


def test_births_under_20_are_not_divided_by_all_the_girls(tmp_path):
    rows = [
        [y, "0-19" if a == 15 else f"{a}-{a + 4}", round(1e4 * group(y, a)), 40_000 if a == 15 else 10_000]
        for y in YEARS
        for a in GROUPS
    ]
    assert_rates(read_file(saved(tmp_path, [["year", "age", "births", "women"], *rows])), ONE, grouped=True)


def test_a_group_with_its_total_and_parts_under_one_header(tmp_path):
    header = [["year", "15-19", "", "", *LABELS[1:]], ["", "Total", "15-17", "18-19", *[""] * 6]]
    rows = [[y, groups(y)[0], 0.001, 0.01, *groups(y)[1:]] for y in YEARS]
    assert_rates(read_file(saved(tmp_path, header + rows)), ONE, grouped=True)
    parts = [["year", "15-19", "", *LABELS[1:]], ["", "15-17", "18-19"], *([row[0], *row[2:]] for row in rows)]
    rates = read_file(saved(tmp_path, parts)).rates.query("year == 2020 and age < 20")["rate"]
    assert rates.sum() == pytest.approx(3 * 0.001 + 2 * 0.01)


@pytest.mark.parametrize("names", [("Taxas de fecundidade", "Pessoas por idade"), ("Kiwango", "Watu")])
def test_another_indicator_with_ages_of_its_own(tmp_path, names):
    header = [["Ano", names[0], *[""] * 6, names[1], "", ""], ["", *LABELS, "0-14", "15-64", "65+"]]
    rows = [[y, *(1000 * own for own in groups(y)), 20.5, 66.0, 13.5] for y in YEARS]
    assert_rates(read_file(saved(tmp_path, header + rows)), ONE, grouped=True)


@pytest.mark.parametrize("legend", [[], [["*", "not collected"], []], [["Table", 46], ["-", "none"], []]])
def test_a_legend_and_codes_above_the_header(tmp_path, legend):
    codes = [["", "", "/time code", *(y * 10**6 for y in YEARS)], ["", "", "/time subcode", *"----"]]
    rows = [[f"00{a}", f"{a}-{a + 4}", "", *(group(y, a) for y in YEARS)] for a in GROUPS]
    reading = read_file(saved(tmp_path, [*legend, *codes, ["age code", "age", "/time", *YEARS], *rows]))
    assert_rates(reading, ONE, grouped=True)


def test_a_nation_without_a_code_goes_by_its_name(tmp_path):
    rows = [[y, *groups(y, p), p, 1 if p == "North" else ""] for p in PLACES for y in YEARS]
    assert_rates(read_file(saved(tmp_path, [[*wide()[0], "context", "county_code"], *rows])), grouped=True)


def test_the_women_are_one_member_of_an_archive(tmp_path):
    def table(name, count):
        return as_text([["year", "age", name], *([y, a, count(y, a)] for y in YEARS for a in AGES)])

    people = zipped(**{"women.csv": table("population", women), "men.csv": table("population", lambda y, a: 77_000)})
    path, exposure = saved(tmp_path, table("births", births)), saved(tmp_path, people, "people")
    assert_rates(read_file(path, exposure=exposure), ONE)
    assert_rates(read_file(path, exposure=exposure, exposure_sheet="women"), ONE)
    with pytest.raises(InputError, match='no sheet "girls"; set `exposure_sheet`'):
        read_file(path, exposure=exposure, exposure_sheet="girls")
    both = saved(tmp_path, zipped(a=table("Idadi", births), b=table("Idadi", women)), "both")
    assert_rates(read_file(both, sheet="a", exposure_sheet="b"), ONE)


def test_a_hidden_sheet_is_read_only_if_asked_for(tmp_path):
    old = [["Fertility rates"], wide()[0], *([y, *groups(y, "South")] for y in YEARS)]
    book = openpyxl.load_workbook(io.BytesIO(as_workbook(Old=old, New=wide())))
    book["Old"].sheet_state, book.active = "hidden", 1
    book.save(path := tmp_path / "book.xlsx")
    assert_rates(read_file(path), ONE, grouped=True)
    assert read_file(path, sheet="Old").rates["rate"].sum() > 1.05 * read_file(path).rates["rate"].sum()


@pytest.mark.parametrize("cell", ["A5", "D5", "D2"])
def test_a_formula_without_a_result_is_refused_where_its_value_is_needed(tmp_path, cell):
    book = openpyxl.load_workbook(io.BytesIO(as_workbook(S=wide())))
    book["S"]["I1"], book["S"]["I2"] = "TFR", "=5*SUM(B2:H2)"
    book.save(path := tmp_path / "book.xlsx")
    assert_rates(read_file(path), ONE, grouped=True)
    book["S"][cell] = "=1+1"
    book.save(path)
    with pytest.raises(InputError, match=f"row {cell[1]}.*open the workbook in a spreadsheet and save it"):
        read_file(path)


@pytest.mark.parametrize("stored", [False, True])
def test_zeros_that_stand_for_results_are_not_rates(tmp_path, stored):
    with xlsxwriter.Workbook(path := tmp_path / "book.xlsx") as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(wide()):
            sheet.write_row(number, 0, row)
        for column, value in enumerate(groups(2021), 1):
            sheet.write_formula(4, column, f"={value}", value=value * stored)
    if stored:
        assert_rates(read_file(path), ONE, grouped=True)
    else:
        with pytest.raises(InputError, match="7 values, the first in row 5, are formulas without a result"):
            read_file(path)


@pytest.mark.parametrize("mark", [": @C", ": z", ":c", ": bu", ".. x", ": |N"])
def test_a_flagged_mark_for_a_missing_value_is_missing(tmp_path, mark):
    reading = read_file(saved(tmp_path, [*wide(), *([y, *[mark] * 7] for y in (2022, 2023))]))
    assert_rates(reading, ONE, grouped=True)
    assert not reading.cautions


def test_lexis_triangles_of_counts_are_added_and_those_of_rates_refused(tmp_path):
    def triangles(name, value):
        rows = [[y, a, y - a - lag, value(y, a, lag)] for y in YEARS for a in AGES for lag in (0, 1)]
        return saved(tmp_path, [["Year", "Age", "Cohort", name], *rows], name)

    with pytest.raises(InputError, match=r"Lexis triangles.*asfrRR"):
        read_file(triangles("ASFR", lambda y, a, lag: rate(y, a)))
    born = triangles("Births", lambda y, a, lag: 3 if lag else births(y, a) - 3)
    assert_rates(read_file(born, exposure=triangles("Exposure", lambda y, a, lag: women(y, a) / 2)), ONE)


@pytest.mark.parametrize(
    ("title", "names"), [("Aland", ("m1x", "m2x")), ("Conditional fertility rates", ("1st", "2nd"))]
)
def test_conditional_rates_are_refused(tmp_path, title, names):
    with pytest.raises(InputError, match=r"conditional rates.*asfrRR"):
        read_file(saved(tmp_path, [[title], *long(*names, more=lambda y, a: [900 * group(y, a)])]))


def with_tfrs(shape, tfr, name="TFR"):
    if shape == "across":
        return [["year", *LABELS, name], *([y, *groups(y), tfr(y)] for y in YEARS)]
    if shape == "down":
        return long("rate") + [[y, name, tfr(y)] for y in YEARS]
    return long("rate", name, more=lambda y, a: [tfr(y)])


@pytest.mark.parametrize(
    ("shape", "name"), [("across", "TFR"), ("across", "Total"), ("down", "TFR"), ("beside", "TFR")]
)
@pytest.mark.parametrize("scale", [1, 1000])
def test_the_result_must_agree_with_the_files_own_tfr(tmp_path, shape, name, scale):
    reading = read_file(saved(tmp_path, with_tfrs(shape, lambda y: scale * own_tfr(y), name)))
    assert_rates(reading, ONE, grouped=True)
    assert "agrees with the file's own TFRs in 4 of 4" in describe(reading)
    for wrong in (1.5, 1.85):
        path = saved(tmp_path, with_tfrs(shape, lambda y: scale * (wrong if y == 2020 else own_tfr(y)), name))  # noqa: B023
        with pytest.raises(
            InputError, match=rf"in 2020 the rates give a TFR of {5 * sum(groups(2020)):.3f}.* is {wrong:.3f}"
        ) as refused:
            read_file(path)
        assert not advice(refused.value)
        columns = {"year": "year"} if shape == "across" else {"year": "year", "age": "age", "value": "rate"}
        assert_rates(read_file(path, columns=columns), ONE, grouped=True)


def test_each_population_is_held_against_its_own_tfr(tmp_path):
    def table(whose):
        return [
            ["area", "year", *LABELS, "TFR"],
            *([p, y, *groups(y, p), own_tfr(y, whose[p])] for p in PLACES for y in YEARS),
        ]

    assert_rates(read_file(saved(tmp_path, table({p: p for p in PLACES}))), grouped=True)
    with pytest.raises(InputError, match=r'for "South".*4 of 8 schedules'):
        read_file(saved(tmp_path, table(dict.fromkeys(PLACES, "North"))))


@pytest.mark.parametrize("total", [lambda y: sum(groups(y)), lambda y: 0.047, lambda y: 54_321])
def test_a_total_that_is_no_tfr_is_not_held_against_the_rates(tmp_path, total):
    reading = read_file(saved(tmp_path, with_tfrs("across", total, "Total")))
    assert_rates(reading, ONE, grouped=True)


def test_a_rounded_tfr_and_rates_that_lack_an_age_group_still_agree(tmp_path):
    small = [["year", *LABELS, "TFR"], [2020, *(own / 2.32 for own in groups(2020)), 0.8]]
    assert "in 1 of 1" in read_file(saved(tmp_path, small)).account[-1]
    rows = with_tfrs("across", own_tfr)
    rows[2][4] = ".."
    assert "in 4 of 4" in read_file(saved(tmp_path, rows)).account[-1]


def test_one_misprinted_tfr_among_many_gets_a_warning(tmp_path):
    rows = [[y, *groups(2020), 2.5 if y == 1950 else own_tfr(2020)] for y in range(1900, 2020)]
    (caution,) = read_file(saved(tmp_path, [["year", *LABELS, "TFR"], *rows])).cautions
    assert "in 1950" in caution and "is 2.500" in caution


def test_a_wrong_unit_is_caught_by_the_tfr(tmp_path):
    with pytest.raises(InputError, match=r"TFR of 0\.1.* is 1\.[67].*`per`"):
        read_file(saved(tmp_path, with_tfrs("down", own_tfr)), per=10_000)


def test_births_must_add_up_to_their_total_with_those_of_unknown_age(tmp_path):
    def table(unknown):
        rows = [["year", "age", "births", "women"], *([y, a, births(y, a), women(y, a)] for y in YEARS for a in AGES)]
        for y in YEARS:
            rows += [[y, "Unknown", unknown, ""], [y, "Total", sum(births(y, a) for a in AGES) + 9000, ""]]
        return saved(tmp_path, rows)

    reading = read_file(table(9000))
    assert_rates(reading, ONE)
    assert "own totals of births in 4 of 4" in reading.account[-1]
    with pytest.raises(
        InputError, match=r"births add up to \d\d,\d{3}, but the file's own figure in line 14\d is \d\d,"
    ):
        read_file(table(0))


def test_the_account_names_where_each_number_went(tmp_path):
    rows = [
        ["Table", 7],
        [],
        *long("rate", "births", "row", more=lambda y, a: [births(y, a), 3 * a]),
        [2020, "Unknown", 0.5],
    ]
    account = fertcast.read_rates(saved(tmp_path, rows), where={"year": [2020, 2021]}).attrs["account"]
    assert account == [
        "The table has 115 numbers: 14 rates, 29 labels, 72 left out.",
        "1 left out: above or below the table.",
        '28 left out: not chosen by `where` in "year".',
        "1 left out: totals and others without an age or age group.",
        '14 left out: other quantities in "header" ("births").',
        '28 left out: in columns that were not needed ("row").',
    ]
