"""Gather a dataset's notes, and stop if not one population could be forecast."""

from pathlib import Path

from fertcast.errors import InputError
from fertcast.files.joining import has_rows
from fertcast.forecasting.output.storage import read_notes, write_notes
from fertcast.notes import why_nothing_was_forecast


def main(forecasts: list[Path], parts: list[Path], notes: Path, place: str) -> None:
    remarks = sorted(read_notes(parts), key=lambda note: note.population)
    if not any(map(has_rows, forecasts)):
        raise InputError(f"{place}: {why_nothing_was_forecast(remarks)}")
    write_notes(remarks, notes)
