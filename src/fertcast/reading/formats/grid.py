"""A sheet as a matrix of codes, so that each distinct cell is parsed once."""

import re
import unicodedata
from array import array
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import compress
from typing import NamedTuple

import numpy as np
import pandas as pd

from fertcast.arrays import Floats, Ints
from fertcast.errors import InputError
from fertcast.notes import Note
from fertcast.reading import limits
from fertcast.reading.formats.numerals import Kind, Mark, parse_cell

Rows = Iterator[tuple[int, list[str]]]

_BATCH_CELLS = 300_000
# Long decimals seldom repeat and are never labels, so their text is not kept.
_LONG_DECIMAL = re.compile(r" *(?=.{8,30}$)[0-9]+[.,][0-9]*[1-9][0-9]*(?:[eE]-[0-9]+)?")
_INVISIBLE = re.compile("\x1b\\[[0-9;]*m|[\u200b\u200e\u200f\ufeff\xad]")
_BLANKS = re.compile("[\x00-\x1f\x7f-\xa0\u2000-\u200a\u2028\u2029\u202f\u3000]+")


class Dimension(NamedTuple):
    """`codes` give each value's place among `labels`. The first of `names` is the one to show."""

    names: list[str]
    labels: list[str]
    codes: Ints


class Cube(NamedTuple):
    """What a format that declares its layout says of the values, which are then the grid's one column."""

    dimensions: list[Dimension]
    titles: list[str]
    footnotes: list[str]


@dataclass(frozen=True)
class Grid:
    """`codes[row, column]` indexes `kinds`, `values` and `marks`. Code 0 is the empty cell."""

    codes: Ints
    lines: Ints
    texts: list[str]
    kinds: Ints
    values: Floats
    marks: Ints
    line_word: str
    title: str
    comma_locale: bool
    notes: list[Note]
    cube: Cube | None = None
    # Whether the format itself says that a dash is zero.
    dash_is_zero: bool = False
    # The place of each column in the file, whose empty columns are not kept.
    column_numbers: Sequence[int] = ()

    def text(self, code: int) -> str:
        return self.texts[code] if code < len(self.texts) else repr(float(self.values[code]))

    def row(self, row: int) -> list[str]:
        return [self.text(code) for code in self.codes[row]]

    def place(self, row: int) -> str:
        return f"{self.line_word} {self.lines[row]}"


class Batch(NamedTuple):
    """Some rows: the line of each, its number of cells, and all the cells in turn."""

    lines: Ints
    widths: Ints
    cells: list[str]


def batched(rows: Rows) -> Iterator[Batch]:
    lines: list[int] = []
    widths: list[int] = []
    cells: list[str] = []
    for line, row in rows:
        lines.append(line)
        widths.append(len(row))
        cells += row
        if len(cells) > _BATCH_CELLS:
            yield Batch(np.array(lines, np.int32), np.array(widths, np.int32), cells)
            lines, widths, cells = [], [], []
    yield Batch(np.array(lines, np.int32), np.array(widths, np.int32), cells)


def build_grid(
    batches: Iterable[Batch],
    line_word: str = "line",
    title: str = "",
    comma_locale: bool = False,
    notes: Sequence[Note] = (),
) -> Grid:
    pool = _Pool()
    # Arrays that grow in one piece give their memory back when they go, which many small parts would not.
    lines, widths, cells = array("i"), array("i"), array("i")
    width = 0
    for batch in batches:
        width = max(width, int(batch.widths.max(initial=0)))
        limits.require((len(lines) + len(batch.lines)) * width, limits.CELLS, "cells")
        for whole, part in ((lines, batch.lines), (widths, batch.widths), (cells, pool.encode(batch.cells))):
            whole.frombytes(part.astype(np.intc, copy=False).tobytes())
    codes = np.zeros((len(lines), width), np.int32)
    codes[np.arange(width, dtype=np.intc) < np.asarray(widths)[:, None]] = np.asarray(cells)
    del widths, cells
    grid = pool.grid(codes, np.asarray(lines), line_word)
    return replace(grid, title=title, comma_locale=comma_locale, notes=list(notes))


def typed_grid(header: list[list[str]], columns: Sequence[pd.Series | pd.Index], lines: Ints) -> Grid:
    """A grid of columns whose numbers are numbers already, below rows of text."""
    pool = _Pool()
    codes = np.zeros((len(header) + len(lines), len(columns)), np.int32)
    for place, row in enumerate(header):
        codes[place] = pool.encode(row)
    for place, column in enumerate(columns):
        codes[len(header) :, place] = pool.encode_typed(column)
    if not codes.any():
        raise InputError("every value is missing; choose other years or categories")
    return pool.grid(codes, np.r_[np.zeros(len(header), int), lines], "row")


def cell_text(cell: object) -> str:
    if not isinstance(cell, float):
        return str(cell)
    if cell.is_integer():
        return f"{cell:.0f}"
    # A fourth decimal keeps a stored 1.234 from being taken for a thousand.
    return re.sub(r"(\.\d{3})$", r"\g<1>0", repr(float(cell)))


def clean(text: str) -> str:
    """Text without invisible characters and padding, its accents composed."""
    if not (text.isascii() and text.isprintable()):
        text = unicodedata.normalize("NFC", _BLANKS.sub(" ", _INVISIBLE.sub("", text)))
    text = text.strip()
    # Exports write ="15-19" to keep a spreadsheet from making a date of it.
    return text[2:-1].strip() if re.fullmatch(r'="[^"]*"', text) else text


class _Pool:
    """Gives each distinct text a code from 0 up, and each long decimal one from -1 down."""

    def __init__(self) -> None:
        self.codes = {"": 0}
        self.decimals = array("d")
        self.marks = array("b")

    def encode(self, cells: list[str]) -> Ints:
        if "\0" in "".join(cells):
            # pandas would compare the cells only up to that character.
            cells = [cell.replace("\0", " ") for cell in cells]
        places, distinct = pd.factorize(np.array(cells, object))
        is_long = np.fromiter(map(bool, map(_LONG_DECIMAL.fullmatch, distinct)), bool, len(distinct))
        codes = np.empty(len(distinct), np.int32)
        codes[~is_long] = [self._code(text) for text in distinct[~is_long]]
        codes[is_long] = -1 - len(self.decimals) - np.arange(is_long.sum())
        joined = " ".join(distinct[is_long])
        self.decimals.extend(map(float, joined.replace(",", ".").split()))
        self.marks.extend([Mark.COMMA if joined.count(",") > joined.count(".") else Mark.POINT] * int(is_long.sum()))
        return codes[places]

    def encode_typed(self, column: pd.Series | pd.Index) -> Ints:
        places, found = pd.factorize(column)
        # The shortest decimal that gives a float32 is the number that was meant.
        single = str(found.dtype).lower().startswith("float32")
        distinct = (np.asarray(found, np.float32).astype(str).astype(float) if single else found).tolist()
        is_decimal = np.array([isinstance(cell, float) and 0 < cell % 1 < 1 for cell in distinct], bool)
        codes = np.zeros(len(distinct) + 1, np.int32)
        codes[:-1][~is_decimal] = [self._code(cell_text(cell)) for cell in compress(distinct, ~is_decimal)]
        codes[:-1][is_decimal] = -1 - len(self.decimals) - np.arange(is_decimal.sum())
        self.decimals.extend(compress(distinct, is_decimal))
        self.marks.extend([Mark.POINT] * int(is_decimal.sum()))
        return codes[places]

    def grid(self, codes: Ints, lines: Ints, line_word: str) -> Grid:
        """The grid of these codes, without its empty columns."""
        if self.decimals:
            np.subtract(len(self.codes) - 1, codes, out=codes, where=codes < 0)
        parsed = [parse_cell(text) for text in self.codes]
        decimals = np.full(len(self.decimals), Kind.NUMBER, np.int8)
        return Grid(
            codes=codes[:, used] if not (used := codes.any(axis=0)).all() else codes,
            lines=lines,
            texts=list(self.codes),
            kinds=np.r_[np.array([cell.kind for cell in parsed], np.int8), decimals],
            values=np.r_[[cell.value for cell in parsed], self.decimals],
            marks=np.r_[np.array([cell.mark for cell in parsed], np.int8), np.array(self.marks, np.int8)],
            line_word=line_word,
            title="",
            comma_locale=False,
            notes=[],
            column_numbers=np.flatnonzero(used).tolist(),
        )

    def _code(self, text: str) -> int:
        known = self.codes.get(text)
        return self.codes.setdefault(clean(text), len(self.codes)) if known is None else known
