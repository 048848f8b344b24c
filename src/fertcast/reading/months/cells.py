"""A table of any layout as a list of value cells, each with the labels beside and above it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum

import numpy as np
import pandas as pd

from fertcast.arrays import Bools, Ints
from fertcast.errors import InputError
from fertcast.reading.formats.grid import Grid
from fertcast.reading.vocabulary import fold
from fertcast.reading.wording import listing, quote

# The names of the fields that have none in the file, and the start of the name for what is left of a date's field.
HEADER, HEADING, WORDS_IN = "header", "heading", "words in "


class Layout(StrEnum):
    DOWN = "months down"
    ACROSS = "months across"
    CUBE = "a cube"


@dataclass(frozen=True)
class Cells:
    """`table` has a row for each value cell: its `code` and `row` in the grid, and later its period and its births.

    `labels` has the same rows, and a column for each field: a column of labels, a row of the header, or the headings
    between rows. `time_field` is the one that names the months.
    """

    grid: Grid
    table: pd.DataFrame
    labels: pd.DataFrame
    time_field: str
    titles: list[str]
    layout: Layout

    @classmethod
    def of(
        cls,
        grid: Grid,
        codes: Ints,
        rows: Ints,
        fields: Sequence[tuple[str, pd.Categorical]],
        titles: list[str],
        layout: Layout,
    ) -> "Cells":
        """The first of the fields names the months. A name that stands twice gets a number."""
        labels: dict[str, pd.Categorical] = {}
        for name, field in fields:
            numbered = (f"{name} {number}" if number > 1 else name for number in range(1, len(fields) + 1))
            labels[next(name for name in numbered if name not in labels)] = field
        table = pd.DataFrame({"code": codes, "row": rows})
        return cls(grid, table, pd.DataFrame(labels), next(iter(labels)), [*filter(None, titles)], layout)

    @property
    def fields(self) -> list[str]:
        return list(self.labels.columns)

    def present(self, field: str) -> list[str]:
        """The labels of a field that some cell still has, in the order of the file."""
        return list(self.labels[field].unique())

    def keep(self, kept: Bools | pd.Series) -> "Cells":
        return replace(self, table=self.table[kept], labels=self.labels[kept])

    def keep_labels(self, field: str, labels: Sequence[str]) -> "Cells":
        return self.keep(self.labels[field].isin(labels))

    def without(self, *fields: str) -> "Cells":
        return replace(self, labels=self.labels.drop(columns=list(fields)))

    def with_columns(self, **columns: np.ndarray | pd.Series) -> "Cells":
        return replace(self, table=self.table.assign(**columns))

    def by_label(self, field: str, values: Mapping[str, object], default: object) -> np.ndarray:
        """For each cell, the value that belongs to its label."""
        labels = self.labels[field].cat
        return np.array([values.get(label, default) for label in labels.categories])[labels.codes]

    def field_called(self, name: str, setting: str) -> str:
        """`setting` is the option that names it."""
        for field in sorted(self.fields, key=lambda field: field != name):
            if fold(field) == fold(name):
                return field
        raise InputError(f"`{setting}` names {quote(name)}, which is not there; choose from {listing(self.fields, 30)}")

    def place(self, cell: int) -> str:
        """`cell` is a label of the table's index."""
        return self.grid.place(int(self.table["row"].loc[cell]))


def field_of(labels: Sequence[str], places: Ints) -> pd.Categorical:
    """For each cell, the label at its place. Equal labels merge."""
    codes, distinct = pd.factorize(np.array(labels, object))
    return pd.Categorical.from_codes(codes[places], pd.Index(distinct, dtype=object))
