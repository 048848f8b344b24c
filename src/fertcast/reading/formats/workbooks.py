"""The cells of a spreadsheet."""

import io
import re
import zipfile

from python_calamine import CalamineError, CalamineWorkbook

from fertcast.errors import InputError
from fertcast.reading import limits
from fertcast.reading.formats.grid import Grid, batched, build_grid

_FILLED_CELL = re.compile(rb"""c\s(?:[^<>]{0,200}?\s)?r=["']([A-Z]{1,7})(\d{1,10})["'][^<>]{0,200}(?<!/)>""")
_REMEDY = "open it in a spreadsheet and save it again, without a password, as xlsx or CSV"


def open_workbook(content: bytes) -> CalamineWorkbook:
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    except CalamineError as error:
        raise InputError(f"the workbook cannot be opened ({error}); {_REMEDY}") from error
    if not book.sheet_names:
        raise InputError(f"the workbook has no sheets; {_REMEDY}")
    return book


def check_extent(archive: zipfile.ZipFile) -> None:
    """Refuse an xlsx sheet whose cells lie so far apart that the rectangle around them would fill memory."""
    for member in archive.infolist():
        if "worksheets/" not in member.filename:
            continue
        rows = columns = 0
        with archive.open(member) as stream:
            while block := stream.read(1 << 22):
                cells = _FILLED_CELL.findall(block)
                rows = max(rows, *(int(row) for _, row in cells), 0)
                columns = max(columns, *map(_column_number, {letters for letters, _ in cells}), 0)
                limits.require(rows * columns, limits.SHEET_CELLS, "cells in a sheet, empty ones included")


def sheet_grid(book: CalamineWorkbook, title: str) -> Grid:
    try:
        rows = book.get_sheet_by_name(title).to_python(skip_empty_area=False)
    except CalamineError as error:
        raise InputError(f"the sheet cannot be read ({error}); {_REMEDY}") from error
    numbered = ((number, [_text(cell) for cell in row]) for number, row in enumerate(rows, 1))
    return build_grid(batched(numbered), line_word="row", title=title)


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))


def _text(cell: object) -> str:
    if not isinstance(cell, float):
        return str(cell)
    if cell.is_integer():
        return f"{cell:.0f}"
    # A fourth decimal keeps a stored 1.234 from being taken for a thousand.
    return re.sub(r"(\.\d{3})$", r"\g<1>0", repr(cell))
