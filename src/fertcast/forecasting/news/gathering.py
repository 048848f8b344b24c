"""Collect a dataset's news, and find the populations that it moves together."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fertcast.arrays import Bools, Floats
from fertcast.errors import InputError
from fertcast.forecasting.dataset import Dataset
from fertcast.forecasting.fitting import Fitted
from fertcast.forecasting.news.months import MonthNews, month_observations
from fertcast.forecasting.news.observations import Observation
from fertcast.forecasting.news.preliminary import Preliminary
from fertcast.forecasting.regions.geography import Geography
from fertcast.forecasting.settings import FEWEST_PATHS, LONGEST_RUN, Settings
from fertcast.models.interface import Projection
from fertcast.notes import Kind, Note
from fertcast.rates.history import spans
from fertcast.rates.surface import Surface

WITHOUT_FORECAST = "Its news is not used, as it has no forecast."


@dataclass(frozen=True)
class Family:
    """Populations whose paths are conditioned together, and the news of those that have any.

    A family is a total with all its regions, the members of groups that have news, or a single population.
    """

    populations: Sequence[str]
    origin: int
    preliminary: Mapping[str, Preliminary]
    months: Mapping[str, Sequence[Observation]]

    @cached_property
    def reporting(self) -> list[str]:
        return sorted({*self.preliminary, *self.months})

    @cached_property
    def news_years(self) -> int:
        """How many years after the origin the news reaches."""
        years = [year for figures in self.preliminary.values() for year in figures.years]
        years += [year for observed in self.months.values() for one in observed for year in one.weights]
        return max(years) - self.origin

    def reported_years(self, years: int, but_for: str | None) -> Bools:
        """Which of so many years have a known figure of any population but one."""
        reported = np.zeros(years, bool)
        for name, figures in self.preliminary.items():
            if name != but_for:
                reported |= figures.in_years(self.origin, years)
        return reported


@dataclass(frozen=True)
class News:
    """`months_used` marks, by population, the rows of the births by month that the forecast rests on."""

    families: Sequence[Family]
    notes: Sequence[Note]
    months_used: Mapping[str, Bools]


def _women_since_origin(surface: Surface, years: int, dataset: Dataset, settings: Settings) -> Floats | None:
    """The women [year, age] of the origin year and of the years after it, if there are counts to go by."""
    last_rates = np.tile(surface.rates[-1], (years, 1))
    unchanged = Projection(last_rates, np.repeat(last_rates[:, :, None], FEWEST_PATHS, axis=2))
    people = dataset.counts.outlook(surface, years, replace(settings, paths=FEWEST_PATHS)).project(unchanged)
    if people is None:
        return None
    at_origin = dataset.counts.observed_women(surface.population, np.array([surface.origin]), surface.ages)
    return np.vstack([at_origin, people.women.point])


def _month_news(
    surface: Surface, dataset: Dataset, settings: Settings, strict: bool, total: MonthNews | None
) -> MonthNews:
    months = dataset.months[surface.population]
    years = int(np.clip(months["year"].max() + 1 - surface.origin, 1, LONGEST_RUN))
    women = _women_since_origin(surface, years, dataset, settings)
    history = dataset.histories.get(surface.population)
    return month_observations(months, surface, history, women, surface.origin + years, strict, total)


def _families(reporting: set[str], fitted: Fitted, dataset: Dataset) -> list[list[str]]:
    geography = dataset.geography
    if geography.total is not None:
        return [sorted(fitted.surfaces)] if reporting else []
    families: list[set[str]] = []
    for name in sorted(reporting):
        members = geography.members(name, fitted.surfaces[name].origin) if name in geography.groups else []
        family = {name, *members}
        family = family.union(*(other for other in families if other & family))
        families = [*(other for other in families if not other & family), family]
    return [sorted(family) for family in families]


def _can_be_summed(surface: Surface, fitted: Fitted, geography: Geography) -> bool:
    """Whether a group's members all have rates up to its origin. It is true of any other population."""
    members = geography.members(surface.population, surface.origin) if surface.population in geography.groups else []
    return all(member in fitted.surfaces and fitted.surfaces[member].origin == surface.origin for member in members)


def _overtaken(name: str, years: Sequence[int], fitted: Fitted) -> Note:
    """The note on figures that are not after the origin. A late region may have no rates of its own for them."""
    origin, departure = fitted.surfaces[name].origin, fitted.departures.get(name)
    message = f"The preliminary figures for {spans(list(years))} are not after the origin, and are unused."
    if departure is None or years[-1] <= origin + departure.years[-1]:
        return Note.info(Kind.UNUSED, message, name)
    remedy = f" Its own rates end earlier; to use them, set `origin: {years[0] - 1}`."
    return Note.warning(Kind.UNUSED, message + remedy, name)


def gather_news(fitted: Fitted, dataset: Dataset, settings: Settings) -> News:
    preliminary, months, months_used, notes = {}, {}, {}, []
    geography, total_news = dataset.geography, None
    # The total comes first, as its regions leave out the months that are incomplete in it.
    for name, surface in sorted(fitted.surfaces.items(), key=lambda item: item[0] != geography.total):
        given = Preliminary.of(settings, name)
        if not _can_be_summed(surface, fitted, geography):
            if given.years or name in dataset.months:
                notes.append(Note.warning(Kind.UNUSED, WITHOUT_FORECAST, name))
            continue
        if overtaken := [year for year in given.years if year <= surface.origin]:
            notes.append(_overtaken(name, overtaken, fitted))
        if (figures := given.after(surface.origin)).years:
            if (ahead := figures.years[-1] - surface.origin) > LONGEST_RUN:
                raise InputError(f"A preliminary figure of {name} lies {ahead} years ahead; check its year.")
            preliminary[name] = figures
        if name in dataset.months and figures.years and dataset.months[name]["year"].max() <= figures.years[-1]:
            message = f"Its own births by month are not used, as its figure for {figures.years[-1]} is known."
            notes.append(Note.info(Kind.MONTHS, message, name, key="monthly_births"))
        elif name in dataset.months:
            # One region's odd months need not stop the forecast of all the others.
            strict = len(fitted.surfaces) == 1 or name == geography.total
            month_news = _month_news(surface, dataset, settings, strict, total_news)
            if name == geography.total:
                total_news = month_news
            notes += month_news.notes
            months_used[name] = month_news.used
            if month_news.observations:
                months[name] = month_news.observations

    named = settings.named_populations()
    for name in sorted({*named["preliminary_tfr"], *named["preliminary_births"]} - fitted.surfaces.keys()):
        notes.append(Note.warning(Kind.UNUSED, WITHOUT_FORECAST, name))

    families = []
    for names in _families({*preliminary, *months}, fitted, dataset):
        reporting = [name for name in names if name in preliminary or name in months]
        families.append(
            Family(
                names,
                fitted.surfaces[reporting[0]].origin,
                {name: preliminary[name] for name in reporting if name in preliminary},
                {name: months[name] for name in reporting if name in months},
            )
        )
    return News(families, notes, months_used)
