"""From a sheet's cells to a table of labelled values, whichever way it is laid out."""

import re
from itertools import pairwise

import numpy as np
import pandas as pd

from fertcast.arrays import Bools, Ints
from fertcast.rates.checks import FIRST_YEAR, LAST_YEAR
from fertcast.reading import vocabulary as words
from fertcast.reading.account import Account, Tally
from fertcast.reading.advice import LayoutError
from fertcast.reading.formats.grid import Cube, Grid
from fertcast.reading.formats.numerals import Kind
from fertcast.reading.layout.ages import are_halves_of_an_age, fertile_bands, parse_age
from fertcast.reading.layout.columns import split_columns, stray_columns
from fertcast.reading.layout.header import Header, axis_columns, find_header, numbers_are_labels
from fertcast.reading.layout.stated import stated_layout
from fertcast.reading.layout.table import Field, Position, Table, field_of, last_marked, unpacked
from fertcast.reading.layout.years import parse_year
from fertcast.reading.options import Columns

_MOST_REMARKS = 200


def find_table(grid: Grid, columns: Columns | None = None) -> Table:
    if grid.cube:
        return _cube_table(grid, grid.cube)
    kinds = grid.kinds[grid.codes]
    if columns:
        header, labels, values = stated_layout(grid, kinds, columns)
    else:
        header = find_header(grid, kinds)
        labels, values = split_columns(grid, kinds, header)
    strays, notes = stray_columns(grid, kinds, header, values)
    labels, values = ([column for column in group if column not in strays] for group in (labels, values))
    if not values:
        raise LayoutError("the only numbers that could be values have no header; give their column a name")

    filled = (kinds != 0).sum(axis=1, dtype=np.int32)
    is_data = filled > 1
    is_data[: header.start] = False
    # Rows whose values are all blank still count: their labels may hold for the rows below.
    is_data[np.flatnonzero(is_data & kinds[:, values].any(axis=1)).max(initial=0) + 1 :] = False
    repeated = _repeated_headers(grid, kinds, header, labels, values, is_data)
    is_data[[row for block in repeated for row in block if row >= header.start]] = False
    rows = np.flatnonzero(is_data).astype(np.int32)

    fields = [
        part for column in labels for part in unpacked(_column_field(grid, header, rows, column)) if part.labels != [""]
    ]
    fields += _header_fields(grid, header, [header.rows, *repeated], labels, values)
    lone = (filled == 1) & ~np.isin(np.arange(len(filled)), header.rows)
    fields += _heading_fields(grid, _heading_rows(kinds, header, lone, rows), rows, fields, labels)
    heads = [*header.rows, *(row for block in repeated for row in block)]

    block = np.searchsorted([max(block) for block in repeated], rows).astype(np.int32)
    slots = np.add.outer(block * len(values), np.arange(len(values))).astype(np.int32)
    last = int(rows[-1]) if len(rows) else len(filled)
    return Table(
        grid=grid,
        fields=fields,
        rows=np.repeat(np.arange(len(rows), dtype=np.int32), len(values)),
        columns=slots.ravel(),
        cells=grid.codes[rows[:, None], values].ravel(),
        lines=grid.lines[rows],
        titles=[grid.title, *_remarks(grid, range(header.start), header.rows)],
        footnotes=_remarks(grid, range(last + 1, len(filled)), []),
        account=_account(grid, kinds, header, heads, rows, labels, values),
        notes=notes,
    )


def _cube_table(grid: Grid, cube: Cube) -> Table:
    cells = grid.codes[:, 0]
    return Table(
        grid=grid,
        fields=[
            Field(names[0], labels, codes, Position.COLUMN, tuple(names)) for names, labels, codes in cube.dimensions
        ],
        rows=np.arange(len(cells), dtype=np.int32),
        columns=np.zeros(len(cells), np.int32),
        cells=cells,
        lines=grid.lines,
        titles=cube.titles,
        footnotes=cube.footnotes,
        account=Account(int(np.count_nonzero(grid.kinds[cells] == Kind.NUMBER)), 0),
    )


def _account(
    grid: Grid, kinds: Ints, header: Header, heads: list[int], rows: Ints, labels: list[int], values: list[int]
) -> Account:
    """The numbers that are not in the value cells: labels, other columns, and those around the table."""
    numeric = kinds == Kind.NUMBER
    in_column, in_row = numeric[rows].sum(axis=0), numeric.sum(axis=1, dtype=np.int32)
    # A lone number between the rows is a heading.
    labelling = (kinds != 0).sum(axis=1, dtype=np.int32) == 1
    labelling[: header.start] = labelling[rows.max(initial=0) :] = False
    labelling[heads] = True
    around = ~labelling
    around[rows] = False

    def tally(columns: Ints | list[int]) -> Tally:
        return tuple((_column_names(grid, header, own)[0], int(in_column[own])) for own in columns if in_column[own])

    unread = np.setdiff1d(np.arange(len(in_column)), labels + values)
    account = Account(int(in_row.sum()), int(in_row[labelling].sum()), tally(labels) + tally(unread))
    return account.without("above or below the table", int(in_row[around].sum()))


def _remarks(grid: Grid, rows: range, skipped: list[int]) -> list[str]:
    """The text of rows outside the table, and the corner cells of its header."""
    cells = (grid.row(row)[:1] if row in skipped else grid.row(row) for row in rows[:_MOST_REMARKS])
    return [text for row in cells if (text := ", ".join(filter(None, row)))]


def _repeated_headers(
    grid: Grid, kinds: Ints, header: Header, labels: list[int], values: list[int], is_data: Bools
) -> list[list[int]]:
    """Where the table goes on under a new header, the rows that then stand for each header row."""
    calendar = (grid.values >= FIRST_YEAR) & (grid.values <= LAST_YEAR)
    telling = ((grid.kinds == Kind.NUMBER) & ~calendar) | (grid.kinds == Kind.MISSING)
    wordy = ~telling[grid.codes[:, values]].any(axis=1)
    if not header.rows:
        return []
    corners = {row: (grid.codes[:, labels] == grid.codes[row, labels]).all(axis=1) for row in header.rows}
    suspects = is_data & (np.any(list(corners.values()), axis=0) | (wordy & bool(header.axes)))

    blocks: list[list[int]] = []
    previous = -2
    for row in map(int, np.flatnonzero(suspects)[:20_000]):
        has_numbers = (kinds[row, values] == Kind.NUMBER).any()
        if has_numbers and not numbers_are_labels(grid, row):
            continue
        renamed = bool(header.axes) and not any(corners[own][row] for own in header.axes)
        if has_numbers and renamed and not any(_steps_alike(grid, row, own, values) for own in header.axes):
            continue
        if header.axes and _is_axis(grid, row, values):
            like = [own for own in header.axes if corners[own][row]] or header.axes
        else:
            like = [own for own in header.rows if corners[own][row] and own not in header.axes]
            like = like if not has_numbers and (kinds[row, values] == Kind.TEXT).any() else []
        if like:
            if row != previous + 1:
                blocks.append(list(blocks[-1] if blocks else header.rows))
                taken: set[int] = set()
            own = next((own for own in like if own not in taken), like[-1])
            taken.add(own)
            blocks[-1][header.rows.index(own)] = previous = row
    return blocks


def _steps_alike(grid: Grid, row: int, model: int, values: list[int]) -> bool:
    """Whether a row's numbers step as a header row's do, and not as a small town's 2,000 women."""
    steps, usual = (np.diff(grid.values[grid.codes[own, values]]) for own in (row, model))
    steps, usual = steps[~np.isnan(steps)], usual[~np.isnan(usual)]
    return bool(np.isin(steps, np.r_[usual, 1, -1]).all())


def _is_axis(grid: Grid, row: int, values: list[int]) -> bool:
    codes = grid.codes[row, values]
    years = [year.year for code in codes if (year := parse_year(grid.text(code)))]
    in_order = len(years) < 2 or np.median(np.abs(np.diff(years))) <= 10
    return bool(in_order and axis_columns(grid, row)[values].sum() > np.count_nonzero(codes) / 2)


def _column_field(grid: Grid, header: Header, rows: Ints, column: int) -> Field:
    cells = grid.codes[rows, column]
    # A label that is written once for a run of rows, as in merged cells, holds for all of them.
    written = cells != 0
    if len(cells) and written[0] and written.mean() <= 0.6 and not (written[1:] & (np.diff(cells) == 0)).any():
        cells = cells[last_marked(written)]
    names = _column_names(grid, header, column)
    return field_of(grid, cells, names[0], Position.COLUMN, names)


def _column_names(grid: Grid, header: Header, column: int) -> list[str]:
    """The texts above a column, the most telling first, and its number."""
    above = header.rows[::-1] if header.axes else sorted(header.rows, key=lambda row: -_variety(grid, row))
    names = [grid.text(code) for code in grid.codes[above, column] if code]
    under = grid.text(grid.codes[header.start - 1, column])
    if header.axes and len(under) < 30 and any(words.says(name, under) for name in (words.PLACE, words.AGE)):
        names.insert(0, under)
    return [*names, f"column {column + 1}"]


def _variety(grid: Grid, row: int) -> int:
    return len(set(grid.codes[row]) - {0})


def _header_fields(
    grid: Grid, header: Header, blocks: list[list[int]], labels: list[int], values: list[int]
) -> list[Field]:
    fields: list[Field] = []
    first = max((column for column in labels if column < values[0]), default=-1) + 1
    lowest = max((row for row in header.rows if grid.codes[row, first:].any()), default=-1)
    stub_names = {grid.text(code) for row in header.rows[-1:] for code in grid.codes[row, labels]}
    texts = [_with_whole_ages([grid.row(row)[first:] for row in block]) for block in blocks]
    for place, row in enumerate(header.rows):
        cells = np.array([block[place] for block in texts], object)
        if row != lowest and (header.axes or len(values) > 1):
            cells = np.array([line[last_marked(line != "").clip(0)] for line in cells])
        cells = cells[:, np.array(values) - first].ravel()
        if any(cells):
            corner = next((text for text in reversed(grid.row(row)[:first]) if text), "")
            own_name = header.axes and corner not in stub_names and corner
            taken = sum(field.name.startswith("header") for field in fields)
            name = own_name or (f"header {taken + 1}" if taken else "header")
            codes, distinct = pd.factorize(cells)
            fields.append(Field(name, list(distinct), codes.astype(np.int32), Position.HEADER))
    return fields


def _with_whole_ages(rows: list[list[str]]) -> list[list[str]]:
    """Header rows in which an open age group that runs over two of them, as "Under" above "20", is one label."""
    for upper, lower in pairwise(rows):
        with_ages, other = (upper, lower) if fertile_bands(upper) >= fertile_bands(lower) else (lower, upper)
        if fertile_bands(with_ages) < 3:
            continue
        for column, halves in enumerate(list(zip(upper, lower, strict=True))):
            if are_halves_of_an_age(*halves):
                with_ages[column], other[column] = " ".join(halves), ""
    return rows


def _heading_rows(kinds: Ints, header: Header, lone: Bools, rows: Ints) -> Ints:
    """The first heading may share the header's last row with a unit. The lines above are then mere titles."""
    last = header.rows[-1] if len(header.rows) > 1 else 0
    shared = last and kinds[last, 0] == Kind.TEXT and np.count_nonzero(kinds[last]) == 2 < kinds.shape[1] - 2
    if shared and kinds[header.rows[:-1], 0].any() and lone[last + 2 : rows.max(initial=0)].any() and last + 1 in rows:
        return np.r_[last, last + np.flatnonzero(lone[last:])]
    return np.flatnonzero(lone)


def _heading_fields(grid: Grid, lone: Ints, rows: Ints, fields: list[Field], labels: list[int]) -> list[Field]:
    """A row with one cell labels the rows below it: with a year, an age, or up to two levels of names."""
    columns = [field for field in fields if field.position == Position.COLUMN]
    ages_down = any(fertile_bands(field.labels[:500]) >= 3 for field in columns)
    headings: dict[str, list[int]] = {"year": [], "age": [], "inner": [], "outer": []}
    lone = lone[lone < rows[-1]] if len(rows) else lone[:0]
    cells = grid.codes[lone, (grid.codes[lone] != 0).argmax(axis=1)]
    following = np.searchsorted(rows, lone)
    for place in range(len(lone) - 1, -1, -1):
        text = grid.text(cells[place])
        age, year = parse_age(text), parse_year(text)
        if age and not age.rest and not year:
            level = "" if ages_down and grid.codes[lone[place], labels].any() else "age"
        elif year and not year.rest:
            level = "year"
        elif re.fullmatch(r"[-=_*~ ]+", text):
            level = ""
        else:
            free = [name for name in ("inner", "outer") if following[place] not in following[headings[name][-1:]]]
            level = free[0] if free else ""
        if level:
            headings[level].append(place)

    found = []
    for level, places in headings.items():
        if len(places) > 1 or (places and level == "year"):
            order = places[::-1]
            governing = np.r_[0, cells[order]][np.searchsorted(lone[order], rows)]
            name = {"inner": "heading", "outer": "upper heading"}.get(level, f"{level} heading")
            found.append(field_of(grid, governing, name, Position.HEADING))
    return found
