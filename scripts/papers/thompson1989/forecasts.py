"""The forecasts from the last year, and from four years before it."""

from pathlib import Path

from fertcast.files.tables import RESULT_DIGITS, read_json, read_table, write_table
from fertcast.forecasting.settings import Settings
from fertcast.papers.thompson1989.estimation import stored_vars
from fertcast.papers.thompson1989.forecasts import parameter_forecasts, rate_forecasts
from fertcast.rates.history import only_surface


def main(
    rates: Path,
    curves: Path,
    adjusted: Path,
    var: Path,
    bias: Path,
    parameters: Path,
    forecasts: Path,
    settings: Settings,
) -> None:
    surface, logs, fits = only_surface(read_table(rates)), read_table(adjusted), stored_vars(read_json(var))
    last_year = surface.origin + settings.years_after(surface.origin)
    write_table(parameter_forecasts(logs, fits, last_year), parameters, RESULT_DIGITS)
    by_age = rate_forecasts(surface, read_table(curves), logs, fits, read_table(bias), settings, last_year)
    write_table(by_age, forecasts, RESULT_DIGITS)
