"""Check that a dataset suits a paper's steps, and hand on the years that they use."""

from pathlib import Path

from fertcast.files.tables import read_json, read_table, write_json, write_table
from fertcast.papers.subject import analysed_surface


def main(
    all_rates: Path,
    all_reading: Path,
    rates: Path,
    reading: Path,
    paper: str,
    years_needed: int,
    first_year: int | None,
    origin: int | None,
    file: str | None,
) -> None:
    surface, notes = analysed_surface(read_table(all_rates), paper, years_needed, (first_year, origin), file)
    print(*notes, sep="\n")
    described = read_json(all_reading)
    write_table(surface.to_frame(), rates)
    write_json({"data": described["data"], "source": described["source"], "notes": notes}, reading)
