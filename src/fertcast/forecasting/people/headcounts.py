"""The people who were counted in one population, by year, sex and age."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
import pandas as pd

from fertcast.arrays import Floats, Ints
from fertcast.rates.grids import cells_at

TimeOfYear = Literal["end", "start", "middle"]
# The places along the axis of the sexes.
FEMALE, MALE = 0, 1
# An oldest row with no more persons than this is no open age group: the file just omits the empty ages above it.
FEW_PERSONS = 10


@dataclass(frozen=True)
class Headcounts:
    """`counts[year, sex, age]` for consecutive years and completed ages from 0. It is NaN where unknown.

    There are either females alone, or both sexes. With both, the last age is open: it holds everyone older too.
    A count of 1 January stands under the year before, as the count of that year's end.

    Counts that run on into an official projection have its `first_projected_year`, and its `births[year]`.
    """

    years: Ints
    counts: Floats
    date: TimeOfYear = "end"
    first_projected_year: int | None = None
    births: Floats | None = None

    @property
    def both_sexes(self) -> bool:
        return self.counts.shape[1] == 2

    @property
    def midyear(self) -> bool:
        return self.date == "middle"

    @property
    def last_age(self) -> int:
        return self.counts.shape[2] - 1

    @property
    def females(self) -> Floats:
        """[year, age] at the single ages, which leaves out an open last age."""
        return self.counts[:, FEMALE, :-1] if self.both_sexes else self.counts[:, FEMALE]

    def year_in_file(self, year: int) -> int:
        """The year under which the user knows the count that stands under `year` here."""
        return int(year) + (self.date == "start")

    def between(self, first: int, last: int) -> "Headcounts":
        """The years from `first` to `last`, both included."""
        rows = slice(*np.searchsorted(self.years, [first, last + 1]))
        births = None if self.births is None else self.births[rows]
        return replace(self, years=self.years[rows], counts=self.counts[rows], births=births)

    def females_alone(self, up_to_age: int) -> "Headcounts":
        return replace(self, counts=self.females[:, None, : up_to_age + 1])

    def without_projection(self) -> "Headcounts":
        """The same years, with the projected ones unknown."""
        if self.first_projected_year is None:
            return self
        projected = self.years >= self.first_projected_year
        return Headcounts(self.years, np.where(projected[:, None, None], np.nan, self.counts), self.date)

    def mean_women(self, years: Ints, ages: Ints) -> Floats:
        """The mean number during each year, as [year, age]: the count at its middle, or the mean of its two ends."""
        women = cells_at(self.females, self.years[0], 0, years, ages)
        if self.midyear:
            return women
        return (cells_at(self.females, self.years[0], 0, years - 1, ages) + women) / 2

    def by_span(self, years: Ints, first_ages: list[int]) -> Floats:
        """Both sexes as [year, span], in the spans that start at `first_ages`. The years are those of the file."""
        spans = np.add.reduceat(self.counts.sum(axis=1), first_ages, axis=1)
        return cells_at(spans, self.year_in_file(self.years[0]), 0, years, np.arange(len(first_ages)))


def headcounts_by_population(table: pd.DataFrame, date: TimeOfYear) -> dict[str, Headcounts]:
    """From the columns population, year, age and females, and if they are there, males, projected and births."""
    year, age = table["year"].to_numpy(int) - (date == "start"), table["age"].to_numpy(int)
    persons = table[["females", "males"] if "males" in table else ["females"]].to_numpy(float)
    official = "projected" in table and "births" in table
    if official:
        projected, births = table["projected"].eq(True).to_numpy(), table["births"].to_numpy(float)
    highest_age, by_population = age.max(initial=0), {}
    for population, rows in table.groupby("population", observed=True).indices.items():
        years = np.arange(year[rows].min(), year[rows].max() + 1)
        counts = np.full((len(years), persons.shape[1], age[rows].max() + 1), np.nan)
        counts[year[rows] - years[0], :, age[rows]] = persons[rows]
        headcounts = Headcounts(years, _with_one_open_age(counts, highest_age) if "males" in table else counts, date)
        if official and projected[rows].any():
            infants = rows[age[rows] == 0]
            yearly_births = np.full(len(years), np.nan)
            yearly_births[year[infants] - years[0]] = births[infants]
            first_projected_year = int(year[rows][projected[rows]].min())
            headcounts = replace(headcounts, first_projected_year=first_projected_year, births=yearly_births)
        by_population[str(population)] = headcounts
    return by_population


def _with_one_open_age(counts: Floats, highest_age: int) -> Floats:
    """Counts of both sexes whose last age is the open one of the latest count, though files change it over time.

    `highest_age` is the highest in the whole file. A year whose open group starts earlier is unknown from there on.
    """
    if counts.shape[2] == highest_age + 1 and not np.isnan(counts[:, :, -1]).any():
        return counts
    counts = np.pad(counts, [(0, 0), (0, 0), (0, highest_age + 1 - counts.shape[2])], constant_values=np.nan)
    open_ages = {}
    for row, count in enumerate(counts):
        listed = np.flatnonzero(~np.isnan(count).all(axis=0))
        if len(listed):
            nobody_older = np.nansum(count[:, listed[-1]]) <= FEW_PERSONS
            open_ages[row] = highest_age if nobody_older else listed[-1]
            count[:, listed[-1] + 1 :] = 0
    open_age = open_ages[max(open_ages)] if open_ages else highest_age
    counts[:, :, open_age] = counts[:, :, open_age:].sum(axis=2)
    for row, open_in_that_year in open_ages.items():
        if open_in_that_year < open_age:
            counts[row, :, open_in_that_year:] = np.nan
    return counts[:, :, : open_age + 1].copy()
