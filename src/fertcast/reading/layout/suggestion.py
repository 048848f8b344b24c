"""A first draft of `columns` in a file's own headers, for the messages that offer it as the way out."""

import re
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from fertcast.arrays import Ints
from fertcast.reading import vocabulary as words
from fertcast.reading.advice import UNKNOWN, LayoutError
from fertcast.reading.formats.grid import Grid
from fertcast.reading.formats.numerals import Kind, parse_cell
from fertcast.reading.layout.ages import fertile_bands
from fertcast.reading.layout.header import Header, find_header
from fertcast.reading.layout.table import Position, combine, distinct, field_of, unpacked
from fertcast.reading.layout.years import parse_year

_SAMPLE_ROWS = 100_000


class _Column(NamedTuple):
    name: str
    labels: list[str]
    codes: Ints

    def share(self, kind: Kind) -> float:
        return float(np.mean([parse_cell(label).kind == kind for label in self.labels]))

    @property
    def has_decimals(self) -> bool:
        return any(parse_cell(label).value % 1 > 0 for label in self.labels)

    @property
    def dated(self) -> float:
        return float(np.mean([parse_year(label) is not None for label in self.labels]))


def suggested_columns(grid: Grid, of_people: bool = False) -> dict[str, str | list[str]]:
    """Parts that nothing in the file resembles are given as "?"."""
    columns, heads = _columns(grid)
    across = {
        "year": any(len({year.year for text in row if (year := parse_year(text))}) > 1 for row in heads),
        "age": any(fertile_bands(row) >= 3 for row in heads),
    }
    candidates = {
        "year": sorted((c for c in columns if c.dated >= 0.5), key=lambda c: not words.says(words.YEAR, c.name)),
        "age": sorted(
            (c for c in columns if c.dated < 0.5 and fertile_bands(c.labels) and not _holds_values(c)),
            key=lambda c: (not words.says(words.AGE, c.name), -c.share(Kind.TEXT), -fertile_bands(c.labels)),
        ),
    }
    axes = {part: own[0] for part, own in candidates.items() if own and not across[part]}
    draft: dict[str, str | list[str]] = {
        part: axes[part].name if part in axes else UNKNOWN for part in across if not across[part]
    }
    # A single year may stand in the header, and several in headings.
    if "year" not in axes and any(map(parse_year, grid.texts[:200])):
        draft.pop("year", None)
    rest = [column for column in columns if not any(column is axis for axis in axes.values())]
    if not any(across.values()) and not grid.cube:
        numeric = [column for column in rest if column.share(Kind.NUMBER) > 0.5]
        values = _counts(numeric) if of_people else _values(numeric)
        names = [column.name for column in values]
        draft["value"] = names if len(names) > 1 else names[0] if names else UNKNOWN
        rest = [column for column in rest if column.name not in names]
    if of_people and (sexes := [column for column in rest if _holds_sexes(column)]):
        draft["sex"] = sexes[0].name
        rest = [column for column in rest if not _holds_sexes(column)]
    # The variants of a file of people are a choice, since no rates would go by their names.
    rest = [column for column in rest if not (of_people and words.says(words.VERSION, column.name))]
    if naming := _naming(list(axes.values()), rest):
        draft["population"] = naming
    return draft


def _values(numeric: list[_Column]) -> list[_Column]:
    """The first that is called a rate, or else all with decimals, which may be populations, or else the only one."""
    plain = [c for c in numeric if not re.fullmatch(r"lower|upper|low|high|se", words.fold(c.name))]
    plain = [column for column in plain if not words.says(words.TFR, column.name)]
    called = [column for column in plain if words.names_a_rate_outright(column.name)]
    return called[:1] or [column for column in plain if column.has_decimals] or _if_alone(plain)


def _counts(numeric: list[_Column]) -> list[_Column]:
    """The columns that name a sex, among which the reader chooses, or else the only one that is no code."""
    return [column for column in numeric if words.sex_of(column.name)] or _if_alone(numeric)


def _if_alone(columns: list[_Column]) -> list[_Column]:
    columns = [c for c in columns if not any(words.says(name, c.name) for name in (words.CODE, words.SEX))]
    return columns if len(columns) == 1 else []


def _holds_sexes(column: _Column) -> bool:
    return words.says(words.SEX, column.name) or (len(column.labels) <= 3 and any(map(words.sex_of, column.labels)))


def _holds_values(column: _Column) -> bool:
    return column.has_decimals and not all(label.endswith("5") for label in column.labels if "." in label)


def _naming(axes: list[_Column], rest: list[_Column]) -> list[str]:
    """The columns of text or codes that tell apart the rows of one year and age."""
    rest = [column for column in rest if column.share(Kind.TEXT) >= 0.5 or words.says(words.PLACE, column.name)]
    rest.sort(key=lambda column: (column.share(Kind.TEXT) < 0.5, not words.says(words.PLACE, column.name)))
    names: list[str] = []
    key: Ints = np.zeros(len(rest[0].codes) if rest else 0, np.int32)
    for column in [*axes, *rest] if rest else []:
        finer = combine(key, column.codes)
        is_only_place = not names and len(column.labels) == 1 and words.says(words.PLACE, column.name)
        if (distinct(finer) > distinct(key) or is_only_place) and not any(column is axis for axis in axes):
            names.append(column.name)
        key = finer
    return names


def _columns(grid: Grid) -> tuple[list[_Column], list[list[str]]]:
    """The columns, each with some of its labels, and the header's rows."""
    if grid.cube:
        return [_Column(own.names[0], own.labels[:500], own.codes) for own in grid.cube.dimensions], []
    kinds = grid.kinds[grid.codes[:_SAMPLE_ROWS]]
    header = Header([], [], 0)
    with suppress(LayoutError):
        header = find_header(grid, kinds)
    rows = np.flatnonzero((kinds == Kind.NUMBER).any(axis=1) & (np.count_nonzero(kinds, axis=1) > 1))
    rows = rows[rows >= header.start]
    # A footer may hold a number too, but fills fewer cells.
    filled = np.count_nonzero(kinds[rows], axis=1)
    rows = rows[filled > np.median(filled) * 0.7] if len(rows) else rows
    heads = [grid.row(row) for row in header.rows]
    columns = []
    for index in range(min(kinds.shape[1], 100) if len(rows) else 0):
        names = [row[index] for row in reversed(heads) if row[index] and row.count(row[index]) == 1]
        name = names[0] if names else f"column {index + 1}"
        parts = unpacked(field_of(grid, grid.codes[rows, index], name, Position.COLUMN))
        columns += [_Column(part.name, part.labels[:500], part.codes) for part in parts]
    return columns, heads
