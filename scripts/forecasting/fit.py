"""Fit every model to a batch of populations."""

from pathlib import Path
from typing import Any

from fertcast.config.settings import chosen_models
from fertcast.files.batches import read_batch
from fertcast.forecasting.populations import fit_populations
from fertcast.forecasting.storage import write_fits, write_notes


def main(rates: Path, fits: Path, notes: Path, number: int, settings: dict[str, Any], plan: Path | None = None) -> None:
    batch = read_batch(rates, plan, number)
    models = chosen_models(settings["models"], len(batch.all_populations))
    fitted, remarks = fit_populations(batch.rates, models, settings)
    write_fits(fitted, fits)
    write_notes(remarks, notes)
