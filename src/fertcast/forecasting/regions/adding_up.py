"""The factors that make regions add up: to their total's forecast, or to a figure that is set for their group.

At each age, all regions' projected women are scaled by one factor, so that they sum to the total's. Their rates are
then scaled by one factor a year, so that their births do. Rates give way in this order: those that are free, those
that an assumption sets, and last those that a known figure or a floor makes firm.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from fertcast.arrays import TINY, Bools, Floats, Ints
from fertcast.forecasting.forecast import Forecast, Spared, extended, ratio, scaled, tfr_of, with_point
from fertcast.forecasting.news.preliminary import IMPOSSIBLE_FACTOR
from fertcast.forecasting.people.persons import People, Persons
from fertcast.forecasting.regions.sums import SpanSum, Sum, at_ages, weighing_women
from fertcast.notes import Kind, Note
from fertcast.rates.history import spans

# The furthest that free rates are scaled to make up for assumed ones. It is a round figure, beyond any known gap
# between a region and its nation.
FURTHEST = 1.5
# Regions whose women miss the total's by more than this share are not all of its parts, or they overlap.
TOLERANCE = 0.02


class Ledger:
    """The sums of some regions under one case: their women, and their births by how readily those give way."""

    def __init__(self, ages: Ints, years: int, paths: int) -> None:
        self.ages, self._shape = ages, (years, len(ages), paths)
        self._women, self._free = Sum(*self._shape), Sum(*self._shape)
        self._spared: tuple[Sum, Sum] | None = None
        self.by_span = SpanSum(years, paths)
        self.regions = 0
        self.has_women = np.ones(years, bool)
        # The years in which an assumption sets all the rates of some region.
        self.assumed_years = np.zeros(years, bool)

    def add(self, region: Forecast, last_women: Floats | None = None) -> None:
        years, ages = self._shape[0], (region.surface.ages, self.ages)
        women, has_women = weighing_women(region, last_women, years)
        self.has_women &= has_women
        self.regions += 1
        self._women.add(at_ages(women.point, *ages), at_ages(women.paths, *ages))
        point, paths = women.point * region.drawn.point[:years], women.paths * region.drawn.paths[:years]
        if region.spared is None:
            self._free.add(at_ages(point, *ages), at_ages(paths, *ages))
        else:
            self._spared = self._spared or (Sum(*self._shape), Sum(*self._shape))
            births, assumed = with_point(point, paths), region.spared.assumed[:years]
            firm = births * region.spared.firm[:years, None]
            parts = (births - firm) * ~assumed[:, :, None], (births - firm) * assumed[:, :, None], firm
            for total, part in zip((self._free, *self._spared), parts, strict=True):
                total.add(at_ages(part[:, :, 0], *ages), at_ages(part[:, :, 1:], *ages))
            self.assumed_years |= assumed.all(axis=1)
        self.by_span.add(region)

    @property
    def women(self) -> Floats:
        """[year, age, 1 + path], as is each of `births`."""
        return with_point(self._women.point, self._women.paths)

    @property
    def births(self) -> list[Floats]:
        """The free, the assumed and the firm births."""
        free = with_point(self._free.point, self._free.paths)
        if self._spared is None:
            return [free, np.zeros((1, 1, 1)), np.zeros((1, 1, 1))]
        return [free, *(with_point(part.point, part.paths) for part in self._spared)]


@dataclass(frozen=True)
class PeopleFactors:
    """What scales each region's women [year, age, 1 + path], and its people [year, span, 1 + path]."""

    women: Floats
    by_span: Floats | None

    def applied(self, people: People) -> People:
        def times(persons: Persons, factors: Floats) -> Persons:
            paths = persons.paths * factors[:, :, 1:].astype(persons.paths.dtype)
            return Persons(persons.point * factors[:, :, 0], paths)

        if people.by_span is None or self.by_span is None:
            return People(times(people.women, self.women), people.by_span)
        return People(times(people.women, self.women), times(people.by_span, self.by_span))


@dataclass(frozen=True)
class Balance:
    """What scales the free, the assumed and the firm rates of some regions, each as [year, age or 1, 1 + path].

    `members` is None for all regions. Later balances must leave alone what this one `sets`.
    """

    free: Floats
    assumed: Floats
    firm: Floats
    ages: Ints
    members: frozenset[str] | None = None
    sets: Spared | None = None
    notes: Sequence[Note] = ()

    def applied(self, region: Forecast) -> Forecast:
        if self.members is not None and region.population not in self.members:
            return region
        years, ages, spared = len(region.drawn.point), region.surface.ages, region.spared

        def for_region(factors: Floats) -> Floats:
            return extended(factors if factors.shape[1] == 1 else at_ages(factors, self.ages, ages, 1.0), years)

        if spared is None:
            rates = scaled(region.drawn, for_region(self.free))
        else:
            share = spared.firm[:, None]
            giving_way = np.where(spared.assumed[:, :, None], for_region(self.assumed), for_region(self.free))
            rates = scaled(region.drawn, share * for_region(self.firm) + (1 - share) * giving_way)
            # A floor is an amount, so its share changes with the TFR.
            firm = np.where(spared.firm < 1, spared.firm * ratio(tfr_of(region.drawn), tfr_of(rates)), 1)
            spared = Spared(np.minimum(firm, 1), spared.assumed)
        if self.sets is not None:
            assumed = at_ages(extended(self.sets.assumed, years), self.ages, ages, False)
            sets = Spared(extended(self.sets.firm, years), assumed)
            spared = spared | sets if spared else sets
        # A region whose own assumption sets its rates makes up for nobody.
        is_assumed = region.spared is not None and region.spared.assumed.all(axis=1).any()
        notes = [*region.notes, *(() if is_assumed else self.notes)]
        return replace(region, drawn=rates, spared=spared, notes=notes)


def balancing_factors(wanted: Floats, parts: Sequence[Floats], known: Bools, furthest: float) -> list[Floats]:
    """The factors of the free, the assumed and the firm `parts` that bring their sum to `wanted`.

    All are [year, 1 + path], and a year whose `wanted` is NaN is left alone. Firm parts are scaled only in a year in
    which the whole is `known`, and only if the others cannot make up the difference. In any other year, they are
    kept even if the sum then misses `wanted`.
    """
    free, assumed, firm = np.broadcast_arrays(*parts)
    of_free = np.clip(ratio(wanted - assumed - firm, free), 1 / furthest, furthest)
    giving_way = assumed + of_free * free
    of_both = ratio(wanted - firm, giving_way)
    of_both = np.where((firm > 0) & ~known[:, None], np.clip(of_both, 1 / furthest, furthest), of_both)

    on_point = (of_free * of_both)[:, :1]
    too_far = (on_point < 1 / IMPOSSIBLE_FACTOR) | (on_point > IMPOSSIBLE_FACTOR)
    all_give_way = known[:, None] & (firm > 0) & (too_far | (of_both <= 0) | (giving_way <= TINY))
    of_all = ratio(wanted, free + assumed + firm)
    factors = of_free * of_both, of_both, np.ones(wanted.shape)
    return [np.where(all_give_way, of_all, factor) for factor in factors]


def years_covered(ledger: Ledger, total: Forecast, women_are_projected: bool) -> tuple[Bools, list[Note]]:
    """The years in which the regions hold the total's women. Projected women are judged by their first year."""
    assert total.people is not None
    wanted = total.people.women.point.sum(axis=1)
    shares = ledger.women[:, :, 0].sum(axis=1) * ledger.has_women / np.maximum(wanted, TINY)
    shares = np.nan_to_num(np.full_like(shares, shares[0]) if women_are_projected else shares)
    covered = np.abs(shares - 1) <= TOLERANCE
    missed = np.flatnonzero(~covered & ~np.isnan(wanted))
    if not len(missed):
        return covered, []
    share = shares[missed[0]]
    reason = f"their women are {share:.0%} of its women" if share else "some of them have no women"
    message = (
        f"The regions' births are not made to add up to the total's in {spans(total.surface.origin + 1 + missed)}, "
        f"as {reason}. Each region needs a forecast and women, and any that holds others belongs in `groups`."
    )
    return covered, [Note.warning(Kind.ADDING_UP, message, total.population)]


def people_factors(ledger: Ledger, total: People) -> PeopleFactors:
    women = ratio(with_point(total.women.point, total.women.paths), ledger.women)
    by_span = ledger.by_span.persons()
    if by_span is None or total.by_span is None:
        return PeopleFactors(women, None)
    return PeopleFactors(
        women, ratio(with_point(total.by_span.point, total.by_span.paths), with_point(by_span.point, by_span.paths))
    )


def largest_change_in_women(ledger: Ledger, factors: PeopleFactors) -> float:
    """By how much the factors change the point forecast of all women, in the year in which they change it most."""
    women = ledger.women[:, :, 0]
    return float(np.abs(ratio((women * factors.women[:, :, 0]).sum(axis=1), women.sum(axis=1)) - 1).max())


def balance_to_total(
    ledger: Ledger, total: Forecast, women_factors: Floats | float, covered: Bools, known: Bools, reported: Bools
) -> tuple[Balance, Floats]:
    """The regions' balance, and the factors [year, 1, 1 + path] by which the total itself gives way.

    The total's figure is `known` in some years, and some region or group has `reported` in some. In a year with
    reports and no figure of its own, the total is the sum of its regions, which the news has moved already.
    """
    assert total.people is not None
    women, rates = total.people.women, total.drawn
    years = len(women.point)
    wanted = with_point(
        (women.point * rates.point[:years]).sum(axis=1), (women.paths * rates.paths[:years]).sum(axis=1, dtype=float)
    )
    parts = [(births * women_factors).sum(axis=1) for births in ledger.births]
    from_the_top = covered & (known | ~reported)
    factors = balancing_factors(np.where(from_the_top[:, None], wanted, np.nan), parts, known, FURTHEST)
    reached = sum(factor * part for factor, part in zip(factors, parts, strict=True))
    of_total = np.where(covered[:, None], ratio(np.asarray(reached), np.nan_to_num(wanted)), 1)
    free, assumed, firm = (factor[:, None] for factor in factors)
    return Balance(free, assumed, firm, ledger.ages), of_total[:, None]


def adding_up_note(
    total: Forecast, balance: Balance, of_total: Floats, reported: Bools, women_moved: float | None
) -> Note:
    """`women_moved` is None where the women were given."""
    origin = total.surface.origin
    message = (
        "The regions' births add up to the total's in every path. For that, their point rates are scaled by up to "
        f"{np.abs(balance.free[:, :, 0] - 1).max():.2%}"
        + ("." if women_moved is None else f", and their women by up to {women_moved:.2%}.")
    )
    moved = np.abs(of_total[:, 0] - 1) > 1e-9
    if (summed := np.flatnonzero(moved.any(axis=1) & reported)).size:
        message += f" In {spans(origin + 1 + summed)}, regions have reported, and the total is the sum of all."
    if (gave_way := moved & ~reported[:, None]).any():
        message += (
            f" In {int(gave_way[:, 1:].any(axis=0).sum())} of the {gave_way.shape[1] - 1} paths, the total gives way "
            "to the floors of its regions."
        )
    return Note.info(Kind.ADDING_UP, message, total.population, total.model)
