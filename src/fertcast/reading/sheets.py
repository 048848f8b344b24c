"""Finding the one sheet of a file that holds the wanted table, and naming it in messages."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from fertcast.errors import InputError
from fertcast.notes import Note
from fertcast.reading.advice import UNKNOWN, LayoutError, likely_choice
from fertcast.reading.formats.grid import Grid
from fertcast.reading.formats.sources import Sheet, named_sheet, open_sheets
from fertcast.reading.formats.workbooks import UNCOMPUTED, UNCOMPUTED_REMEDY
from fertcast.reading.further import FurtherFile, Source, source_name
from fertcast.reading.layout.arrangement import find_table
from fertcast.reading.layout.axes import Axes, find_axes
from fertcast.reading.layout.dating import date_cells
from fertcast.reading.layout.suggestion import suggested_columns
from fertcast.reading.layout.table import Table, one_spelling
from fertcast.reading.limits import TooLarge
from fertcast.reading.meaning.count_dates import with_days_for_quarters
from fertcast.reading.meaning.measures import offered_measures
from fertcast.reading.meaning.selection import may_hold_fertility
from fertcast.reading.request import Request
from fertcast.reading.vocabulary import Measure, sex_of
from fertcast.reading.wording import caution, information, listing, quote

_MOST_LISTED = 200


@dataclass(frozen=True)
class Found:
    """A table, and the file and sheet to name in messages about it."""

    source: str
    table: Table
    axes: Axes
    notes: list[Note]
    request: Request
    # Whether the sheet was chosen for its sex, so that the other sex has another.
    is_of_one_sex: bool = False

    @contextmanager
    def explaining(self) -> Iterator[None]:
        with _blaming(self.source), _advising(self.table.grid, self.request):
            yield


@contextmanager
def _blaming(source: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{source}: {error}") from None


@contextmanager
def _advising(grid: Grid, request: Request) -> Iterator[None]:
    """Add the way out to a refusal about the layout."""
    try:
        yield
    except LayoutError as error:
        said = f"{error}\n" if "\n" in str(error) else f"{error}. "
        if UNCOMPUTED in grid.texts:
            raise InputError(f"{said}But first, some of its formulas have no result; {UNCOMPUTED_REMEDY}") from None
        draft = suggested_columns(grid, of_people=request.wanted == Measure.WOMEN)
        if all(names == UNKNOWN for names in draft.values()):
            raise
        lead = "This is a draft from its headers" if request.columns else "Or say what the columns are, from this draft"
        raise InputError(f"{said}{lead}:{request.advice('columns', draft)}") from None


def find_sheet(source: Source, request: Request) -> Found:
    if not isinstance(source, str | Path | pd.DataFrame):
        raise InputError(f"a file's path or a DataFrame is needed, not {type(source).__name__}")
    name = source_name(source)
    with _blaming(name):
        sheets = open_sheets(source)
        if request.sheet is not None:
            sheets = [named_sheet(sheets, request.sheet, request.sheet_key)]
        elif request.is_for_forecast and request.shared_sheet is not None:
            with suppress(InputError):
                sheets = [named_sheet(sheets, request.shared_sheet, request.sheet_key)]
        if len(sheets) > 1:
            return _only_suitable(name, sheets, request)
    name = _with_sheet(name, sheets[0])
    with _blaming(name):
        # Popped, so that the file's bytes are freed once they are cells.
        return _read(name, sheets.pop().load(), request)


def only_grid(file: FurtherFile) -> Grid:
    """The cells of a further file that has no ages by which its sheet could be found."""
    sheets = open_sheets(file.source)
    if file.sheet is not None:
        return named_sheet(sheets, file.sheet, "sheet").load()
    visible = [sheet for sheet in sheets if not sheet.hidden] or sheets
    if len(visible) > 1:
        names = listing((sheet.name for sheet in visible), _MOST_LISTED)
        raise InputError(f"it has the sheets {names}; choose one:{file.advice(sheet=UNKNOWN)}")
    return visible[0].load()


def _with_sheet(name: str, sheet: Sheet) -> str:
    return f"{name}, sheet {quote(sheet.name)}" if sheet.name else name


def _read(source: str, grid: Grid, request: Request) -> Found:
    notes = list(grid.notes)
    with _advising(grid, request):
        table = find_table(grid, request.columns)
        notes += table.notes
        table, axes = find_axes(table, request.columns, notes)
    if request.wanted == Measure.WOMEN:
        axes = replace(axes, year=with_days_for_quarters(axes.year, notes))
    if not request.columns:
        table = replace(table, fields=[one_spelling(field, notes) for field in table.fields])
    return Found(source, table, axes, notes, request)


def _suitability(found: Found, wanted: Measure) -> int:
    """2 if the table may hold what is wanted, 1 if nothing shows that it does, 0 if it holds something else."""
    offered = offered_measures(found.table)
    if wanted == Measure.WOMEN and Measure.BIRTHS in offered:
        return int(wanted in offered)
    if wanted in offered or (wanted == Measure.RATE and {Measure.BIRTHS, Measure.WOMEN} <= offered):
        return 2
    if offered != {Measure.UNKNOWN}:
        return 0
    # Rates under a name that says nothing, such as "Median", are no less rates.
    try:
        dated = date_cells(found.table, found.axes, [])
    except InputError:
        return 1
    decimals = (dated.table.values > np.floor(dated.table.values)).any()
    return 1 + (wanted == Measure.RATE and bool(decimals) and may_hold_fertility(dated))


def _only_suitable(name: str, sheets: list[Sheet], request: Request) -> Found:
    """The best of the visible sheets. A hidden one is read only if none of those can hold what is wanted."""
    ranks: dict[str, int] = {}
    faults = {}
    best: tuple[Sheet, Found] | None = None
    for sheet in sorted(sheets, key=lambda sheet: sheet.hidden):
        if sheet.hidden and best and not best[0].hidden and ranks[best[0].name]:
            break
        try:
            found = _read(_with_sheet(name, sheet), sheet.load(), request)
        except TooLarge:
            raise
        except InputError as error:
            faults[sheet.name] = str(error)
            continue
        rank = _suitability(found, request.wanted)
        ranks[sheet.name] = rank + (rank > 0 and sheet.name == str(request.shared_sheet))
        if rank and request.wanted == Measure.WOMEN and (sex := sex_of(sheet.name)):
            ranks[sheet.name] = ranks[sheet.name] + 2 if sex == request.sex else 0
        if best is None or ranks[sheet.name] > ranks[best[0].name]:
            best = sheet, found
    key = request.sheet_key
    unsaved = [title for title, fault in faults.items() if UNCOMPUTED_REMEDY in fault]
    if best is None or (unsaved and best[0].hidden):
        # The fault of a sheet that has a table says most.
        title = next(iter(unsaved or [title for title in faults if "no table" not in faults[title]]), sheets[0].name)
        raise InputError(
            f"none of its sheets ({listing(faults, _MOST_LISTED)}) holds a table by year and age; "
            f"set `{key}` to see why one does not. In {quote(title)}, {faults[title]}"
        )
    sheet, found = best
    rivals = [title for title, rank in ranks.items() if rank == ranks[sheet.name]]
    if len(rivals) > 1:
        raise InputError(
            f"several sheets hold a table by year and age: {listing(rivals, _MOST_LISTED)}; set `{key}` to one. "
            f"Use this line:{request.advice(key, likely_choice(rivals))}"
        )
    others = listing(other.name + " (hidden)" * other.hidden for other in sheets if other is not sheet)
    note = f"The {'hidden ' * sheet.hidden}sheet {quote(sheet.name)} was read, and not {others}."
    found.notes.append(caution(note) if sheet.hidden else information(note))
    return replace(found, is_of_one_sex=sex_of(sheet.name) is not None)
