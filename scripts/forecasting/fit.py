"""Fit every model to a batch of populations, or to their total."""

from pathlib import Path

from fertcast.config.settings import chosen_models
from fertcast.forecasting.fitting import fit_populations, unused_sections
from fertcast.forecasting.output.storage import StoredDataset, store, write_notes
from fertcast.forecasting.settings import Settings
from fertcast.notes import Note


def main(fits: Path, notes: Path, number: int, settings: Settings, **files: Path) -> None:
    stored = StoredDataset(**files)
    settings, layout = stored.spelt(settings), stored.layout
    names, total = layout.batches[number], layout.geography.total
    models = chosen_models(settings.models, len(layout.populations))
    dataset = stored.load({*names, total} if total else names, settings, settings.origin, with_parts=False)
    fitted, remarks = fit_populations(dataset, set(names), models, settings)
    reason = "all its years are projected; add observed years, or set `origin` to the projected year to forecast from"
    remarks += [Note.refusal(name, "", reason) for name in names if name not in dataset.histories]
    if number == 0:
        remarks += unused_sections(models, settings)
    store([fitted], fits)
    write_notes(remarks, notes)
