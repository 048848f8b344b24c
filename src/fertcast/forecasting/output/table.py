"""The table forecasts.csv."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from fertcast.forecasting.output.measures import Measure, limit_names
from fertcast.rates.surface import Surface


class ForecastTable:
    """Collects measures and builds the data frame once, which is much quicker than joining many small ones."""

    def __init__(self, levels: Sequence[float]) -> None:
        self._value_columns = ["point", *limit_names(levels)]
        # The population, model, origin and measure of each block, and its numbers as [column, row].
        self._blocks: list[tuple[tuple[str, str, int, str], np.ndarray]] = []

    def add(self, surface: Surface, model: str, measures: Mapping[str, Measure]) -> None:
        for name, measure in measures.items():
            ages = surface.ages if measure.point.ndim == 2 else np.array([np.nan])
            years_and_ages = np.repeat(measure.years, len(ages)), np.tile(ages, len(measure.years))
            limits = measure.limits.reshape(len(measure.limits), measure.point.size)
            numbers = np.vstack([*years_and_ages, measure.point.ravel(), limits])
            self._blocks.append(((surface.population, model, surface.origin, name), numbers))

    def to_frame(self) -> pd.DataFrame:
        """The rows in order of population, and otherwise in the order in which they were added."""
        blocks = sorted(self._blocks, key=lambda block: block[0][0])
        no_rows = np.empty((2 + len(self._value_columns), 0))
        year, age, *values = np.hstack([no_rows, *(numbers for _, numbers in blocks)])
        block_of_row = np.repeat(np.arange(len(blocks)), [numbers.shape[1] for _, numbers in blocks])

        def labels(place: int, kind: str) -> pd.api.extensions.ExtensionArray:
            return pd.array([label[place] for label, _ in blocks], dtype=kind).take(block_of_row)

        return pd.DataFrame(
            {
                "population": labels(0, "str"),
                "model": labels(1, "str"),
                "origin": labels(2, "int64"),
                "year": year.astype(int),
                "measure": labels(3, "str"),
                "age": pd.arrays.IntegerArray(np.nan_to_num(age).astype(int), np.isnan(age)),
                **dict(zip(self._value_columns, values, strict=True)),
            },
            copy=False,
        )
