"""The papers' tables for reading: rounded, and written as LaTeX or Markdown."""

import csv
import math
import re
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path

PUBLISHED = "_published"
SIGNIFICANT_DIGITS = 4
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")
# The apostrophe that keeps a spreadsheet from running a cell. Reading it here spares the import of pandas.
_GUARD = re.compile(r"^'(?='*[=+\-@\t\r])")


@dataclass(frozen=True)
class Table:
    """Cells as text. `numeric` says which columns hold only numbers."""

    columns: list[str]
    rows: list[list[str]]
    numeric: list[bool]


def unguarded(cell: str) -> str:
    return _GUARD.sub("", cell) if cell.startswith("'") else cell


def read_records(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8", newline="") as stream:
        return [{key: unguarded(cell) for key, cell in row.items()} for row in csv.DictReader(stream)]


def shown_number(cell: str, published: str = "") -> str:
    """One more decimal than the published number has, or else four significant digits."""
    if not _NUMBER.fullmatch(cell):
        return cell
    value = float(cell)
    if _NUMBER.fullmatch(published) and not (value.is_integer() and published.lstrip("+-").isdigit()):
        decimals = max(1 - int(Decimal(published).as_tuple().exponent), 0)
    elif value.is_integer():
        return str(int(value))
    elif abs(value) < 1e-4:
        return f"{value:.{SIGNIFICANT_DIGITS - 1}e}"
    else:
        decimals = max(SIGNIFICANT_DIGITS - 1 - math.floor(math.log10(abs(value))), 0)
    return f"{value:z.{decimals}f}"


def readable_table(path: Path) -> Table:
    """A table with its computed numbers rounded, and its published ones as printed."""
    records = read_records(path)
    columns = list(records[0]) if records else []
    rows = [
        [
            cell if column.endswith(PUBLISHED) else shown_number(cell, record.get(column + PUBLISHED, ""))
            for column, cell in record.items()
        ]
        for record in records
    ]
    numeric = [all(_NUMBER.fullmatch(cell) for cell in cells if cell) for cells in zip(*rows, strict=True)]
    return Table(columns, rows, numeric)
