"""The user's true rates of U.S. white women, in the years that the papers use."""

from pathlib import Path

from fertcast.files.tables import write_json, write_table
from fertcast.notes import Kind, Note
from fertcast.papers.us_data.stand_in import load_all_women
from fertcast.papers.us_data.true_white import read_true_white


def main(rates: Path, reading: Path, file: str, heuser: Path | None = None, database: Path | None = None) -> None:
    white, notes = read_true_white(Path(file), load_all_women(heuser, database))
    records = [vars(Note.info(Kind.DATA, note, key="white_rates")) for note in notes]
    write_table(white.surface.to_frame(), rates)
    write_json({"data": white.data, "source": white.source, "notes": notes, "note_records": records}, reading)
