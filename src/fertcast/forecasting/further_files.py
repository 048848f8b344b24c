"""Read the files that come with the rates, and match their populations to the dataset's."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

import pandas as pd

from fertcast.files.tables import read_table
from fertcast.forecasting.people.counts import What, population_counts
from fertcast.notes import Note
from fertcast.reading.country_names import dataset_name
from fertcast.reading.further import Given
from fertcast.reading.months import population_months


@dataclass(frozen=True)
class Names:
    """The `populations` that have rates, the groups, and the total, which the rates may lack."""

    populations: Sequence[str]
    groups: Sequence[str]
    total: str | None

    @classmethod
    def of(cls, rates: pd.DataFrame, groups: Iterable[str], total: str | None) -> "Names":
        populations, groups = sorted(rates["population"].unique()), list(groups)
        if total is not None and total not in populations:
            total = dataset_name(total, [*populations, *groups]) or total
        return cls(populations, groups, total)

    @classmethod
    def in_file(cls, rates: Path, groups: Iterable[str], total: str | None) -> "Names":
        return cls.of(read_table(rates, usecols=["population"]), groups, total)

    @property
    def with_total(self) -> list[str]:
        return sorted({*self.populations, self.total} if self.total else self.populations)


def counts_table(
    given: Given,
    what: What,
    names: Names,
    females_date: Literal["start", "middle", "end"] | None,
    **shared_options: Any,
) -> tuple[pd.DataFrame, list[Note]]:
    """`shared_options` are the `where` and `sheet` of the dataset, which this file uses only where they fit."""
    return population_counts(given, what, names.with_total, names.total, females_date, names.groups, **shared_options)


def months_table(given: Given, names: Names) -> tuple[pd.DataFrame, list[Note]]:
    return population_months(given, names.with_total, names.total, names.groups)
