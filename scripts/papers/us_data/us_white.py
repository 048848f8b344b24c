"""The best stand-in for the rates of U.S. white women that the data on disk allow."""

from pathlib import Path

from fertcast.files.tables import write_json, write_table
from fertcast.papers.us_data.stand_in import SOURCES, load_all_women, white_stand_in


def main(rates: Path, reading: Path, heuser: Path | None = None, database: Path | None = None) -> None:
    all_women = load_all_women(heuser, database)
    write_table(white_stand_in(all_women).to_frame(), rates)
    write_json({"data": all_women.data, "source": SOURCES[all_women.data], "notes": [], "note_records": []}, reading)
