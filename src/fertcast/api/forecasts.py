"""Forecasts from Python, and the sample paths behind them."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from fertcast.api.notes import with_notes
from fertcast.config.settings import MOST_PATH_ROWS_IN_MEMORY, call_settings, excess_of_paths
from fertcast.errors import InputError
from fertcast.forecasting.assumptions.by_population import check_populations
from fertcast.forecasting.fitting import fit_populations
from fertcast.forecasting.output.path_tables import joined_paths, path_rows
from fertcast.forecasting.people.counts import Counts, Source, What, population_counts
from fertcast.forecasting.pipeline import every_future, forecast_populations
from fertcast.forecasting.regions.totals import likely_total, total_suggested
from fertcast.forecasting.settings import Settings
from fertcast.models.registry import check_model_name
from fertcast.notes import Kind, Note, as_note, in_order, why_nothing_was_forecast
from fertcast.rates.checks import checked_rates
from fertcast.rates.history import histories
from fertcast.rates.observed import observed_rates

COUNTS: tuple[What, ...] = ("women", "females")


def settings_of(options: dict[str, Any], place: str) -> Settings:
    """`women` and `females` may be data frames, which the schema does not know."""
    return call_settings(options | {key: "given" for key in COUNTS if options.get(key) is not None}, place)


def counts_of(options: dict[str, Any], populations: Sequence[str], settings: Settings) -> tuple[Counts, list[Note]]:
    """The `women` or `females` among a call's options."""
    for key in COUNTS:
        if options.get(key) is not None:
            table, said = population_counts(options[key], key, populations, settings.total)
            return Counts.of(table, settings), [as_note(sentence, Kind.READING) for sentence in said]
    return Counts(), []


def _prepared(
    rates: pd.DataFrame, model: str, options: dict[str, Any], place: str
) -> tuple[pd.DataFrame, list[str], Settings, list[Note]]:
    """The checked rates without projected years, their populations, the settings, and notes."""
    check_model_name(model)
    if "models" in options:
        raise InputError(f"{place} takes one model at a time: use `model`, not `models`.")
    settings = settings_of(options, place)
    rates, said = observed_rates(checked_rates(rates), settings.origin)
    populations = sorted(rates["population"].unique())
    check_populations(settings, populations)
    notes = [as_note(sentence, Kind.READING) for sentence in said]
    if settings.total is None and len(populations) > 2:
        notes += total_suggested(likely_total(rates))
    return rates, populations, settings, notes


def forecast(
    rates: pd.DataFrame,
    model: str = "pooled",
    origin: int | None = None,
    horizon: int = 15,
    levels: Sequence[float] = (80, 95),
    *,
    women: Source | None = None,
    **options: Any,
) -> pd.DataFrame:
    """Forecast every population in `rates`, as the rows of forecasts.csv.

    `options` are the forecasting keys of config.yaml, such as `until`, `total`, `females` or `ultimate`. A
    population that cannot be forecast is left out with a `DataWarning`; if none can, `InputError` says why.
    """
    if options.get("save_paths"):
        raise InputError("forecast() writes no files: call sample_paths() with the same arguments for the paths.")
    options |= {"origin": origin, "horizon": horizon, "levels": levels, "women": women}
    rates, populations, settings, notes = _prepared(rates, model, options, "forecast()")
    counts, read = counts_of(options, populations, settings)
    table, found = forecast_populations(rates, [model], settings, counts)
    if table.empty:
        raise InputError(f"With {model}, {why_nothing_was_forecast(found)}")
    return with_notes(table, notes + read + found)


def sample_paths(
    rates: pd.DataFrame, model: str = "pooled", origin: int | None = None, horizon: int = 15, **options: Any
) -> pd.DataFrame:
    """The paths behind the intervals that `forecast` gives with the same arguments.

    The columns are `population, model, origin, path, year, age, rate`, and `women` if there are any. Paths of one
    number belong together in all populations. `save_paths=200` gives the first 200 only. More than 50 million
    rows are refused.
    """
    options |= {"origin": origin, "horizon": horizon}
    rates, populations, settings, notes = _prepared(rates, model, options, "sample_paths()")
    count, ages = settings.save_paths or settings.paths, int(rates["age"].max() - rates["age"].min()) + 1
    last_year = settings.origin or int(rates.groupby("population", observed=True)["year"].max().median())
    years = settings.until - last_year if settings.until else settings.horizon
    forecasts = len(populations) * settings.ultimate.variants
    if excess := excess_of_paths(forecasts, count, years, ages, MOST_PATH_ROWS_IN_MEMORY):
        raise InputError(excess)
    counts, read = counts_of(options, populations, settings)
    fitted, found = fit_populations(histories(rates), [model], settings)
    parts = [path_rows(own, count, counts.what is not None) for own in every_future(fitted, settings, counts, found)]
    if not parts:
        raise InputError(f"With {model}, {why_nothing_was_forecast(found)}")
    return with_notes(joined_paths(parts), notes + read + in_order(found))
