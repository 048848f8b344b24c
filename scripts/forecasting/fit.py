"""Fit every model to a batch of populations."""

from pathlib import Path

from fertcast.config.settings import chosen_models
from fertcast.files.batches import read_batch
from fertcast.forecasting.populations import fit_populations, usable_surfaces
from fertcast.forecasting.settings import Settings
from fertcast.forecasting.storage import write_fits, write_notes


def main(rates: Path, fits: Path, notes: Path, number: int, settings: Settings, plan: Path | None = None) -> None:
    batch = read_batch(rates, plan, number)
    models = chosen_models(settings.models, len(batch.all_populations))
    surfaces, gaps = usable_surfaces(batch.rates, settings.origin)
    fitted, remarks = fit_populations(surfaces, models, settings)
    write_fits(surfaces, fitted, fits)
    write_notes(gaps + remarks, notes)
