"""All the data that a forecast starts from."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import pandas as pd

from fertcast.forecasting.people.counts import Counts
from fertcast.forecasting.regions.geography import Geography
from fertcast.rates.history import History, histories


@dataclass(frozen=True)
class Dataset:
    """The observed rates, the counts of people and the births by month, each by population.

    A job may hold the data of some populations only. `geography` always describes all of them.
    """

    histories: Mapping[str, History]
    geography: Geography = field(default_factory=Geography)
    counts: Counts = field(default_factory=Counts)
    months: Mapping[str, pd.DataFrame] = field(default_factory=dict)

    @classmethod
    def of(
        cls, rates: pd.DataFrame, geography: Geography, counts: Counts | None = None, months: pd.DataFrame | None = None
    ) -> "Dataset":
        """From tables that have a column `population`."""
        by_population = {} if months is None else dict(list(months.groupby("population", observed=True)))
        return cls({past.population: past for past in histories(rates)}, geography, counts or Counts(), by_population)
