"""The rates of all U.S. women, 1933-2022, from births and women."""

from pathlib import Path

from fertcast.files.tables import write_json, write_table
from fertcast.papers.us_data.united_states import ALL_WOMEN
from fertcast.reading.reader import read_file

SOURCE = "All U.S. women: Human Fertility Database (MPIDR and Vienna Institute of Demography)."


def main(births: Path, rates: Path, reading: Path) -> None:
    read = read_file(births)
    write_table(read.rates.assign(population=ALL_WOMEN), rates)
    records = list(map(vars, read.note_records))
    write_json({"data": "original", "source": SOURCE, "notes": read.notes, "note_records": records}, reading)
