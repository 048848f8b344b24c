"""The CSV and JSON files that stages hand to each other and to the user."""

import json
import re
from contextlib import nullcontext
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from fertcast.arrays import Floats

RESULT_DIGITS = 12
ROWS_AT_ONCE = 20_000
# Between these, neither Python nor Arrow writes an exponent.
_SMALLEST_PLAIN, _LARGEST_PLAIN = 1e-4, 1e9
# Later versions of pandas read a number exactly without being asked, and warn if they are.
_EVERY_BIT = {"float_precision": "round_trip"} if pd.__version__.startswith("3.0.") else {}

# A spreadsheet would run such a cell, so it is written behind an apostrophe. Leading apostrophes
# are part of the pattern, which makes the escape reversible.
_FORMULA = r"'*[=+\-@\t\r]"
_NUMBER = r"[+-]?\d+(?:\.\d+)?"


def _cell(value: object) -> str:
    text = str(value)
    if isinstance(value, str) and re.match(_FORMULA, text) and not re.fullmatch(_NUMBER, text):
        text = f"'{text}"
    return '"' + text.replace('"', '""') + '"' if re.search(r'[",\r\n]', text) else text


def _numbers(values: Floats, digits: int | None) -> pa.Array:
    """The text of `%.{digits}g`, or of `repr`. Arrow writes the usual numbers, which it does several times faster."""
    size = np.abs(values)
    usual = (size >= _SMALLEST_PLAIN) & (size < min(10.0 ** ((digits or 10) - 1), _LARGEST_PLAIN))
    rounded = np.where(usual, values, 1)
    if digits:
        scale = 10.0 ** (digits - 1 - np.floor(np.log10(np.abs(rounded))))
        scaled = rounded * scale
        # The product is itself rounded, which decides a near tie wrongly.
        usual &= np.abs(scaled % 1 - 0.5) > 10.0**digits * np.finfo(float).eps
        rounded = np.rint(scaled) / scale
    else:
        usual &= rounded % 1 != 0
    form = f"%.{digits}g" if digits else "%r"
    others = [form % value if value == value else "" for value in values[~usual].tolist()]
    return pc.replace_with_mask(pa.array(rounded).cast(pa.string()), pa.array(~usual), pa.array(others, pa.string()))


def _cells(column: pd.Series, digits: int | None) -> pa.Array:
    """A column as text. Each label is formatted once."""
    if pd.api.types.is_float_dtype(column):
        return _numbers(column.to_numpy(float, na_value=np.nan), digits)
    if column.dtype == object:
        cells = ["" if missing else _cell(value) for value, missing in zip(column, column.isna(), strict=True)]
        return pa.array(cells, pa.string())
    codes, labels = pd.factorize(column)
    return pa.array(["", *map(_cell, labels)], pa.string()).take(codes + 1)


def write_table(table: pd.DataFrame, path: Path | BinaryIO, digits: int | None = None, header: bool = True) -> None:
    """Write UTF-8 CSV, many times as fast as pandas. Numbers keep every bit unless `digits` digits are asked for."""
    with Path(path).open("wb") if isinstance(path, str | Path) else nullcontext(path) as stream:
        if header:
            stream.write((",".join(map(_cell, table.columns)) + "\n").encode())
        for first in range(0, len(table), ROWS_AT_ONCE):
            columns = [_cells(column, digits) for _, column in table.iloc[first : first + ROWS_AT_ONCE].items()]
            # An empty line would be read as no row.
            lines = [line or '""' for line in pc.binary_join_element_wise(*columns, ",").to_pylist()]
            stream.write(("\n".join(lines) + "\n").encode())


def population_ranges(table: pd.DataFrame, path: Path) -> dict[str, tuple[int, int]]:
    """The range of bytes of each population in `path`, to which `table` was written in order of population."""
    line_ends = np.flatnonzero(np.fromfile(path, np.uint8) == ord("\n")) + 1
    ranges, line = {}, 0
    for name, rows in table.groupby("population", sort=False).size().items():
        lines = rows * (1 + name.count("\n"))
        ranges[name] = int(line_ends[line]), int(line_ends[line + lines])
        line += lines
    return ranges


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
        dtype={"population": str, "source": str},
        keep_default_na=False,
        na_values=[""],
        **_EVERY_BIT | options,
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
