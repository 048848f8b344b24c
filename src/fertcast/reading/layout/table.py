"""A table of any layout as a list of value cells, each described by the labels beside and above it."""

import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from re import Pattern

import numpy as np
import pandas as pd

from fertcast.arrays import Bools, Floats, Ints
from fertcast.notes import Note
from fertcast.reading.account import Account
from fertcast.reading.formats.grid import Grid
from fertcast.reading.formats.numerals import Kind
from fertcast.reading.vocabulary import fold, says
from fertcast.reading.wording import information, listing, quote


class Position(Enum):
    COLUMN = auto()
    HEADER = auto()
    HEADING = auto()


@dataclass(frozen=True, eq=False)
class Field:
    """A column of labels, a header row, or the headings between rows.

    `codes` index `labels`: one for each value column of a header row, and otherwise one for each row.
    """

    name: str
    labels: list[str]
    codes: Ints
    position: Position
    aliases: tuple[str, ...] = ()
    is_remainder: bool = False

    def is_named(self, words: Pattern[str]) -> bool:
        return not self.is_remainder and any(says(words, name) for name in (self.name, *self.aliases))

    def relabelled(self, labels: Sequence[str]) -> "Field":
        """The same field with a new label for each old one. Equal labels merge."""
        places = {label: place for place, label in enumerate(dict.fromkeys(labels))}
        codes = np.array([places[label] for label in labels], np.int32)[self.codes]
        return replace(self, labels=list(places), codes=codes)


def fields_called(fields: Sequence[Field], name: str) -> list[Field]:
    """Those of exactly that name first, and then those that have it in another case or as an alias."""
    found = [field for field in fields if fold(name) in map(fold, (field.name, *field.aliases))]
    return sorted(found, key=lambda field: field.name != name)


def spelling_key(label: str) -> str:
    """The same for labels that differ only in case, in the width of their letters, or by a full stop."""
    return unicodedata.normalize("NFKC", label).casefold().rstrip(".")


def one_spelling(field: Field, notes: list[Note]) -> Field:
    """A rare spelling of a label, in another case or width or with a full stop, is that label."""
    counts = np.bincount(field.codes, minlength=len(field.labels))
    usual: dict[str, int] = {}
    labels = list(field.labels)
    for code in np.argsort(-counts, kind="stable"):
        key = spelling_key(labels[code])
        common = usual.setdefault(key, code)
        if key and counts[code] <= counts[common] / 2:
            labels[code] = labels[common]
    changed = [f"{quote(old)} as {quote(new)}" for old, new in zip(field.labels, labels, strict=True) if old != new]
    if not changed:
        return field
    notes.append(
        information(
            f"In {quote(field.name)}, other spellings were read as the usual one: {listing(changed, 3, False)}."
        )
    )
    return field.relabelled(labels)


def unpacked(field: Field) -> list[Field]:
    """A column that packs several, as `freq,age,geo\\time`, taken apart."""
    names = field.name.partition("\\")[0].split(",")
    if len(names) < 2 or ", " in field.name:
        return [field]
    parts = [label.split(",") for label in field.labels]
    if np.mean([len(part) == len(names) for part in parts]) < 0.9:
        return [field]
    return [
        replace(field, name=name, aliases=()).relabelled(
            [part[place].strip() if len(part) == len(names) else "" for part in parts]
        )
        for place, name in enumerate(names)
    ]


def field_of(grid: Grid, cells: Ints, name: str, position: Position, aliases: Sequence[str] = ()) -> Field:
    codes, distinct = pd.factorize(cells)
    return Field(name, [grid.text(code) for code in distinct], codes.astype(np.int32), position, tuple(aliases))


@dataclass(frozen=True, eq=False)
class Table:
    """For each value cell, its row, its column and its code in `grid`."""

    grid: Grid
    fields: list[Field]
    rows: Ints
    columns: Ints
    cells: Ints
    lines: Ints
    titles: list[str]
    footnotes: list[str]
    account: Account
    notes: Sequence[Note] = ()

    def __len__(self) -> int:
        return len(self.cells)

    @property
    def numeric(self) -> Bools:
        return self.grid.kinds[self.cells] == Kind.NUMBER

    @property
    def values(self) -> Floats:
        """NaN where a cell is no number. `1,234` is still taken as a decimal."""
        return self.grid.values[self.cells]

    def codes(self, field: Field) -> Ints:
        return field.codes[self.columns if field.position == Position.HEADER else self.rows]

    def crossed(self, fields: Iterable[Field], start: Ints | None = None) -> Ints:
        """A code for each cell, the same where `start` and the labels of all `fields` are."""
        codes: Ints = np.zeros(len(self), np.int32) if start is None else start
        for field in fields:
            codes = combine(codes, self.codes(field))
        return codes

    def counts(self, field: Field) -> Ints:
        return np.bincount(self.codes(field), minlength=len(field.labels))

    def present(self, field: Field) -> list[str]:
        return [field.labels[code] for code in np.flatnonzero(self.counts(field))]

    def label(self, field: Field, cell: int) -> str:
        return field.labels[field.codes[(self.columns if field.position == Position.HEADER else self.rows)[cell]]]

    def has_label(self, field: Field, labels: Sequence[str]) -> Bools:
        wanted = set(labels)
        return np.array([label in wanted for label in field.labels])[self.codes(field)]

    def keep(self, kept: Bools, reason: str) -> "Table":
        """The kept cells. The numbers among the others enter the account under `reason`."""
        lost = int(np.count_nonzero(self.grid.kinds[self.cells[~kept]] == Kind.NUMBER))
        return replace(self.part(kept), account=self.account.without(reason, lost))

    def part(self, kept: Bools) -> "Table":
        """Some of the cells, to look at."""
        if kept.all():
            return self
        return replace(self, rows=self.rows[kept], columns=self.columns[kept], cells=self.cells[kept])

    def with_field(self, old: Field, new: Field) -> "Table":
        return replace(self, fields=[new if field is old else field for field in self.fields])

    def place(self, cell: int) -> str:
        return f"{self.grid.line_word} {self.lines[self.rows[cell]]}"


def combine(first: Ints, second: Ints) -> Ints:
    """Codes from 0 up for the distinct pairs."""
    step = int(second.max()) + 1
    size = (int(first.max()) + 1) * step
    if size > 2 * len(first):
        return pd.factorize(first.astype(np.int64) * step + second)[0].astype(np.int32)
    # Where most pairs occur, marking them takes a fraction of a hash table's memory.
    pairs = first.astype(np.int32) * np.int32(step) + second
    occurs = np.zeros(size, bool)
    occurs[pairs] = True
    return (np.cumsum(occurs, dtype=np.int32) - 1)[pairs]


def distinct(codes: Ints) -> int:
    return int(np.count_nonzero(np.bincount(codes)))


def last_marked(marked: Bools) -> Ints:
    """For each place, the nearest marked one at or before it, or -1."""
    return np.maximum.accumulate(np.where(marked, np.arange(len(marked), dtype=np.int32), -1))
