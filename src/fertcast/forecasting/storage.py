"""Fits and notes as the files that pass between jobs."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from fertcast.files.tables import read_json, read_table, write_json, write_table
from fertcast.forecasting.populations import Fits, Note
from fertcast.models.interface import Fit

NOTE_COLUMNS = ["population", "model", "message"]


def write_fits(fits: Fits, path: Path) -> None:
    estimates = {
        population: {model: fit.estimates for model, fit in models.items()} for population, models in fits.items()
    }
    write_json(estimates, path, indent=None)


def read_fits(path: Path) -> Fits:
    return {
        population: {
            model: Fit({name: np.array(value) for name, value in estimates.items()})
            for model, estimates in models.items()
        }
        for population, models in read_json(path).items()
    }


def write_notes(notes: Sequence[Note], path: Path) -> None:
    for population, model, message in notes:
        print(f"{population} {model}: {message}")
    write_table(pd.DataFrame(list(notes), columns=NOTE_COLUMNS), path)


def read_notes(paths: Sequence[Path]) -> list[Note]:
    return [note for path in paths for note in read_table(path).fillna("").itertuples(index=False, name=None)]
