"""A sheet as a matrix of codes, so that each distinct cell is parsed once."""

import re
import unicodedata
from array import array
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from fertcast.arrays import Floats, Ints
from fertcast.reading import limits
from fertcast.reading.formats.numerals import Kind, Mark, parse_cell

Rows = Iterator[tuple[int, list[str]]]

_BATCH_CELLS = 300_000
# Long decimals seldom repeat and are never labels, so their text is not kept.
_LONG_DECIMAL = re.compile(r" *(?=.{8,30}$)[0-9]+[.,][0-9]*[1-9][0-9]*(?:[eE]-[0-9]+)?")
_INVISIBLE = re.compile("\x1b\\[[0-9;]*m|[\u200b\u200e\u200f\ufeff\xad]")
_BLANKS = re.compile("[\x00-\x1f\x7f-\xa0\u2000-\u200a\u2028\u2029\u202f\u3000]+")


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
    notes: list[str]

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
    notes: Sequence[str] = (),
) -> Grid:
    pool = _Pool()
    parts = []
    rows = width = 0
    for batch in batches:
        rows, width = rows + len(batch.lines), max(width, int(batch.widths.max(initial=0)))
        limits.require(rows * width, limits.CELLS, "cells")
        parts.append((batch.lines, batch.widths, pool.encode(batch.cells)))
    lines, widths, flat = map(np.concatenate, zip(*parts, strict=True))
    parts.clear()
    np.subtract(len(pool.codes) - 1, flat, out=flat, where=flat < 0)

    codes = np.zeros((rows, width), np.int32)
    codes[np.arange(width) < widths[:, None]] = flat
    del flat
    parsed = [parse_cell(text) for text in pool.codes]
    return Grid(
        codes=codes[:, used] if not (used := codes.any(axis=0)).all() else codes,
        lines=lines,
        texts=list(pool.codes),
        kinds=np.r_[
            np.array([cell.kind for cell in parsed], np.int8), np.full(len(pool.decimals), Kind.NUMBER, np.int8)
        ],
        values=np.r_[[cell.value for cell in parsed], pool.decimals],
        marks=np.r_[np.array([cell.mark for cell in parsed], np.int8), np.array(pool.marks, np.int8)],
        line_word=line_word,
        title=title,
        comma_locale=comma_locale,
        notes=list(notes),
    )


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

    def _code(self, text: str) -> int:
        known = self.codes.get(text)
        return self.codes.setdefault(clean(text), len(self.codes)) if known is None else known
