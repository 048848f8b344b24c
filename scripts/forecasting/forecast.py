"""Forecast a batch of populations from their fits."""

from functools import partial
from pathlib import Path

from fertcast.files.tables import RESULT_DIGITS, read_json, write_table
from fertcast.forecasting.assumptions.by_population import check_populations
from fertcast.forecasting.output.storage import read_balances, read_fits, stored_counts, write_notes
from fertcast.forecasting.pipeline import project_populations
from fertcast.forecasting.settings import Settings


def main(
    fits: Path,
    forecasts: Path,
    notes: Path,
    settings: Settings,
    plan: Path | None = None,
    counts: Path | None = None,
    balances: Path | None = None,
) -> None:
    fitted = read_fits(fits)
    check_populations(settings, read_json(plan)["populations"] if plan else fitted.populations)
    women = stored_counts(counts, fitted.populations, settings)
    table, remarks = project_populations(fitted, settings, women, partial(read_balances, balances))
    write_table(table, forecasts, RESULT_DIGITS)
    write_notes(remarks, notes)
