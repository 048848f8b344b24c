"""A population's observed and forecast series, rounded as the page shows them.

A series is {"first": its first year or age, "point": values, "limits": [lo, hi] for each level in turn}.
Rates are per 1,000 women, and None stands for a missing value.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from fertcast.arrays import Floats
from fertcast.errors import InputError
from fertcast.rates.history import History
from fertcast.rates.surface import age_moments
from fertcast.report.digest.streams import Columns, runs

DECIMALS = {"tfr": 3, "mean_age": 2, "cohort_tfr": 3, "births": 0, "rate": 2}
PER_THOUSAND = 1000
SCHEDULE_HORIZONS = (1, 5, 10, 25, 50)

Json = dict[str, Any]


def rounded(values: Any, decimals: int) -> Any:
    """Nested lists, with None for NaN."""
    values = np.round(np.asarray(values, dtype=float), decimals) + 0.0
    missing = ~np.isfinite(values)
    if missing.any():
        values = np.array(values, dtype=object)
        values[missing] = None
    return values.tolist()


def _trimmed(first: int, values: Floats, decimals: int) -> Json | None:
    known = np.flatnonzero(np.isfinite(values))
    if not len(known):
        return None
    return {"first": int(first + known[0]), "point": rounded(values[known[0] : known[-1] + 1], decimals)}


def observed_series(history: History, origin: int | None) -> Json:
    """The measures of the years and cohorts that have every age.

    The years behind the forecast are taken as the models took them, with short gaps filled; `filled`
    lists the years in which that happened. `schedule` is that of the origin, the last of those years.
    """
    years, ages, rates = history.years, history.ages, history.rates
    found: Json = {"filled": [], "schedule": None, "origin": None}
    try:
        surface = history.surface(origin)[0]
    except InputError:
        pass
    else:
        ages, rates = surface.ages, rates[:, np.isin(ages, surface.ages)]
        used = np.isin(years, surface.years)
        found["filled"] = years[used & np.isnan(rates).any(axis=1)].tolist()
        found["origin"] = surface.origin
        found["schedule"] = _trimmed(ages[0], surface.rates[-1] * PER_THOUSAND, DECIMALS["rate"])
        rates[used] = surface.rates
    tfr, column = rates.sum(axis=1), np.arange(len(ages))
    diagonals = rates[np.arange(len(years) - len(ages) + 1)[:, None] + column, column]
    measures = {
        "tfr": (years[0], tfr),
        "mean_age": (years[0], np.where(tfr > 0, age_moments(rates, ages)[0], np.nan)),
        "cohort_tfr": (years[0] - ages[0], diagonals.sum(axis=1)),
    }
    return found | {name: _trimmed(*values, DECIMALS[name]) for name, values in measures.items()}


def rate_grid(first_year: int, first_age: int, rates: Floats) -> Json:
    values = rounded(rates * PER_THOUSAND, DECIMALS["rate"])
    return {"year": int(first_year), "age": int(first_age), "rates": values}


def _series(first: float, values: Floats, decimals: int) -> Json:
    point, *limits = rounded(values, decimals)
    return {"first": int(first), "point": point, "limits": limits}


def _rate_forecasts(rows: Columns, values: Floats) -> Json:
    """Every year's rates, and the schedules of a few years with their limits."""
    first_year, first_age = int(rows["year"][0]), rows["age"][0]
    grid = values.reshape(len(values), int(rows["year"][-1]) - first_year + 1, -1)
    last = grid.shape[1]
    schedules = {
        str(first_year + ahead - 1): _series(first_age, grid[:, ahead - 1] * PER_THOUSAND, DECIMALS["rate"])
        for ahead in [*(horizon for horizon in SCHEDULE_HORIZONS if horizon < last), last]
    }
    return {"grid": rate_grid(first_year, first_age, grid[0]), "schedules": schedules}


def forecast_series(rows: Columns, levels: Sequence[str], with_rates: bool) -> dict[str, Json]:
    """Each model's series by measure, from one population's rows of forecasts.csv."""
    columns = ["point", *(f"{side}{level}" for level in levels for side in ("lo", "hi"))]
    models: dict[str, Json] = {}
    for model, of_model in runs(rows, "model"):
        found = models[model] = {}
        for measure, part in runs(of_model, "measure"):
            values = np.array([part[column] for column in columns])
            if measure == "rate":
                found |= _rate_forecasts(part, values) if with_rates else {}
            elif measure in DECIMALS:
                # Births are forecast only in the years that have numbers of women.
                place = (part["year"] - part["year"][0]).astype(int)
                spaced = np.full((len(columns), place[-1] + 1), np.nan)
                spaced[:, place] = values
                found[measure] = _series(part["year"][0], spaced, DECIMALS[measure])
    return models


def value_in(series: Json | None, year: int | None) -> float | None:
    if series is None or year is None or not 0 <= year - series["first"] < len(series["point"]):
        return None
    return series["point"][year - series["first"]]


def last_values(series: Json) -> list[float]:
    """The last point, followed by its limits."""
    return [values[-1] for values in (series["point"], *series["limits"])]
