"""The numbers of women that turn rates into births: future `women` as given, or observed `females` to project."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal, TypeAlias

import numpy as np
import pandas as pd

from fertcast.arrays import Floats, Ints
from fertcast.errors import InputError
from fertcast.forecasting.model_paths import own_generator
from fertcast.forecasting.people.age_groups import AgeSpans
from fertcast.forecasting.people.females import Females, females_by_population, observed_women
from fertcast.forecasting.people.persons import People
from fertcast.forecasting.people.women import Cohorts, Women, draw_cohorts, project_women
from fertcast.forecasting.settings import Settings
from fertcast.models.interface import Projection
from fertcast.notes import Kind, Note, as_note
from fertcast.rates.history import MINOR_SHARE, spans
from fertcast.rates.surface import Surface
from fertcast.reading.counts import match_populations, read_counts

Source: TypeAlias = str | Path | pd.DataFrame
What = Literal["women", "females", "people"]


def population_counts(
    source: Source,
    what: What,
    populations: Sequence[str],
    total: str | None,
    females_date: str | None = None,
    **reading: Any,
) -> tuple[pd.DataFrame, list[Note]]:
    """The table `population, year, age, <what>` of these populations, and notes. An absent total is their sum."""
    table, notes = read_counts(source, what, **reading)
    if "population" not in table:
        if len(populations) > 1 and total is None:
            raise InputError(f"`{what}` has no population column, but the rates have several. Add one.")
        table = table.assign(population=total or populations[0])
    table = match_populations(table, populations)
    named = set(table["population"].unique())
    strangers = named - set(populations)
    if strangers:
        table = table[table["population"].isin(populations)]
    if named == strangers:
        notes.append(
            f"No births: `{what}` has {', '.join(sorted(named)[:5])}, and the rates have "
            f"{', '.join(populations[:5])}. Spell the populations alike."
        )
    # One stranger may be the total by another name. More may be regions without which the sum would fall short.
    elif total is not None and set(populations) - named == {total} and len(strangers) <= 1:
        table = pd.concat([table, _summed(table, what).assign(population=total)], ignore_index=True)
        notes.append(f"`{what}` lacks {total}, so the sum of its regions is used.")
    return table[["population", "year", "age", what]], [as_note(note, Kind.READING) for note in notes]


def _summed(table: pd.DataFrame, what: str) -> pd.DataFrame:
    """In the cells that no region lacks. A region counts from its first year."""
    sums = table.groupby(["year", "age"])[what].agg(["sum", "size"]).reset_index()
    founded = np.sort(table.groupby("population", observed=True)["year"].min().to_numpy())
    whole = sums["size"] == np.searchsorted(founded, sums["year"], side="right")
    return sums.loc[whole, ["year", "age", "sum"]].rename(columns={"sum": what})


@dataclass(frozen=True)
class Outlook:
    """One population's future women: `known` as [year, age], NaN in the years not given, or `cohorts` to project."""

    known: Floats | None = None
    cohorts: Cohorts | None = None
    notes: Sequence[Note] = ()

    def project(self, projection: Projection) -> People | None:
        """The people in each path of these rates, or None if there are no counts to go by."""
        women = self.women(projection)
        return None if women is None else People(women)

    def women(self, projection: Projection) -> Women | None:
        if self.cohorts is not None:
            return project_women(self.cohorts, projection)
        if self.known is None:
            return None
        known = self.known[: len(projection.point)]
        return Women(known, known[:, :, None])


Exposure = Outlook


def _known_women(women: pd.DataFrame, surface: Surface, horizon: int) -> Outlook:
    """Ages beyond either end of the table borrow the nearest age's women if they hold under 1% of births."""
    years = surface.origin + np.arange(1, horizon + 1)
    grid, notes = np.full((horizon, len(surface.ages)), np.nan), []
    women = women[women["year"].between(years[0], years[-1])]
    if len(women):
        ages = women["age"].to_numpy()
        nearest = np.clip(surface.ages, ages.min(), ages.max())
        outside = nearest != surface.ages
        if surface.rates[-1, outside].sum() <= MINOR_SHARE * surface.tfr[-1]:
            cells = np.full((horizon, ages.max() + 1), np.nan)
            cells[women["year"].to_numpy() - years[0], ages] = women["women"].to_numpy()
            grid = cells[:, nearest]
            if outside.any():
                notes.append(f"`women` lacks the ages {spans(surface.ages[outside])}; the nearest age's are used.")
    lacking = np.isnan(grid).any(axis=1)
    grid[lacking] = np.nan
    if lacking.any():
        notes.append(
            f"No births for {spans(years[lacking])}: `women` does not have every age from "
            f"{surface.ages[0]} to {surface.ages[-1]} in those years for this population."
        )
    return Outlook(known=grid, notes=[as_note(note, Kind.PEOPLE) for note in notes])


@dataclass(frozen=True)
class Counts:
    """Each population's rows of `women`, or its `females`. Without either there are no births."""

    what: What | None = None
    women: dict[str, pd.DataFrame] = field(default_factory=dict)
    females: dict[str, Females] = field(default_factory=dict)
    spans: AgeSpans = field(default_factory=AgeSpans)

    @classmethod
    def of(cls, table: pd.DataFrame | None, settings: Settings) -> "Counts":
        """From the table of `population_counts`."""
        if table is None:
            return cls()
        if "women" in table:
            return cls("women", {str(name): rows for name, rows in table.groupby("population", observed=True)})
        females = females_by_population(table, settings.females_date or "end")
        return cls("females", females=females, spans=AgeSpans(settings.age_groups))

    @classmethod
    def joined(cls, parts: Sequence["Counts"]) -> "Counts":
        """The populations of several parts of one table."""
        women = {name: rows for part in parts for name, rows in part.women.items()}
        females = {name: counts for part in parts for name, counts in part.females.items()}
        return cls(parts[0].what, women, females, parts[0].spans)

    def only(self, populations: Collection[str]) -> "Counts":
        """The counts of those of these populations that have any."""
        women = {name: self.women[name] for name in populations if name in self.women}
        females = {name: self.females[name] for name in populations if name in self.females}
        return Counts(self.what, women, females, self.spans)

    def __contains__(self, population: str) -> bool:
        return population in self.women or population in self.females

    @property
    def adds_up(self) -> bool:
        """Whether the women are projected, and so may be scaled to add up. Given `women` stay as they are."""
        return self.what in ("females", "people")

    def observed_women(self, population: str, years: Ints, ages: Ints) -> Floats:
        """The mean number during each year, as [year, age]. It is NaN where unknown."""
        if population not in self.females:
            return np.full((len(years), len(ages)), np.nan)
        return observed_women(self.females[population], years, ages)

    def observed_by_span(self, population: str, years: Ints) -> Floats:
        """Both sexes as [year, span]. It is NaN where unknown."""
        return np.full((len(years), len(self.spans)), np.nan)

    def outlook(
        self, surface: Surface, years: int, settings: Settings, total_outlook: Outlook | None = None
    ) -> Outlook:
        """A region passes its total's outlook. Counts that cannot be used cost the births only."""
        name = surface.population
        if name in self.women:
            return _known_women(self.women[name], surface, years)
        if name not in self.females:
            message = f"No births: `{self.what}` does not have this population."
            return Outlook(notes=[Note.warning(Kind.NO_BIRTHS, message)] if self.what else [])
        rng, shared = own_generator("women", surface, settings.seed), total_outlook.cohorts if total_outlook else None
        try:
            cohorts = draw_cohorts(self.females[name], surface, years, settings.paths, rng, shared)
        except InputError as error:
            return Outlook(notes=[Note.warning(Kind.NO_BIRTHS, f"No births: {error}.")])
        return Outlook(cohorts=cohorts, notes=[as_note(note, Kind.PEOPLE) for note in cohorts.notes])

    exposure = outlook
