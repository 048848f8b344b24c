"""The numbers of births in the value cells."""

import re

import numpy as np
import pandas as pd

from fertcast.errors import InputError
from fertcast.notes import Note
from fertcast.reading.formats.numerals import Kind, Mark
from fertcast.reading.formats.workbooks import UNCOMPUTED, UNCOMPUTED_REMEDY
from fertcast.reading.months.cells import Cells
from fertcast.reading.vocabulary import fold
from fertcast.reading.wording import caution, information, quote

_THOUSANDS = re.compile(
    r"thousands|\bin 1[ ,.]?000\b|'000|milliers|\ben miles\b|migliaia|milhares|in tausend|千人|천 ?명"
)


def with_births(cells: Cells) -> Cells:
    """The cells with their `births`, NaN where there is no number. In a count, "1.234" is a thousand and more."""
    grid, codes = cells.grid, cells.table["code"].to_numpy()
    values, marks = grid.values[codes], grid.marks[codes]
    is_open = np.isin(marks, [Mark.OPEN_POINT, Mark.OPEN_COMMA])
    if grid.dash_is_zero and "-" in grid.texts:
        values = np.where(codes == grid.texts.index("-"), 0, values)
    return cells.with_columns(births=np.where(is_open & (not _in_thousands(cells)), np.round(1000 * values), values))


def checked_births(cells: Cells, notes: list[Note]) -> Cells:
    """The chosen cells that have a number, in persons."""
    # The unit may have been one of the choices.
    cells = with_births(cells)
    grid, table = cells.grid, cells.table
    births = table["births"]
    if (impossible := (births < 0) | np.isinf(births)).any():
        raise InputError(f"{_first(cells, impossible)}, which is no number of births; correct it, or empty the cell")
    if UNCOMPUTED in grid.texts and (unsaved := table["code"] == grid.texts.index(UNCOMPUTED)).any():
        raise InputError(f"{cells.place(unsaved.idxmax())} has a formula without a result; {UNCOMPUTED_REMEDY}")
    if (unreadable := births.isna() & (grid.kinds[table["code"]] == Kind.TEXT)).any():
        notes.append(caution(f"Cells that are no numbers were left out as missing: {_first(cells, unreadable)}."))
    if births.isna().all():
        raise InputError("every number of births is missing; check `where` and `sheet`")
    if _in_thousands(cells):
        notes.append(information("The numbers are in thousands, and were multiplied by 1,000."))
        cells = cells.with_columns(births=(1000 * births).round())
    elif (fractional := births % 1 > 0).sum() > births.count() / 2:
        if births.median() < 100:
            raise InputError(f"{_first(cells, fractional)}, and most others have decimals too; give counts, not rates")
        notes.append(
            caution(f"Most numbers have decimals, so check that they are counts: {_first(cells, fractional)}.")
        )
    return cells.keep(births.notna())


def _in_thousands(cells: Cells) -> bool:
    constant = [labels[0] for labels in map(cells.present, cells.fields) if len(labels) == 1]
    return any(_THOUSANDS.search(fold(text)) for text in [*cells.titles, *constant])


def _first(cells: Cells, marked: pd.Series) -> str:
    cell = cells.table.index[marked][0]
    return f"{cells.place(cell)} holds {quote(cells.grid.text(cells.table.at[cell, 'code']))}"


def has_withheld_counts(cells: Cells) -> bool:
    """Whether some cell is marked as missing. A dash often stands for zero, and is no such mark."""
    codes = np.unique(cells.table["code"])
    return any(cells.grid.text(code).strip("-–—") for code in codes[cells.grid.kinds[codes] == Kind.MISSING])
