"""Read a dataset's `women`, `females` or `people` once, for all its batches."""

from pathlib import Path
from typing import Literal

from fertcast.files.batches import write_populations
from fertcast.files.tables import read_json
from fertcast.forecasting.further_files import Names, counts_table
from fertcast.forecasting.output.storage import write_notes
from fertcast.forecasting.people.counts import What
from fertcast.reading.further import Given
from fertcast.reading.un_counts import lend_un_counts, read_un_counts


def main(
    rates: Path,
    reading: Path,
    counts: Path,
    notes: Path,
    given: Given | None,
    what: What,
    total: str | None,
    females_date: Literal["start", "middle", "end"] | None,
    shared_options: dict[str, object],
    un_folder: str | None,
    un: object = None,
) -> None:
    record = read_json(reading)
    names = Names.in_file(rates, record.get("groups", {}), total)
    if un_folder and "codes" in record:
        table, remarks = read_un_counts(Path(un_folder), {name: record["locations"][name] for name in record["codes"]})
    elif un_folder:
        table, remarks = lend_un_counts(Path(un_folder), names.populations, names.total)
    else:
        assert given is not None
        table, remarks = counts_table(given, what, names, females_date, **shared_options)
    write_populations(table, counts)
    write_notes(remarks, notes)
