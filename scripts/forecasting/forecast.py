"""Forecast a batch of populations from their fits."""

from pathlib import Path

from fertcast.files.tables import RESULT_DIGITS, read_json, write_table
from fertcast.forecasting.assumptions import check_populations
from fertcast.forecasting.populations import project_populations
from fertcast.forecasting.settings import Settings
from fertcast.forecasting.storage import read_fits, write_notes
from fertcast.reading.women import check_women_cover, read_women


def main(fits: Path, forecasts: Path, notes: Path, settings: Settings, plan: Path | None = None) -> None:
    surfaces, fitted = read_fits(fits)
    everyone = read_json(plan)["populations"] if plan else [surface.population for surface in surfaces]
    women = read_women(settings.women) if settings.women else None
    check_populations(settings, everyone)
    check_women_cover(women, everyone)
    table, remarks = project_populations(surfaces, fitted, settings, women)
    write_table(table, forecasts, RESULT_DIGITS)
    write_notes(remarks, notes)
