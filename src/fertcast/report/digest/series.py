"""Values along years or ages, with the limits of their intervals, as figures and the page draw them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from fertcast.arrays import Floats, Ints

PER_THOUSAND = 1000
MOST_LEVELS = 3

Json = dict[str, Any]


@dataclass(frozen=True)
class Series:
    """`values` is [row, place] from `first` on, NaN in gaps. Its rows are the point, then lo and hi of each level."""

    first: int
    values: Floats
    levels: Sequence[str] = ()

    @classmethod
    def scattered(cls, places: Floats, values: Floats, levels: Sequence[str] = ()) -> "Series":
        """From values at any whole places."""
        first = int(places.min())
        spaced = np.full((len(values), int(places.max()) - first + 1), np.nan)
        spaced[:, places.astype(int) - first] = values
        return cls(first, spaced, levels)

    @property
    def last(self) -> int:
        return self.first + self.values.shape[1] - 1

    @property
    def places(self) -> Ints:
        return np.arange(self.first, self.last + 1)

    @property
    def point(self) -> Floats:
        return self.values[0]

    def at(self, place: int) -> Floats:
        """The point and the limits, all NaN outside the series."""
        inside = self.first <= place <= self.last
        return self.values[:, place - self.first] if inside else np.full(len(self.values), np.nan)

    def between(self, first: float = -np.inf, last: float = np.inf) -> "Series | None":
        """From the first to the last value in this range, or None if it has none."""
        places = self.places
        known = np.flatnonzero((places >= first) & (places <= last) & np.isfinite(self.point))
        if not len(known):
            return None
        return Series(self.first + int(known[0]), self.values[:, known[0] : known[-1] + 1], self.levels)


@dataclass(frozen=True)
class ByAge:
    """`values` is [row, year, age], with the rows of a `Series`."""

    first_year: int
    first_age: int
    values: Floats
    levels: Sequence[str] = ()

    @classmethod
    def scattered(cls, years: Floats, ages: Floats, values: Floats, levels: Sequence[str]) -> "ByAge":
        first_year, first_age = int(years.min()), int(ages.min())
        row, column = years.astype(int) - first_year, ages.astype(int) - first_age
        grid = np.full((len(values), row.max() + 1, column.max() + 1), np.nan)
        grid[:, row, column] = values
        return cls(first_year, first_age, grid, levels)

    @property
    def last_year(self) -> int:
        return self.first_year + self.values.shape[1] - 1

    def in_year(self, year: int, scale: float = 1) -> Series | None:
        if not self.first_year <= year <= self.last_year:
            return None
        return Series(self.first_age, self.values[:, year - self.first_year] * scale, self.levels).between()


def shown_levels(columns: Sequence[str]) -> list[str]:
    """The levels of a table's limits in rising order; of many, the narrowest, a middle one and the widest."""
    paired = (name[2:] for name in columns if name.startswith("lo") and f"hi{name[2:]}" in columns)
    levels = sorted(paired, key=float)
    return levels if len(levels) <= MOST_LEVELS else [levels[0], levels[len(levels) // 2], levels[-1]]


def limit_columns(levels: Sequence[str]) -> list[str]:
    return [f"{side}{level}" for level in levels for side in ("lo", "hi")]


def rounded(values: Any, decimals: int) -> Any:
    """Nested lists, with None for NaN."""
    # Adding zero turns -0.0 into 0.0.
    values = np.round(np.asarray(values, dtype=float), decimals) + 0.0
    missing = ~np.isfinite(values)
    if missing.any():
        values = values.astype(object)
        values[missing] = None
        return values.tolist()
    # Whole numbers are shorter in JSON, and quicker to write.
    return (values.astype(int) if decimals == 0 else values).tolist()
