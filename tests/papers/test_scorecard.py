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


def test_totals_leave_inputs_out_and_keep_printed_parameters_apart():
    rows = [
        ("z", FROM_PRINT, "reproduced"),
        ("z", "original", "reproduced"),
        ("z", "calibrated", "differs"),
        ("z", "original", "input"),
        ("z", "original", "needs-data"),
        ("a", "substitute", "same-sign"),
    ]
    counted = totals(pd.DataFrame(rows, columns=["paper", "data", "verdict"]))
    shown = ["paper", "basis", "tests", "reproduced", "same-sign", "needs-data", "inputs_left_out"]
    assert counted[shown].to_numpy().tolist() == [
        ["z", "data", 2, 1, 0, 1, 1],
        ["z", FROM_PRINT, 1, 1, 0, 0, 0],
        ["a", "data", 1, 0, 1, 0, 0],
    ]
