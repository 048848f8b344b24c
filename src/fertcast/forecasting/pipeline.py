"""Forecasts of many populations with many models, as the table forecasts.csv."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from fertcast.forecasting.fitting import Fitted, fit_populations
from fertcast.forecasting.futures import Future, population_futures
from fertcast.forecasting.output.measures import Measure, limit_names, summarise, summarise_births
from fertcast.forecasting.output.plausibility import implausible
from fertcast.forecasting.people.counts import Counts
from fertcast.forecasting.regions.reconciling import reconcile
from fertcast.forecasting.regions.scaling import Balance
from fertcast.forecasting.settings import FEWEST_PATHS, Settings
from fertcast.forecasting.variants import Draws
from fertcast.notes import Note, in_order
from fertcast.rates.history import histories
from fertcast.rates.surface import Surface

# From models to their and their variants' balances, where another job has found them.
StoredBalances = Callable[[Sequence[str]], Mapping[str, Balance]]


class ForecastTable:
    """Collects measures and builds the DataFrame once, which is much quicker than joining small ones."""

    def __init__(self, levels: Sequence[float]) -> None:
        self._columns = ["point", *limit_names(levels)]
        self._parts: list[tuple[tuple[str, str, int, str], np.ndarray]] = []

    def add(self, surface: Surface, model: str, measures: Mapping[str, Measure]) -> None:
        for name, measure in measures.items():
            ages = surface.ages if measure.point.ndim == 2 else np.array([np.nan])
            keys = np.repeat(measure.years, len(ages)), np.tile(ages, len(measure.years))
            limits = measure.limits.reshape(len(measure.limits), measure.point.size)
            block = np.vstack([*keys, measure.point.ravel(), limits])
            self._parts.append(((surface.population, model, surface.origin, name), block))

    def to_frame(self) -> pd.DataFrame:
        """In order of population, and otherwise as the measures were added."""
        parts = sorted(self._parts, key=lambda part: part[0][0])
        year, age, *values = np.hstack([block for _, block in parts] or [np.empty((2 + len(self._columns), 0))])
        part = np.repeat(np.arange(len(parts)), [block.shape[1] for _, block in parts])
        population, model, origin, measure = (
            pd.array([label[place] for label, _ in parts], dtype=kind).take(part)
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
            },
            copy=False,
        )


def every_future(
    fitted: Fitted, settings: Settings, counts: Counts, notes: list[Note], stored: StoredBalances | None = None
) -> Iterator[Future]:
    """With the regions reconciled. What there is to say of them is added to `notes`."""
    for draws in Draws.in_groups(fitted, settings, counts, run_on=True):
        balances, said = (stored(draws.models), []) if stored else reconcile(draws)
        notes += said
        for surface in fitted.surfaces:
            for future in population_futures(draws, surface):
                if isinstance(future, Note):
                    notes.append(future)
                    continue
                if surface.population in fitted.departures:
                    future = future.balanced(balances.get(future.model))
                doubts = implausible(surface, future.projection.point)
                notes += [*future.notes, *(doubt.about(surface.population, future.model) for doubt in doubts)]
                yield future


def project_populations(
    fitted: Fitted, settings: Settings, counts: Counts, stored: StoredBalances | None = None
) -> tuple[pd.DataFrame, list[Note]]:
    """The rows of forecasts.csv, and the notes on them."""
    table = ForecastTable(settings.levels)
    notes: list[Note] = []
    for future in every_future(fitted, settings, counts, notes, stored):
        measures = summarise(future.surface, future.projection, settings.levels, future.run_on)
        if future.women:
            measures |= summarise_births(future.surface, future.projection, future.women, settings.levels)
        table.add(future.surface, future.model, measures)
    return table.to_frame(), in_order(notes)


def forecast_populations(
    rates: pd.DataFrame, models: Sequence[str], settings: Settings, counts: Counts | None = None
) -> tuple[pd.DataFrame, list[Note]]:
    """Both stages at once. With a total and births, `rates` must hold all the regions."""
    # Only these assumptions let the paths move the point forecast.
    conditioned = settings.preliminary_tfr or settings.preliminary_births or settings.ultimate.variants > 1
    if not (settings.levels or conditioned):
        settings = replace(settings, paths=FEWEST_PATHS)
    fitted, fit_notes = fit_populations(histories(rates), models, settings)
    table, notes = project_populations(fitted, settings, counts or Counts())
    return table, in_order(fit_notes + notes)
