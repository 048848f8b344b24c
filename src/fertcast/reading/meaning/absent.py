"""What a count without a row or a number means: zero, a small count that the office hides, or a missing one.

Leaving such counts out would be no safe course. In a small place, the counts that remain are those that happen to be
high, or, where small counts are hidden, those that happen to be zero.
"""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from fertcast.arrays import Bools, Floats, Ints
from fertcast.errors import InputError
from fertcast.notes import Note
from fertcast.reading.layout.ages import OLDEST_LABEL, End
from fertcast.reading.layout.dating import Dated
from fertcast.reading.layout.table import Field, Table
from fertcast.reading.meaning.schedules import Blanks, Schedules
from fertcast.reading.request import Request
from fertcast.reading.vocabulary import Measure
from fertcast.reading.wording import caution, counted, information, listing

# Beside a larger count at the next age, a zero is no matter of chance. Offices hide counts below 10 at most.
_SMALL_COUNT = 20
# A whole year without a birth happens only in a place that has had a year with no more than this.
_SMALL_YEAR = 5
# A place whose counts at ages 20-39 are hidden this often gets a TFR that is plainly wrong.
_MOST_HIDDEN_SHARE = 0.1
_BLANK_OR_DASH = re.compile(r"[-–—―‐]?")
_RANGE = re.compile(r"< ?(?P<below>\d\d?)|(?:≤|<=|[01] ?[-–]) ?(?P<most>\d)")


def hidden_range(table: Table) -> tuple[Bools, int | None]:
    """The cells that give a range such as "<5" or "1-4" in place of a count, and the count that they lie below."""
    ranges = {}
    for code in np.unique(table.cells[~table.numeric]):
        if found := _RANGE.fullmatch(table.grid.text(code)):
            ranges[code] = int(found["below"] or int(found["most"]) + 1)
    return np.isin(table.cells, list(ranges)), max(ranges.values(), default=None)


def blanks_among(selected: Dated, used: Table, codes: Ints, naming: list[Field]) -> Blanks:
    """The `selected` cells without a number, of the populations that the `used` cells have as `codes`."""
    cells = selected.part(~selected.table.numeric)
    populations = np.zeros(len(cells), int)
    if naming and len(cells):
        known, firsts = np.unique(codes, return_index=True)
        labels = pd.MultiIndex.from_arrays([used.codes(field)[firsts] for field in naming])
        places = labels.get_indexer(pd.MultiIndex.from_arrays([cells.table.codes(field) for field in naming]))
        cells, populations = cells.part(places >= 0), known[places[places >= 0]]
    marks = [code for code in np.unique(cells.table.cells) if not _BLANK_OR_DASH.fullmatch(used.grid.text(code))]
    return Blanks(populations, cells.years, cells.band_codes, np.isin(cells.table.cells, marks))


def with_absent_values(
    schedules: Schedules,
    written: Floats,
    measure: Measure,
    parts: int,
    request: Request,
    dash_is_zero: bool,
    notes: list[Note],
) -> tuple[Schedules, bool]:
    """The schedules with zeros where zero is meant, and whether a note has said what became of the absent values.

    `written` are the file's own numbers, of which `parts` make up one value: two if boys and girls are added.
    Afterwards `hidden` marks only the births that `suppressed_below` is to estimate.
    """
    assert schedules.hidden is not None
    hidden, suppresses = schedules.hidden, measure == Measure.BIRTHS and request.suppressed_below is not None
    if measure != Measure.BIRTHS and schedules.sources.all() and not hidden.any():
        # Nothing is absent, and a large table is spared several copies.
        return schedules, False
    uncovered = ~_covered_by_other_bands(schedules)
    absent = (schedules.sources + hidden < parts) & uncovered
    if request.absent == "zero" and not suppresses:
        absent, hidden = absent | ((hidden > 0) & uncovered), np.where(uncovered, 0, hidden)
    elif request.absent is None and suppresses and not hidden.any():
        # The file has no other mark, so it hides its small counts by leaving them out.
        absent, hidden = np.zeros_like(absent), np.where(absent, parts - schedules.sources, 0)
    zero, note = _zeros(replace(schedules, hidden=hidden), absent, written, measure, request, dash_is_zero)
    if note:
        notes.append(note)
    if measure == Measure.BIRTHS and not suppresses:
        _check_suppression(schedules, (absent & ~zero) | (hidden > 0), written, request, notes)

    to_estimate = (hidden > 0) & uncovered & suppresses
    values = np.where(zero | to_estimate, np.nan_to_num(schedules.values), schedules.values)
    completed = replace(schedules, values=values, hidden=np.where(to_estimate, hidden, 0))
    if parts > 1:
        halves = (schedules.sources < parts) & ~to_estimate & ~(zero & (hidden == 0))
        completed = completed.without(halves, "births of one sex without the other")
    completed = completed.keep_bands(~np.all(np.isnan(completed.values), axis=0), "empty")
    return completed, bool(zero.any() or to_estimate.any())


def _zeros(
    schedules: Schedules, absent: Bools, written: Floats, measure: Measure, request: Request, dash_is_zero: bool
) -> tuple[Bools, Note | None]:
    """Which of the absent values are zero, and the note that says so."""
    if request.absent == "missing" or not absent.any():
        return np.zeros_like(absent), None
    make_note = information
    if request.absent == "zero":
        zero, reason = absent, "as `absent` says"
    elif dash_is_zero:
        zero, reason = absent & _may_be_reported(schedules, measure), "as a dash or an omitted row means in PC-Axis"
    else:
        hides_some = request.suppressed_below is not None
        leaves_out_zeros = written.min() > 0 and (hides_some or _shows_smallest_counts(written))
        zero = absent & leaves_out_zeros & _may_be_reported(schedules, measure) & _among_small(schedules, measure)
        make_note, reason = caution, "since the file writes no zeros and the counts beside them are small"
    if not zero.any():
        return zero, None
    missing = int((np.isnan(schedules.values) & ~zero & (absent | (schedules.hidden != 0))).sum())
    others = f" {missing:,} others count as missing." if missing and request.suppressed_below is None else ""
    return zero, make_note(
        f"Zero was taken for {counted(int(zero.sum()), 'value')} without a row or a number, {reason}.{others} "
        "Set `absent` to zero or missing to decide this yourself."
    )


def _shows_smallest_counts(written: Floats) -> bool:
    """Whether the file has counts of one or two, or of its own unit if it rounds them all to threes or fives."""
    positive = written[written > 0]
    if not len(positive) or (positive % 1).any():
        return bool(len(positive)) and positive.min() <= 1
    return bool(positive.min() <= 2 or (positive.min() <= 5 and not (positive % positive.min()).any()))


def _covered_by_other_bands(schedules: Schedules) -> Bools:
    """The cells whose ages the row gives in another band, as single ages within a group."""
    first = np.array([0 if band.open == End.BELOW else band.first for band in schedules.bands])
    last = np.array([OLDEST_LABEL if band.open == End.ABOVE else band.last for band in schedules.bands])
    overlap = (first[:, None] <= last) & (first <= last[:, None]) & ~np.eye(len(first), dtype=bool)
    if not overlap.any():
        return np.zeros(schedules.values.shape, bool)
    return (schedules.sources > 0) @ overlap


def _may_be_reported(schedules: Schedules, measure: Measure) -> Bools:
    """As one column: the rows that have a number, and the empty ones of places where a year may pass without births."""
    has_number = np.any(schedules.sources, axis=1)
    if measure != Measure.BIRTHS:
        return has_number[:, None]
    yearly = pd.Series(np.where(has_number, np.nansum(schedules.values, axis=1), np.nan))
    fewest = yearly.groupby(schedules.populations).transform("min").to_numpy()
    return (has_number | (fewest <= _SMALL_YEAR))[:, None]


def _among_small(schedules: Schedules, measure: Measure) -> Bools:
    """The cells whose nearest count at a younger or an older age is small, and those of the rarest ages of mothers."""
    counts = pd.DataFrame(np.where(schedules.hidden != 0, 1, schedules.values))
    nearest = np.fmin(counts.ffill(axis=1).to_numpy(), counts.bfill(axis=1).to_numpy())
    rare = np.array([measure == Measure.BIRTHS and (span.last < 15 or span.first >= 45) for span in schedules.spans])
    return ~(nearest > _SMALL_COUNT) | rare


def _check_suppression(
    schedules: Schedules, unknown: Bools, written: Floats, request: Request, notes: list[Note]
) -> None:
    """Refuse or warn if births are unknown among small counts, in a file that shows none of the very smallest."""
    if not unknown.any() or _shows_smallest_counts(written):
        return
    main_ages = np.array([20 <= span.first < 40 for span in schedules.spans])
    suspect = unknown & main_ages & _among_small(schedules, Measure.BIRTHS) & np.any(schedules.sources, axis=1)[:, None]
    if not suspect.any():
        return
    shares = pd.Series(suspect[:, main_ages].mean(axis=1)).groupby(schedules.populations).mean()
    names = [schedules.names[code] for code in shares[shares > 0].sort_values(ascending=False).index]
    positive = written[written > 0]
    smallest = f"no count from 1 to {positive.min() - 1:.0f}" if len(positive) else "only zeros"
    sign = f"The file has {smallest}, so it seems to hide small counts, and rates from the others alone are biased"
    remedy = "Set `suppressed_below` to the limit that the publisher states"
    if shares.max() >= _MOST_HIDDEN_SHARE and request.absent != "missing":
        raise InputError(
            f"many births of {listing(names)} are not given. {sign}. {remedy}, "
            "or set `absent` to missing to leave those ages out all the same"
        )
    notes += [caution(f"Some births at ages 20-39 are not given. {sign}. {remedy}.", name) for name in names]
