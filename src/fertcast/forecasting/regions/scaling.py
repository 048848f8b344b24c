"""The factors that make the regions' women and births add up to their total's.

At each age, all regions' projected women are scaled by one factor, so that they sum to the total's. Then all their
rates are scaled by one factor a year, so that their births do. Rates that a region's own assumption sets are spared,
as long as the others can make up for them. Arrays end in an axis of paths, which has length 1 for the point.
"""

from dataclasses import dataclass

import numpy as np

from fertcast.arrays import Bools, Floats

# The furthest that free rates are scaled to make up for those that are set.
FURTHEST = 1.5


@dataclass(frozen=True)
class Fixed:
    """What a region's own assumptions set: `rates[year, age]`, and `births[year]`."""

    rates: Bools
    births: Bools

    def first(self, years: int) -> "Fixed":
        return Fixed(self.rates[:years], self.births[:years])

    @property
    def years(self) -> Bools:
        """Those in which no rate is free."""
        return np.logical_and.reduce(self.rates, axis=1)


def _ratio(wanted: Floats, present: Floats) -> Floats:
    """1 where there is nothing to scale, or nothing is known."""
    return np.divide(wanted, present, out=np.ones(present.shape), where=(present > 0) & ~np.isnan(wanted))


@dataclass(frozen=True)
class Factors:
    """For women [year, age, path]; for all rates, and further for the free ones, [year, path]."""

    women: Floats
    rates: Floats
    free_rates: Floats

    def applied(self, women: Floats, rates: Floats, fixed: Fixed) -> tuple[Floats, Floats]:
        """A region's women and rates. Years beyond those with women keep the last factors."""
        years = np.minimum(np.arange(len(rates)), len(self.rates) - 1)
        every, free = self.rates[years, None], (self.rates * self.free_rates)[years, None]
        factors = np.where(fixed.rates[:, :, None], every, free) if fixed.rates.any() else free
        scaled_women, scaled_rates = women * self.women, rates * factors.astype(rates.dtype)
        for year in np.flatnonzero(fixed.births[: len(women)]):
            # Births that are known stay so, whatever happens to the women.
            scaled_rates[year] *= _ratio(*((own[year] * rates[year]).sum(axis=0) for own in (women, scaled_women)))
        return scaled_women, scaled_rates


class Sums:
    """The regions' women and their births from free and from fixed rates, [year, age, path], and known births."""

    def __init__(self, shape: tuple[int, ...]) -> None:
        self.women, self._free, self._fixed = np.zeros((3, *shape))
        self._known = np.zeros((shape[0], shape[2]))

    def add(self, women: Floats, rates: Floats, fixed: Fixed) -> None:
        births, fixed = women * rates[: len(women)], fixed.first(len(women))
        self.women += women
        if fixed.rates.any():
            self._known[fixed.births] += births[fixed.births].sum(axis=1)
            births[fixed.births] = 0
            self._fixed[fixed.rates] += births[fixed.rates]
            births[fixed.rates] = 0
        self._free += births

    def factors(self, women: Floats, rates: Floats, projected: bool, years: Bools) -> Factors:
        """Toward the total's `women` and `rates`, in these `years`. Women that were given stay as they are."""
        of_women = _ratio(women, self.women) if projected else np.ones((len(women), 1, 1))
        wanted = np.where(years[:, None], (women * rates[: len(women)]).sum(axis=1, dtype=float), np.nan)
        free, fixed = (self._free * of_women).sum(axis=1), (self._fixed * of_women).sum(axis=1) + self._known
        of_free = np.clip(_ratio(wanted - fixed, free), 1 / FURTHEST, FURTHEST)
        return Factors(of_women.astype(women.dtype), _ratio(wanted, fixed + of_free * free), of_free)


@dataclass(frozen=True)
class Balance:
    """What reconciles the regions under one model and variant.

    `assumed_from` is the first year in which some regions make up for others' assumptions, or 0.
    """

    point: Factors
    paths: Factors
    assumed_from: int
