"""Fits, counts, balances and notes as the files that pass between jobs."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any
from zipfile import ZipFile

import numpy as np
import pandas as pd

from fertcast.files.batches import LARGEST_BATCH
from fertcast.files.tables import read_json, read_table, write_json, write_table
from fertcast.forecasting.assumptions.adjustments import SUFFIXES
from fertcast.forecasting.fitting import Fitted
from fertcast.forecasting.people.counts import Counts
from fertcast.forecasting.regions.departures import Departure
from fertcast.forecasting.regions.scaling import Balance, Factors
from fertcast.forecasting.settings import Settings
from fertcast.models.interface import Fit
from fertcast.notes import Note
from fertcast.rates.surface import Surface

NOTE_COLUMNS = ["population", "model", "message", "kind", "level", "year", "key", "source", "detail"]
ROWS_IN_GROUP = 100_000


def _grid(surface: Surface) -> dict[str, Any]:
    """All of a surface that is read once the models are fitted."""
    return {name: getattr(surface, name) for name in ("population", "years", "ages", "rates", "estimated")}


def write_fits(fitted: Fitted, path: Path) -> None:
    """The surfaces are stored with their fits, so that the next job need not make them again."""
    stored = {
        "models": fitted.models,
        "total": fitted.total and _grid(fitted.total),
        "surfaces": list(map(_grid, fitted.surfaces)),
        "fits": {name: {model: fit.estimates for model, fit in fits.items()} for name, fits in fitted.fits.items()},
        "departures": {name: vars(departure) for name, departure in fitted.departures.items()},
    }
    write_json(stored, path, indent=None)


def _arrays(stored: dict[str, Any]) -> dict[str, Any]:
    return {name: np.array(value) if isinstance(value, list) else value for name, value in stored.items()}


def read_fits(path: Path) -> Fitted:
    stored = read_json(path)
    return Fitted(
        stored["models"],
        stored["total"] and Surface(**_arrays(stored["total"])),
        [Surface(**_arrays(surface)) for surface in stored["surfaces"]],
        {
            name: {model: Fit({key: np.array(value) for key, value in fit.items()}) for model, fit in fits.items()}
            for name, fits in stored["fits"].items()
        },
        {name: Departure(**_arrays(departure)) for name, departure in stored["departures"].items()},
    )


def store_counts(table: pd.DataFrame, path: Path) -> None:
    """In order of population, so that a batch reads only its part."""
    table = table.astype({"population": str}).sort_values("population", kind="stable")
    table.to_parquet(path, index=False, row_group_size=ROWS_IN_GROUP)


def stored_counts(path: Path | None, populations: Iterable[str], settings: Settings) -> Counts:
    """Those of these populations, which are neighbours by name, and of the total."""
    if path is None:
        return Counts()
    names = sorted(set(populations) - {settings.total})
    # In parts, as the table takes several times the memory of its counts. A range reads only its own row groups.
    ranges = [(names[first], names[first:][:LARGEST_BATCH][-1]) for first in range(0, len(names), LARGEST_BATCH)]
    parts = [
        Counts.of(pd.read_parquet(path, filters=[("population", ">=", low), ("population", "<=", high)]), settings)
        for low, high in [(settings.total or "",) * 2, *ranges]
    ]
    women = {name: own for part in parts for name, own in part.women.items()}
    return Counts(parts[0].what, women, {name: own for part in parts for name, own in part.females.items()})


def write_balances(balances: Iterable[tuple[str, Balance]], path: Path) -> None:
    """By the name of the model or variant, as an .npz file. One balance is held at a time."""
    with ZipFile(path, "w") as archive:
        for name, balance in balances:
            arrays = {
                f"{part}-{key}": value
                for part in ("point", "paths")
                for key, value in vars(getattr(balance, part)).items()
            }
            for key, value in {**arrays, "assumed_from": np.array(balance.assumed_from)}.items():
                with archive.open(f"{name}/{key}.npy", "w", force_zip64=True) as stream:
                    np.save(stream, value)


def read_balances(path: Path | None, models: Sequence[str]) -> Mapping[str, Balance]:
    if path is None:
        return {}
    with np.load(path) as stored:

        def factors(stem: str) -> Factors:
            return Factors(*(stored[f"{stem}-{key}"] for key in ("women", "rates", "free_rates")))

        names = [model + suffix for model in models for suffix in SUFFIXES]
        return {
            name: Balance(factors(f"{name}/point"), factors(f"{name}/paths"), int(stored[f"{name}/assumed_from"]))
            for name in names
            if f"{name}/assumed_from" in stored
        }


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
