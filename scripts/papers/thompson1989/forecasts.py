"""The paper's forecasts from 1980 and 1984, and the Census Bureau's variant."""

from pathlib import Path

from fertcast.files.tables import RESULT_DIGITS, read_json, read_table, write_table
from fertcast.forecasting.settings import Settings
from fertcast.papers.thompson1989.estimation import stored_vars
from fertcast.papers.thompson1989.forecasts import census_forecasts, parameter_forecasts, rate_forecasts
from fertcast.rates.history import only_surface


def main(
    rates: Path,
    curves: Path,
    adjusted: Path,
    var: Path,
    bias: Path,
    parameters: Path,
    forecasts: Path,
    census: Path,
    settings: Settings,
) -> None:
    surface, logs, fits = only_surface(read_table(rates)), read_table(adjusted), stored_vars(read_json(var))
    write_table(parameter_forecasts(logs, fits), parameters, RESULT_DIGITS)
    by_age = rate_forecasts(surface, read_table(curves), logs, fits, read_table(bias), settings)
    write_table(by_age, forecasts, RESULT_DIGITS)
    write_table(census_forecasts(surface, settings), census, RESULT_DIGITS)
