"""Read a dataset's `women` or `females` once, for all its batches."""

from pathlib import Path

from fertcast.files.batches import all_populations
from fertcast.forecasting.output.storage import store_counts, write_notes
from fertcast.forecasting.people.counts import What, population_counts
from fertcast.notes import Kind, as_note


def main(
    rates: Path,
    counts: Path,
    notes: Path,
    file: str,
    what: What,
    total: str | None,
    where: dict[str, object] | None,
    sheet: str | int | None,
    plan: Path | None = None,
) -> None:
    table, said = population_counts(file, what, all_populations(rates, plan), total, where=where, sheet=sheet)
    store_counts(table, counts)
    write_notes([as_note(sentence, Kind.READING) for sentence in said], notes)
