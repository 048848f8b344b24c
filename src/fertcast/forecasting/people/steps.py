"""Changes in the counts that happened once, such as an annexation, a corrected census or an exodus.

They are no guide to the years ahead, so they are left out of the cohort change ratios.
"""

from collections.abc import Collection

import numpy as np

from fertcast.arrays import Bools, Floats, Ints
from fertcast.forecasting.people.base import Base
from fertcast.forecasting.people.changes import Changes
from fertcast.notes import Kind, Note

# A change is compared with the median of this many around it. A boom of four years or more is thus no step.
NEIGHBOURS = 7
# With fewer changes than this, nothing tells which of them is the odd one.
FEWEST_CHANGES = 3
# A step departs from its neighbours by more than this share of the girls and women a year. Ordinary migration
# seldom does, and a smaller step moves the ratios by under 0.2%.
SMALLEST_STEP = 0.02
# It also departs by this many standard deviations of the place's changes, so that chance alone hardly ever makes one.
DEVIATIONS = 5
# For normal data, the standard deviation is this multiple of the median absolute deviation.
SD_PER_MEDIAN_DEVIATION = 1.4826
# By chance, the yearly change of N persons has a standard deviation of up to CHANCE / √N, if a quarter of them move.
CHANCE = 0.5


def find_steps(growth: Floats, persons: Floats) -> Bools:
    """Which of a series of yearly growth rates are steps. `persons` is the number that each applies to."""
    if len(growth) < FEWEST_CHANGES or np.ptp(growth) <= SMALLEST_STEP:
        return np.zeros(len(growth), bool)
    width = min(NEIGHBOURS, len(growth))
    window_starts = np.clip(np.arange(len(growth)) - width // 2, 0, len(growth) - width)
    usual = np.median(growth[window_starts[:, None] + np.arange(width)], axis=1)
    spread = SD_PER_MEDIAN_DEVIATION * np.median(np.abs(growth - np.median(growth)))
    spread = np.maximum(spread, CHANCE / np.sqrt(persons))
    return np.abs(growth - usual) > np.maximum(SMALLEST_STEP, DEVIATIONS * spread)


def years_left_out(
    base: Base, changes: Changes, counted: Ints, intervention_years: Collection[int]
) -> tuple[Bools, list[Note]]:
    """Which of the yearly changes to leave out, and a note for each step.

    `counted` are the years that have a count. A step between two censuses spoils all the years between them.
    """
    if len(counted) < 2:
        return np.zeros(len(changes.years), bool), []
    # Girls and women alone are looked at, so that `people` and `females` find the same steps.
    ages = slice(1, base.mothers_ages[-1] + 1)
    before, after = (np.nansum(counts[:, 0, ages], axis=1).clip(min=1) for counts in (changes.before, changes.after))
    firsts, lasts = counted[:-1], counted[1:]
    within = (changes.years > firsts[:, None]) & (changes.years <= lasts[:, None])
    years_within = np.maximum(within.sum(axis=1), 1)
    growth = within @ np.log(after / before) / years_within

    # Half of a year lies before its midyear count, and half of it after.
    touched = [*intervention_years, *(year + 1 for year in intervention_years if base.headcounts.midyear)]
    named = np.asarray((within & np.isin(changes.years, touched)).any(axis=1))
    found = np.zeros_like(named)
    found[~named] = find_steps(growth[~named], (within @ before / years_within).clip(min=1)[~named])

    notes = []
    for interval in np.flatnonzero(named | found):
        first, last = (base.headcounts.year_in_file(years[interval]) for years in (firsts, lasts))
        change = np.expm1(growth[interval] * years_within[interval])
        what = f"Between the counts of {first} and {last}, the cohorts of girls and women changed by {change:+.1%}."
        if named[interval]:
            message = f"{what} That is left out of the cohort change ratios, as `intervention_years` asks."
            notes.append(Note.info(Kind.PEOPLE, message, year=last, key="intervention_years"))
        else:
            message = (
                f"{what} That is taken for a single step, such as a new border, a corrected census or an exodus. "
                "It is left out of the cohort change ratios, and the intervals allow for no other like it."
            )
            notes.append(Note.warning(Kind.PEOPLE, message, year=last, key=base.key))
    return np.asarray(within[named | found].any(axis=0)), notes
