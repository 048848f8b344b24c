"""The labels of a table's values: those beside them, those above them, and the headings between their rows."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from fertcast.arrays import Bools, Ints
from fertcast.reading.months.cells import HEADER, HEADING, Cells, Layout, field_of
from fertcast.reading.months.sheet import DatedSheet

# A column with this share of blanks prints each label once, for the rows below it too.
MERGED_SHARE = 1 / 3


@dataclass(frozen=True)
class Arrangement:
    """Where the parts of a table lie. The months are in the first header row, or in the first label column."""

    layout: Layout
    header_rows: list[int]
    body_rows: Ints
    label_columns: list[int]
    value_columns: Ints


def labelled_cells(sheet: DatedSheet, parts: Arrangement) -> Cells:
    """The value cells that are not empty, with their labels."""
    grid, header, body, values = sheet.grid, parts.header_rows, parts.body_rows, parts.value_columns
    rows, columns = np.nonzero(sheet.filled[np.ix_(body, values)])
    above = [
        (HEADER, field_of(_header_labels(sheet, header, row, values, parts.label_columns), columns))
        for row in header
        if sheet.filled[row, max(values[0] - 1, 0) :].any()
    ]
    beside = [
        (column_name(sheet, header, column) or f"column {column + 1}", _column_labels(sheet, parts, column, rows))
        for column in parts.label_columns
    ]
    headings = [(HEADING, field_of(texts, rows)) for texts in _headings(sheet, header, body, values)]
    fields = [*above, *beside, *headings] if parts.layout == Layout.ACROSS else [*beside, *above, *headings]
    titles = [grid.title, *(text for row in range(min(header, default=0)) for text in grid.row(row))]
    return Cells.of(grid, grid.codes[body[rows], values[columns]], body[rows], fields, titles, parts.layout)


def column_name(sheet: DatedSheet, header: Sequence[int], column: int) -> str:
    """The lowest header cell above a column."""
    return next((sheet.text(row, column) for row in sorted(header, reverse=True) if sheet.filled[row, column]), "")


def _column_labels(sheet: DatedSheet, parts: Arrangement, column: int, rows: Ints) -> pd.Categorical:
    """The label in this column for each of these rows of the body. A merged cell labels the blanks below it."""
    codes, first_value = sheet.grid.codes[parts.body_rows, column], parts.value_columns[0]
    blank = codes == 0
    has_merged_cells = blank.mean() >= MERGED_SHARE and not blank[0] and column < first_value
    merged = blank & has_merged_cells
    if parts.layout == Layout.DOWN and column == parts.label_columns[0]:
        # A row without a month is a total, unless a later column divides the month above it.
        merged &= sheet.filled[parts.body_rows, column + 1 : first_value].any(axis=1)
    distinct, places = np.unique(codes[_last_marked(~merged)], return_inverse=True)
    return field_of([sheet.grid.text(code) for code in distinct], places[rows])


def _header_labels(sheet: DatedSheet, header: list[int], row: int, values: Ints, labels: list[int]) -> list[str]:
    """A label also heads the blank cells to its right, if a lower row of the header divides them."""
    divided = sheet.filled[row + 1 : max(header) + 1].any(axis=0)
    starts = sheet.filled[row] | ~divided
    texts = ["" if column in labels else text for column, text in enumerate(sheet.grid.row(row))]
    return [texts[column] if column >= 0 else "" for column in _last_marked(starts)[values]]


def _headings(sheet: DatedSheet, header: list[int], body: Ints, values: Ints) -> Iterator[list[str]]:
    """For each row of the body, the last year that stands alone in a row above it, and the last other such label."""
    lone = (sheet.filled.sum(axis=1) == 1) & (np.arange(len(sheet.filled)) < body[-1])
    lone[[*header, *body]] = False
    columns = sheet.filled.argmax(axis=1)
    lone &= (columns == 0) | (columns >= values[0])
    of_years = sheet.is_year[np.arange(len(lone)), columns]
    for marked in (lone & of_years, lone & ~of_years):
        # A line above the header is a title, unless there are more like it below.
        if marked[max(header, default=0) :].any():
            yield [sheet.text(row, columns[row]) if row >= 0 else "" for row in _last_marked(marked)[body]]


def _last_marked(marked: Bools) -> Ints:
    """For each place, the nearest marked one at or before it, or -1."""
    return np.maximum.accumulate(np.where(marked, np.arange(len(marked)), -1))
