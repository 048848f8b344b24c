"""From the cells that were observed to the unbroken surface that a model needs."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from fertcast.arrays import TINY, Floats, Ints
from fertcast.errors import InputError
from fertcast.rates.surface import Schedules, Surface

ALWAYS_FILLED_GAP = 2
# A gap of up to this many years is filled too, if too few years follow it for the models that need a long
# run, and the series is annual but for a small share. Surveys are not, and must not pass for annual data.
LONGEST_FILLED_GAP, LONG_RUN, MISSING_SHARE = 5, 30, 0.25
# Ages that hold less than this share of births in every year cannot spoil a year by being absent.
MINOR_SHARE = 0.01
# A place's size is taken over so many years.
RECENT_YEARS = 10


def spans(values: Ints | list[int]) -> str:
    """[1, 2, 3, 7] as "1-3, 7"."""
    ordered = np.unique(values)
    runs = np.split(ordered, np.flatnonzero(np.diff(ordered) > 1) + 1)
    return ", ".join(f"{run[0]}" if len(run) == 1 else f"{run[0]}-{run[-1]}" for run in runs if len(run))


@dataclass(frozen=True)
class History:
    """One population's rates on a grid of consecutive years and ages, NaN where nothing was observed."""

    population: str
    years: Ints
    ages: Ints
    rates: Floats
    # Whether the file says that the rates are estimates.
    estimated: bool = False
    # The numbers of women behind the rates, [year, age], if the file has them.
    women: Floats | None = None

    @classmethod
    def from_cells(cls, population: str, year: Ints, age: Ints, rate: Floats) -> "History":
        years, ages = np.arange(year.min(), year.max() + 1), np.arange(age.min(), age.max() + 1)
        grid = np.full((len(years), len(ages)), np.nan)
        grid[year - years[0], age - ages[0]] = rate
        return cls(population, years, ages, grid)

    def women_per_age(self, origin: int) -> float | None:
        """The number of women at each age that would give the TFR of the last years its variance by chance.

        That variance is Σ rate / women, so this is the harmonic mean of the women, weighted by the rates.
        """
        recent = (self.years > origin - RECENT_YEARS) & (self.years <= origin)
        if self.women is None or not np.nansum(self.women[recent]):
            return None
        counted = ~np.isnan(self.women[recent] + self.rates[recent])
        women, births = (
            np.where(counted, cells, 0).sum(axis=0) for cells in (self.women[recent], (self.women * self.rates)[recent])
        )
        mean_women = women / np.maximum(counted.sum(axis=0), 1)
        rates = births / np.maximum(women, TINY)
        if not rates.any():
            return float(mean_women.mean()) or None
        return float(rates.sum() / (rates / np.maximum(mean_women, TINY)).sum())

    def surface(self, origin: int | None = None) -> tuple[Surface, list[str]]:
        """The last unbroken run of years up to `origin`, and notes on what was filled or left out.

        Nothing after the origin is looked at, not even to fill a gap. Within each age, gaps of up to
        a few years are interpolated linearly. At the minor ages of either end, longer gaps are
        interpolated too, and the nearest observed value is carried to the first and last years.
        """
        known = self.years <= (self.years[-1] if origin is None else origin)
        seen_ages = np.flatnonzero(~np.isnan(self.rates[known]).all(axis=0))
        if not len(seen_ages):
            raise InputError(f"there are no rates up to {origin}; choose an origin after {self.years[0]}")
        columns = slice(seen_ages[0], seen_ages[-1] + 1)
        years, ages, observed = self.years[known], self.ages[columns], self.rates[known, columns]
        missing = np.isnan(observed)
        rates = _fill_gaps(observed) if missing.any() else observed

        complete = ~np.any(np.isnan(rates), axis=1)
        if not complete.any():
            absent = spans(ages[np.isnan(rates[-1])])
            raise InputError(f"no year has a rate at every age ({years[-1]} lacks {absent}); add those rates")
        last = int(np.flatnonzero(complete)[-1])
        if origin is not None and years[last] != origin:
            raise InputError(
                f"the rates of the origin {origin} are missing or incomplete; "
                f"the last usable year before it is {years[last]}, so choose that origin"
            )
        broken = np.flatnonzero(~complete[:last])
        run = slice(broken[-1] + 1 if len(broken) else 0, last + 1)

        notes = []
        if run.start:
            notes.append(
                f"Rates are missing in {spans(years[broken])}, too many to fill, so every model but pooled "
                f"uses only the last unbroken run, {spans(years[run])}."
            )
        if last < len(years) - 1:
            notes.append(f"Some ages are missing in {spans(years[last + 1 :])}, so the origin is {years[last]}.")
        if missing[run].any():
            notes.append(
                f"{missing[run].sum()} missing rates were filled from the neighbouring years: "
                f"years {spans(years[run][missing[run].any(axis=1)])}, "
                f"ages {spans(ages[missing[run].any(axis=0)])}."
            )
        real = complete & (missing.mean(axis=1) < 0.5) & (years <= years[last])
        real[last] = True
        whole = not run.start and real[run].all()
        schedules = None if whole else Schedules(years[real], rates[real])
        unbroken = np.ascontiguousarray(rates[run])
        women = self.women_per_age(int(years[last]))
        return Surface(self.population, years[run], ages, unbroken, schedules, self.estimated, women), notes


def _fill_gaps(observed: Floats) -> Floats:
    seen = ~np.isnan(observed)
    peaks = np.where(seen, observed, 0).max(axis=0)
    limit = MINOR_SHARE * peaks.sum()
    minor = (np.cumsum(peaks) <= limit) | (np.cumsum(peaks[::-1])[::-1] <= limit)
    rows = np.arange(len(observed))
    filled = observed.copy()
    for column in np.flatnonzero(seen.any(axis=0) & ~seen.all(axis=0)):
        known = rows[seen[:, column]]
        after = np.searchsorted(known, rows)
        inside = (after > 0) & (after < len(known))
        gap = known[np.minimum(after, len(known) - 1)] - known[np.maximum(after - 1, 0)] - 1
        annual = len(known) >= (1 - MISSING_SHARE) * (known[-1] - known[0] + 1)
        longest = np.where(annual & (len(known) - after < LONG_RUN), LONGEST_FILLED_GAP, ALWAYS_FILLED_GAP)
        fill = ~seen[:, column] & (minor[column] | (inside & (gap <= longest)))
        filled[fill, column] = np.interp(rows[fill], known, observed[known, column])
    return filled


def histories(rates: pd.DataFrame) -> Iterator[History]:
    """Each population of a rates.csv table, in order of name."""
    years, ages = rates["year"].to_numpy(int), rates["age"].to_numpy(int)
    values = rates["rate"].to_numpy(float)
    women = rates["women"].to_numpy(float, na_value=np.nan) if "women" in rates else np.full(len(rates), np.nan)
    estimated = (
        rates["estimated"].eq(True).to_numpy(bool, na_value=False)
        if "estimated" in rates
        else np.zeros(len(rates), bool)
    )
    for population, rows in sorted(rates.groupby("population", observed=True).indices.items()):
        history = History.from_cells(str(population), years[rows], ages[rows], values[rows])
        if not np.isnan(women[rows]).all():
            history = replace(history, women=History.from_cells("", years[rows], ages[rows], women[rows]).rates)
        yield replace(history, estimated=bool(estimated[rows].any()))


def only_surface(rates: pd.DataFrame) -> Surface:
    """The surface of a table that must hold a single population."""
    found = list(histories(rates))
    if len(found) != 1:
        names = ", ".join(history.population for history in found[:10])
        raise InputError(f"one population is needed, but there are {len(found)} ({names}); keep one of them")
    return found[0].surface()[0]
