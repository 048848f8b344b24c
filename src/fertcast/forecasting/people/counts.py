"""The counts that turn rates into births. The rest of the forecast reaches this folder through `Counts`.

There are three kinds. `women` are future numbers that the user gives. `females` are observed girls and women, which
are projected. `people` are both sexes at all ages, which are projected in the same way.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

import numpy as np
import pandas as pd

from fertcast.arrays import Floats, Ints
from fertcast.errors import InputError
from fertcast.forecasting.people.age_groups import AgeSpans
from fertcast.forecasting.people.given_women import GivenWomen, future_women, given_women_by_population
from fertcast.forecasting.people.headcounts import Headcounts, TimeOfYear, headcounts_by_population
from fertcast.forecasting.people.outlook import Outlook, outlook_from_past, outlook_from_un
from fertcast.forecasting.settings import Settings
from fertcast.notes import Kind, Note
from fertcast.rates.grids import cells_at
from fertcast.rates.surface import Surface
from fertcast.reading.counts import match_populations, read_counts
from fertcast.reading.further import Given
from fertcast.reading.wording import listing

What = Literal["women", "females", "people"]
DAYS = {"start": "1 January", "middle": "1 July", "end": "31 December"}


def population_counts(
    given: Given,
    what: What,
    populations: Sequence[str],
    total: str | None,
    females_date: TimeOfYear | None = None,
    groups: Collection[str] = (),
    where: Mapping[str, object] | None = None,
    sheet: str | int | None = None,
) -> tuple[pd.DataFrame, list[Note]]:
    """The file's rows, with its populations spelt as in the rates, and notes. It may hold others too.

    The file need not have the total or the `groups`, whose counts can be added up from their parts.
    `where` and `sheet` are the dataset's, which it shares among its files.
    """
    table, notes = read_counts(given, what, where=where, sheet=sheet)
    if "population" not in table:
        if len(populations) > 1 and total is None:
            raise InputError(f"`{what}` has no population column, but the rates have several. Add one.")
        table = table.assign(population=total or populations[0])
    wanted = list(dict.fromkeys([*populations, *groups, *([total] if total else [])]))
    table = match_populations(table, wanted)
    in_file = set(table["population"].unique())
    without_counts = [name for name in populations if name not in in_file and name != total and name not in groups]
    notes += _unmatched_notes(what, without_counts, sorted(in_file - set(wanted)))
    if what != "women":
        notes += _date_notes(table, what, females_date)
    return table, notes


def _unmatched_notes(what: What, without_counts: Sequence[str], without_rates: Sequence[str]) -> list[Note]:
    notes = []
    if without_counts:
        message = (
            f"The rates have {listing(without_counts)}, which `{what}` lacks. Only a sum of other populations gets "
            "births without counts of its own. Add the counts, or spell the names alike in both files."
        )
        notes.append(Note.warning(Kind.NO_BIRTHS, message, key=what))
    if without_rates:
        message = (
            f"`{what}` has {listing(without_rates)}, which the rates lack, so those counts are not used. "
            f"If the rates have one of them under another name, give `{what}: {{file: …, population: "
            "{ITS NAME: THE RATES' NAME}}`."
        )
        notes.append(Note.warning(Kind.READING, message, key=what))
    return notes


def _stated_date(table: pd.DataFrame) -> TimeOfYear | None:
    """The date that the file or its options state, which is the same in all its rows."""
    dates = table["date"].dropna().unique() if "date" in table else []
    return dates[0] if len(dates) else None


def _count_date(table: pd.DataFrame, females_date: TimeOfYear | None) -> TimeOfYear:
    """When in its year each count was taken. What the file states comes before `females_date`."""
    return _stated_date(table) or females_date or "end"


def _date_notes(table: pd.DataFrame, what: What, females_date: TimeOfYear | None) -> list[Note]:
    """The reader has already noted a date that the file states."""
    stated, day, notes = _stated_date(table), DAYS[_count_date(table, females_date)], []
    taken = f"The counts in `{what}` are taken to be of {day}"
    if not stated:
        reason = (
            "as `females_date` says"
            if females_date
            else "as the file names no date. If that is wrong, set `females_date` to start or middle"
        )
        notes.append(Note.info(Kind.READING, f"{taken}, {reason}.", key=what))
    elif females_date not in (None, stated):
        message = (
            f"{taken}, as the file or its options say, though `females_date` is {females_date}. Remove "
            f"`females_date`, or overrule the file with `{what}: {{file: …, date: {females_date}}}`."
        )
        notes.append(Note.warning(Kind.READING, message, key="females_date"))
    if what == "people":
        notes.append(Note.info(Kind.PEOPLE, f"The numbers of people are those of {day} of each year.", key=what))
    return notes


@dataclass(frozen=True)
class Counts:
    """Each population's counts. `what` is None if there are none, and then there are no births."""

    what: What | None = None
    women: dict[str, GivenWomen] = field(default_factory=dict)
    headcounts: dict[str, Headcounts] = field(default_factory=dict)
    spans: AgeSpans = field(default_factory=AgeSpans)

    @classmethod
    def of(cls, table: pd.DataFrame | None, settings: Settings) -> "Counts":
        """From the table of `population_counts`, or that of the UN's people."""
        if table is None:
            return cls()
        if "women" in table:
            return cls("women", women=given_women_by_population(table))
        what: What = "people" if "males" in table else "females"
        headcounts = headcounts_by_population(table, _count_date(table, settings.females_date))
        spans = AgeSpans(settings.age_groups)
        if what == "people":
            for population, counts in headcounts.items():
                spans.check_open_age(counts.last_age, population)
        return cls(what, headcounts=headcounts, spans=spans)

    @classmethod
    def joined(cls, parts: Sequence["Counts"]) -> "Counts":
        """The populations of several parts of one table."""
        women = {name: given for part in parts for name, given in part.women.items()}
        headcounts = {name: counts for part in parts for name, counts in part.headcounts.items()}
        return cls(parts[0].what, women, headcounts, parts[0].spans)

    def __contains__(self, population: str) -> bool:
        return population in self.women or population in self.headcounts

    @property
    def adds_up(self) -> bool:
        """Whether the women are projected, and so may be scaled to add up. Given `women` stay as they are."""
        return self.what in ("females", "people")

    @property
    def _are_the_uns(self) -> bool:
        return any(counts.first_projected_year is not None for counts in self.headcounts.values())

    def observed_women(self, population: str, years: Ints, ages: Ints) -> Floats:
        """The mean number during each year, as [year, age]. It is NaN where unknown or only projected."""
        if population in self.women:
            return self.women[population].mean_women(years, ages)
        if population in self.headcounts:
            return self.headcounts[population].without_projection().mean_women(years, ages)
        return np.full((len(years), len(ages)), np.nan)

    def counted_women(self, population: str, years: Ints, ages: Ints) -> Floats:
        """The number on the day of each year's count, as [year, age], for where no mean of a year can be had."""
        if population not in self.headcounts:
            return self.observed_women(population, years, ages)
        headcounts = self.headcounts[population].without_projection()
        return cells_at(headcounts.females, headcounts.years[0], 0, years, ages)

    def observed_by_span(self, population: str, years: Ints) -> Floats:
        """Both sexes on the file's day of each year, as [year, span]. It is NaN where unknown or only projected."""
        if self.what == "people" and population in self.headcounts:
            return self.headcounts[population].without_projection().by_span(years, self.spans.first_ages)
        return np.full((len(years), len(self.spans)), np.nan)

    def outlook(
        self, surface: Surface, years: int, settings: Settings, total_outlook: Outlook | None = None
    ) -> Outlook:
        """A population's outlook for so many years. A region passes that of its total.

        Counts that cannot be used cost the births only. A backtest sees no count that is dated after its origin.
        """
        name = surface.population
        if self.what is None or (self.what == "women" and settings.backtesting):
            return Outlook()
        try:
            if name in self.women:
                return Outlook(*future_women(self.women[name], surface, years))
            if name not in self.headcounts and self._are_the_uns:
                # The reading of the UN's files has said why.
                return Outlook()
            if name not in self.headcounts:
                raise InputError(f"`{self.what}` does not have this population")
            headcounts = self.headcounts[name]
            if headcounts.first_projected_year is not None and not settings.backtesting:
                return outlook_from_un(headcounts, surface, years, self.spans)
            total_ratios = total_outlook.past_ratios if total_outlook else None
            return outlook_from_past(headcounts, surface, years, self.spans, settings, total_ratios)
        except InputError as error:
            return Outlook(notes=[Note.warning(Kind.NO_BIRTHS, f"No births: {error}.", key=self.what)])
