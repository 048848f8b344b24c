"""Where the table lies in a sheet: its header rows and its first row of values."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from fertcast.arrays import Bools, Ints
from fertcast.rates.checks import FIRST_YEAR, LAST_YEAR
from fertcast.reading.advice import LayoutError
from fertcast.reading.formats.grid import Grid
from fertcast.reading.formats.numerals import Kind
from fertcast.reading.layout.ages import OLDEST_LABEL, WIDEST_GROUP, are_halves_of_an_age, fertile_bands, parse_age
from fertcast.reading.layout.years import YEAR_AND_MONTH, parse_year

MOST_HEADER_ROWS = 8
_EXAMPLE = "such as year,age,rate"


@dataclass(frozen=True)
class Header:
    """`rows` label the columns, `axes` are those of them with years or ages, and values begin at `start`."""

    rows: list[int]
    axes: list[int]
    start: int


def find_header(grid: Grid, kinds: Ints) -> Header:
    numeric = kinds == Kind.NUMBER
    candidates: Ints = np.flatnonzero(numeric.any(axis=1) & (np.count_nonzero(kinds, axis=1) > 1))
    if not len(candidates):
        raise LayoutError(f"there is no table of numbers; it needs a header, {_EXAMPLE}, and rows below it")
    sample = candidates[:: max(len(candidates) // 2000, 1)]
    edge = int(np.median(kinds.shape[1] - 1 - numeric[sample, ::-1].argmax(axis=1)))

    # Export details above the table hold numbers too, but do not reach as far to the right.
    reaching = kinds[:, edge:].any(axis=1)
    candidates = candidates[candidates >= reaching.argmax()]
    candidates = _below_codes(grid, candidates)
    start = next((int(row) for row in candidates[:200] if not numbers_are_labels(grid, row)), candidates[-1])
    first = start
    for row in range(start - 1, -1, -1):
        if _continues_upwards(grid, kinds, row, first):
            start = row
        elif np.count_nonzero(kinds[row]) > 1:
            break

    rows: list[int] = []
    for row in range(start - 1, max(start - 50, -1), -1):
        spanning = np.take(reaching, rows).any()
        if np.count_nonzero(kinds[row]) > 1 or (kinds[row, 1:].any() and (spanning or not _is_heading(kinds, row))):
            rows.insert(0, row)
        elif spanning or (len(rows) > 1 and not kinds[row].any()):
            break
    rows = rows[-MOST_HEADER_ROWS:]
    if not rows:
        raise LayoutError(f"the values in {grid.place(start)} have no header; add a row of names, {_EXAMPLE}")
    return Header(rows, [row for row in rows if axis_columns(grid, row).any()], int(start))


def _below_codes(grid: Grid, candidates: Ints) -> Ints:
    """Numbers above the first row of years or ages are its codes or a legend, unless a year or an age labels them."""
    for row in range(candidates[0], min(candidates[0] + 2 * MOST_HEADER_ROWS, candidates[-1])):
        texts = grid.row(row)
        years = {year.year for text in texts if (year := parse_year(text))}
        has_numbers = row in candidates[: 2 * MOST_HEADER_ROWS]
        if (len(years) > 2 or fertile_bands(texts) > 3) and (not has_numbers or numbers_are_labels(grid, row)):
            return candidates[candidates > row]
        values = grid.values[grid.codes[row]]
        if has_numbers and (years or fertile_bands(texts[:1]) or (values > np.floor(values)).any()):
            break
    return candidates


def _is_heading(kinds: Ints, row: int) -> bool:
    """A lone cell below a full header row heads a section."""
    above = np.count_nonzero(kinds[max(row - 4, 0) : row], axis=1)
    return kinds.shape[1] > 2 and bool((above > max(2, kinds.shape[1] / 3)).any())


def numbers_are_labels(grid: Grid, row: int) -> bool:
    """Whether the numbers of a row are years, ages, column numbers or a unit, and not values."""
    codes = grid.codes[row]
    codes = codes[grid.kinds[codes] == Kind.NUMBER]
    numbers = grid.values[codes]
    is_month = np.array([bool(YEAR_AND_MONTH.fullmatch(grid.text(code))) for code in codes], bool)
    if is_month.any() and not is_month.all():
        numbers = numbers[~is_month]
    if not np.isfinite(numbers).all() or (numbers % 1).any():
        return False
    if ((numbers >= FIRST_YEAR) & (numbers <= LAST_YEAR)).all():
        return not _is_one_of_the_ages(grid, row)
    if len(numbers) <= 2 and _are_halves_of_ages(grid, row):
        return True
    if not grid.codes[row, 0] and len(set(numbers)) == 1 and numbers[0] in (100, 1000, 10_000):
        return True
    once, counts = np.unique(np.abs(numbers), return_counts=True)
    any_order = len(once) >= 7 and counts.min() == counts.max()
    steps = [after - before for before, after in pairwise(once if any_order else dict.fromkeys(np.abs(numbers)))]
    even = max(steps.count(1), steps.count(5))
    ages = np.abs(numbers).max() <= OLDEST_LABEL or even >= 10
    return bool(ages and even >= max(2, 0.7 * len(steps)) and (once[0] >= 10 or steps.count(1) == even))


def _are_halves_of_ages(grid: Grid, row: int) -> bool:
    """Whether each number of a row makes an age group with the words above or below it."""
    above, cells, below = (grid.row(own) if 0 <= own < len(grid.codes) else [] for own in (row - 1, row, row + 1))
    return all(
        (above and are_halves_of_an_age(above[column], cells[column]))
        or (below and are_halves_of_an_age(cells[column], below[column]))
        for column in np.flatnonzero(grid.kinds[grid.codes[row]] == Kind.NUMBER)
    )


def _is_one_of_the_ages(grid: Grid, row: int) -> bool:
    """Whether a row is labelled with an age like its neighbour. Its numbers are then counts that resemble years."""
    rows = [grid.row(own)[:30] for own in (row, row - 1, row + 1) if 0 <= own < len(grid.codes)]
    ages = [[not parse_year(text) and parse_age(text) for text in texts] for texts in rows]
    pairs = (pair for other in ages[1:] for pair in zip(ages[0], other, strict=True))
    return any(own and other and own.rest == other.rest and own.band != other.band for own, other in pairs)


def _continues_upwards(grid: Grid, kinds: Ints, row: int, model: int) -> bool:
    """Whether a row without a telling value, above the first with one, belongs to the body too."""
    if np.count_nonzero(kinds[row]) < 2:
        return False
    below_numbers = kinds[row][kinds[model] == Kind.NUMBER]
    if kinds[row, 0] == Kind.TEXT and np.mean(below_numbers == Kind.MISSING) > 0.5:
        return True
    texts = grid.row(row)
    if len({year.year for text in texts if (year := parse_year(text))}) > 2 or fertile_bands(texts) > 3:
        return False
    # A year above an age's last value heads that column, even if the value, such as 1,950 women, looks like a year too.
    last_value = int(np.flatnonzero(kinds[model] == Kind.NUMBER)[-1])
    years_count = not (parse_year(texts[last_value]) and _is_one_of_the_ages(grid, model))
    return any(_are_alike(*cells, years_count) for cells in zip(texts[:30], grid.row(model), strict=False))


def _are_alike(own: str, other: str, years_count: bool) -> bool:
    """Whether two cells are both years or both ages, in the same words."""
    if (year := parse_year(own)) and (other_year := parse_year(other)):
        return years_count and year.rest == other_year.rest
    age, other_age = parse_age(own), parse_age(other)
    return bool(
        age and other_age and age.rest == other_age.rest and age.band.width <= WIDEST_GROUP and age.band.last >= 10
    )


def axis_columns(grid: Grid, row: int) -> Bools:
    """The cells of a header row that name a year or an age, if the row is one of years or of ages."""
    texts = grid.row(row)
    years = [parse_year(text) for text in texts]
    marked = np.array([year is not None for year in years])
    if len({year.year for year in years if year}) == 1 and all(year.rest for year in years if year):
        # One year amid words, as in "Population 2020" or "EU27_2020", is part of a name.
        marked[:] = False
    if fertile_bands([year.rest if year else text for year, text in zip(years, texts, strict=True)]) >= 3:
        marked |= [parse_age(text) is not None for text in texts]
    return marked
