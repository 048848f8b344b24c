"""Forecasts of many populations with many models, as the table forecasts.csv."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from fertcast.errors import InputError
from fertcast.forecasting.adjustments import adjust
from fertcast.forecasting.assumptions import Assumptions
from fertcast.forecasting.measures import Measure, limit_names, summarise
from fertcast.forecasting.model_paths import fit_model, project_model
from fertcast.forecasting.notes import Note
from fertcast.forecasting.settings import Settings
from fertcast.models.interface import Fit, Projection
from fertcast.rates.history import histories
from fertcast.rates.surface import Surface
from fertcast.reading.women import future_women

Fits = dict[str, dict[str, Fit]]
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


def usable_surfaces(rates: pd.DataFrame, origin: int | None) -> tuple[list[Surface], list[Note]]:
    """Each population's unbroken years up to the origin, and what was filled, left out or refused."""
    surfaces, notes = [], []
    for history in histories(rates):
        try:
            surface, remarks = history.surface(origin)
        except InputError as error:
            notes.append(Note.refused(history.population, "", error))
        else:
            surfaces.append(surface)
            notes += [Note(history.population, "", remark) for remark in remarks]
    return surfaces, notes


def fit_populations(surfaces: Sequence[Surface], models: Sequence[str], settings: Settings) -> tuple[Fits, list[Note]]:
    """Fit each model to each population. One that cannot be fitted gets a note and stops nothing."""
    fits: Fits = {}
    notes = []
    for surface in surfaces:
        for model in models:
            try:
                fit = fit_model(surface, model, settings.estimation)
            except InputError as error:
                notes.append(Note.refused(surface.population, model, error))
            else:
                fits.setdefault(surface.population, {})[model] = fit
                notes += [Note(surface.population, model, remark) for remark in fit.notes]
    return fits, notes


def _first_years(projection: Projection, horizon: int) -> Projection:
    if len(projection.point) == horizon:
        return projection
    return Projection(projection.point[:horizon], projection.paths[:horizon], projection.notes)


def project_populations(
    surfaces: Sequence[Surface], fits: Fits, settings: Settings, women: pd.DataFrame | None = None
) -> tuple[pd.DataFrame, list[Note]]:
    """The rows of forecasts.csv from stored fits, with the office's assumptions applied."""
    estimation, horizon, levels = settings.estimation, settings.horizon, settings.levels
    table, notes = ForecastTable(levels), []
    for surface in surfaces:
        name = surface.population
        assumptions = Assumptions.of(settings, name)
        years = max(horizon, assumptions.years_needed(surface.origin))
        if years > LONGEST_RUN:
            notes.append(Note.refused(name, "", f"a preliminary figure lies {years} years ahead; check its year"))
            continue
        sampling, exposed = settings.sampling(years), None
        if women is not None:
            exposed, remarks = future_women(women, surface, years)
            notes += [Note(name, "", remark) for remark in remarks]
        for model, fit in fits.get(name, {}).items():
            try:
                projection = project_model(surface, model, fit, estimation, sampling)
                variants = adjust(surface, projection, assumptions, exposed)
            except InputError as error:
                notes.append(Note.refused(name, model, error))
                continue
            notes += [Note(name, model, remark) for remark in variants[""].notes]
            for suffix, variant in variants.items():
                shown = None if exposed is None else exposed[:horizon]
                table.add(surface, model + suffix, summarise(surface, _first_years(variant, horizon), levels, shown))
    return table.to_frame(), notes


def forecast_populations(
    rates: pd.DataFrame, models: Sequence[str], settings: Settings, women: pd.DataFrame | None = None
) -> tuple[pd.DataFrame, list[Note]]:
    surfaces, data_notes = usable_surfaces(rates, settings.origin)
    fits, fit_notes = fit_populations(surfaces, models, settings)
    table, notes = project_populations(surfaces, fits, settings, women)
    return table, data_notes + fit_notes + notes
