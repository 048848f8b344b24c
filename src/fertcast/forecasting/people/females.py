"""The girls and women who were counted, by population, year and age."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
import pandas as pd

from fertcast.arrays import Floats, Ints
from fertcast.rates.grids import cells_at

CountDate = Literal["end", "start", "middle"]


@dataclass(frozen=True)
class Females:
    """`counts[year, age]` for consecutive years and completed ages from 0, NaN where nobody was counted.

    A count is of the end of its year, or of the middle if `midyear`.
    """

    years: Ints
    counts: Floats
    midyear: bool

    def at(self, years: Ints, ages: Ints) -> Floats:
        """[year, age], NaN outside the table."""
        return cells_at(self.counts, self.years[0], 0, years, ages)

    def with_gaps_filled(self) -> "Females":
        """Each cohort's number between two counts, such as censuses, on a straight line."""
        if not np.isnan(self.counts).any():
            return self
        years, ages = self.counts.shape
        year, age = np.indices((years, ages))
        cohort = age - year + years - 1
        cohorts = np.full((years, years + ages - 1), np.nan)
        cohorts[year, cohort] = self.counts
        filled = pd.DataFrame(cohorts).interpolate(limit_area="inside").to_numpy()
        return replace(self, counts=filled[year, cohort])


def females_by_population(table: pd.DataFrame, date: CountDate) -> dict[str, Females]:
    """From the columns population, year, age and females."""
    # The start of one year is the end of the year before.
    year, age = table["year"].to_numpy(int) - (date == "start"), table["age"].to_numpy(int)
    values = table["females"].to_numpy(float)
    found = {}
    for population, own in table.groupby("population", observed=True).indices.items():
        years = np.arange(year[own].min(), year[own].max() + 1)
        counts = np.full((len(years), age[own].max() + 1), np.nan)
        counts[year[own] - years[0], age[own]] = values[own]
        found[str(population)] = Females(years, counts, date == "middle")
    return found


def observed_women(females: Females, years: Ints, ages: Ints) -> Floats:
    """The mean number during each year, as [year, age]: the count at its middle, or the mean of its two ends."""
    counts = females.at(years, ages)
    return counts if females.midyear else (females.at(years - 1, ages) + counts) / 2
