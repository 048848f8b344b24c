"""The three public functions. They call the same stages as the workflow's rules."""

import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from fertcast.config.settings import call_settings, chosen_models
from fertcast.errors import DataWarning, InputError
from fertcast.evaluation.backtest import backtest_populations
from fertcast.evaluation.scores import with_totals
from fertcast.forecasting.assumptions import check_populations
from fertcast.forecasting.populations import Note, forecast_populations, refusal
from fertcast.models.registry import MODELS, check_model_name
from fertcast.rates.checks import checked_rates
from fertcast.reading.reader import read_file
from fertcast.reading.women import check_women_cover, checked_women, read_women
from fertcast.reading.wording import Caution

MOST_WARNINGS = 10
BACKTEST_OPTIONS = ("paths", "seed", "intervention_years", "tfr_floor", "outlier_threshold", *MODELS)


def _with_notes(table: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    more = [f"… and {len(notes) - MOST_WARNINGS} more in .attrs['notes']."] if len(notes) > MOST_WARNINGS else []
    if notes:
        warnings.warn("\n".join(notes[:MOST_WARNINGS] + more), DataWarning, stacklevel=3)
    table.attrs["notes"] = notes
    return table


def _sentences(notes: Sequence[Note]) -> list[str]:
    return [f"{population}{f', {model}' if model else ''}: {message}" for population, model, message in notes]


def read_rates(
    path: str | Path,
    sheet: str | int | None = None,
    where: Mapping[str, Any] | None = None,
    per: float | None = None,
    *,
    exposure: str | Path | None = None,
) -> pd.DataFrame:
    """Read a file as its office hands it out: `population, year, age, rate`, in births per woman.

    `sheet` picks a workbook's sheet or an archive's member, `where` maps a column to the value to keep,
    `per` states the unit, and `exposure` is the file of women when `path` holds births alone. What was
    left out or assumed is listed in `.attrs["notes"]`; unreadable cells and guesses also raise a `DataWarning`.
    """
    reading = read_file(path, sheet=sheet, where=where, per=per, exposure=exposure)
    if cautions := [f"{path}: {note}" for note in reading.notes if isinstance(note, Caution)]:
        warnings.warn("\n".join(cautions), DataWarning, stacklevel=2)
    reading.rates.attrs["notes"] = list(map(str, reading.notes))
    return reading.rates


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
    return _with_notes(table, _sentences(notes))


def backtest(
    rates: pd.DataFrame,
    models: Sequence[str] | None = None,
    origins: Sequence[int] | None = None,
    horizon: int = 15,
    *,
    levels: Sequence[float] = (80, 95),
    min_years: int = 0,
    **options: Any,
) -> pd.DataFrame:
    """Forecast from past `origins` and score against what followed, as the rows of scores.csv.

    The defaults are those of config.yaml. An origin counts only with `min_years` years of data up to it.
    `options` are the config keys that estimates and paths depend on.
    """
    given = {"models": "auto" if models is None else models, "horizon": horizon, "levels": levels}
    settings = call_settings({**options, **given, "backtest": {"origins": origins}}, "backtest()")
    unused = sorted(set(options) - set(BACKTEST_OPTIONS))
    if unused:
        raise InputError(f"backtest() does not take `{unused[0]}`. It takes {', '.join(BACKTEST_OPTIONS)}.")
    rates = checked_rates(rates)
    chosen = chosen_models(settings["models"], rates["population"].nunique())
    scores, notes = backtest_populations(rates, chosen, settings["backtest"]["origins"], settings, min_years)
    if scores.empty:
        reasons = _sentences(notes)[:MOST_WARNINGS] or ["`origins` is empty."]
        raise InputError("\n".join(["Nothing could be backtested.", *reasons]))
    return _with_notes(with_totals(scores), _sentences(notes))
