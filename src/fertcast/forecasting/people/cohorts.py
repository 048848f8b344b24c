"""Future people from those of today, by cohort change ratios (the Hamilton-Perry method).

With P(t, x) the number of one sex aged x at the count of year t, and B the births since the count before,

    P(t + 1, x) = r(x) P(t, x − 1),    P(t + 1, 0) = r(0) B,

and at an open last age, P(t + 1, x) = r(x) [P(t, x − 1) + P(t, x)].
The ratios r carry deaths and migration, and r(0) also that sex's share of the births.
"""

from dataclasses import dataclass

import numpy as np

from fertcast.arrays import Floats, Ints
from fertcast.forecasting.people.age_groups import AgeSpans
from fertcast.forecasting.people.base import Base
from fertcast.forecasting.people.changes import births_between_counts
from fertcast.forecasting.people.headcounts import FEMALE, TimeOfYear
from fertcast.forecasting.people.persons import People, Persons
from fertcast.models.interface import Projection
from fertcast.rates.surface import Surface

# Keeps the wildest path of a tiny population finite in single precision.
MOST_INFANTS = 1e15


@dataclass(frozen=True)
class _Count:
    """The `persons[sex, age, path]` at one count, and the `births[path]` of its calendar year."""

    persons: Floats
    births: Floats


def _one_year_on(
    last: _Count, ratios: Floats, rates: Floats, mothers_ages: Ints, midyear: bool
) -> tuple[_Count, Floats]:
    """The next count, and the year's mean number of women [age, path] at the ages of the `rates[age, path]`."""
    persons = np.zeros_like(last.persons)
    np.multiply(last.persons[:, :-1], ratios[:, 1:], out=persons[:, 1:])
    both_sexes = len(persons) == 2
    if both_sexes:
        persons[:, -1] += last.persons[:, -1] * ratios[:, -1]
    women = persons[FEMALE].take(mothers_ages, axis=0)
    if not midyear:
        women += last.persons[FEMALE].take(mothers_ages, axis=0)
        women *= 0.5
    births = np.einsum("ap,ap->p", women, rates)
    persons[:, 0] = np.minimum(ratios[:, 0] * births_between_counts(last.births, births, midyear), MOST_INFANTS)
    return _Count(persons, births), women


@dataclass(frozen=True)
class Cohorts:
    """All that one population's future people depend on, but for its future rates.

    `ratios` is [year, sex, age, path] from the year after the origin. Path 0 is the point forecast, and is the only
    one if the ratios are the same in all paths. `in_span[span, age]` is 1 where an age belongs to a span.
    """

    at_origin: _Count
    ratios: Floats
    mothers_ages: Ints
    date: TimeOfYear
    in_span: Floats | None

    @classmethod
    def of(cls, base: Base, ratios: Floats, surface: Surface, spans: AgeSpans | None) -> "Cohorts":
        """From the ratios of the years after the base. Up to the origin, the observed rates give the births.

        Without `spans`, only the women are reported.
        """
        headcounts, ratios = base.headcounts, ratios.astype(np.float32, copy=False)
        # A year before the first rates takes those.
        rows = np.searchsorted(surface.years, np.arange(base.year, surface.origin + 1))
        base_rates, *later_rates = surface.rates[rows, :, None].astype(np.float32)
        persons = np.repeat(headcounts.counts[-1, :, :, None].astype(np.float32), ratios.shape[-1], axis=2)
        count = _Count(persons, (persons[FEMALE, base.mothers_ages] * base_rates).sum(axis=0))
        for rates, ratios_of_year in zip(later_rates, ratios, strict=False):
            count, _ = _one_year_on(count, ratios_of_year, rates, base.mothers_ages, headcounts.midyear)
        in_span = None
        if spans is not None:
            span_of_age = np.searchsorted(spans.first_ages, np.arange(headcounts.last_age + 1), side="right") - 1
            in_span = (span_of_age == np.arange(len(spans))[:, None]).astype(np.float32)
        return cls(count, ratios[len(later_rates) :], base.mothers_ages, headcounts.date, in_span)

    def project(self, projection: Projection) -> People:
        """The people in each path of the rates. The girls born in a path are its later mothers."""
        years, ages, paths = projection.paths.shape
        columns = paths + 1
        persons = np.empty((*self.at_origin.persons.shape[:2], columns), np.float32)
        persons[...] = self.at_origin.persons[..., :columns]
        count = _Count(persons, self.at_origin.births[:columns])
        women, rates = np.empty((years, ages, columns), np.float32), np.empty((ages, columns), np.float32)
        by_span = []
        for year in range(years):
            rates[:, 0], rates[:, 1:] = projection.point[year], projection.paths[year]
            last, ratios = count, self.ratios[year, :, :, :columns]
            count, women[year] = _one_year_on(last, ratios, rates, self.mothers_ages, self.date == "middle")
            if self.in_span is not None:
                # The count of 1 January is the one at the end of the year before.
                reported = last if self.date == "start" else count
                by_span.append((self.in_span @ reported.persons).sum(axis=0))
        return People(_point_and_paths(women), _point_and_paths(np.array(by_span)) if by_span else None)


def _point_and_paths(persons: Floats) -> Persons:
    return Persons(persons[:, :, 0].astype(float), persons[:, :, 1:])
