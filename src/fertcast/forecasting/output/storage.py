"""The files that pass between jobs. They are a cache, which is remade whenever the code changes."""

import pickle
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from fertcast.errors import InputError
from fertcast.files.batches import LARGEST_BATCH, read_populations
from fertcast.files.tables import read_table, write_table
from fertcast.forecasting.dataset import Dataset
from fertcast.forecasting.fitting import Fitted
from fertcast.forecasting.named import check_populations, with_names_as_spelt
from fertcast.forecasting.people.counts import Counts
from fertcast.forecasting.regions.geography import Geography
from fertcast.forecasting.settings import Settings
from fertcast.notes import Note
from fertcast.rates.history import History, histories
from fertcast.rates.observed import observed_rates

NOTE_COLUMNS = ["population", "model", "message", "kind", "level", "year", "key", "source", "detail"]


def store(items: Iterable[object], path: Path) -> None:
    """Write the items one after another, so that only one of them is in memory at a time."""
    with path.open("wb") as stream:
        for item in items:
            pickle.dump(item, stream, pickle.HIGHEST_PROTOCOL)


def stored(path: Path) -> Iterator[Any]:
    with path.open("rb") as stream:
        while stream.peek(1):
            yield pickle.load(stream)


def stored_fits(paths: Sequence[Path]) -> Fitted:
    return Fitted.joined(next(stored(path)) for path in paths)


@dataclass(frozen=True)
class Layout:
    """A dataset's geography, and the populations that each batch reports on."""

    geography: Geography
    batches: Sequence[Sequence[str]]
    # The UN's codes of the populations, if they are the UN's.
    locations: Mapping[str, int]

    @cached_property
    def populations(self) -> list[str]:
        return sorted(name for batch in self.batches for name in batch)


@dataclass(frozen=True)
class StoredDataset:
    """The files of one dataset, under the names by which the rules pass them. A job gets only those that it reads."""

    layout_file: Path
    rates: Path | None = None
    counts: Path | None = None
    summed_counts: Path | None = None
    months: Path | None = None

    @cached_property
    def layout(self) -> Layout:
        return next(stored(self.layout_file))

    def spelt(self, settings: Settings) -> Settings:
        return with_names_as_spelt(settings, self.layout.populations, self.layout.locations)

    def checked(self, settings: Settings) -> Settings:
        """For a job that is given all the keys that name populations."""
        settings = self.spelt(settings)
        check_populations(settings, self.layout.populations)
        return settings

    def load(self, names: Iterable[str], settings: Settings, origin: int | None, with_parts: bool = True) -> Dataset:
        """These populations' data, and by default their regions' and their total's too.

        Projected years count only up to an `origin`.
        """
        geography, counts = self.layout.geography, []
        histories_read: dict[str, History] = {}
        needed = geography.with_parts(names) if with_parts else sorted(names)
        # In parts, as a table takes several times the memory of its numbers.
        for first in range(0, len(needed), LARGEST_BATCH):
            part = needed[first : first + LARGEST_BATCH]
            histories_read |= {history.population: history for history in self._histories(part, origin)}
            tables = [read_populations(path, part) for path in (self.counts, self.summed_counts) if path]
            if tables := [table for table in tables if len(table)]:
                counts.append(Counts.of(pd.concat(tables, ignore_index=True), settings))
        months = read_populations(self.months, needed).groupby("population") if self.months else ()
        return Dataset(histories_read, geography, Counts.joined(counts) if counts else Counts(), dict(list(months)))

    def _histories(self, names: Sequence[str], origin: int | None) -> Iterable[History]:
        if self.rates is None:
            return ()
        try:
            return histories(observed_rates(read_populations(self.rates, names), origin)[0])
        except InputError:
            # All their years are projected. The forecast says so for each population.
            return ()


def notes_table(notes: Sequence[Note]) -> pd.DataFrame:
    table = pd.DataFrame(map(vars, notes), columns=NOTE_COLUMNS)
    return table.astype({"kind": "str", "level": "str", "year": "Int64"})


def write_notes(notes: Sequence[Note], path: Path) -> None:
    for note in notes:
        print(note)
    write_table(notes_table(notes), path)


def read_notes(paths: Sequence[Path]) -> list[Note]:
    tables = (read_table(path).astype(object).fillna("") for path in paths)
    return [Note.from_record(record) for table in tables for record in table.to_dict("records")]
