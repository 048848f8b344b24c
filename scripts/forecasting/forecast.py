"""Forecast a batch of populations from their fits."""

from pathlib import Path

from fertcast.files.tables import RESULT_DIGITS, population_ranges, write_json, write_table
from fertcast.forecasting.output.storage import StoredDataset, stored, stored_fits, write_notes
from fertcast.forecasting.pipeline import finished_forecasts, measures_table, unreconciled
from fertcast.forecasting.settings import Settings


def main(
    fits: list[Path],
    forecasts: Path,
    ranges: Path,
    notes: Path,
    number: int,
    settings: Settings,
    reconciled: Path | None = None,
    **files: Path,
) -> None:
    stored_dataset, fitted = StoredDataset(**files), stored_fits(fits)
    settings, names = stored_dataset.checked(settings), stored_dataset.layout.batches[number]
    dataset = stored_dataset.load(names, settings, settings.origin)
    parts = stored(reconciled) if reconciled else unreconciled(fitted, dataset.geography, settings)
    table, remarks = measures_table(finished_forecasts(fitted, dataset, settings, parts, names), dataset, settings)
    write_table(table, forecasts, RESULT_DIGITS)
    write_json(population_ranges(table, forecasts), ranges)
    write_notes(remarks, notes)
