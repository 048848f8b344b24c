import pandas as pd
import pytest

from fertcast.papers.scorecard import FROM_PRINT, Margin, Scorecard, totals


@pytest.mark.parametrize(
    ("computed", "options", "verdict"),
    [
        (1.251, {}, "reproduced"),
        (1.251, {"erratum": "transfer-sign"}, "reproduced"),
        (1.3, {}, "close"),
        (1.4, {}, "differs"),
        (1.4, {"erratum": "transfer-sign"}, "erratum"),
        (None, {}, "needs-data"),
        (1.25, {"is_input": True}, "input"),
        (1.4, {"is_input": True}, "input"),
        (1.4, {"is_input": True, "erratum": "transfer-sign"}, "erratum"),
        (1.25, {"by_sign": True}, "same-sign"),
        (40, {"by_sign": True}, "same-sign"),
        (-1.25, {"by_sign": True}, "differs"),
        (1.25, {"data": "substitute"}, "close"),
        (1.25, {"data": "simulated"}, "close"),
    ],
)
def test_a_verdict_follows_from_the_tolerance_and_the_kind_of_number(computed, options, verdict):
    card = Scorecard("thompson1989", "original")
    card.add("Table", "cell", "1.250", computed, close=Margin(0.1, "a rule"), **options)
    assert card.to_frame().loc[0, ["tolerance", "verdict"]].tolist() == [0.001, verdict]


def test_an_input_that_disagrees_with_the_print_says_by_how_much():
    card = Scorecard("thompson1989", "original")
    card.add("Table", "cell", "1.250", 1.4, is_input=True)
    assert "differs by 0.15" in card.to_frame().loc[0, "note"]


def test_a_claim_is_reproduced_only_if_it_holds():
    card = Scorecard("thompson1989", "original")
    for holds in (True, False):
        card.add_claim("Text", "it rises", holds, "By 2.")
    assert card.to_frame()[["verdict", "note"]].to_numpy().tolist() == [["reproduced", "By 2."], ["differs", "By 2."]]


def test_a_finding_has_the_verdict_of_its_worst_number_and_errata_do_not_count_against_it():
    card = Scorecard("thompson1989", "original")
    for finding, values in {"all agree": [1.25, 1.3], "one differs": [1.25, 1.3, 2], "untested": [None]}.items():
        for value in values:
            card.add("Table", str(value), "1.250", value, finding=finding, close=Margin(0.1, "a rule"), why="A reason.")
    card.add("Table", "misprint", "1.250", 2, finding="all agree", erratum="transfer-sign")
    table = card.to_frame()
    assert dict(zip(table["finding"], table["finding_verdict"], strict=True)) == {
        "all agree": "close",
        "one differs": "differs",
        "untested": "needs-data",
    }
    assert table["reason"].tolist()[:6] == ["", "", "", "", "A reason.", ""]


def test_totals_leave_inputs_out_and_keep_printed_parameters_apart():
    first, second = Scorecard("thompson1989", "calibrated"), Scorecard("heckman1989", "substitute")
    first.add("Table", "replay", "1.0", 1, data=FROM_PRINT)
    for computed in (1, 2, 3):
        first.add("Table", str(computed), "1.0", computed, finding="a column")
    first.add("Table", "input", "1.0", 1, is_input=True)
    first.add("Table", "unknown", "1.0", None)
    second.add("Table", "effect", "1.0", 5, by_sign=True)
    counted = totals(pd.concat([first.to_frame(), second.to_frame()]))
    shown = ["basis", "data", "tests", "differs", "needs-data", "inputs_left_out", "findings", "findings_differs"]
    assert counted[shown].to_numpy().tolist() == [
        ["data", "calibrated", 3, 2, 1, 1, 1, 1],
        [FROM_PRINT, FROM_PRINT, 1, 0, 0, 0, 1, 0],
        ["data", "substitute", 1, 0, 0, 0, 1, 0],
    ]
