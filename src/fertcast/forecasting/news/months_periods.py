"""One population's births in months, quarters or whole years, and the calendar behind them."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from fertcast.arrays import Floats, Ints


def first_days(months: Ints) -> np.ndarray:
    """The date on which each month begins. Months are counted from January of the year 0."""
    return (months - 1970 * 12).astype("datetime64[M]").astype("datetime64[D]")


def days_in(first_months: Ints, lengths: Ints | int) -> Floats:
    """The number of days in each period, with leap days."""
    return (first_days(first_months + lengths) - first_days(first_months)).astype(float)


@dataclass(frozen=True)
class Periods:
    """Births in periods that do not overlap. Each has a `first` month and a `length` in months, within one year."""

    first: Ints
    length: Ints
    births: Floats

    @classmethod
    def of(cls, months: pd.DataFrame) -> "Periods":
        """From rows of `year, month, months, births`."""
        first = 12 * months["year"].to_numpy(int) + months["month"].to_numpy(int) - 1
        return cls(first, months["months"].to_numpy(int), months["births"].to_numpy(float))

    def __len__(self) -> int:
        return len(self.first)

    def __getitem__(self, rows: np.ndarray | slice) -> "Periods":
        return Periods(self.first[rows], self.length[rows], self.births[rows])

    @property
    def year(self) -> Ints:
        return self.first // 12

    @property
    def days(self) -> Floats:
        return days_in(self.first, self.length)

    @property
    def months(self) -> Ints:
        """Every month that the periods cover."""
        offsets = np.arange(12)
        return (self.first[:, None] + offsets)[offsets < self.length[:, None]]

    def whole_years(self) -> dict[int, float]:
        """The births of each year that has all its months."""
        years, places = np.unique(self.year, return_inverse=True)
        whole = np.bincount(places, self.length) == 12
        return dict(zip(years[whole].tolist(), np.bincount(places, self.births)[whole].tolist(), strict=True))

    def after_years(self, births: Mapping[int, float]) -> "Periods":
        """These periods, with the births of some earlier whole years in front of them."""
        years = np.array(sorted(births), int)
        return Periods(
            np.r_[12 * years, self.first],
            np.r_[np.full(len(years), 12), self.length],
            np.r_[[births[year] for year in years.tolist()], self.births],
        )
