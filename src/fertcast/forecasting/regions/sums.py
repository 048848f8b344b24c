"""A group's paths: the sums of its regions' women and births in each path."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from fertcast.arrays import TINY, Bools, Floats, Ints
from fertcast.errors import InputError
from fertcast.forecasting.forecast import MIDDLE, Case, Forecast, Years, extended
from fertcast.forecasting.people.persons import People, Persons
from fertcast.forecasting.regions.geography import Geography
from fertcast.models.interface import Projection
from fertcast.notes import Kind, Note
from fertcast.rates.surface import Surface

# Years times paths of all the sums that are open at once. That takes about 250 MB.
MOST_OPEN = 350_000


def at_ages(cells: np.ndarray, ages: Ints, wanted: Ints, fill: float = 0.0) -> np.ndarray:
    """`cells`, whose axis 1 is `ages`, at the ages that are `wanted`. Other ages get `fill`."""
    if np.array_equal(ages, wanted):
        return cells
    result = np.full((len(cells), len(wanted), *cells.shape[2:]), fill, cells.dtype)
    result[:, np.isin(wanted, ages)] = cells[:, np.isin(ages, wanted)]
    return result


class Sum:
    """A running sum of arrays [year, age or span], in the point forecast and in each path."""

    def __init__(self, years: int, width: int, paths: int) -> None:
        self.point, self.paths = np.zeros((years, width)), np.zeros((years, width, paths))

    def add(self, point: Floats, paths: Floats) -> None:
        self.point += point
        self.paths += paths

    def persons(self) -> Persons:
        return Persons(self.point, self.paths)


class SpanSum:
    """A running sum of people by span of ages. There is none if some region has no counts of both sexes."""

    def __init__(self, years: int, paths: int) -> None:
        self._years, self._paths = years, paths
        self._sum: Sum | None = None
        self._is_complete = True

    def add(self, region: Forecast) -> None:
        by_span = region.people.by_span if region.people else None
        if by_span is None:
            self._is_complete = False
            return
        self._sum = self._sum or Sum(self._years, by_span.point.shape[1], self._paths)
        self._sum.add(by_span.point[: self._years], by_span.paths[: self._years])

    def persons(self) -> Persons | None:
        return self._sum.persons() if self._sum and self._is_complete else None


def weighing_women(forecast: Forecast, last_women: Floats | None, years: int) -> tuple[Persons, Bools]:
    """The women by which a region's rates are weighted in the first `years`, and the years that truly have women.

    A year without women takes those of the latest year that has some. With no future women at all, the numbers behind
    the last observed rates serve.
    """
    women = forecast.people.women if forecast.people else None
    has_women = np.zeros(years, bool)
    if women is not None:
        counted = ~np.isnan(women.point[:years, 0])
        has_women[: len(counted)] = counted
    if women is not None and has_women.all():
        return Persons(women.point[:years], women.paths[:years]), has_women
    if women is not None and has_women.any():
        rows = np.maximum.accumulate(np.where(has_women, np.arange(years), has_women.argmax()))
        return Persons(women.point[rows], women.paths[rows]), has_women
    if last_women is None:
        raise InputError(
            f"its member {forecast.population} has no women, and without them nothing can be summed; "
            "add them to `females` or `people`"
        )
    held = np.tile(last_women, (years, 1))
    return Persons(held, held[:, :, None]), has_women


class GroupSum:
    """One group under one case, while its regions are added."""

    def __init__(self, surface: Surface, case: Case, years: Years, paths: int) -> None:
        self._surface, self._case, self._years = surface, case, years
        self._women = Sum(years.with_people, len(surface.ages), paths)
        self._births = Sum(years.for_cohorts, len(surface.ages), paths)
        self._has_women = np.ones(years.with_people, bool)
        self._by_span = SpanSum(years.with_people, paths)
        self._notes: dict[Note, None] = {}

    def add(self, region: Forecast, last_women: Floats | None) -> None:
        years, ages = self._years, (region.surface.ages, self._surface.ages)
        women, has_women = weighing_women(region, last_women, years.with_people)
        self._has_women &= has_women
        self._women.add(at_ages(women.point, *ages), at_ages(women.paths, *ages))
        # The years that only the cohorts need have no women of their own, and take the last ones.
        point = extended(women.point, years.for_cohorts) * extended(region.drawn.point, years.for_cohorts)
        paths = extended(women.paths, years.for_cohorts) * extended(region.drawn.paths, years.for_cohorts)
        self._births.add(at_ages(point, *ages), at_ages(paths, *ages))

        # A region that makes up for others' assumptions takes its groups with it.
        self._notes.update((note, None) for note in region.notes if note.kind == Kind.ASSUMPTION and not note.key)
        self._by_span.add(region)

    def forecast(self) -> Forecast:
        years = self._years.for_cohorts
        rates = Projection(
            self._births.point / np.maximum(extended(self._women.point, years), TINY),
            self._births.paths / np.maximum(extended(self._women.paths, years), TINY),
        )
        if not self._has_women.any():
            message = (
                f"Its members' rates are weighted by their women of {self._surface.origin}, as not all have future "
                "women. Give `females` or `people` for weights that change, and for its births."
            )
            return Forecast(
                self._surface, self._case, self._years, rates, notes=[*self._notes, Note.info(Kind.GEOGRAPHY, message)]
            )
        self._women.point[~self._has_women] = self._women.paths[~self._has_women] = np.nan
        people = People(self._women.persons(), self._by_span.persons())
        return Forecast(self._surface, self._case, self._years, rates, people, notes=list(self._notes))


class OpenGroup:
    """One group under all its cases, while its regions are visited. `refusals` are by model."""

    def __init__(
        self, surface: Surface, members: Sequence[str], cases: Sequence[Case], paths: int, refusals: Mapping[str, Note]
    ) -> None:
        self.surface, self.members, self.cases, self.paths = surface, frozenset(members), cases, paths
        self._refusals, self._waiting_for = dict(refusals), set(members)
        self._sums: dict[Case, GroupSum] = {}

    def add(self, region: str, model: str, outcomes: Sequence[Forecast | Note], last_women: Floats | None) -> None:
        """A region that lacks one of the group's variants counts with its middle one."""
        if model in self._refusals:
            return
        forecasts = {outcome.case: outcome for outcome in outcomes if isinstance(outcome, Forecast)}
        try:
            if not forecasts:
                raise InputError(f"its member {region} cannot be forecast")
            for case in (case for case in self.cases if case.model == model):
                forecast = forecasts.get(case) or forecasts[case._replace(variant=MIDDLE)]
                self._check_origin(forecast)
                if case not in self._sums:
                    self._sums[case] = GroupSum(self.surface, case, forecast.years, self.paths)
                self._sums[case].add(forecast, last_women)
        except InputError as error:
            self._refusals[model] = Note.refusal(self.surface.population, model, error, region)

    def _check_origin(self, region: Forecast) -> None:
        origins = region.surface.origin, self.surface.origin
        if origins[0] != origins[1]:
            raise InputError(
                f"its rates end in {origins[1]}, and those of its member {region.population} in {origins[0]}; "
                f"set `origin: {min(origins)}`, or name a `total` that brings late regions up to date"
            )

    def outcomes_after(self, region: str) -> Iterator[Forecast | Note]:
        """Nothing until the last region has been added, and then the group's forecasts or why it has none."""
        self._waiting_for.discard(region)
        if self._waiting_for:
            return
        yield from self._refusals.values()
        for case in self.cases:
            if (total := self._sums.pop(case, None)) and case.model not in self._refusals:
                yield total.forecast()


def in_rounds(groups: Sequence[OpenGroup], geography: Geography, years: int) -> list[list[OpenGroup]]:
    """The groups, divided so that few enough of them are open at once. There is always one round.

    Nested groups need one round, as their regions follow each other. Many groups that cut across each other need more.
    """
    order = {name: place for place, name in enumerate(geography.smallest(set().union(*(g.members for g in groups))))}
    rounds: list[list[OpenGroup]] = [[]]
    loads = [np.zeros(len(order))]
    for group in (group for group in groups if group.members):
        places = [order[member] for member in group.members]
        while_open, size = slice(min(places), max(places) + 1), years * group.paths * len(group.cases)
        roomy = (number for number, load in enumerate(loads) if load[while_open].max() <= max(MOST_OPEN - size, 0))
        number = next(roomy, len(rounds))
        if number == len(rounds):
            rounds.append([])
            loads.append(np.zeros(len(order)))
        rounds[number].append(group)
        loads[number][while_open] += size
    return rounds
