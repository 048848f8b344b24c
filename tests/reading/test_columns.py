"""`columns`: nothing is guessed, and it is the way out of a refusal about the layout."""

import shlex

import pytest

from fertcast.cli import main
from fertcast.errors import InputError
from fertcast.reading.options import parse_columns
from fertcast.reading.reader import read_file
from offices import AGES, PLACES, YEARS, assert_rates, births, following_advice, rate, saved, women

CELLS = [(p, y, a) for p in PLACES for y in YEARS for a in AGES]
LONG = {"year": "Mwaka", "age": "Umri", "value": "Kiwango", "population": ["Mkoa"]}
# Each name suggests another part than it is.
MISLEADING = [["Age", "Cohort", "Year", "Rate", "Deaths"], *([p, y, a, 0.5, rate(y, a, p)] for p, y, a in CELLS)]
YEARS_ACROSS = [["Mkoa", "Umri", *YEARS], *([p, a, *(rate(y, a, p) for y in YEARS)] for p in PLACES for a in AGES)]
AGES_ACROSS = [["Mwaka", "Mkoa", *AGES], *([y, p, *(rate(y, a, p) for a in AGES)] for p in PLACES for y in YEARS)]

TABLES = {
    "misleading names": (MISLEADING, {"population": "Age", "year": "Cohort", "age": "Year", "value": "Deaths"}),
    "another case": (MISLEADING, {"population": "age", "year": "COHORT", "age": "year", "value": "deaths"}),
    "no header": (
        [[*cell, rate(*cell[1:], cell[0])] for cell in CELLS],
        {"population": 1, "year": 2, "age": 3, "value": 4},
    ),
    "years across": ([["Title"], ["Mkoa", "all"], [], *YEARS_ACROSS], {"age": "Umri", "population": "Mkoa"}),
    "years listed": (YEARS_ACROSS, {"age": "Umri", "year": list(YEARS), "population": "Mkoa"}),
    "years as the header": (YEARS_ACROSS, {"age": "Umri", "year": "header", "population": "Mkoa"}),
    "ages across": (AGES_ACROSS, {"year": "Mwaka", "population": ["Mkoa"]}),
    "ages listed as values": (AGES_ACROSS, {"year": "Mwaka", "value": list(AGES), "population": ["Mkoa"]}),
    "ages under a name": ([["", "", "Umri"], *AGES_ACROSS], {"year": "Mwaka", "age": "Umri", "population": "Mkoa"}),
    "populations across": (
        [["Mwaka", "Umri", *PLACES], *([y, a, *(rate(y, a, p) for p in PLACES)] for y in YEARS for a in AGES)],
        {"year": "Mwaka", "age": "Umri", "value": list(PLACES)},
    ),
    "one of two blocks": (
        [
            ["", "", "Idadi", "", "", "", "Kiwango"],
            ["Mkoa", "Umri", *YEARS, *YEARS],
            *([*row[:2], 5.5, 6, 7, 8, *row[2:]] for row in YEARS_ACROSS[1:]),
        ],
        {"age": "Umri", "value": "Kiwango", "population": "Mkoa"},
    ),
    "headings": (
        [["Umri", *YEARS], *(row for p in PLACES for row in [[p], *(own[1:] for own in YEARS_ACROSS if own[0] == p)])],
        {"age": "Umri", "population": "heading"},
    ),
    "packed": (
        [["unit,umri,eneo\\time", *YEARS], *([f"NR,Y{row[1]},{row[0]}", *row[2:]] for row in YEARS_ACROSS[1:])],
        {"age": "umri", "population": "eneo"},
    ),
    "women in a column": (
        [
            ["Mkoa", "Mwaka", "Umri", "Vizazi", "Wanawake"],
            *([p, y, a, births(y, a, p), women(y, a)] for p, y, a in CELLS),
        ],
        LONG | {"value": "Vizazi", "women": "Wanawake"},
    ),
    "women in rows": (
        [
            ["Mkoa", "Mwaka", "Umri", "Kiwango", "Aina"],
            *([p, y, a, births(y, a, p), "Vizazi"] for p, y, a in CELLS),
            *([p, y, a, women(y, a), "Wanawake"] for p, y, a in CELLS),
        ],
        LONG | {"women": "Wanawake"},
    ),
}


@pytest.mark.parametrize("case", TABLES)
def test_a_table_is_read_as_stated(tmp_path, case):
    rows, columns = TABLES[case]
    assert_rates(read_file(saved(tmp_path, rows), columns=columns))


def test_the_women_of_another_file_are_named_too(tmp_path):
    rows, columns = TABLES["women in a column"]
    exposure = saved(tmp_path, [[*row[:3], row[4], row[3]] for row in rows], "women")
    assert_rates(read_file(saved(tmp_path, [row[:4] for row in rows]), columns=columns, exposure=exposure))


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        (LONG | {"value": "Kiwang"}, '"Kiwang", which is not among the headers "Mkoa", "Mwaka"'),
        (LONG | {"year": "Mwak"}, 'the year as "Mwak", which is not among'),
        (LONG | {"population": ["Eneo"]}, 'the population as "Eneo"'),
        (LONG | {"year": "Mkoa"}, "no years"),
        ({"year": "Mwaka", "age": "Umri"}, "must give the `value`"),
        (LONG | {"population": []}, 'add "Mkoa" to `population`'),
        (LONG | {"women": "Wanawake"}, 'the women as "Wanawake"'),
        ({"years": "Mwaka"}, "no part called years"),
        ({"year": True}, "name a column"),
        (["Mwaka"], "must say which column"),
    ],
)
def test_wrong_columns_are_explained(tmp_path, columns, message):
    rows = [["Mkoa", "Mwaka", "Umri", "Kiwango"], *([p, y, a, rate(y, a, p)] for p, y, a in CELLS)]
    with pytest.raises(InputError, match=message):
        read_file(saved(tmp_path, rows), columns=columns)


@pytest.mark.parametrize(
    ("rows", "refusal"),
    [
        (TABLES["no header"][0], "no header"),
        ([["Death rates"], *YEARS_ACROSS], "events other than births"),
        ([["Note", "Mwaka", "Umri", "Kiwango"], *([p, y, a, rate(y, a, p)] for p, y, a in CELLS)], "duplicate"),
    ],
)
def test_the_draft_in_a_refusal_reads_the_file(tmp_path, rows, refusal):
    assert_rates(following_advice(saved(tmp_path, rows), refusal))


def test_the_flags_in_a_refusal_can_be_pasted_into_a_shell(tmp_path, capsys):
    names = ("l'état", 'a "b" $c')
    rows = [[p, name, y, a, rate(y, a, p)] for name in names for p, y, a in CELLS]
    for header in (["Note", "Source", "Année d'obs", "Umri", "Kiwango"], ["Region", "Source", "year", "age", "rate"]):
        path = str(saved(tmp_path, [header, *rows]))
        assert main(["inspect", path]) == 1
        flags = shlex.split(capsys.readouterr().err.rpartition("fertcast inspect or run:")[2])
        flags = [flag.replace("=?", f"={names[1]}") for flag in flags]
        assert main(["inspect", path, *flags]) == 0
        assert "South" in capsys.readouterr().out


def test_columns_on_the_command_line():
    assert parse_columns(["{year: NO, population: [a]}", "population=b=c", "age=x"]) == {
        "year": "NO",
        "population": ["a", "b=c"],
        "age": ["x"],
    }
    with pytest.raises(InputError, match="cannot be read"):
        parse_columns(["Jahr"])
