"""Forecasts of many populations with many models, as the table forecasts.csv."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from fertcast.errors import InputError
from fertcast.forecasting.adjustments import adjust
from fertcast.forecasting.assumptions import Assumptions
from fertcast.forecasting.measures import Measure, limit_names, summarise
from fertcast.forecasting.model_paths import Estimation, Sampling, fit_model, project_model
from fertcast.models.interface import Fit, Projection
from fertcast.rates.history import histories
from fertcast.rates.surface import Surface
from fertcast.reading.women import future_women

# Population, model ("" for a note on the data) and message.
Note = tuple[str, str, str]
Fits = dict[str, dict[str, Fit]]
Settings = Mapping[str, Any]

REFUSED = "No forecast: "
LONGEST_RUN = 200


class ForecastTable:
    """Collects measures and builds the DataFrame once, which is much quicker than joining small ones."""

    def __init__(self, levels: Sequence[float]) -> None:
        self._columns = ["point", *limit_names(levels)]
        self._labels: list[tuple[str, str, int, str]] = []
        self._blocks: list[np.ndarray] = []

    def add(self, surface: Surface, model: str, measures: Mapping[str, Measure]) -> None:
        for name, measure in measures.items():
            ages = surface.ages if name == "rate" else np.array([np.nan])
            keys = np.repeat(measure.years, len(ages)), np.tile(ages, len(measure.years))
            limits = measure.limits.reshape(len(measure.limits), measure.point.size)
            self._blocks.append(np.vstack([*keys, measure.point.ravel(), limits]))
            self._labels.append((surface.population, model, surface.origin, name))

    def to_frame(self) -> pd.DataFrame:
        year, age, *values = np.hstack(self._blocks or [np.empty((2 + len(self._columns), 0))])
        block = np.repeat(np.arange(len(self._blocks)), [block.shape[1] for block in self._blocks])
        population, model, origin, measure = (
            pd.array([label[place] for label in self._labels], dtype=kind).take(block)
            for place, kind in enumerate(("str", "str", "int64", "str"))
        )
        return pd.DataFrame(
            {
                "population": population,
                "model": model,
                "origin": origin,
                "year": year.astype(int),
                "measure": measure,
                "age": pd.arrays.IntegerArray(np.nan_to_num(age).astype(int), np.isnan(age)),
                **dict(zip(self._columns, values, strict=True)),
            }
        )


def _surfaces(rates: pd.DataFrame, origin: int | None) -> tuple[list[Surface], list[Note]]:
    surfaces, notes = [], []
    for history in histories(rates):
        try:
            surface, remarks = history.surface(origin)
            surfaces.append(surface)
        except InputError as error:
            remarks = [f"{REFUSED}{error}."]
        notes += [(history.population, "", remark) for remark in remarks]
    return surfaces, notes


def fit_populations(rates: pd.DataFrame, models: Sequence[str], settings: Settings) -> tuple[Fits, list[Note]]:
    """Fit each model to each population. One that cannot be fitted gets a note and stops nothing."""
    estimation = Estimation.from_config(settings)
    surfaces, notes = _surfaces(rates, settings["origin"])
    fits: Fits = {}
    for surface in surfaces:
        for model in models:
            try:
                fit = fits.setdefault(surface.population, {})[model] = fit_model(surface, model, estimation)
                remarks = fit.notes
            except InputError as error:
                remarks = (f"{REFUSED}{error}.",)
            notes += [(surface.population, model, remark) for remark in remarks]
    return fits, notes


def _first_years(projection: Projection, horizon: int) -> Projection:
    if len(projection.point) == horizon:
        return projection
    return Projection(projection.point[:horizon], projection.paths[:horizon], projection.notes)


def project_populations(
    rates: pd.DataFrame, fits: Fits, settings: Settings, women: pd.DataFrame | None = None
) -> tuple[pd.DataFrame, list[Note]]:
    """The rows of forecasts.csv from stored fits, with the office's assumptions applied."""
    estimation, horizon, levels = Estimation.from_config(settings), settings["horizon"], settings["levels"]
    table, notes = ForecastTable(levels), []
    for surface in _surfaces(rates, settings["origin"])[0]:
        name = surface.population
        assumptions = Assumptions.from_config(settings, name)
        years = max(horizon, assumptions.years_needed(surface.origin))
        if years > LONGEST_RUN:
            notes.append((name, "", f"{REFUSED}a preliminary figure lies {years} years ahead; check its year."))
            continue
        sampling, exposed = Sampling(years, settings["paths"], settings["seed"]), None
        if women is not None:
            exposed, remarks = future_women(women, surface, years)
            notes += [(name, "", remark) for remark in remarks]
        for model, fit in fits.get(name, {}).items():
            try:
                projection = project_model(surface, model, fit, estimation, sampling)
                variants = adjust(surface, projection, assumptions, exposed)
            except InputError as error:
                notes.append((name, model, f"{REFUSED}{error}."))
                continue
            notes += [(name, model, remark) for remark in variants[""].notes]
            for suffix, variant in variants.items():
                shown = None if exposed is None else exposed[:horizon]
                table.add(surface, model + suffix, summarise(surface, _first_years(variant, horizon), levels, shown))
    return table.to_frame(), notes


def forecast_populations(
    rates: pd.DataFrame, models: Sequence[str], settings: Settings, women: pd.DataFrame | None = None
) -> tuple[pd.DataFrame, list[Note]]:
    fits, fit_notes = fit_populations(rates, models, settings)
    table, notes = project_populations(rates, fits, settings, women)
    return table, fit_notes + notes


def refusal(notes: Sequence[Note], most: int = 5) -> str:
    """Why nothing could be forecast."""
    reasons = [
        f"  {population}: {message.removeprefix(REFUSED)}"
        for population, _, message in notes
        if message.startswith(REFUSED)
    ]
    reasons = list(dict.fromkeys(reasons))
    more = [f"  … and {len(reasons) - most} more."] if len(reasons) > most else []
    return "\n".join(["nothing could be forecast.", *reasons[:most], *more])
