"""The cells of a data frame, or of a Parquet or Stata file."""

import io
import re
import struct
import warnings

import numpy as np
import pandas as pd

from fertcast.errors import InputError
from fertcast.reading import limits
from fertcast.reading.formats.grid import Grid, cell_text, typed_grid


def frame_grid(frame: pd.DataFrame) -> Grid:
    """The frame as it would be printed: its column names, then its rows, after any index that labels them."""
    limits.require(len(frame), limits.ROWS, "rows")
    limits.require(frame.size, limits.CELLS, "cells")
    if frame.empty:
        raise InputError("it is empty; give it rows")
    header = _header(frame.columns)
    levels = range(frame.index.nlevels) if _index_labels_rows(frame, header) else range(0)
    corner = [cell_text(frame.index.names[level] or "") for level in levels]
    for place, row in enumerate(header):
        row[:0] = corner if place == len(header) - 1 else [""] * len(corner)
    columns = [frame.index.get_level_values(level) for level in levels]
    columns += [frame.iloc[:, place] for place in range(frame.shape[1])]
    numbered = not levels and frame.index.dtype.kind in "iu"
    try:
        return typed_grid(header, columns, frame.index.to_numpy(int) if numbered else np.arange(len(frame)))
    except TypeError as error:
        raise InputError(f"its cells must be single numbers or texts ({error}); drop the other columns") from error


def _header(columns: pd.Index) -> list[list[str]]:
    """The names as they were before pandas made up some and numbered the repeated ones."""
    if list(columns) == list(range(len(columns))) and columns.name is None:
        return []
    rows = []
    for level in range(columns.nlevels):
        names = ["" if pd.isna(name) else cell_text(name) for name in columns.get_level_values(level)]
        given = set(names)
        stems = [re.sub(r"^Unnamed: \d+.*|\.\d{1,3}$", "", name) for name in names]
        rows.append([stem if not stem or stem in given else name for stem, name in zip(stems, names, strict=True)])
    return rows


def _index_labels_rows(frame: pd.DataFrame, header: list[list[str]]) -> bool:
    """Whole numbers without a name are mere row numbers, unless they can be one side of a cross table."""
    index = frame.index
    if index.nlevels > 1 or index.name is not None or index.dtype.kind not in "iu":
        return True
    across = any(sum(bool(re.search(r"\d\d", name)) for name in row) >= 0.8 * len(row) for row in header)
    return across and index.min() >= 10 and all(dtype.kind in "iuf" for dtype in frame.dtypes)


def stata_grid(content: bytes) -> Grid:
    """Codes that have labels are read as their labels."""
    try:
        with warnings.catch_warnings():
            # pandas warns of labels that are missing or not in UTF-8, and reads the file all the same.
            warnings.simplefilter("ignore")
            codes = pd.read_stata(io.BytesIO(content), convert_dates=False, convert_categoricals=False)
            frame = pd.read_stata(io.BytesIO(content), order_categoricals=False)
    except (ValueError, struct.error, LookupError, OverflowError, MemoryError, StopIteration) as error:
        raise InputError(f"it is a Stata file that cannot be read ({error}); in Stata, use export delimited") from error
    for name in frame.select_dtypes("datetime"):
        # pandas makes 1 January of a plain year, which would pass for the date of a count.
        if frame[name].dt.year.eq(codes[name]).any():
            frame[name] = codes[name]
    return frame_grid(frame)


def parquet_grid(content: bytes) -> Grid:
    import pyarrow
    import pyarrow.parquet

    try:
        about = pyarrow.parquet.read_metadata(io.BytesIO(content))
        groups = [about.row_group(number) for number in range(about.num_row_groups)]
        rows = max(about.num_rows, sum(group.num_rows for group in groups))
        limits.require(rows, limits.ROWS, "rows")
        limits.require(rows * about.num_columns, limits.CELLS, "cells")
        limits.require(sum(group.total_byte_size for group in groups), limits.UNPACKED_BYTES, "bytes when unpacked")
        schema = about.schema.to_arrow_schema()
        if nested := [field.name for field in schema if pyarrow.types.is_nested(field.type)]:
            raise InputError(f"its column {nested[0]} holds lists or records; save the table without it")
        # As dictionaries, a long text that fills a column is held once.
        frame = pyarrow.parquet.ParquetFile(io.BytesIO(content), read_dictionary=schema.names).read().to_pandas()
    except (pyarrow.ArrowException, OSError) as error:
        raise InputError(f"it is a damaged Parquet file ({error}); download or save it again") from error
    return frame_grid(frame)
