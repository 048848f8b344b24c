import gzip

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fertcast.birth_process.covariate_paths import read_covariates
from fertcast.birth_process.dates import month_text, read_history
from fertcast.birth_process.nsfg import FIELDS, read_incomes, read_nsfg
from fertcast.birth_process.surveys import BIRTHS, read_survey
from fertcast.errors import InputError

HEADER = "born,interviewed,birth_1,birth_2,birth_3"
GOOD = "1950-03,1982-10,1972-05,,"


@pytest.fixture
def csv(tmp_path):
    def write(*lines, name="women.csv", encoding="utf-8"):
        (tmp_path / name).write_text("\n".join(lines) + "\n", encoding=encoding)
        return tmp_path / name

    return write


@pytest.mark.parametrize(
    ("births", "expected"),
    [
        (["1972-05-31", "1975-01"], ["1972-05", "1975-01"]),
        (["1975-01", "1972-05"], ["1972-05", "1975-01"]),
        (["1972-05", "1972-05", "1972-05"], ["1972-05"]),
        (["1972-05-31", "1972-06-01"], ["1972-05"]),
        (["1972", "1972"], ["1972-06"]),
        (["1972"], ["1972-06"]),
        (["1972-01", "1972"], ["1972-01", "1972-09"]),
        (["1972", "1972-12"], ["1972-04", "1972-12"]),
        (["1982"], ["1982-02"]),
    ],
)
def test_births_are_sorted_merged_and_placed(births, expected):
    history = read_history("1950-03", "1982-03", births)
    assert [month_text(month) for month in history.deliveries] == expected
    assert history.twins == len(births) - len(expected)


@given(st.lists(st.integers(9, 60), max_size=5), st.randoms())
def test_exact_dates_come_back_in_any_order(gaps, random):
    months = list(12 * 1965 + np.cumsum(gaps, dtype=int))
    texts = [month_text(month) for month in months]
    random.shuffle(texts)
    assert read_history("1950-03", "1995-01", texts).deliveries == months


def test_the_rules_are_counted(csv):
    survey = read_survey(
        csv(
            HEADER + ",birth_4,region",
            "1950-03,1982-10,1972-05,1972-05,1975,,north",
            "1950-03,1982-10,1972-05,unknown,,,north",
            "1950-03,1982-10,1963-03,,,,north",
            "1975-03,1982-10,,,,,north",
            "1950-03,1982-10,1970-01,1972-01,1974-01,1976-01,north",
            "1930-03,1982-10,1981-01,,,,north",
        )
    )
    assert list(survey.counts.values()) == [6, 1, 1, 1, 1, 1, 1, 1, 1, 3]
    assert list(survey.women.index) == [2, 6, 7]
    assert np.isfinite(survey.women[BIRTHS]).sum(axis=1).tolist() == [2, 3, 0]
    assert survey.unused_columns == ("region",)


@pytest.mark.parametrize(
    ("line", "fault"),
    [
        ("1950-03,1982-10,1983-01,,", "follows the interview"),
        ("1950-03,1982-10,9999,,", "is not a date"),
        ("1950-03,1982-10,03/04/1972,,", "is not a date"),
        ("1950-03,1982-10,1972-02-30,,", "the calendar has no"),
        ("1950-03,1982-10,1952-01,,", "aged 1"),
        ("1950-03,1982-10,1972-01,1972-04,", "less than 5 months"),
        ("1950-03,1982-10,,1972-04,", "follows an empty cell"),
        ("1990-03,1982-10,,,", "cannot be interviewed"),
        (",1982-10,,,", "is not a date"),
        ("1950-03,1982-10", "2 cells"),
    ],
)
def test_impossible_histories_are_named_by_line(csv, line, fault):
    with pytest.raises(InputError, match=rf"women.csv:\n  line 4: .*{fault}"):
        read_survey(csv(HEADER, GOOD, "", line))


@pytest.mark.parametrize(
    ("column", "cells", "options", "fault"),
    [
        ("weight", ["1", "0"], {"weights": True}, "line 3: the weight is 0"),
        ("urban", ["1", ""], {"traits": ["Urban"]}, "line 3: `urban` is ''"),
        ("id", ["7", "7"], {}, "line 3: the id '7' is repeated"),
        ("married", ["", "1990"], {}, "line 3: the marriage"),
        ("birth_5", ["", ""], {}, "no column birth_4"),
        ("born", ["", ""], {}, "several columns"),
        ("wt", ["1", "1"], {"weights": True}, "no column weight"),
    ],
)
def test_other_columns_are_checked(csv, column, cells, options, fault):
    with pytest.raises(InputError, match=fault):
        read_survey(csv(f"{HEADER},{column}", *(f"{GOOD},{cell}" for cell in cells)), **options)


@pytest.mark.parametrize(("delimiter", "encoding"), [(";", "utf-8-sig"), ("\t", "utf-16")])
def test_spreadsheet_exports_read_alike(csv, delimiter, encoding):
    lines = [line.replace(",", delimiter) for line in (HEADER.upper(), GOOD)]
    exported = read_survey(csv(*lines, name="export.csv", encoding=encoding))
    assert exported.women.equals(read_survey(csv(HEADER, GOOD)).women)


def test_covariates_are_looked_up_and_overlaid(csv):
    by_age = read_covariates(csv("age,year,wage,income", "20,1970,1,5", "21,1970,2,6", "21,1971,3,7"))
    changed = by_age.replaced_by(read_covariates(csv("year,wage", "1970,9", name="other.csv")))
    years, ages = np.array([1970, 1971]), np.array([21, 21])
    assert by_age.at(years, ages).tolist() == [[2, 6], [3, 7]]
    assert changed.at(years, ages).tolist() == [[9, 6], [3, 7]]
    with pytest.raises(InputError, match="lacks values for 1971 at age 20"):
        by_age.at(years, ages - 1)
    with pytest.raises(InputError, match="the column wages"):
        by_age.replaced_by(read_covariates(csv("year,wages", "1970,9")))


@pytest.mark.parametrize(
    ("lines", "fault"),
    [
        (["year,wage", "1970,1", "1970,2"], "line 3: an earlier line"),
        (["year,wage", "1970.5,1"], "whole number"),
        (["year;wage", "1970;1,5"], "a point for decimals"),
        (["year;wage", "1970;950", "1971;1.050"], "line 3: the point"),
        (["year,wage", "1970,inf"], "line 2"),
        ([",year,wage", "0,1970,1"], "without a name"),
        (["year", "1970"], "no covariate"),
        (["year,wage"], "no data"),
    ],
)
def test_bad_covariates_are_refused(csv, lines, fault):
    with pytest.raises(InputError, match=fault):
        read_covariates(csv(*lines))


def record(**fields):
    line = [" "] * 1500
    for name, value in fields.items():
        first, last = FIELDS[name]
        line[first - 1 : last] = f"{value:0{last - first + 1}d}"
    return "".join(line) + "\n"


def test_nsfg_codes_become_dates(tmp_path):
    text = record(id=1, pregnancy=0, born=601, interviewed=994, weight=125, race=2)
    for outcome, ended, alive in [(1, 852, 2), (2, 870, 0), (1, 9906, 1), (1, 9898, 1)]:
        text += record(id=1, pregnancy=1, outcome=outcome, ended=ended, born_alive=alive)
    file = tmp_path / "nsfg.gz"
    file.write_bytes(gzip.compress(text.encode()))
    woman = read_nsfg(file).loc[1]
    assert list(woman[["born", "interviewed", "married", "weight"]]) == ["1950-01", "1982-10", "", "12.5"]
    assert list(woman.filter(like="birth_")) == ["1970-12", "1970-12", "1975", "unknown"]
    file.write_bytes(gzip.compress(text[:-9].encode()))
    with pytest.raises(InputError, match="line 5"):
        read_nsfg(file)


def test_nsfg_has_its_known_counts(shared_data):
    cells = read_nsfg(shared_data / "mirror" / "1982NSFGData.dat.gz")
    births = cells.filter(like="birth_")
    assert len(cells) == 7969
    assert (cells["race"] == "white").sum() == 4577
    assert (births["birth_1"] == "").sum() == 3356
    assert (births == "unknown").sum(axis=None) == 9
    assert ((births != "").sum(axis=1) == cells["parity"].astype(int)).all()
    histories = [read_history(*row[:2], list(row[2:])) for row in cells[["born", "interviewed"]].join(births).values]
    assert sum(len(history.deliveries) + history.undated for history in histories) == 10425
    incomes = read_incomes(shared_data / "mirror" / "med_inc_data.csv").table
    assert list(incomes.index) == list(range(1947, 2020))
    assert (incomes["male_income"] > incomes["female_wage"]).all()
