"""One table of the projections that are drawn beside a dataset's forecasts: the UN's, and the user's file."""

from pathlib import Path

from fertcast.files.tables import RESULT_DIGITS, read_json, write_table
from fertcast.forecasting.output.storage import write_notes
from fertcast.notes import Kind, as_note
from fertcast.reading.comparisons import combined, read_comparison
from fertcast.reading.countries import Countries
from fertcast.reading.un import read_countries, read_projection


def main(plan: Path, table: Path, notes: Path, file: str | None, un: list[Path] | None = None) -> None:
    populations = read_json(plan)["populations"]
    tables, remarks, respell = [], list[str](), None
    if un:
        countries = Countries(read_countries(un[0].parent).to_dict())
        tables.append(read_projection(un[0].parent, countries.choose(populations)))
        respell = countries.find
    if file:
        own, remarks = read_comparison(Path(file), populations, respell)
        tables.append(own)
    write_table(combined(tables), table, RESULT_DIGITS)
    write_notes([as_note(remark, Kind.READING) for remark in remarks], notes)
