"""The count that a projection starts from, and what it lacks."""

from dataclasses import dataclass

import numpy as np

from fertcast.arrays import Ints
from fertcast.errors import InputError
from fertcast.forecasting.people.headcounts import Headcounts
from fertcast.notes import Kind, Note
from fertcast.rates.history import MINOR_SHARE, spans
from fertcast.rates.surface import Surface

# A projection may start from a count this many years before the origin, the usual time between censuses.
OLDEST_COUNT = 10


@dataclass(frozen=True)
class Base:
    """`headcounts` ends with the count that the projection starts from, and `key` is the config key of its file.

    `mothers_ages` gives, for each age of the rates, the age of the counts whose women stand for it.
    """

    key: str
    headcounts: Headcounts
    mothers_ages: Ints
    notes: tuple[Note, ...]

    @property
    def year(self) -> int:
        return int(self.headcounts.years[-1])


def find_base(headcounts: Headcounts, surface: Surface) -> Base:
    """The last count of all girls and women that is not dated after the origin. Raises `InputError` if none will do.

    The file's last age stands for older ones if those hold under 1% of births.
    """
    key = "people" if headcounts.both_sexes else "females"
    known = headcounts.between(headcounts.years[0], surface.origin)
    females = known.females[:, : surface.ages[-1] + 1]
    counted_ages = np.flatnonzero(~np.isnan(females).all(axis=0))
    if not len(counted_ages):
        raise InputError(f"`{key}` has no count up to the end of {surface.origin}; add one")

    notes, last_age = [], int(surface.ages[-1])
    uncounted = surface.ages > counted_ages[-1]
    if uncounted.any() and surface.rates[-1, uncounted].sum() <= MINOR_SHARE * surface.tfr[-1]:
        last_age = int(counted_ages[-1])
        message = f"`{key}` lacks the ages {spans(surface.ages[uncounted])}; the nearest age's women are used."
        notes.append(Note.info(Kind.PEOPLE, message, key=key))

    lacking = np.ones((len(females), last_age + 1), bool)
    lacking[:, : females.shape[1]] = np.isnan(females[:, : last_age + 1])
    complete_years = known.years[~lacking.any(axis=1)]
    if not len(complete_years):
        fullest_year = lacking.sum(axis=1).argmin()
        raise InputError(
            f"`{key}` lacks the ages {spans(np.flatnonzero(lacking[fullest_year]))} up to {surface.origin}; "
            f"give girls and women at every age from 0 to {surface.ages[-1]}"
        )
    year = int(complete_years[-1])
    last_count = f"last count of every age in `{key}` is of the {known.date} of {known.year_in_file(year)}"
    if year < surface.origin - OLDEST_COUNT:
        raise InputError(f"the {last_count}, more than {OLDEST_COUNT} years before {surface.origin}; add a later one")
    if year < surface.origin:
        message = f"The {last_count}, so the projection starts there, with the observed rates up to {surface.origin}."
        notes.append(Note.info(Kind.PEOPLE, message, key=key))

    known = known.between(known.years[0], year)
    gaps = np.isnan(known.counts[-1]).any(axis=0)
    if known.both_sexes and gaps.any():
        message = (
            f"Only women and births are projected, as `people` lacks a sex at the ages {spans(np.flatnonzero(gaps))} "
            f"in {known.year_in_file(year)}. Give both sexes at every age, with 0 where there is nobody."
        )
        notes.append(Note.warning(Kind.PEOPLE, message, key=key))
    if not known.both_sexes or gaps.any():
        known = known.females_alone(up_to_age=last_age)
    return Base(key, known, np.minimum(surface.ages, last_age), tuple(notes))
