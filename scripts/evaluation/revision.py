"""What a new release changed, for a batch of populations."""

from pathlib import Path

from fertcast.config.settings import chosen_models
from fertcast.evaluation.revision import revise
from fertcast.files.batches import read_batch, read_counterpart
from fertcast.files.tables import RESULT_DIGITS, write_table
from fertcast.forecasting.settings import Settings
from fertcast.forecasting.storage import write_notes
from fertcast.reading.women import read_women


def main(
    rates: Path,
    plan: Path,
    previous: Path,
    previous_plan: Path,
    revision: Path,
    notes: Path,
    number: int,
    settings: Settings,
) -> None:
    batch = read_batch(rates, plan, number)
    models = chosen_models(settings.models, len(batch.all_populations))
    women = read_women(settings.women) if settings.women else None
    table, remarks = revise(read_counterpart(batch, previous, previous_plan), batch.rates, models, settings, women)
    write_table(table, revision, RESULT_DIGITS)
    write_notes(remarks, notes)
