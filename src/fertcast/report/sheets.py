"""A named table with its caption, for a workbook or a manuscript."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import pandas as pd

from fertcast.report.tables import Table


@dataclass(frozen=True)
class Sheet:
    """`decimals` says to how many a column is shown. A `wide` sheet has a column for each age, and fits on no page."""

    name: str
    caption: str
    cells: pd.DataFrame
    decimals: Mapping[str, int] = field(default_factory=dict)
    wide: bool = False

    def rounded(self) -> Table:
        columns = [
            [
                "" if pd.isna(cell) else format(cell, f"z.{self.decimals[name]}f" if name in self.decimals else "")
                for cell in cells
            ]
            for name, cells in self.cells.items()
        ]
        numeric = [pd.api.types.is_numeric_dtype(kind) for kind in self.cells.dtypes]
        return Table(list(self.cells), [list(row) for row in zip(*columns, strict=True)], numeric)
