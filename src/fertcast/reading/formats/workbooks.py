"""The cells of a spreadsheet."""

import io
import re
import zipfile
from dataclasses import dataclass
from pathlib import PurePosixPath
from xml.etree import ElementTree

from python_calamine import CalamineError, CalamineWorkbook, SheetVisibleEnum

from fertcast.errors import InputError
from fertcast.reading import limits
from fertcast.reading.formats.grid import Grid, batched, build_grid, cell_text

# Stands for a formula without a stored result. It counts as missing, and is refused where its value is needed.
UNCOMPUTED = "#FORMULA!"
UNCOMPUTED_REMEDY = "open the workbook in a spreadsheet and save it, which stores the results"

_ADDRESS = rb"""c\s(?:[^<>]{0,200}?\s)?r=["']([A-Z]{1,7})(\d{1,10})["'][^<>]{0,200}(?<!/)>"""
_FILLED_CELL = re.compile(_ADDRESS)
_FORMULA = re.compile(_ADDRESS + rb"\s*<(?:\w+:)?f\b[^<>]*+(?:(?<=/)>|>[^<]*+<[^<>]*+>)\s*(?:<(?:\w+:)?v>([^<]*))?")
_REMEDY = "open it in a spreadsheet and save it again, without a password, as xlsx or CSV"

Cells = list[tuple[int, int]]


@dataclass(frozen=True)
class Workbook:
    """`uncomputed` gives, by sheet, the row and column of each formula that has no stored result."""

    book: CalamineWorkbook
    uncomputed: dict[str, Cells]

    @property
    def hidden(self) -> dict[str, bool]:
        return {sheet.name: sheet.visible != SheetVisibleEnum.Visible for sheet in self.book.sheets_metadata}

    def grid(self, title: str) -> Grid:
        try:
            rows = self.book.get_sheet_by_name(title).to_python(skip_empty_area=False)
        except CalamineError as error:
            raise InputError(f"the sheet cannot be read ({error}); {_REMEDY}") from error
        for row, column in self.uncomputed.get(title, ()):
            rows += [[] for _ in range(row - len(rows))]
            rows[row - 1] += [""] * (column - len(rows[row - 1]))
            rows[row - 1][column - 1] = UNCOMPUTED
        numbered = ((number, [cell_text(cell) for cell in row]) for number, row in enumerate(rows, 1))
        return build_grid(batched(numbered), line_word="row", title=title)


def open_workbook(content: bytes, archive: zipfile.ZipFile | None = None) -> Workbook:
    """`archive` is the same content, for the formats that are zip files."""
    uncomputed = _scanned(archive) if archive else {}
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    except CalamineError as error:
        raise InputError(f"the workbook cannot be opened ({error}); {_REMEDY}") from error
    if not book.sheet_names:
        raise InputError(f"the workbook has no sheets; {_REMEDY}")
    return Workbook(book, uncomputed)


def _scanned(archive: zipfile.ZipFile) -> dict[str, Cells]:
    """The formulas without results of an xlsx file.

    A sheet whose cells lie so far apart that the rectangle around them would fill memory is refused here.
    """
    formulas: dict[str, list[tuple[bytes, bytes, bytes]]] = {}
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
                if re.search(rb"[<:]f[ >]", block):
                    formulas.setdefault(PurePosixPath(member.filename).name, []).extend(_formulas(block))
    if not formulas or "xl/workbook.xml" not in archive.namelist():
        return {}
    # Some programs store 0 for every formula, and ask the spreadsheet to compute them when it opens.
    pending = b"fullCalcOnLoad" in archive.read("xl/workbook.xml")
    zeros = pending and all(result in (b"", b"0", b"0.0") for own in formulas.values() for *_, result in own)
    return {
        title: [(int(row), _column_number(letters)) for letters, row, result in formulas[file] if zeros or not result]
        for title, file in _sheet_files(archive).items()
        if file in formulas
    }


def _formulas(block: bytes) -> list[tuple[bytes, bytes, bytes]]:
    """Each formula's column, row and result. One that gives an empty text has been computed."""
    found = (cell for cell in _FORMULA.finditer(block) if cell.end() < len(block) - 10)
    return [(cell[1], cell[2], cell[3] or b"") for cell in found if cell[3] or b't="str"' not in cell[0]]


def _sheet_files(archive: zipfile.ZipFile) -> dict[str, str]:
    try:
        links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
        sheets = ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind("{*}sheets/*")
    except (KeyError, ElementTree.ParseError) as error:
        raise InputError(f"the workbook cannot be opened ({error}); {_REMEDY}") from error
    files = {link.get("Id"): PurePosixPath(link.get("Target", "")).name for link in links}
    return {
        sheet.get("name", ""): files.get(value, "")
        for sheet in sheets
        for key, value in sheet.items()
        if key.endswith("}id")
    }


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))
