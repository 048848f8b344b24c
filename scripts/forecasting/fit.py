"""Fit every model to a batch of populations, or to their total."""

from pathlib import Path

from fertcast.config.settings import chosen_models
from fertcast.files.batches import read_batch
from fertcast.forecasting.fitting import fit_populations
from fertcast.forecasting.output.storage import write_fits, write_notes
from fertcast.forecasting.regions.totals import check_named, total_suggested
from fertcast.forecasting.settings import Settings
from fertcast.rates.history import histories
from fertcast.rates.observed import observed_rates


def main(rates: Path, fits: Path, notes: Path, number: int, settings: Settings, plan: Path | None = None) -> None:
    batch = read_batch(rates, plan, number, settings.total)
    if settings.total:
        check_named("total", settings.total, batch.all_populations)
    models, own = chosen_models(settings.models, len(batch.all_populations)), batch.populations
    observed = histories(observed_rates(batch.with_total, settings.origin)[0])
    fitted, remarks = fit_populations(observed, models, settings, report_total=settings.total in own)
    if not settings.total and batch.likely_total in own:
        remarks += total_suggested(batch.likely_total)
    write_fits(fitted, fits)
    write_notes(remarks, notes)
