"""How each cohort changed from one year's count to the next."""

from dataclasses import dataclass

import numpy as np

from fertcast.arrays import Floats, Ints
from fertcast.forecasting.people.headcounts import Headcounts


@dataclass(frozen=True)
class Changes:
    """`after[year, sex, age]` is a count, and `before` is what it came from. Both are NaN if either is unknown.

    A count comes from the same cohort a year earlier. At age 0 it comes from the births of both sexes since the
    last count, and at an open last age from two ages: the one below it, and itself.
    """

    years: Ints
    before: Floats
    after: Floats


def yearly_changes(headcounts: Headcounts, births: Floats) -> Changes:
    """The changes into each year but the first. `births` are those of each calendar year of the counts."""
    earlier, after = headcounts.counts[:-1], headcounts.counts[1:]
    before = np.empty_like(after)
    before[:, :, 0] = births_between_counts(births[:-1], births[1:], headcounts.midyear)[:, None]
    before[:, :, 1:] = earlier[:, :, :-1]
    if headcounts.both_sexes:
        before[:, :, -1] += earlier[:, :, -1]
    unknown = np.isnan(before) | np.isnan(after)
    return Changes(headcounts.years[1:], np.where(unknown, np.nan, before), np.where(unknown, np.nan, after))


def births_between_counts(last_year: Floats, this_year: Floats, midyear: bool) -> Floats:
    """The births since the last count, from those of two calendar years."""
    return (last_year + this_year) / 2 if midyear else this_year
