"""Every note on a dataset, with the stage that made it."""

from collections.abc import Sequence
from dataclasses import astuple
from pathlib import Path

import pandas as pd

from fertcast.files.tables import read_json, write_table
from fertcast.forecasting.notes import Note
from fertcast.forecasting.storage import NOTE_COLUMNS, read_notes


def main(
    reading: Path,
    forecast: Path,
    backtest: list[Path],
    revision: list[Path],
    notes: Path,
    comparison: Sequence[Path] = (),
) -> None:
    stages = {
        "reading": [Note("", "", message) for message in read_json(reading)["notes"]] + read_notes(comparison),
        "forecast": read_notes([forecast]),
        "backtest": read_notes(backtest),
        "revision": read_notes(revision),
    }
    rows = [
        (stage, *astuple(note))
        for stage, found in stages.items()
        for note in sorted(found, key=lambda note: note.population)
    ]
    write_table(pd.DataFrame(rows, columns=["stage", *NOTE_COLUMNS]), notes)
