"""One population's rates as a complete grid of years and ages, and its summary measures."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from fertcast.arrays import Floats, Ints


def age_moments(rates: Floats, ages: Ints, paths: bool = False) -> tuple[Floats, Floats]:
    """Mean and standard deviation of age at childbearing, at age + ½ (Thompson et al. 1989, eq. 5.1).

    With `paths`, the rates are [year, age, path]. A schedule without births gets the middle of the ages and no spread.
    """
    middle = float(ages.mean())
    powers = ((ages - middle) ** np.arange(3)[:, None]).astype(rates.dtype)
    total, first, second = (powers @ rates).swapaxes(0, 1) if paths else np.moveaxis(rates @ powers.T, -1, 0)
    total = np.where(total > 0, total, 1)
    mean = first / total
    return mean + middle + 0.5, np.sqrt(np.maximum(second / total - mean**2, 0))


@dataclass(frozen=True)
class Schedules:
    """`rates[year, age]` in ascending years that need not be consecutive."""

    years: Ints
    rates: Floats


@dataclass(frozen=True)
class Surface:
    """Births per woman, `rates[year, age]`, for consecutive years and ages with no missing cell.

    If some of its years were interpolated, or there are earlier ones before a gap, `observed` has all
    the years up to the origin that were really observed. The rates are `estimated` if their file says so, as
    the UN's do.
    """

    population: str
    years: Ints
    ages: Ints
    rates: Floats
    observed: Schedules | None = None
    estimated: bool = False
    # The typical number of women at one age behind the last years' rates, if the file has them.
    women_per_age: float | None = None

    @property
    def origin(self) -> int:
        return int(self.years[-1])

    @property
    def tfr(self) -> Floats:
        return self.rates.sum(axis=1)

    @property
    def mean_age(self) -> Floats:
        return age_moments(self.rates, self.ages)[0]

    @property
    def sd_age(self) -> Floats:
        return age_moments(self.rates, self.ages)[1]

    @property
    def remedy_for_length(self) -> str:
        """What would make the series longer, for a message."""
        earlier = self.observed.years[self.observed.years < self.years[0]] if self.observed else []
        if not len(earlier):
            return "add earlier years"
        first, last = earlier[-1] + 1, self.years[0] - 1
        gap = f"{first}-{last}" if first < last else last
        return f"the rates of {gap} are missing, so add them, or use pooled, which takes gaps"

    def between(self, first: int | None = None, last: int | None = None) -> "Surface":
        """The years from `first` to `last`, both included."""

        def cut(part: Surface | Schedules) -> tuple[Ints, Floats]:
            keep = (part.years >= (first or 0)) & (part.years <= (last or self.origin))
            return part.years[keep], part.rates[keep]

        years, rates = cut(self)
        return replace(self, years=years, rates=rates, observed=self.observed and Schedules(*cut(self.observed)))

    def with_open_ages(self, first: int, last: int) -> "Surface":
        """Younger ages added to `first`, and older ages to `last`."""
        groups = np.clip(self.ages, first, last)
        ages, starts = np.unique(groups, return_index=True)
        observed = self.observed and Schedules(self.observed.years, np.add.reduceat(self.observed.rates, starts, 1))
        return replace(self, ages=ages, rates=np.add.reduceat(self.rates, starts, axis=1), observed=observed)

    def to_frame(self) -> pd.DataFrame:
        """The columns of rates.csv."""
        return pd.DataFrame(
            {
                "population": self.population,
                "year": np.repeat(self.years, len(self.ages)),
                "age": np.tile(self.ages, len(self.years)),
                "rate": self.rates.ravel(),
            }
        )
