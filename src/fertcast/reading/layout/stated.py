"""The layout as `columns` states it: the names are looked up, and no word is interpreted."""

import re
from collections.abc import Callable, Sequence
from dataclasses import astuple

import numpy as np

from fertcast.arrays import Ints
from fertcast.reading.advice import LayoutError
from fertcast.reading.formats.grid import Grid
from fertcast.reading.formats.numerals import Kind
from fertcast.reading.layout.ages import parse_age
from fertcast.reading.layout.header import MOST_HEADER_ROWS, Header, numbers_are_labels
from fertcast.reading.layout.years import parse_year
from fertcast.reading.options import Columns
from fertcast.reading.vocabulary import fold
from fertcast.reading.wording import listing, quote

_SEARCHED_ROWS = 300
_BY_NUMBER = re.compile(r"column (\d+)|([1-9])")
Parse = Callable[[str], object]
# A name's row, which is -1 for a column given by its number, and its columns.
Place = tuple[int, list[int]]


def stated_layout(grid: Grid, kinds: Ints, columns: Columns) -> tuple[Header, list[int], list[int]]:
    """The header, the columns of labels and the columns of values."""
    places = _places(grid, kinds, [name for names in astuple(columns) for name in names])
    last = max((row for row, _ in places.values()), default=-1)
    down: dict[int, Parse] = {}
    across: list[Parse] = []
    for names, parse in ((columns.year, _year), (columns.age, _age)):
        place = places.get(names[0]) if len(names) == 1 else None
        if place and _runs_down(grid, kinds, last, place[1][0], parse):
            down[place[1][0]] = parse
        else:
            across.append(parse)
    first = _first_dated_row(grid, kinds, last, down)
    axes = sorted({row for parse in across if (row := _axis_row(grid, kinds, first, parse)) is not None})
    named_rows = {row for row, _ in places.values() if row >= 0}
    rows = _header_rows(grid, kinds, sorted(named_rows | set(axes)) or [max(first - 1, 0)] * (first > 0), first)
    header = Header(rows, axes, max(rows, default=-1) + 1)

    body = kinds[header.start :]
    numeric = (body == Kind.NUMBER).sum(axis=0) >= (body == Kind.TEXT).sum(axis=0)
    labelling = {*down, *(places[name][1][0] for name in columns.population if name in places)}
    heads = [*columns.value, *(name for names in (columns.year, columns.age) if len(names) > 1 for name in names)]
    if absent := [name for name in heads if name not in places]:
        raise LayoutError(f"`columns` names {quote(absent[0])}, which is not among {_names(grid, rows)}")
    if heads:
        named = [places[name] for name in (*heads, *columns.women) if name in places]
        values = {column for place in named for column in _under(grid, place, header)}
    elif axes:
        starts = [
            column
            for row in axes
            for column, text in enumerate(grid.row(row))
            if column not in labelling and any(parse(text) for parse in across)
        ]
        values = set(range(min(starts, default=len(numeric)), len(numeric)))
    else:
        raise LayoutError(_lack(grid, columns, places, rows, across))
    values = {column for column in values - labelling if numeric[column] or not axes}
    if not values:
        raise LayoutError(f"`columns` leaves no column of numbers among {_names(grid, rows)}; name it as `value`")
    others = [column for column in range(len(numeric)) if column not in values]
    labels = [column for column in others if column in labelling or not _has_decimals(grid, header, column)]
    return header, labels, sorted(values)


def column_number(name: str) -> int | None:
    """A column without a name is called by its number, as in "column 3"."""
    found = _BY_NUMBER.fullmatch(name)
    return int(found[1] or found[2]) if found else None


def _year(text: str) -> object:
    year = parse_year(re.sub(r"^([12])[.,](\d{3})$", r"\1\2", text))
    return year and year.year


def _age(text: str) -> object:
    year = parse_year(text)
    age = parse_age(year.rest if year else re.sub(r"^(\d\d)[.,]5$", r"\1", text))
    return age and age.band


def _may_be_header(grid: Grid, kinds: Ints, row: int) -> bool:
    return not (kinds[row] == Kind.NUMBER).any() or numbers_are_labels(grid, row)


def _places(grid: Grid, kinds: Ints, names: Sequence[str]) -> dict[str, Place]:
    """Where each name stands, in or near the row that has most of them. Some are no cell: "heading" is none."""
    found: dict[str, dict[int, list[int]]] = {name: {} for name in names if not column_number(name)}
    for row in range(min(len(kinds), _SEARCHED_ROWS)):
        if kinds[row].any() and _may_be_header(grid, kinds, row):
            texts = grid.row(row)
            for name, rows in found.items():
                if same := _called(texts, name):
                    rows[row] = same
    hits = [row for rows in found.values() for row in rows]
    anchor = max(hits, key=lambda row: (hits.count(row), np.count_nonzero(kinds[row]), -row), default=0)
    places = {name: (-1, [number - 1]) for name in names if 0 < (number := column_number(name) or 0) <= kinds.shape[1]}
    for name, rows in found.items():
        nearest = min(rows, key=lambda row: abs(row - anchor), default=None)
        if nearest is not None and abs(nearest - anchor) <= MOST_HEADER_ROWS:
            places[name] = nearest, rows[nearest]
    return places


def _called(texts: list[str], name: str) -> list[int]:
    """The cells with that name, or else with it in another case, or among packed names such as `age,geo\\time`."""
    tests: tuple[Callable[[str], bool], ...] = (
        lambda text: text == name,
        lambda text: fold(text) == fold(name),
        lambda text: "," in text and ", " not in text and name in text.partition("\\")[0].split(","),
    )
    return next(filter(None, ([column for column, text in enumerate(texts) if test(text)] for test in tests)), [])


def _runs_down(grid: Grid, kinds: Ints, last: int, column: int, parse: Parse) -> bool:
    """Whether the named column holds the axis. If not, the name stands beside or above a row that does."""
    below = last + 1
    found = list(map(parse, grid.row(below))) if below < len(kinds) and _may_be_header(grid, kinds, below) else []
    if len(set(found) - {None}) > 3 and found[column]:
        return False
    codes = np.unique(grid.codes[below : below + 5000, column])
    return any(parse(grid.text(code)) for code in codes[:2000])


def _first_dated_row(grid: Grid, kinds: Ints, last: int, down: dict[int, Parse]) -> int:
    for row in range(last + 1, min(len(kinds), last + 5000)):
        if np.count_nonzero(kinds[row]) < 2:
            continue
        if all(parse(grid.text(grid.codes[row, column])) for column, parse in down.items()) and (
            down or not _may_be_header(grid, kinds, row)
        ):
            return row
    return last + 1


def _axis_row(grid: Grid, kinds: Ints, first: int, parse: Parse) -> int | None:
    """The row above the values that names the most years or ages."""
    rows = [
        row for row in range(max(first - 30, 0), first) if kinds[row, 1:].any() and _may_be_header(grid, kinds, row)
    ]
    counts = {row: len(set(map(parse, grid.row(row)[1:])) - {None}) for row in reversed(rows)}
    best = max(counts, key=counts.__getitem__, default=None)
    return best if best is not None and counts[best] > (parse is _age) else None


def _header_rows(grid: Grid, kinds: Ints, known: list[int], first: int) -> list[int]:
    """The known rows, and those next to them that have text above the values."""
    if not known:
        return []
    top, bottom = known[0], known[-1]
    while top > 0 and kinds[top - 1, 1:].any() and bottom - top < MOST_HEADER_ROWS:
        top -= 1
    while bottom + 1 < first and (kinds[bottom + 1, 1:] == Kind.TEXT).sum() > 1:
        if (kinds[bottom + 1] == Kind.NUMBER).any():
            break
        bottom += 1
    return [row for row in range(top, bottom + 1) if row in known or kinds[row, 1:].any()]


def _under(grid: Grid, place: Place, header: Header) -> list[int]:
    """The columns that a name heads. In a cross table's upper rows it spans the empty cells to its right."""
    row, columns = place
    if not header.axes or row < 0 or row == header.rows[-1]:
        return columns
    starts = np.r_[np.flatnonzero(grid.codes[row]), grid.codes.shape[1]]
    return [column for start in columns for column in range(start, starts[starts > start][0])]


def _has_decimals(grid: Grid, header: Header, column: int) -> bool:
    values = grid.values[grid.codes[header.start : header.start + 5000, column]]
    return bool(np.mean(values > np.floor(values)) > 0.2) if len(values) else False


def _lack(grid: Grid, columns: Columns, places: dict[str, Place], rows: list[int], across: list[Parse]) -> str:
    for part, names, parse in (("year", columns.year, _year), ("age", columns.age, _age)):
        if names and parse in across and not (part == "year" and _year(names[0])):
            fault = f"holds no {part}s" if names[0] in places else f"is not among {_names(grid, rows)}"
            return f"`columns` gives the {part} as {quote(names[0])}, which {fault}"
    return f"`columns` must give the `value` too, since no years or ages run along {_names(grid, rows)}"


def _names(grid: Grid, rows: list[int]) -> str:
    return f"the headers {listing(dict.fromkeys(text for row in rows for text in grid.row(row) if text), 40)}"
