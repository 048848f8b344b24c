"""The user's true rates of U.S. white women, in the years that the papers use."""

from pathlib import Path

from fertcast.files.tables import write_json, write_table
from fertcast.papers.us_data.true_white import read_true_white
from fertcast.papers.us_data.united_states import WHITE_SOURCES


def main(rates: Path, reading: Path, file: str) -> None:
    surface, notes = read_true_white(Path(file))
    write_table(surface.to_frame(), rates)
    write_json({"data": "original", "source": WHITE_SOURCES["original"], "notes": notes}, reading)
