"""Find, over all batches, what the news does to the paths, and the factors that make the regions add up."""

from pathlib import Path

from fertcast.forecasting.news.gathering import gather_news
from fertcast.forecasting.output.storage import StoredDataset, store, stored_fits, write_notes
from fertcast.forecasting.pipeline import reconcile
from fertcast.forecasting.settings import Settings


def main(fits: list[Path], reconciled: Path, notes: Path, settings: Settings, **files: Path) -> None:
    stored, fitted = StoredDataset(**files), stored_fits(fits)
    settings = stored.checked(settings)
    dataset = stored.load(stored.layout.populations, settings, settings.origin)
    news = gather_news(fitted, dataset, settings)
    store(reconcile(fitted, dataset, settings, news), reconciled)
    write_notes(news.notes, notes)
