"""Hard data: what is missing stays missing, and what is wrong is named by its line."""

import gzip
import io
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fertcast
from fertcast.errors import InputError
from fertcast.files.tables import write_table
from fertcast.reading import limits
from fertcast.reading.describe import describe
from fertcast.reading.reader import read_file
from offices import (
    AGES,
    GROUPS,
    PLACES,
    YEARS,
    as_text,
    as_workbook,
    assert_rates,
    births,
    group,
    point,
    rate,
    saved,
    tfr,
    tidy,
    women,
)
from simulated import simulated_rates


def changed(line, column, value):
    rows = tidy()
    rows[line - 1][column] = value
    return rows


def wide(value=group, header="year"):
    return [
        [header, *(f"{a}-{a + 4}" for a in GROUPS)],
        *([y, *(value(y, a) for a in GROUPS)] for y in YEARS),
    ]


def long(name, value, ages=AGES):
    return [["year", "age", name], *([y, a, value(y, a)] for y in YEARS for a in ages)]


@pytest.mark.parametrize("mark", ["", ".", "..", "-", ":", ": c", "NA", "n/a", "#DIV/0!", "[x]", "…", "7 7.9", "<0.1"])
@pytest.mark.parametrize("line", [2, 17, 281])
def test_a_missing_or_garbled_cell_is_absent_and_never_zero(tmp_path, mark, line):
    reading = read_file(saved(tmp_path, changed(line, 3, mark)))
    assert reading.rates.to_numpy().tolist() == tidy()[1 : line - 1] + tidy()[line:]
    if mark in ("7 7.9", "<0.1"):
        assert f'line {line} holds "{mark}"' in reading.notes[0]


@pytest.mark.filterwarnings("error")
def test_python_warns_of_a_garbled_cell_but_not_of_a_marked_one(tmp_path):
    with pytest.warns(fertcast.DataWarning, match='download: .*line 17 holds "7 7.9"'):
        fertcast.read_rates(saved(tmp_path, changed(17, 3, "7 7.9")))
    assert "counted as missing" in fertcast.read_rates(saved(tmp_path, changed(17, 3, ".."))).attrs["notes"][0]


@pytest.mark.parametrize(("column", "slip"), [(1, "218"), (1, "20188"), (1, "-2018"), (2, "-30")])
def test_a_number_that_is_no_year_or_age_is_named(tmp_path, column, slip):
    with pytest.raises(InputError, match=f'line 17.*"{slip}"'):
        read_file(saved(tmp_path, changed(17, column, slip)))


@pytest.mark.parametrize(("column", "spelling"), [(0, "NORTH"), (0, "North."), (0, "North\xa0"), (1, "2,018")])
def test_a_rare_spelling_is_the_usual_label(tmp_path, column, spelling):
    assert_rates(read_file(saved(tmp_path, changed(17, column, spelling))))


def test_counts_above_rates_under_unknown_words_are_offered_as_choices(tmp_path):
    header, *counts = wide(lambda year, age: 5 * births(year, age + 2))
    path = saved(tmp_path, [header, ["Száma"], *counts, ["Ezer nőre"], *wide(lambda *cell: point(group(*cell)))[1:]])
    with pytest.raises(InputError, match='`where`: "heading" is one of "Száma", "Ezer nőre"'):
        read_file(path)
    assert_rates(read_file(path, where={"heading": "Ezer nőre"}), ["Ezer nőre"], grouped=True)


def test_a_missing_group_leaves_its_ages_out_and_the_others_whole(tmp_path):
    rows = wide()
    rows[4][3] = ".."
    reading = read_file(saved(tmp_path, rows))
    last = reading.rates.query("year == 2021").groupby(lambda row: reading.rates["age"][row] // 5 * 5)["rate"]
    assert last.mean().to_dict() == pytest.approx({a: group(2021, a) for a in GROUPS if a != 25})
    summary = describe(reading).splitlines()[8].split()
    assert summary[-3:] == [f"{5 * sum(group(2020, a) for a in GROUPS):.4f}", "(2020)", "2021"]


def test_a_group_stands_in_where_its_single_ages_are_incomplete(tmp_path):
    rows = [row for row in long("rate", rate) if row[:2] != [2019, 27]]
    rows += [[y, "25-29", 0.09] for y in YEARS]
    rates = read_file(saved(tmp_path, rows)).rates.query("25 <= age < 30").groupby("year")["rate"].sum()
    assert rates[2019] == pytest.approx(0.45)
    assert rates[2020] == pytest.approx(sum(rate(2020, a) for a in range(25, 30)))


@pytest.mark.parametrize("blank", [range(1), range(35, 36), range(35)])
def test_a_label_on_a_row_without_values_holds_for_the_rows_below(tmp_path, blank):
    rows = [[p * (a == 15), a, *(rate(y, a, p) for y in YEARS)] for p in PLACES for a in AGES]
    for row in blank:
        rows[row][2:] = [""] * 4
    rates = read_file(saved(tmp_path, [["region", "age", *YEARS], *rows])).rates
    assert len(rates) == 280 - 4 * len(blank)
    assert all(value == rate(y, a, p) for p, y, a, value in rates.to_numpy())


def test_an_absent_year_shifts_nothing(tmp_path):
    rows = [row for row in tidy() if row[1] != 2019]
    assert read_file(saved(tmp_path, rows)).rates.to_numpy().tolist() == rows[1:]


REFUSALS = {
    "negative": (changed(9, 3, "-0.01"), 'negative.*line 9 holds "-0.01"'),
    "typeset minus": (changed(9, 3, "−0.01"), "negative.*line 9"),
    "infinite": (changed(9, 3, "inf"), "infinite.*line 9"),
    "above one": (changed(9, 3, 1.7), "impossible: line 9 .*North.* 2018, age 22"),
    "above one within a group": ([["year", "age", "rate"], [2020, "20-24", 0.99], [2020, "25-29", 0.1]], "imply more"),
    "a year with a slip": (changed(9, 1, 20188), 'line 9: "20188" is not a year'),
    "an age with a slip": (changed(9, 2, 222), 'line 9: "222" is not an age'),
    "a fractional age": (changed(9, 2, 22.3), "line 9"),
    "births to the old": (changed(17, 2, 90), "line 17.*impossible"),
    "no population": (changed(9, 0, ""), "line 9 has no"),
    "a column twice, with other values": (
        [[*row, row[2] if row[0] == "year" else 0.01] for row in wide()],
        "duplicate.*two columns of line 2",
    ),
    "populations without a column": (
        [row[1:] for row in tidy()],
        "duplicate.*add a column called population",
    ),
    "a decimal comma without quotes": (
        as_text(tidy()).replace(b",0.1150", b",0,115").replace(b",0.115\r", b",0,115\r"),
        "line 17 has more cells",
    ),
    "an open quotation": (
        as_text(tidy()).replace(b"North,2019,20", b'"North,2019,20'),
        "line 42 opens a quotation",
    ),
    "no header": (tidy()[1:], "no header"),
    "only a header": (tidy()[:1], "no table"),
    "empty": (b"", "empty"),
    "no years": ([[a, rate(2018, a) if a != "age" else "rate"] for a in ["age", *AGES]], "no years"),
    "no ages": ([["year", "tfr"], *([y, tfr(y)] for y in YEARS)], "no ages"),
    "cohorts": (wide(header="Cohort"), "cohorts"),
    "long periods": ([wide()[0], *([f"{y}-{y + 25}", *wide()[1][1:]] for y in (1950, 1975))], "annual data are needed"),
    "quarters": ([wide()[0], *([f"2020-Q{q}", *wide()[1][1:]] for q in (1, 2))], "annual data are needed"),
    "percentages": (wide(lambda y, a: round(500 * group(y, a) / tfr(y), 2)), "percentages"),
    "shares": (wide(lambda y, a: round(5 * group(y, a) / tfr(y), 4)), "shares"),
    "births": (long("births", births), "`exposure`"),
    "small unnamed counts": (wide(lambda y, a: round(1000 * group(y, a))), "`exposure`.*`per`"),
    "an unclear unit": (long("rate", lambda y, a: 100 * rate(y, a)), "unit cannot be told.*`per`"),
    "one year in another unit": (
        long("rate", lambda y, a: rate(y, a) * (1 if y == 2019 else 1000)),
        "2019 .from line 37",
    ),
    "death rates": ([["Death rates by age"], *long("rate", rate)], "events other than births"),
    "rising with age": (long("value", lambda y, a: 1.1**a / 1e4), "do not look like fertility"),
    "births without women": (
        [["year", "age", "births", "women"], *([y, a, 5, 900 * (a != 20)] for y in YEARS for a in AGES)],
        "line 7 .*births but no women",
    ),
    "a web page": ("<!DOCTYPE html><html>Please log in</html>", "web page"),
    "PC-Axis": ('CHARSET="ANSI";\nDATA=\n1 2 3;', "neither STUB nor HEADING"),
    "binary": (bytes(range(256)) * 9, "neither text nor"),
    "a cut-off archive": (as_workbook(S=tidy())[:3000], "cannot be unpacked"),
    "cut-off gzip": (gzip.compress(as_text(tidy()))[:300], "cannot be unpacked"),
    "a damaged workbook": (b"\xd0\xcf\x11\xe0" + bytes(600), "workbook cannot be opened"),
}


@pytest.mark.parametrize("case", REFUSALS)
def test_refusal_names_the_file_and_the_fault(tmp_path, case):
    content, message = REFUSALS[case]
    with pytest.raises(InputError, match=f"download.*{message}"):
        read_file(saved(tmp_path, content))


def test_lines_are_counted_through_titles_blank_lines_and_broken_cells(tmp_path):
    content = b'"A title\nin two lines"\n\n' + as_text(changed(9, 3, -1))
    with pytest.raises(InputError, match="line 12 "):
        read_file(saved(tmp_path, content))
    with pytest.raises(InputError, match=r'sheet "S".*row 11 '):
        read_file(saved(tmp_path, as_workbook(S=[[], [], *changed(9, 3, -1)])))


def test_a_blank_in_aligned_text_does_not_shift_its_neighbours(tmp_path):
    rows = wide()
    rows[2][3] = ""
    text = "\n".join("".join(f"{cell:>9}" for cell in row) for row in rows)
    pd.testing.assert_frame_equal(read_file(saved(tmp_path, text)).rates, read_file(saved(tmp_path, rows)).rates)


def test_a_path_that_is_no_file(tmp_path):
    for path, message in ((tmp_path, "not a file"), (tmp_path / "absent", "no such file")):
        with pytest.raises(InputError, match=message):
            read_file(path)


@pytest.mark.parametrize(
    ("limit", "amount", "content"),
    [
        ("FILE_BYTES", 1000, as_text(tidy())),
        ("UNPACKED_BYTES", 1000, gzip.compress(as_text(tidy()))),
        ("UNPACKED_BYTES", 1000, as_workbook(S=tidy())),
        ("ROWS", 200, as_text(tidy())),
        ("CELLS", 1000, as_text(tidy())),
        ("LINE_BYTES", 1000, b"1," * 2000),
        ("MEMBERS", 2, as_workbook(S=tidy())),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_limits(tmp_path, monkeypatch, limit, amount, content):
    monkeypatch.setattr(limits, limit, amount)
    with pytest.raises(InputError, match=f"too large: the limit is {amount:,}"):
        read_file(saved(tmp_path, content))


def test_a_stray_cell_in_the_far_corner_is_refused_before_it_fills_memory(tmp_path):
    book = openpyxl.load_workbook(io.BytesIO(as_workbook(S=tidy())))
    book["S"]["ZZ100000"] = 1
    book.save(tmp_path / "corner.xlsx")
    with pytest.raises(InputError, match="cells in a sheet"):
        read_file(tmp_path / "corner.xlsx")


def test_an_archive_is_never_written_to_disk(tmp_path):
    with zipfile.ZipFile(tmp_path / "download", "w") as archive:
        archive.writestr("../beside.csv", as_text(tidy()))
    (tmp_path / "inner").mkdir()
    path = (tmp_path / "download").rename(tmp_path / "inner/download")
    assert_rates(read_file(path))
    assert [file.name for file in tmp_path.iterdir()] == ["inner"]


NAMES = [
    "NA",
    "NO",
    "007",
    "1.50",
    "2020",
    "15-19",
    "Total",
    "=1+1",
    "'=x",
    "-",
    "@a",
    'a "b", c',
    "a;b",
    "a b",
    "../x",
    "nan",
    "Births",
    "Men",
    "서울",
    "a|b",
    "0.12345678",
]


@pytest.mark.parametrize(
    "names",
    [
        NAMES,
        ["007", "7", "08"],
        ["2019", "2020"],
        [str(n) for n in range(10, 55)],
        *([name] for name in NAMES),
    ],
    ids=str,
)
def test_rates_csv_reads_back_exactly(tmp_path, names):
    rates = simulated_rates(sorted(names), years=(2000, 2002))
    write_table(rates, tmp_path / "rates.csv")
    reading = read_file(tmp_path / "rates.csv")
    pd.testing.assert_frame_equal(reading.rates, rates, check_exact=True)
    assert reading.notes == []


@pytest.mark.parametrize("women", [15, 200])
def test_a_tiny_population_with_many_zeros_reads_back(tmp_path, women):
    rates = simulated_rates(years=(2000, 2010), ages=(10, 54), women=women)
    write_table(rates, tmp_path / "rates.csv")
    pd.testing.assert_frame_equal(read_file(tmp_path / "rates.csv").rates, rates, check_exact=True)


def test_a_tiny_population_with_a_late_birth_is_kept(tmp_path):
    rows = [*tidy(), *(["Hamlet", 2020, a, {30: 0.125, 46: 0.5}.get(a, 0)] for a in AGES)]
    assert read_file(saved(tmp_path, rows)).rates.query("population == 'Hamlet'")["rate"].sum() == 0.625


def test_all_zeros_are_rates(tmp_path):
    assert read_file(saved(tmp_path, long("rate", lambda y, a: 0))).rates["rate"].tolist() == [0] * 140


def test_thousands_of_populations_give_few_notes(tmp_path):
    rows = [
        [f"Town {n}", 2020, f"{a}-{a + 4}", ".." if a == 20 + n % 30 else point(group(2020, a))]
        for n in range(3000)
        for a in GROUPS
    ]
    reading = read_file(saved(tmp_path, [["town", "year", "age", "rate"], *rows]))
    assert reading.rates["population"].nunique() == 3000
    assert len(" ".join(reading.notes)) < 800
    assert "and 2,940 more" in describe(reading)


@given(seed=st.integers(0, 10**6), separator=st.sampled_from(",;\t|"), down=st.sampled_from([0, 1, 2]))
def test_any_arrangement_and_order_gives_the_same_rates(tmp_path_factory, seed, separator, down):
    rng = np.random.default_rng(seed)
    table = pd.DataFrame(tidy()[1:], columns=tidy()[0])
    across = ["population", "year", "age"][down]
    table = table.pivot(index=[name for name in table.columns[:3] if name != across], columns=across, values="rate")
    table = table.sample(frac=1, random_state=rng).sample(frac=1, axis=1, random_state=rng)
    text = table.to_csv(sep=separator, decimal="," if separator == ";" else ".")
    assert_rates(read_file(saved(tmp_path_factory.mktemp("order"), text)))


@pytest.mark.parametrize(
    "rows", [tidy(PLACES[:1])[:40], wide(), long("women", women)[:9]], ids=["long", "wide", "counts"]
)
def test_damage_gives_valid_rates_or_a_message(tmp_path, rows):
    rng = np.random.default_rng(1)
    pieces = [b"", b"\n", b",", b'"', b";", b" ", b"-", b"9", b"\xe9", b"\0", b"e9", b"2020", b"\t", b"."]
    for _ in range(120):
        content = bytearray(as_text(rows))
        for place in rng.integers(len(content), size=rng.integers(1, 5)):
            content[place : place + rng.choice([0, 1, 9, 200])] = pieces[rng.integers(len(pieces))]
        try:
            rates = read_file(saved(tmp_path, bytes(content))).rates
        except InputError as error:
            assert "download" in str(error)
        else:
            assert len(rates) and rates["rate"].between(0, 1).all()
            assert not rates.duplicated(["population", "year", "age"]).any()
