"""Fits and notes as the files that pass between jobs."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from fertcast.files.tables import read_json, read_table, write_json, write_table
from fertcast.forecasting.notes import Note
from fertcast.forecasting.populations import Fits
from fertcast.models.interface import Fit
from fertcast.rates.surface import Surface

NOTE_COLUMNS = ["population", "model", "message"]


def write_fits(surfaces: Sequence[Surface], fits: Fits, path: Path) -> None:
    """Each surface is stored with its fits, so that the next job need not make it again."""
    stored = [
        {
            "surface": vars(surface),
            "fits": {model: fit.estimates for model, fit in fits.get(surface.population, {}).items()},
        }
        for surface in surfaces
    ]
    write_json(stored, path, indent=None)


def _arrays(stored: dict[str, Any]) -> dict[str, Any]:
    return {name: value if name == "population" else np.array(value) for name, value in stored.items()}


def read_fits(path: Path) -> tuple[list[Surface], Fits]:
    surfaces, fits = [], {}
    for stored in read_json(path):
        surfaces.append(Surface(**_arrays(stored["surface"])))
        fits[surfaces[-1].population] = {model: Fit(_arrays(fit)) for model, fit in stored["fits"].items()}
    return surfaces, fits


def write_notes(notes: Sequence[Note], path: Path) -> None:
    for note in notes:
        print(note)
    write_table(pd.DataFrame(map(vars, notes), columns=NOTE_COLUMNS), path)


def read_notes(paths: Sequence[Path]) -> list[Note]:
    return [Note(*row) for path in paths for row in read_table(path).fillna("").itertuples(index=False, name=None)]
