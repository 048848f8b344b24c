"""Finding the values of a table of months, and the labels that describe each of them."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import compress

import numpy as np
import pandas as pd

from fertcast.arrays import Bools, Ints
from fertcast.errors import InputError
from fertcast.reading.formats.grid import Cube, Grid, batched, build_grid
from fertcast.reading.formats.numerals import Kind
from fertcast.reading.months.cells import HEADER, HEADING, Cells, Layout, field_of
from fertcast.reading.months.dates import MONTH_WORD, QUARTER_WORD, parse_dates
from fertcast.reading.months.names import Names, names_for, names_in
from fertcast.reading.months.sheet import DatedSheet, TimeLine, names_time
from fertcast.reading.vocabulary import PLACE, SEX, VALUE, YEAR, fold, is_about_births

Field = tuple[str, pd.Categorical]
MOST_HEADER_ROWS = 6
# A column with this share of blanks prints each label once, for the rows below it too.
MERGED_SHARE = 1 / 3
_LABEL_NAMES = (YEAR, MONTH_WORD, QUARTER_WORD, PLACE, SEX)
_CODE_NAME = re.compile(r".* (?:code|id|number|no)")


class NoMonths(InputError):
    """The sheet is no table of months at all."""


def find_cells(grid: Grid, columns: Mapping[str, Sequence[str]]) -> tuple[Cells, Names]:
    """The cells, and the names of the months in the file's language."""
    if grid.cube:
        return _cube_cells(grid, grid.cube, columns)
    name = next(iter(columns.get("month", ())), "")
    grid = _unpacked(grid)
    sheet = DatedSheet(grid, names_in("en"))
    line = sheet.time_line(name)
    if line is None or not line.is_beyond_doubt:
        translated = DatedSheet(grid, names_for(compress(grid.texts, grid.kinds == Kind.TEXT)))
        if (other := translated.time_line(name)) and (line is None or other.score > line.score):
            sheet, line = translated, other
    if line is None and not name:
        line = sheet.time_line(years_only=True)
    if line is None:
        problem = f'it has no column "{name}" with months in it' if name else "no row or column of it names months"
        raise NoMonths(f"{problem}; head the columns year, month and births, and number the months from 1 to 12")
    return (_months_across(sheet, line) if line.across else _months_down(sheet, line, columns)), sheet.names


def _unpacked(grid: Grid) -> Grid:
    """Eurostat packs several columns into the first, as `freq,unit,month,geo\\time`."""
    if not re.fullmatch(r"\w+(,\w+)+\\\w+", grid.text(grid.codes[0, 0])):
        return grid
    rows = (grid.row(row) for row in range(len(grid.codes)))
    cells = ([*first.partition("\\")[0].split(","), *others] for first, *others in rows)
    return replace(build_grid(batched(zip(grid.lines, cells, strict=True))), notes=grid.notes)


def _cube_cells(grid: Grid, cube: Cube, columns: Mapping[str, Sequence[str]]) -> tuple[Cells, Names]:
    def periods(labels: list[str], names: Names) -> int:
        dates = [date for date in parse_dates(labels, names) if date.month]
        return len({(date.month, date.length) for date in dates}) if 2 * len(dates) > len(labels) else 0

    chosen = set(map(fold, columns.get("month", ())))
    dimensions = [part for part in cube.dimensions if not chosen or chosen & set(map(fold, part.names))]
    names = names_for(label for part in dimensions for label in part.labels)
    time = max(dimensions, key=lambda part: periods(part.labels, names), default=None)
    if time is None or not periods(time.labels, names):
        raise NoMonths("none of its dimensions names months; download the table by month or by quarter")
    ordered = [time, *(part for part in cube.dimensions if part is not time)]
    fields = [(part.names[0] if part.names else "dimension", field_of(part.labels, part.codes)) for part in ordered]
    return Cells.of(grid, grid.codes[:, 0], np.arange(len(grid.codes)), fields, cube.titles, Layout.CUBE), names


def _months_across(sheet: DatedSheet, line: TimeLine) -> Cells:
    dated = np.flatnonzero(line.dated)
    # A row without numbers may still have a label for the rows below it.
    counted = sheet.filled[:, 1:].any(axis=1) & (sheet.filled.sum(axis=1) > 1)
    in_header = [row for row in range(line.place + 1, len(counted))[:MOST_HEADER_ROWS] if _is_header(sheet, row, dated)]
    bottom = line.place
    while bottom + 1 in in_header:
        bottom += 1
    totals = (sheet.is_total | sheet.is_year)[line.place, : dated[0]] & (np.arange(dated[0]) > 0)
    first_value = int(np.flatnonzero(np.r_[totals, True])[0])
    top = line.place
    while top > max(line.place - MOST_HEADER_ROWS, 0) and sheet.filled[top - 1, max(first_value, 1) :].any():
        top -= 1
    header = [line.place, *(row for row in range(top, bottom + 1) if row != line.place)]
    body = np.flatnonzero(counted & (np.arange(len(counted)) > bottom))
    # A header that is printed again further down has no values, though its months may be numbers.
    body = body[(sheet.grid.codes[body][:, dated] != sheet.grid.codes[line.place, dated]).any(axis=1)]
    of_words = sheet.is_text[body].sum(axis=0) > sheet.is_number[body].sum(axis=0)
    of_years = [bool(YEAR.fullmatch(fold(name))) for name in sheet.grid.row(line.place)]
    is_label = (np.arange(len(of_words)) < first_value) | (of_words | of_years) & ~line.dated
    return _cells(sheet, header, body, np.flatnonzero(~is_label), np.flatnonzero(is_label).tolist(), months_across=True)


def _is_header(sheet: DatedSheet, row: int, columns: Ints) -> bool:
    """Whether a row has only words or years in the columns of the values."""
    numbers = sheet.is_number[row, columns]
    if not numbers.any():
        return bool(sheet.is_text[row, columns].any())
    # Years below the months come again for each month, which counts near 2,000 do not.
    repeats = np.unique(sheet.year[row, columns][numbers], return_counts=True)[1]
    return bool(sheet.is_year[row, columns][numbers].all()) and len(repeats) > 1 and repeats.min() > 2


def _months_down(sheet: DatedSheet, line: TimeLine, columns: Mapping[str, Sequence[str]]) -> Cells:
    dated = np.flatnonzero(line.dated)
    numeric = 2 * sheet.is_text[dated].sum(axis=0) < sheet.is_number[dated].sum(axis=0)
    numeric[line.place] = False
    header = _header_above(sheet, line, np.flatnonzero(numeric))
    names = [fold(_name(sheet, header, column)) for column in range(len(numeric))]
    stated = {fold(name): part for part, given in columns.items() for name in given}

    def holds_values(column: int) -> bool:
        name = names[column]
        if name in stated:
            return stated[name] == "value"
        if is_about_births(name) and not (YEAR.search(name) or MONTH_WORD.search(name) or _CODE_NAME.fullmatch(name)):
            return True
        if column < line.place:
            return bool(VALUE.fullmatch(name))
        years = sheet.year[dated, column][sheet.filled[dated, column]]
        of_years = years.all() and (bool(YEAR.search(name)) or np.mean(np.diff(years) == 0) > 0.5)
        return not (of_years or _CODE_NAME.fullmatch(name) or any(words.fullmatch(name) for words in _LABEL_NAMES))

    values = np.flatnonzero([numeric[column] and holds_values(column) for column in range(len(numeric))])
    if not len(values):
        raise NoMonths("it has no column of births beside the months; head that column births")
    labels = [line.place, *(int(column) for column in np.flatnonzero(sheet.filled[dated].any(axis=0)))]
    labels = [column for column in dict.fromkeys(labels) if column not in values]
    below = np.arange(len(sheet.filled)) > max(header, default=-1)
    body = np.flatnonzero(below & (line.dated | (sheet.filled.sum(axis=1) > 1)))
    return _cells(sheet, header, body, values, labels, months_across=False)


def _header_above(sheet: DatedSheet, line: TimeLine, numeric: Ints) -> list[int]:
    """The rows that head the columns of numbers. A total or a heading may lie between them and the first month."""
    header: list[int] = []
    for row in range(int(line.dated.argmax()) - 1, -1, -1):
        has_values = sheet.has_values(row, numeric) and not names_time(sheet.text(row, line.place))
        is_subtotal = row > 0 and (has_values or sheet.is_total[row, line.place])
        # A title or a heading stands at the left. Only above another row of the header can a lone cell be part of it.
        is_lone = not sheet.filled[row, 1:].any() or (sheet.filled[row].sum() == 1 and not header)
        if not is_subtotal and not is_lone:
            header.insert(0, row)
        elif header:
            break
    return header[-MOST_HEADER_ROWS:]


def _name(sheet: DatedSheet, header: Sequence[int], column: int) -> str:
    """The lowest header cell above a column."""
    return next((sheet.text(row, column) for row in sorted(header, reverse=True) if sheet.filled[row, column]), "")


def _cells(
    sheet: DatedSheet, header: list[int], body: Ints, values: Ints, labels: list[int], months_across: bool
) -> Cells:
    """The months are in the first of `header` if they run across, and otherwise in the first of `labels`."""
    if not sheet.is_number[np.ix_(body, values)].any():
        raise NoMonths("it has no numbers below its header; download it again")
    grid = sheet.grid
    rows, places = np.nonzero(sheet.filled[np.ix_(body, values)])
    above = [
        (HEADER, field_of(_header_labels(sheet, header, row, values, labels), places))
        for row in header
        if sheet.filled[row, max(values[0] - 1, 0) :].any()
    ]
    beside: list[Field] = []
    for column in labels:
        codes = grid.codes[body, column]
        merged = (codes == 0) & (np.mean(codes == 0) >= MERGED_SHARE) & (codes[0] > 0) & (column < values[0])
        if not months_across and column == labels[0]:
            # A row without a month is a total, unless a later column divides the month above it.
            merged &= sheet.filled[body, column + 1 : values[0]].any(axis=1)
        distinct, found = np.unique(codes[_last_marked(~merged)], return_inverse=True)
        name = _name(sheet, header, column) or f"column {column + 1}"
        beside.append((name, field_of([grid.text(code) for code in distinct], found[rows])))
    headings = [(HEADING, field_of(texts, rows)) for texts in _headings(sheet, header, body, values)]
    fields = [*above, *beside, *headings] if months_across else [*beside, *above, *headings]
    titles = [grid.title, *(text for row in range(min(header, default=0)) for text in grid.row(row))]
    layout = Layout.ACROSS if months_across else Layout.DOWN
    return Cells.of(grid, grid.codes[body[rows], values[places]], body[rows], fields, titles, layout)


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
