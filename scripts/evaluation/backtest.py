"""Backtest every model on a batch of populations."""

from pathlib import Path

from fertcast.config.settings import chosen_models
from fertcast.errors import InputError
from fertcast.evaluation.backtest import backtest_populations, backtest_settings
from fertcast.files.batches import read_batch
from fertcast.forecasting.output.storage import stored_counts, write_notes
from fertcast.forecasting.settings import Settings
from fertcast.notes import Kind, Note
from fertcast.rates.observed import observed_rates


def main(
    rates: Path,
    scores: Path,
    notes: Path,
    number: int,
    settings: Settings,
    plan: Path | None = None,
    counts: Path | None = None,
) -> None:
    batch = read_batch(rates, plan, number, settings.total)
    models, own = chosen_models(settings.models, len(batch.all_populations)), batch.populations
    settings, fewer = backtest_settings(settings, len(batch.all_populations))
    try:
        observed = observed_rates(batch.with_total)[0]
    except InputError:
        # A forecast may start from a projected year, if `origin` asks for it.
        observed = batch.rates.iloc[:0]
    females = stored_counts(counts, own, settings)
    rows, remarks = backtest_populations(observed, models, settings.backtest.origins, settings, counts=females)
    unobserved = sorted(set(own) - set(observed["population"].unique()))
    remarks += [
        Note.info(Kind.BACKTEST, "There is no backtest: all its years are projected.", name) for name in unobserved
    ]
    rows[rows["population"].isin(own)].to_parquet(scores, index=False)
    write_notes([note for note in fewer + remarks if note.population in own], notes)
