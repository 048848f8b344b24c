"""One population's rates as a complete grid of years and ages, and its summary measures."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from fertcast.arrays import Floats, Ints


def age_moments(rates: Floats, ages: Ints, axis: int = -1) -> tuple[Floats, Floats]:
    """Mean and standard deviation of age at childbearing, at age + ½ (Thompson et al. 1989, eq. 5.1).

    A schedule without births gets the middle of the age range and no spread.
    """
    middle = float(ages.mean())
    powers = ((ages - middle) ** np.arange(3)[:, None]).astype(rates.dtype)
    total, first, second = np.moveaxis(np.moveaxis(rates, axis, -1) @ powers.T, -1, 0)
    total = np.where(total > 0, total, 1)
    mean = first / total
    return mean + middle + 0.5, np.sqrt(np.maximum(second / total - mean**2, 0))


@dataclass(frozen=True)
class Surface:
    """Births per woman, `rates[year, age]`, for consecutive years and ages with no missing cell."""

    population: str
    years: Ints
    ages: Ints
    rates: Floats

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

    def between(self, first: int | None = None, last: int | None = None) -> "Surface":
        """The years from `first` to `last`, both included."""
        keep = (self.years >= (first or self.years[0])) & (self.years <= (last or self.years[-1]))
        return replace(self, years=self.years[keep], rates=self.rates[keep])

    def with_open_ages(self, first: int, last: int) -> "Surface":
        """Younger ages added to `first`, and older ages to `last`."""
        groups = np.clip(self.ages, first, last)
        ages, starts = np.unique(groups, return_index=True)
        return replace(self, ages=ages, rates=np.add.reduceat(self.rates, starts, axis=1))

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
