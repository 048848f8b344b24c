"""What the page, the figures, the workbook and the console all decide in one place."""

import math

import pytest

from fertcast.notes import Kind, Level
from fertcast.report.alternatives import alternatives_among
from fertcast.report.geography import Geography
from fertcast.report.notes import ReportedNote, assumed_from, cautions_on, without_inherited
from fertcast.report.revision_sentences import Move, Outcome, opening_sentences


def note(kind, level=Level.INFO, population="A", model="trend", **fields):
    """Every message says the same, so that nothing can be decided by its words."""
    return ReportedNote(kind, level, population, model, "Assumption: from 1999, no forecast.", **fields)


def test_cautions_are_chosen_by_kind_and_level():
    first, second = note(Kind.ASSUMPTION, year=2030), note(Kind.ASSUMPTION, year=2025)
    news, missed = note(Kind.NEWS, year=2020), note(Kind.MISSED, Level.WARNING, model="")
    ignored = [
        note(Kind.MODEL),
        note(Kind.NEWS, source="B"),
        note(Kind.ASSUMPTION, model="trend-low", year=2021),
        note(Kind.BACKTEST, Level.WARNING, stage="backtest"),
    ]
    notes = [*ignored, news, first, second, missed]
    assert cautions_on(notes, "trend") == [first, missed, news, second]
    assert (assumed_from(notes, "trend"), assumed_from(notes, "freeze")) == (2025, None)


def test_a_regions_copy_is_dropped_only_beside_its_totals_note():
    original, copy = note(Kind.ASSUMPTION, population="All"), note(Kind.ASSUMPTION, source="All")
    general = note(Kind.READING, population="", model="")
    assert without_inherited([original, copy, general]) == [original, general]
    assert without_inherited([copy]) == [copy]


def test_a_hyphen_alone_makes_no_scenario():
    found = alternatives_among(["lee-carter", "lee-carter-low", "lee-carter-Up", "lee-carter-Up-late", "trend"])
    assert {name: (one.base, one.label, one.is_variant) for name, one in found.items()} == {
        "lee-carter-low": ("lee-carter", "Low variant", True),
        "lee-carter-Up": ("lee-carter", "Up", False),
        "lee-carter-Up-late": ("lee-carter", "Up-late", False),
    }


def test_larger_groups_come_first():
    geography = Geography(None, {"Coast": ["a", "b"], "South": ["Coast", "c"]})
    names = ["d", "a", "b", "c", "Coast", "South"]
    assert geography.in_order(names) == ["South", "Coast", "a", "b", "c", "d"]
    assert geography.outermost(names) == ["South", "d"]
    assert (geography.whole(names), geography.whole(names[1:])) == (None, "South")
    assert geography.census(names) == "4 populations and 2 groups"


def test_a_country_without_counts_does_not_stand_beside_the_world(tmp_path):
    (tmp_path / "groups.csv").write_text("group,member\nWorld,a\nWorld,b\n")
    notes = [note(Kind.NO_BIRTHS, Level.WARNING, "Island", model="")]
    assert Geography.read(None, tmp_path / "groups.csv", notes).whole(["Island", "World", "a", "b"]) == "World"
    assert Geography.read(None, None, notes).outermost(["Island", "a"]) == ["Island", "a"]


@pytest.mark.parametrize(("observed", "side"), [(1.49, "below"), (1.5, "inside"), (1.71, "above")])
def test_an_outcome_is_placed_against_its_interval(observed, side):
    assert Outcome("tfr", 2020, 1.6, 1.5, 1.7, 80, observed).sentence == (
        f"2020: We forecast a TFR of 1.600 (1.500 to 1.700), and it was {observed:.3f}. "
        f"That is {side} the 80% interval."
    )


def test_the_latest_births_open_a_revision():
    none = math.nan
    outcomes = [Outcome(measure, year, 10, none, none, none, 12) for measure in ("tfr", "births") for year in (1, 2)]
    assert opening_sentences(outcomes, [Move("births", 9, 1200, 1100, none, none)]) == [
        "2: We forecast 10 births, and 12 were born.",
        "The forecast of births in 9 moved by -100, from 1,200 to 1,100.",
    ]
