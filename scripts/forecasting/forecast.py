"""Forecast a batch of populations from their fits."""

from pathlib import Path
from typing import Any

from fertcast.files.batches import read_batch
from fertcast.files.tables import RESULT_DIGITS, write_table
from fertcast.forecasting.assumptions import check_populations
from fertcast.forecasting.populations import project_populations
from fertcast.forecasting.storage import read_fits, write_notes
from fertcast.reading.women import check_women_cover, read_women


def main(
    rates: Path,
    fits: Path,
    forecasts: Path,
    notes: Path,
    number: int,
    settings: dict[str, Any],
    plan: Path | None = None,
) -> None:
    batch = read_batch(rates, plan, number)
    women = read_women(settings["women"]) if settings["women"] else None
    check_populations(settings, batch.all_populations)
    check_women_cover(women, batch.all_populations)
    table, remarks = project_populations(batch.rates, read_fits(fits), settings, women)
    write_table(table, forecasts, RESULT_DIGITS)
    write_notes(remarks, notes)
