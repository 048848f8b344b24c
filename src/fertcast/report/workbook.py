"""Sheets as one Excel workbook. Numbers keep their digits and are only shown rounded; text is never a formula."""

import math
from collections.abc import Sequence
from datetime import datetime
from pathlib import Path

import pandas as pd
import xlsxwriter

from fertcast.errors import InputError
from fertcast.report.sheets import Sheet

# Excel's limits. The header takes one row.
MOST_ROWS, LONGEST_TEXT = 1_048_575, 32_767
NARROWEST, WIDEST = 9, 100
# The earliest date that a zip archive can hold, so that the same results give the same bytes.
NO_DATE = datetime(1980, 1, 1)


def _check_fits(sheet: Sheet, path: Path) -> None:
    longest = max(
        (len(str(text)) for _, cells in sheet.cells.select_dtypes(exclude="number").items() for text in cells.unique()),
        default=0,
    )
    for size, most, what in ((len(sheet.cells), MOST_ROWS, "rows"), (longest, LONGEST_TEXT, "characters in a cell")):
        if size > most:
            raise InputError(
                f"{path}: the sheet {sheet.name} would have {size:,} {what}, and Excel takes {most:,}. Take xlsx "
                "out of `table_formats` and use the CSV files, or choose fewer models, years or populations."
            )


def _add_sheet(book: xlsxwriter.Workbook, sheet: Sheet) -> None:
    page, cells = book.add_worksheet(sheet.name), sheet.cells
    heading = book.add_format({"bold": True, "bottom": 1, "text_wrap": True, "align": "center", "valign": "top"})
    for place, (name, column) in enumerate(cells.items()):
        if pd.api.types.is_numeric_dtype(column):
            decimals = sheet.decimals.get(name)
            style: dict[str, object] = {} if decimals is None else {"num_format": f"#,##0.{'0' * decimals}".rstrip(".")}
            width = len(f"{column.abs().max():,.{decimals or 0}f}") if len(column) else 0
        else:
            width = max((len(str(text)) for text in column.unique()), default=0)
            style = {"text_wrap": width > WIDEST, "indent": 1}
        longest_word = max(map(len, str(name).split()), default=0)
        page.set_column(place, place, min(max(width + 3, longest_word + 4, NARROWEST), WIDEST), book.add_format(style))
        page.write_string(0, place, str(name), heading)
    page.freeze_panes(1, 3 if sheet.wide else 0)
    if "population" in cells:
        page.autofilter(0, 0, len(cells), cells.shape[1] - 1)
    for row, values in enumerate(cells.itertuples(index=False, name=None), start=1):
        for place, value in enumerate(values):
            if isinstance(value, str | bool):
                if value != "":
                    page.write_string(row, place, str(value))
            elif math.isfinite(value):
                page.write_number(row, place, value)
            elif math.isinf(value):
                page.write_string(row, place, str(value))


def write_workbook(sheets: Sequence[Sheet], about: Sequence[tuple[str, str]], path: Path) -> None:
    """The sheets, and a last one with their captions and the lines `about`. Nothing is written unless all fit."""
    lines = [*((sheet.name, sheet.caption) for sheet in sheets), *about]
    sheets = [*sheets, Sheet("About", "", pd.DataFrame(lines, columns=["subject", "text"]))]
    for sheet in sheets:
        _check_fits(sheet, path)
    with xlsxwriter.Workbook(path, {"constant_memory": True, "use_zip64": True}) as book:
        book.set_properties({"created": NO_DATE})
        for sheet in sheets:
            _add_sheet(book, sheet)
