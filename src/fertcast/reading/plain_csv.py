"""A CSV in one of fertcast's own formats, read as text with its line numbers."""

import csv
import io
from collections import Counter
from collections.abc import Iterable
from pathlib import Path

import numpy as np
import pandas as pd

from fertcast.arrays import Floats
from fertcast.errors import InputError
from fertcast.reading.formats.decoding import as_utf8

MOST_FAULTS_SHOWN = 10


def refuse(source: str, faults: Iterable[tuple[int, str]], remedy: str) -> None:
    """Raise one error that names the line of each fault, if there is any."""
    lines = [f"  line {line}: {fault}" for line, fault in faults]
    if len(lines) > MOST_FAULTS_SHOWN:
        lines[MOST_FAULTS_SHOWN:] = [f"  and {len(lines) - MOST_FAULTS_SHOWN} more"]
    if lines:
        raise InputError("\n".join([f"{source}:", *lines, remedy]))


def _decoded(path: Path) -> str:
    try:
        return as_utf8(path.read_bytes())[0].decode()
    except InputError:
        raise InputError(f"{path} is not readable text. Save it as CSV in UTF-8.") from None


def read_cells(path: Path, required: Iterable[str], manual: str) -> pd.DataFrame:
    """Stripped text under lower-case headers, indexed by line. Commas, semicolons or tabs separate cells."""
    text = _decoded(path)
    delimiter = max(",;\t", key=text.lstrip().partition("\n")[0].count)
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, strict=True)
    rows = {}
    try:
        for row in reader:
            if "".join(row).strip():
                rows[reader.line_num] = [cell.strip() for cell in row]
    except csv.Error as error:
        raise InputError(f"{path}, line {reader.line_num}: {error}. Check its quotation marks.") from None
    if len(rows) < 2:
        raise InputError(f"{path} has no data. It needs a line of column names, then the rows.")
    header = [name.lower() for name in rows.pop(min(rows))]
    if missing := [name for name in required if name not in header]:
        raise InputError(
            f"{path} has no column {', '.join(missing)}; it has {', '.join(header)}. "
            f"Name the columns as in docs/{manual}."
        )
    if repeated := [name for name, count in Counter(header).items() if count > 1]:
        raise InputError(f"{path} has several columns named {repeated[0]!r}. Give each its own name.")
    ragged = ((line, f"{len(row)} cells") for line, row in rows.items() if len(row) != len(header))
    refuse(str(path), ragged, f"Give each line {len(header)} cells, one for each column, empty or not.")
    cells = pd.DataFrame(list(rows.values()), index=list(rows), columns=header, dtype=object)
    cells.attrs["delimiter"] = delimiter
    return cells


def numbers(cells: pd.DataFrame, column: str, source: str, whole: bool = False) -> Floats:
    """A column in which every cell must be a finite number."""
    values = pd.to_numeric(cells[column], errors="coerce").to_numpy(dtype=float)
    wrong = ~np.isfinite(values) | (whole & (values != np.round(values)))
    refuse(
        source,
        ((line, f"`{column}` is {text!r}") for line, text in cells[column][wrong].items()),
        "Write a whole number." if whole else "Write a number, with a point for decimals, or drop the line.",
    )
    if cells.attrs.get("delimiter") == ";":
        grouped = cells[column][cells[column].str.fullmatch(r"-?[1-9]\d{0,2}\.\d{3}").astype(bool)]
        refuse(
            source,
            ((line, f"the point in {text!r} may mark thousands") for line, text in grouped.items()),
            "Remove such points; if they mark decimals, separate the cells by commas.",
        )
    return values
