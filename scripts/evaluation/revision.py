"""What a new release changed, for a batch of populations."""

from pathlib import Path

from fertcast.config.settings import chosen_models
from fertcast.evaluation.revision import revise
from fertcast.files.batches import read_batch, read_counterpart
from fertcast.files.tables import RESULT_DIGITS, write_table
from fertcast.forecasting.output.storage import stored_counts, write_notes
from fertcast.forecasting.settings import Settings


def main(
    rates: Path,
    plan: Path,
    previous: Path,
    previous_plan: Path,
    revision: Path,
    notes: Path,
    number: int,
    reconciled: bool,
    settings: Settings,
    counts: Path | None = None,
) -> None:
    batch = read_batch(rates, plan, None if reconciled else number, settings.total)
    models = chosen_models(settings.models, len(batch.all_populations))
    earlier, women = (
        read_counterpart(batch, previous, previous_plan),
        stored_counts(counts, batch.populations, settings),
    )
    table, remarks = revise(earlier, batch.with_total, models, settings, women)
    borrowed = {settings.total} - set(batch.populations)
    write_table(table[~table["population"].isin(borrowed)], revision, RESULT_DIGITS)
    write_notes([note for note in remarks if note.population not in borrowed], notes)
