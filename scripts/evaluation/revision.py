"""What a new release changed, and how the forecast from the previous one did."""

from pathlib import Path

from fertcast.config.settings import chosen_models
from fertcast.evaluation.revision import Revision
from fertcast.files.batches import LARGEST_BATCH, read_populations
from fertcast.files.tables import RESULT_DIGITS, write_table
from fertcast.forecasting.output.storage import StoredDataset, write_notes
from fertcast.forecasting.settings import Settings
from fertcast.notes import in_order


def main(
    revision: Path, notes: Path, settings: Settings, previous_rates: Path, previous_layout: Path, **files: Path
) -> None:
    current, previous = StoredDataset(**files), StoredDataset(previous_layout, previous_rates)
    settings, now, before = current.checked(settings), current.layout.populations, previous.layout.populations
    comparison = Revision(
        previous.load(before, settings, settings.origin),
        current.load(now, settings, settings.origin),
        chosen_models(settings.models, len(now)),
        settings,
    )
    names, remarks = sorted({*now, *before}), []
    with revision.open("wb") as stream:
        for first in range(0, len(names), LARGEST_BATCH):
            batch = names[first : first + LARGEST_BATCH]
            table, notes_of_batch = comparison.rows(
                *(read_populations(path, batch) for path in (previous_rates, files["rates"]))
            )
            write_table(table, stream, RESULT_DIGITS, header=first == 0)
            remarks += notes_of_batch
    write_notes(in_order(remarks), notes)
