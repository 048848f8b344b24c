"""A grid with the date that each of its cells names, and the row or column in which the months stand."""

from dataclasses import dataclass

import numpy as np

from fertcast.arrays import Bools, Ints
from fertcast.reading.formats.grid import Grid
from fertcast.reading.formats.numerals import Kind
from fertcast.reading.months.dates import MONTH_WORD, QUARTER_WORD, Date, parse_date
from fertcast.reading.months.names import Names
from fertcast.reading.vocabulary import YEAR, fold, is_total, says

# The header is looked for in this many rows.
TOP_ROWS = 60
# Small counts look like months, and counts near 2,000 look like years. Without a name, numbers are taken for dates
# only if this share of them is at most one step from the number before.
IN_STEP_SHARE = 0.8


@dataclass(frozen=True)
class TimeLine:
    """The column, or if `across` the row, that names the periods. `dated` marks those of its cells that do.

    A line `is_beyond_doubt` if it covers a whole year, and is no unnamed line of numbers.
    """

    across: bool
    place: int
    dated: Bools
    score: float
    is_beyond_doubt: bool


class DatedSheet:
    """`year`, `month`, `numeral`, `is_year`, `is_total`, `is_number` and `is_text` describe each [row, column]."""

    def __init__(self, grid: Grid, names: Names) -> None:
        self.grid, self.names = grid, names
        dates = [self._date(code) for code in range(len(grid.kinds))]
        self.filled = grid.codes > 0
        self.is_number = (grid.kinds == Kind.NUMBER)[grid.codes]
        self.is_text = (grid.kinds == Kind.TEXT)[grid.codes]
        self.year = np.array([date.year for date in dates], np.int16)[grid.codes]
        self.month = np.array([date.month for date in dates], np.int8)[grid.codes]
        self.length = np.array([date.length for date in dates], np.int8)[grid.codes]
        self.numeral = np.array([date.numeral for date in dates])[grid.codes]
        self.is_year = (self.year > 0) & (self.month == 0)
        totals = [code for code, text in enumerate(grid.texts) if is_total(text)]
        self.is_total = np.isin(grid.codes, totals)

    def _date(self, code: int) -> Date:
        # Long decimals, whose text is not kept, are no dates.
        return parse_date(self.grid.texts[code], self.names) if code < len(self.grid.texts) else Date()

    def text(self, row: int, column: int) -> str:
        return self.grid.text(self.grid.codes[row, column])

    def time_line(self, name: str = "", years_only: bool = False) -> TimeLine | None:
        """The row or column with the most distinct months or quarters, or the column of that `name`."""
        dated = self.is_year if years_only else self.month > 0
        # A date that stands alone in its row belongs to a title or a footnote.
        dated = dated & (self.filled.sum(axis=1) > 1)[:, None]
        rows = np.flatnonzero(dated[: 0 if name else TOP_ROWS].sum(axis=1) > 1)
        columns = np.flatnonzero(dated.any(axis=0))
        lines = [self._line(dated, (int(row), slice(None)), "") for row in rows]
        lines += [self._line(dated, (slice(None), int(column)), name) for column in columns]
        return max(filter(None, lines), key=lambda line: line.score, default=None)

    def _line(self, dated: Bools, cells: tuple[int, slice] | tuple[slice, int], name: str) -> TimeLine | None:
        # A line is of bare numerals or of other dates, and not of both.
        bare = (self.is_number[cells] | self.numeral[cells]) & (self.year[cells] == 0)
        marked = dated[cells] & (bare == (bare[dated[cells]].mean() > 0.5))
        places = np.flatnonzero(marked)
        between = slice(places[0], places[-1] + 1)
        neutral = self.is_year[cells] | self.is_total[cells] if self.month[cells][places].any() else False
        others = (self.filled[cells] & ~marked & ~neutral)[between]
        if others.sum() >= len(places):
            return None
        before = self.grid.codes[cells][: places[0]][self.month[cells][: places[0]] == 0]
        headers = [fold(self.grid.text(code)) for code in before[-TOP_ROWS:]]
        if name and fold(name) not in headers:
            return None
        years, months = self.year[cells][places].astype(int), self.month[cells][places].astype(int)
        numbers = bare[places].any() or self.is_number[cells][places].mean() > 0.5
        named = bool(name) or any(map(names_time, headers))
        if numbers and not named and not in_step(months if months.any() else years):
            return None
        across = isinstance(cells[0], int)
        # Months count for more than years, so that a date of download beside each row cannot win.
        periods = set(zip(months.tolist(), self.length[cells][places].tolist(), strict=True))
        distinct = len(periods) if months.any() else len(set(years))
        place = next(index for index in cells if isinstance(index, int))
        score = distinct + 0.5 * (not numbers) + 0.2 * named + 0.1 * bool(years.any())
        sure = (named or not numbers) and sum(length for _, length in periods) >= 12
        return TimeLine(across, place, marked, score, sure) if named or len(places) > 1 else None

    def has_values(self, row: int, columns: Ints) -> bool:
        """Whether a row has, in these columns, a mark for a missing value or a number that is no year."""
        return bool((self.filled[row] & ~self.is_text[row] & ~self.is_year[row])[columns].any())


def names_time(header: str) -> bool:
    """Whether it is the name of a column of dates, and not a title such as "Births by month"."""
    header = fold(header)
    named = MONTH_WORD.search(header) or QUARTER_WORD.search(header) or says(YEAR, header)
    return bool(named) and len(header.split()) <= 3 and not {"by", "per", "in"} & set(header.split())


def in_step(numbers: Ints) -> bool:
    """Whether the numbers count up or down by one, but for repeats and for new starts."""
    steps = np.diff(numbers)
    steps = steps[steps != 0]
    new_starts = np.abs(steps) >= max(np.ptp(numbers), 2)
    longest_way = max(np.count_nonzero((steps == way) | new_starts) for way in (1, -1))
    return bool((np.abs(steps) == 1).any() and longest_way >= IN_STEP_SHARE * len(steps))
