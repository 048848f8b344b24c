"""Finding the one sheet of a file that holds the wanted table."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

from fertcast.errors import InputError
from fertcast.reading.formats.sources import Sheet, named_sheet, open_sheets
from fertcast.reading.layout.arrangement import find_table
from fertcast.reading.layout.axes import Axes, find_axes
from fertcast.reading.layout.table import Table, one_spelling
from fertcast.reading.limits import TooLarge
from fertcast.reading.meaning.measures import offered_measures
from fertcast.reading.vocabulary import Measure
from fertcast.reading.wording import listing, quote

_MOST_LISTED = 40


@dataclass(frozen=True)
class Found:
    """A table, and the file and sheet to name in messages about it."""

    source: str
    table: Table
    axes: Axes
    notes: list[str]


@contextmanager
def blaming(source: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{source}: {error}") from None


def find_sheet(path: Path, sheet: str | int | None, wanted: Measure) -> Found:
    with blaming(str(path)):
        sheets = open_sheets(path)
        if sheet is not None and wanted != Measure.WOMEN:
            sheets = [named_sheet(sheets, sheet)]
        if len(sheets) > 1:
            return _only_suitable(path, sheets, wanted, sheet)
    with blaming(_source(path, sheets[0])):
        return _read(path, sheets[0])


def _source(path: Path, sheet: Sheet) -> str:
    return f"{path}, sheet {quote(sheet.name)}" if sheet.name else str(path)


def _read(path: Path, sheet: Sheet) -> Found:
    grid = sheet.load()
    notes = list(grid.notes)
    table, axes = find_axes(find_table(grid))
    table = replace(table, fields=[one_spelling(field, notes) for field in table.fields])
    return Found(_source(path, sheet), table, axes, notes)


def _suitability(table: Table, wanted: Measure) -> int:
    """2 if the table says that it holds what is wanted, 1 if it does not say, 0 if it holds something else."""
    offered = offered_measures(table)
    if wanted == Measure.WOMEN and Measure.BIRTHS in offered:
        return int(wanted in offered)
    paired = wanted == Measure.RATE and {Measure.BIRTHS, Measure.WOMEN} <= offered
    return 2 if wanted in offered or paired else int(offered == {Measure.UNKNOWN})


def _only_suitable(path: Path, sheets: list[Sheet], wanted: Measure, hint: str | int | None) -> Found:
    """`hint` is the sheet of the births, which decides between several sheets of women."""
    ranks, faults, best = {}, {}, None
    for sheet in sheets:
        try:
            found = _read(path, sheet)
        except TooLarge:
            raise
        except InputError as error:
            faults[sheet.name] = str(error)
            continue
        rank = _suitability(found.table, wanted)
        ranks[sheet.name] = rank + (rank > 0 and sheet.name == str(hint))
        if best is None or ranks[sheet.name] > ranks[best[0]]:
            best = sheet.name, found
    if best is None:
        # The fault of a sheet that has a table says most.
        name = next((name for name, fault in faults.items() if "no table" not in fault), sheets[0].name)
        raise InputError(
            f"none of its sheets ({listing(faults, _MOST_LISTED)}) holds a table by year and age; "
            f"set `sheet` to see why one does not. In {quote(name)}, {faults[name]}"
        )
    rivals = [name for name, rank in ranks.items() if rank == ranks[best[0]]]
    if len(rivals) > 1:
        remedy = "save the women in a file of their own" if wanted == Measure.WOMEN else "set `sheet` to one"
        raise InputError(f"several sheets hold a table by year and age: {listing(rivals, _MOST_LISTED)}; {remedy}")
    others = listing(sheet.name for sheet in sheets if sheet.name != best[0])
    best[1].notes.append(f"The sheet {quote(best[0])} was read, and not {others}.")
    return best[1]
