"""Write the births by month that were read, and what the news did to the point forecast."""

from pathlib import Path

from fertcast.files.tables import RESULT_DIGITS, write_table
from fertcast.forecasting.output.news_tables import effect_of_news, months_used
from fertcast.forecasting.output.storage import StoredDataset, stored_fits
from fertcast.forecasting.settings import Settings


def main(fits: list[Path], months_read: Path, effect: Path, settings: Settings, **files: Path) -> None:
    stored, fitted = StoredDataset(**files), stored_fits(fits)
    settings = stored.checked(settings)
    dataset = stored.load(stored.layout.populations, settings, settings.origin)
    write_table(months_used(fitted, dataset, settings), months_read, RESULT_DIGITS)
    write_table(effect_of_news(fitted, dataset, settings), effect, RESULT_DIGITS)
