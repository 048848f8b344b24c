"""The user's true rates of U.S. white women, in the years that the papers use."""

from pathlib import Path

from fertcast.files.tables import write_json, write_table
from fertcast.papers.us_data.stand_in import load_all_women
from fertcast.papers.us_data.true_white import read_true_white


def main(rates: Path, reading: Path, file: str, heuser: Path | None = None, database: Path | None = None) -> None:
    white, notes = read_true_white(Path(file), load_all_women(heuser, database))
    write_table(white.surface.to_frame(), rates)
    described = {"data": white.data, "source": white.source}
    write_json({**described, "notes": list(map(str, notes)), "note_records": list(map(vars, notes))}, reading)
