"""Future cohort change ratios from the UN's own projection, which carry its deaths and migration."""

from dataclasses import replace

import numpy as np

from fertcast.arrays import Floats
from fertcast.forecasting.people.changes import yearly_changes
from fertcast.forecasting.people.headcounts import Headcounts
from fertcast.notes import Kind, Note

# An empty cohort counts as this share of a person. Its ratios then stay finite, and still lead to its later counts.
ALMOST_NOBODY = 0.001
# Beyond the UN's last year, the ratios are those of this many last years, which evens out a small country's rounding.
LAST_YEARS = 10


def without_empty_cohorts(headcounts: Headcounts) -> Headcounts:
    return replace(headcounts, counts=np.maximum(headcounts.counts, ALMOST_NOBODY))


def un_ratios(headcounts: Headcounts, first_year: int, last_year: int) -> tuple[Floats, list[Note]]:
    """The ratios [year, sex, age] into these years, and notes. No cohort of the counts may be empty.

    At age 0 they are the UN's infants for each of its births, which carry its sex ratio and its infant deaths.
    """
    assert headcounts.births is not None and headcounts.first_projected_year is not None
    changes = yearly_changes(headcounts, np.maximum(headcounts.births, ALMOST_NOBODY))
    # One person is added, so that an age at which a tiny country has nobody gets a ratio of 1 and not a wild one.
    held = (changes.after[-LAST_YEARS:].sum(axis=0) + 1) / (changes.before[-LAST_YEARS:].sum(axis=0) + 1)
    ratios = np.concatenate([changes.after / changes.before, held[None]])
    rows = np.minimum(np.arange(first_year, last_year + 1) - changes.years[0], len(changes.years))

    source = "medium projection" if first_year >= headcounts.first_projected_year else "estimates and medium projection"
    message = (
        f"Deaths, migration and the sex ratio at birth are those of the UN's {source}, and the births are "
        "this forecast's. The intervals of women, births and people carry the uncertainty of fertility alone, and "
        "none about deaths, migration or today's population. People are those of 1 July."
    )
    notes = [Note.info(Kind.PEOPLE, message, key="people")]
    if last_year > (end := int(changes.years[-1])):
        message = (
            f"The UN's projection ends in {end}. After that, cohorts change through deaths and migration as they do "
            f"in its last {LAST_YEARS} years."
        )
        notes.append(Note.info(Kind.PEOPLE, message, year=end + 1, key="people"))
    return ratios[rows], notes
