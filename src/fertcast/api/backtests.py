"""Backtests from Python."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from fertcast.api.forecasts import counts_of, settings_of
from fertcast.api.notes import MOST_WARNINGS, with_notes
from fertcast.config.settings import chosen_models
from fertcast.errors import InputError
from fertcast.evaluation.backtest import backtest_populations, backtest_settings
from fertcast.evaluation.scores import with_totals
from fertcast.forecasting.assumptions.by_population import check_populations
from fertcast.models.registry import MODELS
from fertcast.notes import Kind, as_note
from fertcast.rates.checks import checked_rates
from fertcast.rates.observed import observed_rates

BACKTEST_OPTIONS = (
    "total",
    "females",
    "females_date",
    "first_year",
    "until",
    "paths",
    "seed",
    "intervention_years",
    "tfr_floor",
    "outlier_threshold",
    *MODELS,
)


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
    `options` are the config keys that estimates and paths depend on, such as `total`. With `females`, births
    and women are scored too. `until` is the last year scored, in place of `horizon`. Projected years are not used.
    """
    given = {"models": "auto" if models is None else models, "horizon": horizon, "levels": levels}
    settings = settings_of({**options, **given, "backtest": {"origins": origins, "horizon": horizon}}, "backtest()")
    unused = sorted(set(options) - set(BACKTEST_OPTIONS))
    if unused:
        raise InputError(f"backtest() does not take `{unused[0]}`. It takes {', '.join(BACKTEST_OPTIONS)}.")
    rates, projected = observed_rates(checked_rates(rates))
    populations = sorted(rates["population"].unique())
    check_populations(settings, populations)
    counts, read = counts_of(options, populations, settings)
    settings, fewer = backtest_settings(settings, len(populations))
    chosen = chosen_models(settings.models, len(populations))
    rows, notes = backtest_populations(
        rates, chosen, settings.backtest.origins, settings, min_years, counts, settings.until
    )
    if rows.empty:
        reasons = list(map(str, notes[:MOST_WARNINGS])) or ["`origins` is empty."]
        raise InputError("\n".join(["Nothing could be backtested.", *reasons]))
    return with_notes(
        with_totals(rows), [*(as_note(sentence, Kind.DATA) for sentence in projected), *read, *fewer, *notes]
    )
