"""Estimates of the small counts of births that an office hides."""

from dataclasses import replace

import numpy as np

from fertcast.arrays import Floats, Ints
from fertcast.notes import Note
from fertcast.reading.meaning.schedules import Schedules
from fertcast.reading.wording import counted, information

# The estimates change by less than a thousandth of a birth after this many rounds.
_ROUNDS = 40
# Each factor starts from this many births at the file's own level, which steadies it where nearly all is hidden.
_PRIOR_BIRTHS = 1.0
# Where this many times the limit is expected, a mark hides no small count, and the births stay missing.
_FAR_ABOVE = 5


def with_hidden_births(births: Schedules, women: Floats, below: int, notes: list[Note]) -> Schedules:
    """Replace each hidden count by its expected value, given that it lies below the limit.

    Births are Poisson, with the mean women × (a factor for the age) × (one for the year) × (one for the population).
    The factors are fitted to the counts that are shown and the estimates of the hidden ones, in turn (EM).
    """
    if births.hidden is None or not births.hidden.any():
        return births
    # A file that shows zeros hides only counts from 1 up.
    fewest = int((births.values[births.hidden == 0] == 0).any())
    is_hidden = births.hidden > 0
    hidden, shown = births.hidden[is_hidden], births.values[is_hidden]
    share_hidden = hidden / (hidden + births.sources[is_hidden])
    usable = ~np.isnan(births.values) & ~np.isnan(women)
    if fewest:
        # A year in which not even a zero is shown was not reported at all.
        usable &= (~is_hidden & ~np.isnan(births.values)).any(axis=1, keepdims=True)
    counts = np.nan_to_num(births.values)
    counts[is_hidden] = shown + hidden * max(fewest, 0.5)
    # A birth in a cell without women shows that one was there for part of the year.
    expected = np.where(usable, np.maximum(np.nan_to_num(women), 0.5), 0)
    year_codes = births.years - births.years.min()
    for _ in range(_ROUNDS):
        observed, expected = np.where(usable, counts, 0), np.where(usable, expected, 0)
        expected *= observed.sum(axis=0) / np.maximum(expected.sum(axis=0), 1e-9)
        for codes in (year_codes, births.populations):
            expected *= _factors(observed, expected, codes)[:, None]
        means = expected[is_hidden] * share_hidden / hidden
        counts[is_hidden] = shown + hidden * _mean_within(means, fewest, below - 1)
        usable[is_hidden] &= means < _FAR_ABOVE * below
    estimated = is_hidden & usable
    notes.append(
        information(
            f"{counted(int(births.hidden[estimated].sum()), 'hidden count')} of births, each between {fewest} and "
            f"{below - 1}, were estimated from the women and from the births at other ages, years and places."
        )
    )
    completed = replace(births, values=np.where(estimated, counts, births.values))
    return completed.without(is_hidden & ~usable, "births of one sex without the other")


def _factors(observed: Floats, expected: Floats, codes: Ints) -> Floats:
    """For each row, observed over expected births in all the rows with its code."""
    observed_sums, expected_sums = (np.bincount(codes, counts.sum(axis=1)) for counts in (observed, expected))
    return ((observed_sums + _PRIOR_BIRTHS) / (expected_sums + _PRIOR_BIRTHS))[codes]


def _mean_within(means: Floats, fewest: int, most: int) -> Floats:
    """The mean of Poisson counts with these means, given that they lie from `fewest` to `most`."""
    # The chance of each count, relative to that of the fewest.
    chance = np.ones(len(means))
    total, weighted = chance.copy(), fewest * chance
    for count in range(fewest + 1, most + 1):
        chance = chance * means / count
        total += chance
        weighted += count * chance
    return weighted / total
