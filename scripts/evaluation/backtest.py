"""Backtest every model on a batch of populations."""

from pathlib import Path

from fertcast.config.settings import chosen_models
from fertcast.evaluation.backtest import backtest_populations
from fertcast.files.batches import read_batch
from fertcast.files.tables import write_table
from fertcast.forecasting.settings import Settings
from fertcast.forecasting.storage import write_notes


def main(rates: Path, scores: Path, notes: Path, number: int, settings: Settings, plan: Path | None = None) -> None:
    batch = read_batch(rates, plan, number)
    models = chosen_models(settings.models, len(batch.all_populations))
    table, remarks = backtest_populations(batch.rates, models, settings.backtest.origins, settings)
    write_table(table, scores)
    write_notes(remarks, notes)
