"""The observed births and people, as the table observed.csv."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from fertcast.arrays import Floats
from fertcast.forecasting.people.counts import Counts
from fertcast.rates.history import MINOR_SHARE, History

COLUMNS = {"population": "str", "year": "int64", "measure": "str", "point": "float64"}


def _sum_over_ages(cells: Floats, history: History) -> Floats:
    """A year is NaN unless its `cells` are known at the ages of nearly all births."""
    peaks = np.nan_to_num(history.rates).max(axis=0)
    is_whole = np.isnan(cells) @ peaks <= MINOR_SHARE * peaks.sum()
    return np.where(is_whole, np.nansum(cells, axis=1), np.nan)


def observed_tfr(history: History) -> Floats:
    return _sum_over_ages(history.rates, history)


def observed_births(history: History, counts: Counts) -> Floats:
    """Births by year: those of the rates' own file if it has them, and else the counted women times the rates."""
    women = counts.observed_women(history.population, history.years, history.ages)
    if history.women is not None:
        women = np.where(np.isnan(history.women), women, history.women)
    return _sum_over_ages(history.rates * women, history)


def observed_table(histories: Iterable[History], counts: Counts) -> pd.DataFrame:
    rows = []
    for history in histories:
        measures = {"births": observed_births(history, counts)}
        if counts.what == "people":
            measures |= counts.spans.measures(counts.observed_by_span(history.population, history.years))
        for measure, values in measures.items():
            known = np.isfinite(values)
            rows += [
                (history.population, *row, measure) for row in zip(history.years[known], values[known], strict=True)
            ]
    return pd.DataFrame(rows, columns=["population", "year", "point", "measure"])[list(COLUMNS)].astype(COLUMNS)
