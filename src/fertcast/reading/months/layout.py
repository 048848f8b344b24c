"""Finding the header, the labels and the values of a table of months."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import compress

import numpy as np

from fertcast.arrays import Ints
from fertcast.errors import InputError
from fertcast.reading.formats.grid import Cube, Grid, batched, build_grid
from fertcast.reading.formats.numerals import Kind
from fertcast.reading.months.cells import Cells, Layout, field_of
from fertcast.reading.months.dates import MONTH_WORD, QUARTER_WORD, parse_dates
from fertcast.reading.months.labels import Arrangement, column_name, labelled_cells
from fertcast.reading.months.names import Names, names_for, names_in
from fertcast.reading.months.sheet import DatedSheet, TimeLine, names_time
from fertcast.reading.vocabulary import PLACE, SEX, VALUE, YEAR, fold, is_about_births

MOST_HEADER_ROWS = 6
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
        if (other := translated.time_line(name)) and (line is None or other.rank > line.rank):
            sheet, line = translated, other
    if line is None and not name:
        line = sheet.time_line(years_only=True)
    if line is None:
        problem = f'it has no column "{name}" with months in it' if name else "no row or column of it names months"
        raise NoMonths(f"{problem}; head the columns year, month and births, and number the months from 1 to 12")
    parts = _months_across(sheet, line) if line.across else _months_down(sheet, line, columns)
    if not sheet.is_number[np.ix_(parts.body_rows, parts.value_columns)].any():
        raise NoMonths("it has no numbers below its header; download it again")
    return labelled_cells(sheet, parts), sheet.names


def _unpacked(grid: Grid) -> Grid:
    """Eurostat packs several columns into the first, as `freq,unit,month,geo\\time`."""
    if not re.fullmatch(r"\w+(,\w+)+\\\w+", grid.text(grid.codes[0, 0])):
        return grid
    rows = (grid.row(row) for row in range(len(grid.codes)))
    cells = ([*first.partition("\\")[0].split(","), *others] for first, *others in rows)
    return replace(build_grid(batched(zip(grid.lines, cells, strict=True))), notes=grid.notes)


def _cube_cells(grid: Grid, cube: Cube, columns: Mapping[str, Sequence[str]]) -> tuple[Cells, Names]:
    def periods(labels: list[str], names: Names) -> int:
        """How many different months or quarters the labels name, or zero if most of them name none."""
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


def _months_across(sheet: DatedSheet, line: TimeLine) -> Arrangement:
    dated = np.flatnonzero(line.dated)
    # The values begin with the first month, or with a year's total in front of it.
    totals = [
        column for column in range(1, dated[0]) if (sheet.is_total[line.place] | sheet.is_year[line.place])[column]
    ]
    first_value = int(min(totals, default=dated[0]))

    top = bottom = line.place
    while top > max(line.place - MOST_HEADER_ROWS, 0) and sheet.filled[top - 1, max(first_value, 1) :].any():
        top -= 1
    while bottom + 1 < len(sheet.filled) and _is_header(sheet, bottom + 1, dated):
        bottom += 1
    header = [line.place, *(row for row in range(top, bottom + 1) if row != line.place)]

    # A row without numbers may still have a label for the rows below it. A repeated header is no part of the body.
    repeats_header = (sheet.grid.codes[:, dated] == sheet.grid.codes[line.place, dated]).all(axis=1)
    body = np.flatnonzero((sheet.filled.sum(axis=1) > 1) & ~repeats_header)
    body = body[body > bottom]

    of_words = sheet.is_text[body].sum(axis=0) > sheet.is_number[body].sum(axis=0)
    of_years = [bool(YEAR.fullmatch(fold(name))) for name in sheet.grid.row(line.place)]
    is_label = (of_words | of_years) & ~line.dated
    is_label[:first_value] = True
    return Arrangement(Layout.ACROSS, header, body, np.flatnonzero(is_label).tolist(), np.flatnonzero(~is_label))


def _is_header(sheet: DatedSheet, row: int, columns: Ints) -> bool:
    """Whether a row has only words or years in the columns of the values."""
    numbers = sheet.is_number[row, columns]
    if not numbers.any():
        return bool(sheet.is_text[row, columns].any())
    # Years below the months come again for each month, which counts near 2,000 do not.
    repeats = np.unique(sheet.year[row, columns][numbers], return_counts=True)[1]
    return bool(sheet.is_year[row, columns][numbers].all()) and len(repeats) > 1 and repeats.min() > 2


def _months_down(sheet: DatedSheet, line: TimeLine, columns: Mapping[str, Sequence[str]]) -> Arrangement:
    dated = np.flatnonzero(line.dated)
    numeric = 2 * sheet.is_text[dated].sum(axis=0) < sheet.is_number[dated].sum(axis=0)
    numeric[line.place] = False
    header = _header_above(sheet, line, np.flatnonzero(numeric))
    names = [fold(column_name(sheet, header, column)) for column in range(len(numeric))]
    stated = {fold(name): part for part, given in columns.items() for name in given}

    def holds_values(column: int) -> bool:
        """Whether a column of numbers has values, and not years or codes."""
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
    return Arrangement(Layout.DOWN, header, body, labels, values)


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
