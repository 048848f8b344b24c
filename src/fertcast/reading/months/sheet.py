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

    The `rank` orders rival lines: by their number of different periods, and then words before numbers, a named line
    before an unnamed one, and dates with years before those without.
    A line `is_beyond_doubt` if it covers a whole year, and is no unnamed line of numbers.
    """

    across: bool
    place: int
    dated: Bools
    rank: tuple[int, bool, bool, bool]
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
        rows: list[int] = [] if name else np.flatnonzero(dated[:TOP_ROWS].sum(axis=1) > 1).tolist()
        columns = np.flatnonzero(dated.any(axis=0))
        lines = [self._line(dated, True, row, "") for row in rows]
        lines += [self._line(dated, False, int(column), name) for column in columns]
        return max(filter(None, lines), key=lambda line: line.rank, default=None)

    def _line(self, dated: Bools, across: bool, place: int, name: str) -> TimeLine | None:
        """One row or column as a line of dates, if it can be one."""
        cells = np.s_[place, :] if across else np.s_[:, place]
        # A line is of bare numerals or of other dates, and not of both.
        bare = (self.is_number[cells] | self.numeral[cells]) & (self.year[cells] == 0)
        marked = dated[cells] & (bare == (bare[dated[cells]].mean() > 0.5))
        places = np.flatnonzero(marked)
        years, months = self.year[cells][places].astype(int), self.month[cells][places].astype(int)

        strangers = self.filled[cells] & ~marked & ~self.is_year[cells] & ~self.is_total[cells]
        if strangers[places[0] : places[-1]].sum() >= len(places):
            return None
        before = self.grid.codes[cells][: places[0]][self.month[cells][: places[0]] == 0]
        headers = [fold(self.grid.text(code)) for code in before[-TOP_ROWS:]]
        if name and fold(name) not in headers:
            return None
        is_named = bool(name) or any(map(names_time, headers))
        of_numbers = bool(bare[places].any() or self.is_number[cells][places].mean() > 0.5)
        if not is_named and (len(places) < 2 or (of_numbers and not in_step(months if months.any() else years))):
            return None

        periods = set(zip(months.tolist(), self.length[cells][places].tolist(), strict=True))
        rank = (len(periods) if months.any() else len(set(years)), not of_numbers, is_named, bool(years.any()))
        covers_a_year = sum(length for _, length in periods) >= 12
        return TimeLine(across, place, marked, rank, covers_a_year and (is_named or not of_numbers))

    def has_values(self, row: int, columns: Ints) -> bool:
        """Whether a row has more values than words in these columns. A year is no value, but a missing mark is."""
        values = self.filled[row] & ~self.is_text[row] & ~self.is_year[row]
        return bool(values[columns].sum() > self.is_text[row, columns].sum())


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
