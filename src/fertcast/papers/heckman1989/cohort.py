"""The women of one cohort, each on her own clock: 0 is 1 January of the year in which her process starts."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from fertcast.arrays import Floats, Ints
from fertcast.birth_process.covariate_paths import Covariates
from fertcast.birth_process.hazard_likelihood import Spells
from fertcast.birth_process.surveys import BIRTHS, END_AGE

WAGE, INCOME = "female_wage", "male_income"


@dataclass(frozen=True)
class Cohort:
    """`women` and `traits` are rows of a `Survey`. Male income is 0 before marriage if `income_while_married`."""

    label: str
    women: pd.DataFrame
    traits: pd.DataFrame
    start_age: int
    income_while_married: bool

    @property
    def birth_year(self) -> Ints:
        return self.women["born"].to_numpy() // 12

    @property
    def start_month(self) -> Ints:
        return self.women["born"].to_numpy() % 12

    @property
    def weights(self) -> Floats:
        return self.women["weight"].to_numpy()

    def months(self, column: str) -> Floats:
        """The months on her clock in which a column's dates fall."""
        return self.women[column].to_numpy(dtype=float) - 12 * (self.birth_year + self.start_age)

    @property
    def birth_months(self) -> Floats:
        return np.column_stack([self.months(birth) for birth in BIRTHS])

    @property
    def last_month(self) -> Floats:
        """The month in whose middle she leaves observation."""
        return np.minimum(self.months("interviewed"), self.months("born") + 12 * END_AGE)

    @property
    def dates_marriages(self) -> bool:
        return bool(np.isfinite(self.women["married"]).any())

    def grid(self, years: int) -> tuple[Ints, Ints]:
        """[woman, year on her clock]: the calendar year, and the age that she reaches in it."""
        ages = np.tile(self.start_age + np.arange(years), (len(self.women), 1))
        return self.birth_year[:, None] + ages, ages

    def married(self, years: int) -> Floats:
        """[woman, year on her clock]: 1 if she married before that year. Without a date, the others' share."""
        month = self.months("married")
        status, known = month[:, None] < 12 * np.arange(years), ~np.isnan(month)
        return np.where(known[:, None], status, np.average(status[known], axis=0, weights=self.weights[known]))

    def paths(self, covariates: Covariates, last_year: Floats | Ints | None = None) -> Floats:
        """[woman, year, covariate] up to a year on each woman's clock, by default her last observed one.

        Women who are followed for less long than others repeat their last values, which nothing uses.
        """
        last = (self.last_month // 12 if last_year is None else last_year).astype(int)
        ages = self.start_age + np.minimum(np.arange(last.max() + 1), last[:, None])
        fixed = np.repeat(self.traits.to_numpy(dtype=float)[:, None], ages.shape[1], axis=1)
        paths = np.concatenate([covariates.at(self.birth_year[:, None] + ages, ages), fixed], axis=-1)
        if self.income_while_married and INCOME in covariates.names and self.dates_marriages:
            paths[..., covariates.names.index(INCOME)] *= self.married(ages.shape[1])
        return paths

    def spells(self, paths: Floats) -> list[Spells]:
        """The waits for each birth, with every date in the middle of its month."""
        spells, entry = [], self.start_month.astype(float)
        for birth in self.birth_months.T:
            at_risk = np.flatnonzero(entry < self.last_month)
            begin, end = (np.array([entry, np.minimum(birth, self.last_month)])[:, at_risk] + 0.5) / 12
            ended = np.isfinite(birth[at_risk])
            spells.append(Spells(begin, end, ended, paths[at_risk], self.weights[at_risk], at_risk))
            entry = birth
        return spells
