"""Future women that the user gives as `women`. They count as known, and are the same in every path."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from fertcast.arrays import Floats, Ints
from fertcast.forecasting.people.persons import People, Persons
from fertcast.models.interface import Projection
from fertcast.notes import Kind, Note
from fertcast.rates.grids import cells_at
from fertcast.rates.history import MINOR_SHARE, spans
from fertcast.rates.surface import Surface


@dataclass(frozen=True)
class GivenWomen:
    """`women[year, age]` for consecutive years from `first_year` and ages from 0. It is NaN where not given."""

    first_year: int
    women: Floats

    def mean_women(self, years: Ints, ages: Ints) -> Floats:
        return cells_at(self.women, self.first_year, 0, years, ages)


def given_women_by_population(table: pd.DataFrame) -> dict[str, GivenWomen]:
    """From the columns population, year, age and women."""
    year, age, women = table["year"].to_numpy(int), table["age"].to_numpy(int), table["women"].to_numpy(float)
    by_population = {}
    for population, rows in table.groupby("population", observed=True).indices.items():
        first_year = int(year[rows].min())
        grid = np.full((year[rows].max() - first_year + 1, age[rows].max() + 1), np.nan)
        grid[year[rows] - first_year, age[rows]] = women[rows]
        by_population[str(population)] = GivenWomen(first_year, grid)
    return by_population


@dataclass(frozen=True)
class FutureWomen:
    """`women[year, age]` from the year after the origin, at the ages of the rates. A year that lacks any is NaN."""

    women: Floats

    def project(self, projection: Projection) -> People:
        women = self.women[: len(projection.point)]
        return People(Persons(women, women[:, :, None]))


def future_women(given: GivenWomen, surface: Surface, horizon: int) -> tuple[FutureWomen, list[Note]]:
    """Ages beyond either end of the file borrow the nearest age's women, if they hold under 1% of births."""
    years, ages, notes = surface.origin + np.arange(1, horizon + 1), surface.ages, []
    given_ages = np.flatnonzero(~np.isnan(given.mean_women(years, np.arange(given.women.shape[1]))).all(axis=0))
    if len(given_ages):
        nearest = np.clip(ages, given_ages[0], given_ages[-1])
        outside = nearest != ages
        if outside.any() and surface.rates[-1, outside].sum() <= MINOR_SHARE * surface.tfr[-1]:
            message = f"`women` lacks the ages {spans(ages[outside])}; the nearest age's women are used."
            notes.append(Note.info(Kind.PEOPLE, message, key="women"))
            ages = nearest
    women = given.mean_women(years, ages)
    lacking = np.isnan(women).any(axis=1)
    women[lacking] = np.nan
    if lacking.any():
        message = (
            f"No births for {spans(years[lacking])}: `women` does not have every age from "
            f"{surface.ages[0]} to {surface.ages[-1]} in those years for this population."
        )
        notes.append(Note.warning(Kind.NO_BIRTHS, message, year=int(years[lacking][0]), key="women"))
    return FutureWomen(women), notes
