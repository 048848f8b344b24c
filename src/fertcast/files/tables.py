"""The CSV and JSON files that stages hand to each other and to the user."""

import json
import re
from contextlib import nullcontext
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
import pandas as pd

RESULT_DIGITS = 12
ROWS_AT_ONCE = 20_000

# A spreadsheet would run such a cell, so it is written behind an apostrophe. Leading apostrophes
# are part of the pattern, which makes the escape reversible.
_FORMULA = r"'*[=+\-@\t\r]"
_NUMBER = r"[+-]?\d+(?:\.\d+)?"


def _cell(value: object) -> str:
    text = str(value)
    if isinstance(value, str) and re.match(_FORMULA, text) and not re.fullmatch(_NUMBER, text):
        text = f"'{text}"
    return '"' + text.replace('"', '""') + '"' if re.search(r'[",\r\n]', text) else text


def _cells(column: pd.Series, digits: int | None) -> list[str]:
    """A column as text. One call formats all its numbers, and each label is formatted once."""
    if pd.api.types.is_float_dtype(column):
        numbers = column.to_numpy(float, na_value=np.nan).tolist()
        text = (f"%.{digits}g," if digits else "%r,") * len(numbers) % tuple(numbers)
        return text.replace("nan", "").split(",")[:-1]
    if column.dtype == object:
        return ["" if missing else _cell(value) for value, missing in zip(column, column.isna(), strict=True)]
    codes, labels = pd.factorize(column)
    cells: list[str] = np.array([*map(_cell, labels), ""], dtype=object)[codes].tolist()
    return cells


def write_table(table: pd.DataFrame, path: Path | BinaryIO, digits: int | None = None, header: bool = True) -> None:
    """Write UTF-8 CSV, three times as fast as pandas. Numbers keep every bit unless `digits` digits are asked for."""
    with Path(path).open("wb") if isinstance(path, str | Path) else nullcontext(path) as stream:
        if header:
            stream.write((",".join(map(_cell, table.columns)) + "\n").encode())
        for first in range(0, len(table), ROWS_AT_ONCE):
            columns = [_cells(column, digits) for _, column in table.iloc[first : first + ROWS_AT_ONCE].items()]
            # An empty line would be read as no row.
            lines = [",".join(row) or '""' for row in zip(*columns, strict=True)]
            stream.write(("\n".join(lines) + "\n").encode())


def unescape(labels: pd.Series) -> pd.Series:
    """Undo `write_table`'s guard against formulas."""
    escaped = {
        label: label[1:]
        for label in pd.Series(labels.dropna().unique(), dtype=str).loc[lambda s: s.str.match("'" + _FORMULA)]
    }
    return labels.replace(escaped) if escaped else labels


def read_table(path: Path | BinaryIO, **options: Any) -> pd.DataFrame:
    """Read what `write_table` wrote. Populations stay text, even `NA` and `007`."""
    table = pd.read_csv(
        path,
        dtype={"population": str},
        keep_default_na=False,
        na_values=[""],
        **options,
    )
    for column in table.select_dtypes(include="str"):
        table[column] = unescape(table[column])
    return table


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    raise TypeError(f"{type(value).__name__} cannot be written as JSON")


def write_json(content: Any, path: Path, indent: int | None = 1) -> None:
    """Write JSON, with arrays as nested lists."""
    text = json.dumps(content, indent=indent, ensure_ascii=False, default=_plain)
    path.write_text(text + "\n", encoding="utf-8")


def read_json(path: Path) -> Any:
    return json.loads(path.read_text(encoding="utf-8"))
