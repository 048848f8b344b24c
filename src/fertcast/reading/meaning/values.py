"""The numbers in the value cells. A cell that is missing or unreadable is left out here."""

import numpy as np

from fertcast.arrays import Bools, Floats
from fertcast.errors import InputError
from fertcast.notes import Note
from fertcast.reading.advice import LayoutError
from fertcast.reading.formats.numerals import Kind, Mark
from fertcast.reading.formats.workbooks import UNCOMPUTED, UNCOMPUTED_REMEDY
from fertcast.reading.layout.table import Table
from fertcast.reading.wording import caution, counted, information, listing, quote

MOST_UNREADABLE = 0.2


def check_cells(table: Table, tolerant: bool, notes: list[Note]) -> None:
    """Refuse negative and infinite numbers, and text: much of it or, unless `tolerant`, any."""
    grid = table.grid
    if UNCOMPUTED in grid.texts and (unsaved := table.cells == grid.texts.index(UNCOMPUTED)).any():
        raise InputError(
            f"{counted(int(unsaved.sum()), 'value')}, the first in {table.place(int(unsaved.argmax()))}, are formulas "
            f"without a result; {UNCOMPUTED_REMEDY}"
        )
    kinds, values = grid.kinds[table.cells], grid.values[table.cells]
    numeric, unreadable = kinds == Kind.NUMBER, kinds == Kind.TEXT
    if (impossible := (values < 0) | np.isinf(values)).any():
        raise InputError(
            f"a value cannot be negative or infinite: {_places(table, impossible)}; correct it, or empty the cell"
        )
    most = max(MOST_UNREADABLE * numeric.sum(), 3) if tolerant else 0
    if unreadable.sum() > most or (unreadable.any() and not numeric.any()):
        raise LayoutError(
            f"{'too many' if tolerant else 'some'} values are not numbers: {_places(table, unreadable)}; "
            "leave only the number in each cell"
        )
    if not numeric.any():
        raise InputError("every value is missing; check `where` and `sheet`")
    if unreadable.any():
        notes.append(caution(f"Cells that are not numbers were left out as missing: {_places(table, unreadable)}."))


def note_missing(table: Table, notes: list[Note]) -> None:
    grid = table.grid
    if (missing := np.isin(grid.kinds[table.cells], (Kind.EMPTY, Kind.MISSING))).any():
        marks = listing(grid.text(code) for code in np.unique(table.cells[missing]))
        notes.append(
            information(f"{counted(int(missing.sum()), 'cell')} marked {marks} counted as missing, not as zero.")
        )


def _places(table: Table, chosen: Bools) -> str:
    cells = np.flatnonzero(chosen)
    places = [f"{table.place(cell)} holds {quote(table.grid.text(table.cells[cell]))}" for cell in cells[:10]]
    return ", ".join(places) + (f" and {len(cells) - 10:,} more" if len(cells) > 10 else "")


def numbers(table: Table, are_counts: bool, notes: list[Note]) -> Floats:
    """The values, with `1.234` and `1,234` read by the decimal mark that the other cells show."""
    grid = table.grid
    values, marks = grid.values[table.cells], grid.marks[table.cells]
    seen = np.bincount(marks, minlength=len(Mark))
    for undecided, same, other in (
        (Mark.OPEN_POINT, Mark.POINT, Mark.COMMA),
        (Mark.OPEN_COMMA, Mark.COMMA, Mark.POINT),
    ):
        if not seen[undecided]:
            continue
        thousands = seen[other] > seen[same]
        if not seen[same] and not seen[other]:
            # Among numbers printed with three decimals there would be no bare whole ones.
            whole = ((marks == Mark.NONE) & (values > 0)).any()
            thousands = whole or (are_counts and grid.comma_locale == (same == Mark.POINT))
            cell = int((marks == undecided).argmax())
            meaning = "separates thousands" if thousands else "is the decimal mark"
            example = quote(grid.text(table.cells[cell]))
            guess = f"It was assumed that the {same.name.lower()} in {example} ({table.place(cell)}) {meaning}."
            notes.append(caution(guess))
        if thousands:
            values = np.where(marks == undecided, np.round(values * 1000), values)
    return values
