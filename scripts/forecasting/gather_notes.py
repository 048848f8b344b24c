"""Every note on a dataset, with the stage that made it."""

from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from fertcast.files.tables import read_json, write_table
from fertcast.forecasting.output.storage import notes_table, read_notes
from fertcast.notes import Kind, Note, in_order


def _reading_notes(reading: Path) -> list[Note]:
    record = read_json(reading)
    if "note_records" in record:
        return [Note.from_record(note) for note in record["note_records"]]
    return [Note.info(Kind.READING, message) for message in record["notes"]]


def main(
    reading: Path,
    forecast: Path,
    backtest: list[Path],
    revision: list[Path],
    notes: Path,
    comparison: Sequence[Path] = (),
    paths: Sequence[Path] = (),
) -> None:
    stages = {
        "reading": _reading_notes(reading) + read_notes(comparison),
        "forecast": read_notes([forecast, *paths]),
        "backtest": read_notes(backtest),
        "revision": read_notes(revision),
    }
    tables = [notes_table(in_order(found)).assign(stage=stage) for stage, found in stages.items()]
    table = pd.concat(tables, ignore_index=True)
    table.insert(0, "stage", table.pop("stage"))
    write_table(table, notes)
