"""Which columns hold labels and which hold values."""

from dataclasses import dataclass, replace
from re import Pattern

import numpy as np

from fertcast.arrays import Bools, Floats, Ints
from fertcast.errors import InputError
from fertcast.notes import Note
from fertcast.rates.checks import FIRST_YEAR, LAST_YEAR
from fertcast.reading import vocabulary as words
from fertcast.reading.advice import LayoutError
from fertcast.reading.formats.grid import Grid
from fertcast.reading.formats.numerals import Kind
from fertcast.reading.layout.ages import OLDEST_LABEL, fertile_bands
from fertcast.reading.layout.header import Header, axis_columns
from fertcast.reading.layout.table import combine, distinct
from fertcast.reading.layout.years import parse_year
from fertcast.reading.vocabulary import Measure, fold, measure_of, says
from fertcast.reading.wording import information

_SAMPLE_ROWS = 50_000
_QUANTITIES = {Measure.RATE, Measure.BIRTHS, Measure.WOMEN}


@dataclass(frozen=True, eq=False)
class _Column:
    """A sample of one column's cells, and the header cells above it."""

    index: int
    names: list[str]
    codes: Ints
    numbers: Floats
    texts: int

    def is_named(self, *patterns: Pattern[str]) -> bool:
        return any(says(pattern, name) for pattern in patterns for name in self.names)

    @property
    def measures(self) -> set[Measure]:
        return {measure_of(name) for name in self.names}

    @property
    def is_called_value(self) -> bool:
        called = any(words.VALUE.fullmatch(fold(name)) for name in self.names)
        return called and not self.measures & _QUANTITIES

    @property
    def is_called_population(self) -> bool:
        return any(fold(name) in ("population", "pop") for name in self.names)

    @property
    def is_called_males(self) -> bool:
        return (self.is_named(words.MALE) or "M" in self.names) and not self.is_named(words.AGE)

    def mostly_within(self, low: float, high: float, step: float = 1) -> bool:
        if not len(self.numbers):
            return False
        finite = np.nan_to_num(self.numbers, posinf=-1, neginf=-1).clip(-1e15, 1e15)
        return bool(np.mean((finite >= low) & (finite <= high) & (finite % step == 0)) >= 0.8)

    @property
    def is_whole(self) -> bool:
        return bool((self.numbers == np.floor(self.numbers)).sum() >= 0.98 * len(self.numbers))

    @property
    def steps_evenly(self) -> bool:
        steps = np.diff(np.unique(self.numbers))
        return not len(steps) or max(np.mean(steps == 1), np.mean(steps == 5)) >= 0.85


def split_columns(grid: Grid, kinds: Ints, header: Header) -> tuple[list[int], list[int]]:
    """The columns of labels and the columns of values."""
    body = kinds[header.start :]
    rows = header.start + np.flatnonzero((body == Kind.NUMBER).any(axis=1) & (np.count_nonzero(body, axis=1) > 1))
    if len(rows) > _SAMPLE_ROWS:
        # Unbroken stretches, because every nth row could be the same age.
        rows = np.concatenate([part[: _SAMPLE_ROWS // 10] for part in np.array_split(rows, 10)])
    columns = []
    for index in range(kinds.shape[1]):
        codes, kind = grid.codes[rows, index], kinds[rows, index]
        names = [grid.text(code) for code in grid.codes[header.rows, index] if code]
        numbers = grid.values[codes[kind == Kind.NUMBER]]
        columns.append(_Column(index, names, codes, numbers, int((kind == Kind.TEXT).sum())))

    on_axis = np.zeros(len(columns), bool)
    for row in header.axes:
        on_axis |= axis_columns(grid, row)
    on_axis &= [len(column.numbers) >= column.texts for column in columns]
    # The corner may hold the year of the ages below it, or the reverse.
    on_axis[0] &= not (columns[0].is_whole and (_is_years(columns[0]) or _is_ages(columns[0])))
    if on_axis.any():
        labels, values = _split_cross_table(columns, on_axis)
    else:
        labels, values = _split_long_table(grid, columns)
    if not values:
        listed = ", ".join(column.names[-1] for column in columns[:15] if column.names)
        raise LayoutError(f"no column holds rates or counts (the columns are {listed}); add one called value")
    return labels, values


def _split_cross_table(columns: list[_Column], on_axis: Bools) -> tuple[list[int], list[int]]:
    """Years or ages run across. Other numbers beside them, such as totals, count as values without an age."""
    first = int(on_axis.argmax())
    labels, values = [], []
    for column in columns:
        if on_axis[column.index]:
            values.append(column.index)
        elif len(column.numbers) <= column.texts:
            # Columns of flags lie between the values and have no name.
            if column.index < first or (column.names and column.texts) or column.is_named(words.PLACE):
                labels.append(column.index)
        else:
            coded = column.index < first or column.is_named(words.PLACE) or _is_years(column)
            is_label = column.is_called_population or _is_named_label(column) or (column.is_whole and coded)
            is_label &= not column.is_named(words.TFR)
            (labels if is_label else values).append(column.index)
    return labels, values


def _split_long_table(grid: Grid, columns: list[_Column]) -> tuple[list[int], list[int]]:
    """Years and ages run down. One or more columns hold measures, or populations."""
    numeric = [column for column in columns if len(column.numbers) > column.texts or _is_spoilt(column)]
    named = [column for column in numeric if _is_named_label(column)]
    rest = [column for column in numeric if column not in named]
    measured = [c for c in rest if (c.measures & _QUANTITIES or c.is_called_value) and not c.is_called_population]
    rest = [column for column in rest if column not in measured]
    named_measures = {measure for column in measured for measure in column.measures}
    if Measure.BIRTHS in named_measures and Measure.WOMEN not in named_measures:
        measured += [column for column in rest if column.is_called_population and _holds_women(column, named_measures)]
    if any(column.is_named(words.FEMALE) for column in measured):
        measured += [column for column in rest if column.is_called_males and column not in measured]
    rest = [column for column in rest if column not in measured]

    if measured:
        values = measured + [
            c for c in rest if (not c.is_whole or c.is_named(words.TFR, words.LIMIT)) and not c.is_called_population
        ]
    else:
        values = _unnamed_values(grid, columns, named, rest)
    chosen = [column.index for column in values]
    labels = [
        column.index
        for column in columns
        if column.index not in chosen and (column not in rest or column.is_whole or column.is_called_population)
    ]
    return labels, sorted(chosen)


def _holds_women(column: _Column, beside: set[Measure]) -> bool:
    """A first column called population that seldom changes holds codes, and beside rates so do small numbers."""
    leads_in_runs = column.index == 0 and 2 * int(np.count_nonzero(np.diff(column.codes))) < len(column.codes)
    return not leads_in_runs and (Measure.RATE not in beside or bool(np.median(column.numbers) >= 1000))


def _is_spoilt(column: _Column) -> bool:
    """A column of values with more unreadable cells than numbers."""
    return len(column.numbers) > 0 and (
        column.is_called_value
        or fold(column.names[0] if column.names else "") in ("rate", "births", "women", "females")
    )


def _is_years(column: _Column) -> bool:
    return column.mostly_within(FIRST_YEAR, LAST_YEAR) and (column.is_named(words.YEAR) or column.steps_evenly)


def _is_ages(column: _Column) -> bool:
    within = column.mostly_within(0, OLDEST_LABEL, step=0.5) and Measure.RATE not in column.measures
    if column.is_named(words.AGE):
        return within
    if column.is_named(words.TFR, words.LIMIT):
        return False
    counts = np.unique(column.numbers, return_counts=True)[1]
    return within and len(counts) > 2 and column.steps_evenly and bool(np.median(counts) >= counts.max() / 2)


def _is_named_label(column: _Column) -> bool:
    if column.is_named(words.YEAR, words.COHORT) and column.mostly_within(FIRST_YEAR, LAST_YEAR):
        return True
    # A spreadsheet may have written the year 2020 as 2,020.
    if column.is_named(words.YEAR) and column.measures <= {Measure.UNKNOWN, Measure.BIRTHS}:
        thousands = replace(column, numbers=np.round(column.numbers.clip(0, 10) * 1000, 6))
        if thousands.mostly_within(FIRST_YEAR, LAST_YEAR) and thousands.steps_evenly:
            return True
    if column.is_named(words.AGE) and _is_ages(column):
        return True
    coded = column.is_named(words.CODE, words.SEX, words.ATTRIBUTE, words.AGE_WIDTH)
    return coded and column.is_whole and Measure.RATE not in column.measures


def _is_axis(grid: Grid, column: _Column) -> bool:
    """Whether a column of text holds years or ages."""
    labels = [grid.text(code) for code in np.unique(column.codes)[:500]]
    return fertile_bands(labels) >= 3 or all(map(parse_year, labels))


def _unnamed_values(grid: Grid, columns: list[_Column], named: list[_Column], rest: list[_Column]) -> list[_Column]:
    """With no telling name, values are the numbers that are not years, ages, row numbers or codes."""
    axes = list(named)
    texts = [column for column in columns if column.texts > len(column.numbers)]
    for test, name in ((_is_years, words.YEAR), (_is_ages, words.AGE)):
        if not any(map(test, named)) and not any(column.is_named(name) and _is_axis(grid, column) for column in texts):
            axes += [column for column in rest if column.is_whole and test(column)][:1]
    age = max(axes + texts or columns, key=lambda c: fertile_bands([grid.text(n) for n in np.unique(c.codes)[:500]]))

    def is_code(column: _Column) -> bool:
        crossed = distinct(combine(column.codes, age.codes)) >= distinct(column.codes) * distinct(age.codes) / 2
        serial = len(column.numbers) > 2 and bool((np.diff(column.numbers) > 0).all())
        return column.is_called_population or (
            column.is_whole and (crossed or serial) and not column.is_named(words.TFR, words.LIMIT)
        )

    candidates = [column for column in rest if column not in axes]
    return [column for column in candidates if not is_code(column)] or candidates[-1:]


def stray_columns(grid: Grid, kinds: Ints, header: Header, values: list[int]) -> tuple[list[int], list[Note]]:
    """The columns beyond the header's last name, if they hold numbers, and the note that they were left out.

    In a text file, a number right after the last column shows that the cells of its row have shifted.
    """
    if not header.rows:
        return [], []
    named = int(np.flatnonzero(grid.codes[header.rows].any(axis=0))[-1]) + 1
    body = kinds[header.start :]
    beyond = (body[:, named:] == Kind.NUMBER).any(axis=1) & (body[:, :named] == Kind.NUMBER).any(axis=1)
    if not beyond.any() or (len(header.rows) > 1 and header.axes and values[-1] >= named):
        return [], []
    adjoins = grid.column_numbers[named] == grid.column_numbers[named - 1] + 1
    shifted = beyond & (body[:, named] != Kind.EMPTY) & adjoins
    # A spreadsheet's cells cannot shift, but a whole column there may have lost its name.
    if shifted.any() and (grid.line_word == "line" or shifted.mean() > 0.5):
        raise InputError(
            f"{grid.place(header.start + int(shifted.argmax()))} has more cells than the header has names; "
            "put quotation marks around numbers and names that contain the separator, or name the last column"
        )
    first = grid.place(header.start + int(beyond.argmax()))
    note = information(f"Numbers to the right of the table, without a header, were left out; the first is in {first}.")
    return list(range(named, kinds.shape[1])), [note]
