"""Backtest every model on a batch of populations."""

from pathlib import Path

from fertcast.config.settings import chosen_models
from fertcast.evaluation.backtest import backtest_dataset, backtest_settings
from fertcast.forecasting.output.storage import StoredDataset, write_notes
from fertcast.forecasting.settings import Settings
from fertcast.notes import Kind, Note


def main(scores: Path, notes: Path, number: int, settings: Settings, **files: Path) -> None:
    stored = StoredDataset(**files)
    names, everyone = stored.layout.batches[number], len(stored.layout.populations)
    settings, fewer_paths = backtest_settings(stored.spelt(settings), stored.layout.geography)
    # A forecast may start from a projected year if `origin` asks for it, but a backtest never does.
    dataset = stored.load(names, settings, origin=None)
    models = chosen_models(settings.models, everyone)
    rows, remarks = backtest_dataset(dataset, names, models, settings)
    message = "There is no backtest: all its years are projected."
    remarks += [Note.info(Kind.BACKTEST, message, name) for name in names if name not in dataset.histories]
    rows.to_parquet(scores, index=False)
    write_notes([*fewer_paths, *remarks], notes)
