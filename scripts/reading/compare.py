"""One table of the projections that are drawn beside a dataset's forecasts: the UN's, and the user's file."""

from functools import partial
from pathlib import Path

from fertcast.files.tables import RESULT_DIGITS, read_json, write_table
from fertcast.forecasting.output.storage import write_notes
from fertcast.notes import Note
from fertcast.reading.comparisons import combined, read_comparison
from fertcast.reading.countries import read_un_projections
from fertcast.reading.country_names import dataset_name
from fertcast.reading.further import Given


def main(plan: Path, reading: Path, table: Path, notes: Path, file: Given | None, un: list[Path] | None = None) -> None:
    record = read_json(reading)
    populations = read_json(plan)["populations"]
    tables = []
    reading_notes: list[Note] = []
    if un:
        tables.append(read_un_projections(un[0].parent, record["locations"], record["groups"]))
    if file:
        respell = partial(dataset_name, populations=populations, locations=record["locations"]) if un else None
        users_table, reading_notes = read_comparison(file, populations, respell)
        tables.append(users_table)
    write_table(combined(tables), table, RESULT_DIGITS)
    write_notes(reading_notes, notes)
