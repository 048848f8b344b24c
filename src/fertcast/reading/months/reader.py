"""Reading a file of births by month: its sheets, and the steps from cells to a table."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from fertcast.errors import InputError
from fertcast.notes import Note
from fertcast.rates.checks import UNNAMED_POPULATION
from fertcast.reading.advice import UNKNOWN
from fertcast.reading.formats.sources import Sheet, named_sheet, open_sheets
from fertcast.reading.further import FurtherFile, Given, further_file
from fertcast.reading.months.cells import WORDS_IN
from fertcast.reading.months.dating import dated_cells
from fertcast.reading.months.layout import NoMonths, find_cells
from fertcast.reading.months.populations import births_by_population
from fertcast.reading.months.selection import chosen_by_options
from fertcast.reading.months.series import tidy_series
from fertcast.reading.months.values import has_withheld_counts
from fertcast.reading.vocabulary import is_about_births
from fertcast.reading.wording import about_file, information, listing, quote

KEY = "monthly_births"


@dataclass(frozen=True)
class MonthsReading:
    """`table` has the columns `population, year, month, months, births`."""

    table: pd.DataFrame
    layout: str
    notes: list[Note]
    names_births: bool = False


def read_months(given: Given, known: Collection[str] = ()) -> tuple[pd.DataFrame, list[Note]]:
    """The table `[population,] year, month, months, births`, and notes on the reading.

    Each row covers `months` months from `month` on: 1, or 3 for a quarter, or 12 for a whole year. A population's rows
    do not overlap. `known` are names of populations, which help to find the column that has them.
    """
    reading = months_reading(further_file(KEY, given), known)
    named = (reading.table["population"] != UNNAMED_POPULATION).any()
    return reading.table if named else reading.table.drop(columns="population"), about_file(KEY, reading.notes)


def months_reading(file: FurtherFile, known: Collection[str] = ()) -> MonthsReading:
    with _blaming(f"`{KEY}` cannot be read from {file.name}", end="."):
        sheets = open_sheets(file.source if isinstance(file.source, pd.DataFrame) else Path(file.source))
        if file.sheet is not None:
            sheets = [named_sheet(sheets, file.sheet, "sheet")]
        reading = _read_sheet(sheets[0], file, known) if len(sheets) == 1 else _read_sheets(sheets, file, known)
        names = file.renamed(list(reading.table["population"].unique()))
    table = reading.table[reading.table["population"].isin(list(names))]
    table = table.assign(population=table["population"].map(names).astype(str))
    table = table.astype({"year": int, "month": int, "months": int, "births": float})
    return MonthsReading(
        table.sort_values(["population", "year", "month"], ignore_index=True), reading.layout, reading.notes
    )


@contextmanager
def _blaming(place: str, end: str = "") -> Iterator[None]:
    try:
        yield
    except InputError as error:
        # A line to paste must not end in a full stop.
        raise InputError(f"{place}: {error}" + ("" if "\n" in str(error) else end)) from None


def _read_sheet(sheet: Sheet, file: FurtherFile, known: Collection[str]) -> MonthsReading:
    grid = sheet.load()
    notes = list(grid.notes)
    cells, names = find_cells(grid, file.columns)
    names_births = any(map(is_about_births, cells.titles))
    # `where` may name a column of the file, or the words that are left of one when its dates are taken out.
    before = {name: values for name, values in file.where.items() if not name.startswith(WORDS_IN)}
    cells = dated_cells(chosen_by_options(cells, before, file.columns), names, file.columns, notes)
    cells = chosen_by_options(cells, {name: file.where[name] for name in file.where.keys() - before}, {})
    if cells.table.empty:
        raise NoMonths("none of its numbers has a year and a month; head the columns year, month and births")
    table = births_by_population(cells, file, known, notes)
    return MonthsReading(tidy_series(table, has_withheld_counts(cells), notes), cells.layout, notes, names_births)


def _read_sheets(sheets: list[Sheet], file: FurtherFile, known: Collection[str]) -> MonthsReading:
    """The only sheet with births by month, or several that each have other years or other populations."""
    readings: dict[str, MonthsReading] = {}
    faults: dict[str, InputError] = {}
    for sheet in [sheet for sheet in sheets if not sheet.hidden] or sheets:
        try:
            readings[sheet.name] = _read_sheet(sheet, file, known)
        except InputError as error:
            faults[sheet.name] = error
    by_month = {name: reading for name, reading in readings.items() if (reading.table["months"] < 12).any()}
    readings = {name: reading for name, reading in by_month.items() if reading.names_births} or by_month
    if not readings:
        name = next((name for name, fault in faults.items() if not isinstance(fault, NoMonths)), None)
        reason = f" In {quote(name)}, {faults[name]}" if name else file.advice(sheet=UNKNOWN)
        raise InputError(f"none of its sheets ({listing(sheet.name for sheet in sheets)}) has births by month.{reason}")
    years = pd.concat(reading.table[["population", "year"]].drop_duplicates() for reading in readings.values())
    if years.duplicated().any():
        raise InputError(
            f"several sheets have numbers by month: {listing(readings, 40)}. Choose the one with all live births:"
            f"{file.advice(sheet=UNKNOWN)}"
        )
    notes = [note for reading in readings.values() for note in reading.notes]
    if others := [sheet.name for sheet in sheets if sheet.name not in readings]:
        notes.append(information(f"Of its sheets, {listing(readings)} was read, and not {listing(others)}."))
    table = pd.concat(reading.table for reading in readings.values())
    return MonthsReading(table, next(iter(readings.values())).layout, notes)
