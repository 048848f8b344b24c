"""Forecasts from past origins, scored for each population against what was observed later."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from fertcast.arrays import Floats
from fertcast.errors import InputError
from fertcast.evaluation.outcomes import MEASURES, POINT_SUMS, Outcome, observed_outcomes, score_sums
from fertcast.evaluation.scores import REFERENCE, arranged
from fertcast.forecasting.model_paths import fit_model, project_model
from fertcast.forecasting.notes import Note
from fertcast.forecasting.settings import Settings
from fertcast.models.registry import check_model_name
from fertcast.rates.history import History, histories
from fertcast.rates.surface import Surface

ORIGIN_STEP = 5
DEFAULT_ORIGINS = 5


def default_origins(history: History) -> list[int]:
    """The five latest years that end in 0 or 5, from the population's first year to before its last."""
    earlier = history.years[:-1]
    return earlier[earlier % ORIGIN_STEP == 0][-DEFAULT_ORIGINS:].tolist()


def _split_at(history: History, origin: int, horizon: int, min_years: int) -> tuple[Surface, dict[str, Outcome]]:
    """What was known at the origin, and what followed within the horizon."""
    if not history.years[0] <= origin < history.years[-1]:
        raise InputError(
            f"the rates cover {history.years[0]}-{history.years[-1]}, and a backtest needs some up to the "
            "origin and some after it; choose other origins"
        )
    surface = history.surface(origin)[0]
    if len(surface.years) < min_years:
        raise InputError(f"there are {len(surface.years)} years up to {origin}, and min_years is {min_years}")
    outcomes = observed_outcomes(history, surface, min(horizon, int(history.years[-1]) - origin))
    if np.isnan(outcomes["rate"].values).all():
        raise InputError(f"no rate was observed in the {horizon} years after {origin}; choose other origins")
    return surface, outcomes


def _population_sums(
    history: History,
    models: Sequence[str],
    origins: Sequence[int],
    settings: Settings,
    min_years: int,
) -> tuple[Floats, dict[str, dict[int, str]]]:
    """Sums as [model, origin, (own, freeze's), measure, horizon, sum], and why origins were skipped."""
    estimation, levels = settings.estimation, settings.levels
    sampling = settings.sampling(settings.backtest.horizon)

    def scored(model: str, surface: Surface, outcomes: dict[str, Outcome]) -> Floats:
        # Years that cannot be scored are not projected, which leaves the earlier ones as they are.
        needed = replace(sampling, horizon=len(outcomes["rate"].horizons))
        projection = project_model(surface, model, fit_model(surface, model, estimation), estimation, needed)
        return score_sums(surface, projection, outcomes, levels)

    longest = min(sampling.horizon, len(history.years))
    sums = np.zeros((len(models), len(origins), 2, len(MEASURES), longest, len(POINT_SUMS) + 2 * len(levels)))
    skipped: dict[str, dict[int, str]] = {model: {} for model in models}
    for column, origin in enumerate(origins):
        try:
            surface, outcomes = _split_at(history, origin, sampling.horizon, min_years)
            reference = scored(REFERENCE, surface, outcomes)
        except InputError as error:
            for model in models:
                skipped[model][origin] = str(error)
            continue
        for row, model in enumerate(models):
            try:
                own = reference if model == REFERENCE else scored(model, surface, outcomes)
            except InputError as error:
                skipped[model][origin] = str(error)
            else:
                sums[row, column, :, :, : own.shape[1]] = own, reference
    return sums, skipped


def _skip_note(reasons: dict[int, str]) -> str:
    """One sentence for all skipped origins. The latest one's reason is the nearest to being cured."""
    latest = max(reasons)
    if len(reasons) == 1:
        return f"The backtest skips the origin {latest}: {reasons[latest]}."
    return f"The backtest skips the origins {', '.join(map(str, reasons))}. At {latest}, {reasons[latest]}."


def _rows(population: str, models: Sequence[str], sums: Floats, levels: Sequence[float]) -> dict[str, Any]:
    """The columns of scores.csv for one population, but for the ratios."""
    # Position 0 along the horizons is their total.
    sums = np.concatenate([sums.sum(axis=4, keepdims=True), sums], axis=4)
    forecasts = (sums[:, :, 0, :, :, 0] > 0).sum(axis=1)
    model, measure, horizon = np.nonzero(forecasts)
    own, reference = sums.sum(axis=1)[model, :, measure, horizon].transpose(1, 2, 0)
    n = own[0]
    columns = {
        "population": np.full(len(n), population, dtype=object),
        "model": np.array(models, dtype=object)[model],
        "measure": np.array(MEASURES, dtype=object)[measure],
        "horizon": np.where(horizon, horizon, np.nan),
        "forecasts": forecasts[model, measure, horizon],
        "n": n,
    }
    for suffix, totals in (("", own), (f"_{REFERENCE}", reference)):
        _, bias, mae, squared, *intervals = totals / n
        columns |= {f"bias{suffix}": bias, f"mae{suffix}": mae, f"rmse{suffix}": np.sqrt(squared)}
        for index, level in enumerate(levels):
            columns[f"coverage{level:g}{suffix}"] = 100 * intervals[index]
            columns[f"interval_score{level:g}{suffix}"] = intervals[len(levels) + index]
    return columns


def backtest_populations(
    rates: pd.DataFrame,
    models: Sequence[str],
    origins: Sequence[int] | None,
    settings: Settings,
    min_years: int = 0,
) -> tuple[pd.DataFrame, list[Note]]:
    """Each population's rows of scores.csv, and notes on what was skipped.

    `origins` None stands for `default_origins`. An origin counts only with `min_years` consecutive
    years of data up to and including it, besides the years that the model needs.
    """
    models = list(dict.fromkeys(models))
    for model in models:
        check_model_name(model)
    levels = settings.levels
    no_sums = np.zeros((len(models), 0, 2, len(MEASURES), 0, len(POINT_SUMS) + 2 * len(levels)))
    # An empty part gives the table its columns when nothing can be scored.
    parts, notes = [_rows("", models, no_sums, levels)], []
    for history in histories(rates):
        chosen = default_origins(history) if origins is None else sorted(set(origins))
        if origins is None and not chosen:
            message = "There is no backtest: no year before the last one ends in 0 or 5; add earlier years."
            notes += [Note(history.population, model, message) for model in models]
        sums, skipped = _population_sums(history, models, chosen, settings, min_years)
        parts.append(_rows(history.population, models, sums, levels))
        notes += [Note(history.population, model, _skip_note(why)) for model, why in skipped.items() if why]
    table = pd.DataFrame({column: np.concatenate([part[column] for part in parts]) for column in parts[0]})
    return arranged(table), notes
