"""Read a dataset's births by month."""

from pathlib import Path

from fertcast.files.batches import write_populations
from fertcast.files.tables import read_json
from fertcast.forecasting.further_files import Names, months_table
from fertcast.forecasting.output.storage import write_notes
from fertcast.reading.further import Given


def main(rates: Path, reading: Path, months: Path, notes: Path, given: Given, total: str | None) -> None:
    table, remarks = months_table(given, Names.in_file(rates, read_json(reading).get("groups", {}), total))
    write_populations(table, months)
    write_notes(remarks, notes)
