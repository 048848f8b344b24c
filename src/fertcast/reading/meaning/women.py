"""The mean number of women during each year, from counts at its start, middle or end."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from fertcast.arrays import Bools, Floats, Ints
from fertcast.notes import Note
from fertcast.rates.history import spans
from fertcast.reading.layout.ages import Band, starts_in_childhood
from fertcast.reading.meaning.count_dates import CountDate
from fertcast.reading.meaning.schedules import Schedules
from fertcast.reading.wording import information


@dataclass(frozen=True)
class Women:
    """`old_territory` are the same counts, but with the territory that each year ended with, where that differs."""

    counts: Schedules
    date: CountDate | None = None
    old_territory: Schedules | None = None
    were_in_thousands: bool = False

    def in_persons(self, are_in_thousands: bool, notes: list[Note]) -> "Women":
        if not are_in_thousands:
            return self
        notes.append(information("The numbers of people are in thousands, and were multiplied by 1,000."))
        return Women(self.counts.times(1000), self.date, self.old_territory and self.old_territory.times(1000), True)

    @property
    def years_later(self) -> list[int]:
        """Where the file lists the counts that a year needs: 0 is under that year, and 1 under the next."""
        return {"start": [0, 1], "end": [-1, 0]}.get(self.date.when if self.date else "", [0])


def rows_of(counts: Schedules, wanted: Schedules, partners: Ints, years_later: int) -> Ints:
    """For each row of `wanted`, the row of `counts` with its population so many years later, or -1."""
    keys = pd.MultiIndex.from_arrays([partners[wanted.populations], wanted.years + years_later])
    return pd.MultiIndex.from_arrays([counts.populations, counts.years]).get_indexer(keys)


def mean_women(women: Women, wanted: Schedules, partners: Ints, reached: Bools, notes: list[Note]) -> Floats:
    """The mean number of women in each row and band of `wanted`, whose populations are the women's `partners`.

    Counts at the turn of the year give the mean of its two ends. In rows by the age `reached`, the women were one
    year younger at the start. Where only one end was counted, the same birth cohorts stand in for the other.
    """

    def counted(counts: Schedules, years_later: int, older: int = 0) -> Floats:
        rows = rows_of(counts, wanted, partners, years_later)
        by_band = [_at_ages(counts, band, span, older) for band, span in zip(wanted.bands, wanted.spans, strict=True)]
        return np.where(rows[:, None] < 0, np.nan, np.column_stack(by_band)[rows])

    if len(women.years_later) == 1:
        return counted(women.counts, 0)
    first, second = women.years_later
    closing = women.old_territory or women.counts
    younger_at_start, at_end = counted(women.counts, first, older=-1), counted(closing, second)
    at_start = np.where(reached[:, None], younger_at_start, counted(women.counts, first))
    older_at_end = np.where(reached[:, None], at_end, counted(closing, second, older=1))
    if (one_end := (np.isnan(at_start) != np.isnan(at_end)).any(axis=1)).any():
        notes.append(
            information(
                f"In {spans(wanted.years[one_end])}, women were counted at only one end of the year. The same birth "
                "cohorts stand in for the other end, or the same age groups if there are no single ages."
            )
        )
    at_start = np.where(np.isnan(at_start), older_at_end, at_start)
    at_end = np.where(np.isnan(at_end), younger_at_start, at_end)
    return (at_start + at_end) / 2


def _at_ages(counts: Schedules, band: Band, span: Band, older: int) -> Floats:
    """Each row's count at the ages `span`, or at ages that are so many years `older` where the file has those."""
    same_ages = count_in(counts, band, span)
    if not older:
        return same_ages
    moved = Band(span.first + older, span.last + older)
    other_ages = count_in(counts, moved, moved)
    return np.where(np.isnan(other_ages), same_ages, other_ages)


def count_in(counts: Schedules, band: Band, span: Band) -> Floats:
    """Each row's count at the ages `span`: given as such, added from finer ages, or given for the open `band`."""
    closed = {own: column for column, own in enumerate(counts.bands) if not own.open}
    total = np.full(len(counts.years), np.nan)
    parts, age = [], span.first
    while age <= span.last and (part := min((own for own in closed if own.first == age), default=None)):
        parts.append(closed[part])
        age = part.last + 1
    if age == span.last + 1:
        total = counts.values[:, parts].sum(axis=1)
    for column, (own, own_span) in enumerate(zip(counts.bands, counts.spans, strict=True)):
        if own in (span, band) or own_span == span:
            total = np.where(np.isnan(total), counts.values[:, column], total)
        elif band.open and starts_in_childhood(own) and own.last == span.last:
            # Of all the girls under 20, those of the span's ages.
            total = np.where(np.isnan(total), counts.values[:, column] * span.width / own.width, total)
    return total
