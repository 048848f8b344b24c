"""The Census Bureau's projection, by the paper's steps and from its assumptions as a config file."""

from pathlib import Path

from fertcast.files.tables import RESULT_DIGITS, read_table, write_table
from fertcast.forecasting.settings import Settings
from fertcast.papers.thompson1989.census import census_settings, census_variant, configured_forecasts
from fertcast.papers.thompson1989.curves import curves_of
from fertcast.rates.history import only_surface


def main(rates: Path, curves: Path, configured: Path, variant: Path, settings: Settings) -> None:
    surface, assumed = only_surface(read_table(rates)), census_settings(settings)
    write_table(configured_forecasts(surface, assumed), configured, RESULT_DIGITS)
    write_table(census_variant(surface, curves_of(read_table(curves)), assumed), variant, RESULT_DIGITS)
