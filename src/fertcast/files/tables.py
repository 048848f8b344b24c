"""The CSV and JSON files that stages hand to each other and to the user."""

import json
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
import pandas as pd

RESULT_DIGITS = 12

# A spreadsheet would run such a cell, so it is written behind an apostrophe. Leading apostrophes
# are part of the pattern, which makes the escape reversible.
_FORMULA = r"'*[=+\-@\t\r]"
_NUMBER = r"[+-]?\d+(?:\.\d+)?"


def write_table(table: pd.DataFrame, path: Path | BinaryIO, digits: int | None = None, header: bool = True) -> None:
    """Write UTF-8 CSV. Numbers keep every bit unless `digits` significant digits are asked for."""
    safe = table.copy(deep=False)
    for column in table.select_dtypes(exclude=["number", "bool"]):
        labels = pd.Series([label for label in table[column].unique() if isinstance(label, str)], dtype=str)
        risky = labels[labels.str.match(_FORMULA) & ~labels.str.fullmatch(_NUMBER)]
        if len(risky):
            safe[column] = table[column].astype(object).replace({label: f"'{label}" for label in risky})
    float_format = f"%.{digits}g" if digits else None
    safe.to_csv(path, index=False, header=header, lineterminator="\n", float_format=float_format)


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
