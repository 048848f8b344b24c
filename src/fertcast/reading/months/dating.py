"""Giving each value cell its year and its months."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from fertcast.errors import InputError
from fertcast.notes import Note
from fertcast.reading.formats.numerals import Kind
from fertcast.reading.months.cells import WORDS_IN, Cells, Layout, field_of
from fertcast.reading.months.dates import MONTH_WORD, QUARTER_WORD, Date, parse_dates
from fertcast.reading.months.names import Names
from fertcast.reading.vocabulary import YEAR, fold, is_total, says
from fertcast.reading.wording import caution, information, listing, quote

# Unknown months and subtotals hold few of the numbers. More labels than this that are no months are a fault.
MOST_UNDATED_SHARE = 0.5
_TWO_YEARS = re.compile(r"(?:19|20)\d\d ?[-–/] ?(?:19|20)?\d\d")


def dated_cells(cells: Cells, names: Names, columns: Mapping[str, Sequence[str]], notes: list[Note]) -> Cells:
    """The cells that have a period, with the columns `year, month, months, spanning` in place of their dates."""
    time = cells.time_field
    labels = list(cells.labels[time].cat.categories)
    dates = _with_numerals_settled(parse_dates(labels, names), cells, labels, "month" in columns)
    periods = pd.DataFrame(map(vars, dates)).iloc[cells.labels[time].cat.codes].set_axis(cells.table.index)
    year, year_field = _years(cells, periods, names, columns, notes)

    means_year = {
        label: _is_plain_year(date) or (year_field is not None and (not label or is_total(label)))
        for label, date in zip(labels, dates, strict=True)
    }
    is_part = (periods["month"] > 0).to_numpy()
    # A year's total says nothing new beside its months, and may be only that of the months so far.
    is_whole = cells.by_label(time, means_year, False) & (year > 0) & ~np.isin(year, year[is_part])
    _note_undated(cells.keep(~is_part & ~cells.by_label(time, means_year, False)), int(is_part.sum()), notes)
    _check_years(cells.keep(is_part), year[is_part], notes)
    is_part = is_part & (year > 0)
    cells = cells.with_columns(
        year=year,
        month=np.where(is_part, periods["month"], 1),
        months=np.where(is_part, _lengths(cells, periods), 12),
        spanning=periods["spanning"],
    )
    for field in filter(None, (time, year_field)):
        cells = _with_rest(cells, field, names)
    _check_calendar_years(cells.keep(is_part))
    return _as_quarters(cells.keep(is_part | is_whole), notes)


def _check_years(cells: Cells, years: np.ndarray, notes: list[Note]) -> None:
    """A few numbers without a year, such as a row of totals, are left out. If most lack one, the file is refused."""
    numbers = cells.grid.kinds[cells.table["code"]] == Kind.NUMBER
    lacking = cells.table.index[numbers & (years == 0)]
    if lacking.empty:
        return
    fault = f"no year belongs to {quote(cells.labels[cells.time_field][lacking[0]])} in {cells.place(lacking[0])}"
    if len(lacking) >= numbers.sum() / 2:
        raise InputError(f"{fault}; give every month its year, in a column headed year")
    notes.append(caution(f"Numbers without a year were left out: {fault}."))


def _is_plain_year(date: Date) -> bool:
    return date.is_year and (not date.rest or is_total(date.rest) or says(YEAR, date.rest))


def _with_numerals_settled(dates: list[Date], cells: Cells, labels: list[str], said_months: bool) -> list[Date]:
    """Numbers that stop at four are months or quarters, as the name of their field or the title says."""
    months = [date for date in dates if date.month and date.length != 3]
    if not months or not all(date.numeral and not date.spanning and date.month <= 4 for date in months):
        return dates
    for text in (cells.time_field, " ".join([*cells.titles, *cells.fields])):
        names_quarters, names_months = QUARTER_WORD.search(fold(text)), MONTH_WORD.search(fold(text))
        if names_quarters and not names_months:
            return [replace(date, month=3 * date.month - 2, length=3) if date.numeral else date for date in dates]
        if names_months and not names_quarters:
            return dates
    if said_months:
        return dates
    raise InputError(
        f"{listing(labels, 4)} may be months or quarters; head them month or quarter, or write them as M01 or Q1"
    )


def _years(
    cells: Cells, periods: pd.DataFrame, names: Names, columns: Mapping[str, Sequence[str]], notes: list[Note]
) -> tuple[np.ndarray, str | None]:
    """Each cell's year or zero, and the field that gives it if that is not the field of the months."""
    beside_month = periods["year"].to_numpy()
    parts = periods["month"].to_numpy() > 0
    if beside_month[parts].all() and beside_month.any():
        return beside_month, None
    stated = [cells.field_called(name, "columns") for name in columns.get("year", ())]
    found = {field: _years_in(cells, field, names) for field in stated or cells.fields if field != cells.time_field}
    found = {field: years for field, years in found.items() if np.mean(years[parts] > 0) > 0.5}
    if found:
        field = max(found, key=lambda field: (len(set(found[field])) > 1, says(YEAR, field)))
        return np.where(beside_month > 0, beside_month, found[field]), field
    if beside_month.any():
        return _carried_forward(cells, periods), None
    in_titles = {year for title in cells.titles for year in re.findall(r"(?<!\d)(?:19|20)\d\d(?!\d)", title)}
    if len(in_titles) != 1:
        return beside_month, None
    notes.append(caution(f"No row or column gives the year, so the title's {min(in_titles)} was taken."))
    return np.full(len(periods), int(min(in_titles))), None


def _years_in(cells: Cells, field: str, names: Names) -> np.ndarray:
    """Each cell's year by its label in this field, or zero. The label may name a quarter too."""
    labels = cells.present(field)
    if len(labels) > 1 and all(map(_TWO_YEARS.fullmatch, labels)):
        raise InputError(f"its years, such as {quote(labels[0])}, are no calendar years; give each month its own")
    dates = zip(labels, parse_dates(labels, names), strict=True)
    years = {label: date.year for label, date in dates if date.is_year or date.length > 1}
    return cells.by_label(field, years, 0)


def _carried_forward(cells: Cells, periods: pd.DataFrame) -> np.ndarray:
    """A year that is printed once holds for the months that follow it, in its row or its column."""
    years = periods["year"].where(periods["year"] > 0)
    years = years.groupby(cells.table["row"]).ffill() if cells.layout == Layout.ACROSS else years.ffill()
    return years.fillna(0).to_numpy(int)


def _lengths(cells: Cells, periods: pd.DataFrame) -> np.ndarray:
    """fertcast's own months.csv has the number of months of each row beside its first month."""
    if "months" in cells.fields and cells.time_field == "month":
        lengths = {str(length): length for length in range(1, 13)}
        return np.minimum(cells.by_label("months", lengths, 1), 13 - periods["month"].to_numpy())
    return periods["length"].to_numpy()


def _note_undated(undated: Cells, dated: int, notes: list[Note]) -> None:
    undated = undated.keep(undated.grid.kinds[undated.table["code"]] == Kind.NUMBER)
    labels = undated.present(undated.time_field)
    # Beside months that run across there may be any number of other columns.
    too_many = undated.layout != Layout.ACROSS and len(undated.table) > MOST_UNDATED_SHARE * dated > 0
    if too_many and not any(map(is_total, labels)):
        raise InputError(
            f"{listing(labels)} in {quote(undated.time_field)} cannot be read as months; "
            "write them as 2024-03, and add up any days or weeks by month"
        )
    if named := [label for label in labels if label and not is_total(label)]:
        notes.append(information(f"Numbers whose label names no month were left out: {listing(named)}."))


def _with_rest(cells: Cells, field: str, names: Names) -> Cells:
    """The field with only the words that are no part of a date, such as "Boys" in "Boys 2024"."""
    labels = cells.labels[field].cat
    dates = parse_dates(list(labels.categories), names)
    # The total of a year is the same measure as its months.
    rests = ["" if field == cells.time_field and not date.month else date.rest for date in dates]
    others = cells.labels.drop(columns=field)
    return replace(cells, labels=others.assign(**{WORDS_IN + field: field_of(rests, labels.codes.to_numpy())}))


def _check_calendar_years(cells: Cells) -> None:
    """A fiscal year lists January after December, under the year that has just ended."""
    months = cells.table.drop_duplicates(["year", "month"])
    if np.count_nonzero(months.groupby("year")["month"].diff() == -11) > 1:
        raise InputError(
            "January follows December within its years, so they are no calendar years; give each month its own"
        )


def _as_quarters(cells: Cells, notes: list[Note]) -> Cells:
    """Some offices date a quarter by its first or its last month."""
    single = cells.table["months"] == 1
    months = set(cells.table.loc[single, "month"])
    for first, word in ((1, "first"), (3, "last")):
        if len(months) > 2 and months <= set(range(first, 13, 3)):
            notes.append(caution(f"Only every third month occurs, so each was taken for the {word} of its quarter."))
            month = cells.table["month"].where(~single, cells.table["month"] - first + 1)
            return cells.with_columns(month=month, months=cells.table["months"].where(~single, 3))
    return cells
