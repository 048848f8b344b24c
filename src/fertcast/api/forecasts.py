"""Forecasts from Python."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from fertcast.api.notes import with_notes
from fertcast.config.settings import call_settings
from fertcast.errors import InputError
from fertcast.forecasting.assumptions import check_populations
from fertcast.forecasting.notes import refusal
from fertcast.forecasting.populations import forecast_populations
from fertcast.models.registry import check_model_name
from fertcast.rates.checks import checked_rates
from fertcast.reading.women import check_women_cover, checked_women, read_women


def forecast(
    rates: pd.DataFrame,
    model: str = "pooled",
    origin: int | None = None,
    horizon: int = 15,
    levels: Sequence[float] = (80, 95),
    *,
    women: pd.DataFrame | str | Path | None = None,
    **options: Any,
) -> pd.DataFrame:
    """Forecast every population in `rates`, as the rows of forecasts.csv.

    `options` are the forecasting keys of config.yaml, such as `seed`, `tfr_floor` or `ultimate`. A
    population that cannot be forecast is left out with a `DataWarning`; if none can, `InputError` says why.
    """
    check_model_name(model)
    if "models" in options:
        raise InputError("forecast() takes one model at a time: use `model`, not `models`.")
    if women is not None:
        women = read_women(women) if isinstance(women, str | Path) else checked_women(women)
        options["women"] = "given"
    settings = call_settings({"origin": origin, "horizon": horizon, "levels": levels, **options}, "forecast()")
    rates = checked_rates(rates)
    populations = sorted(rates["population"].unique())
    check_populations(settings, populations)
    check_women_cover(women, populations)
    table, notes = forecast_populations(rates, [model], settings, women)
    if table.empty:
        raise InputError(f"With {model}, {refusal(notes)}")
    return with_notes(table, notes)
