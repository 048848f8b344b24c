"""Cohort change ratios from a population's own past counts: their mean, and how they varied from year to year."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from fertcast.arrays import TINY, Floats, Ints
from fertcast.forecasting.people.base import Base
from fertcast.forecasting.people.censuses import counted_years, fill_between_censuses
from fertcast.forecasting.people.changes import yearly_changes
from fertcast.forecasting.people.headcounts import FEMALE, Headcounts
from fertcast.forecasting.people.longevity import FEWEST_CHANGES, yearly_fall
from fertcast.forecasting.people.steps import years_left_out
from fertcast.notes import Kind, Note
from fertcast.rates.grids import cells_at
from fertcast.rates.surface import Surface

# The ratios are weighted means over this many years, in which a year counts half after HALF_LIFE years.
# Both were chosen on half of Sweden's counties.
PAST_YEARS, HALF_LIFE = 25, 8
# 105 boys are born for 100 girls in most populations.
SHARES_OF_BIRTHS = (100 / 205, 105 / 205)
# About this share of the very oldest live through a year. It matters only where a place has had almost none.
SURVIVAL_OF_OLDEST = 0.6
# Each ratio is estimated as if one more person had changed at the usual ratio. That settles an age at which a hamlet
# has had nobody, and leaves a town's ratios as they are.
ADDED_PERSONS = 1


@dataclass(frozen=True)
class PastRatios:
    """`mean[sex, age]`, and the relative `departures[year, sex, age]` from it in the past `years`.

    `weights[year, sex, age]` sum to 1 over the years, and are 0 where a change is unknown or left out.
    All this rests on `years_used` years, which lie in so many `intervals` between real counts.
    `fall_in_deaths[sex]` is the yearly fall among the old.
    """

    mean: Floats
    years: Ints
    departures: Floats
    weights: Floats
    years_used: int
    intervals: int
    fall_in_deaths: Floats
    notes: tuple[Note, ...]


def _usual_ratios(headcounts: Headcounts, total: PastRatios | None) -> Floats:
    """[sex, age] for a place whose own counts say nothing: those of its total, or else no deaths or migration."""
    sexes, ages = headcounts.counts.shape[1:]
    usual = np.ones((sexes, ages))
    usual[:, 0] = SHARES_OF_BIRTHS[:sexes]
    if headcounts.both_sexes:
        usual[:, -1] = SURVIVAL_OF_OLDEST
    if total is not None:
        shared_sexes, shared_ages = np.minimum(usual.shape, total.mean.shape)
        usual[:shared_sexes, :shared_ages] = total.mean[:shared_sexes, :shared_ages]
    return usual


def past_ratios(
    base: Base, surface: Surface, intervention_years: Collection[int], total: PastRatios | None = None
) -> PastRatios:
    """The ratios of the years up to the base. A region passes those of its total."""
    first_year = base.year - PAST_YEARS
    counted = counted_years(base.headcounts, base.mothers_ages[-1])
    # A census before the first year still tells of the years after it.
    counted = counted[max(np.searchsorted(counted, first_year, side="right") - 1, 0) :]
    headcounts = fill_between_censuses(base.headcounts.between(counted[0], base.year)).between(first_year, base.year)
    rates = cells_at(surface.rates, surface.years[0], surface.ages[0], headcounts.years, surface.ages)
    changes = yearly_changes(headcounts, (headcounts.mean_women(headcounts.years, base.mothers_ages) * rates).sum(1))
    left_out, notes = years_left_out(base, changes, counted, intervention_years)

    recency = np.where(left_out, 0, 0.5 ** ((base.year - changes.years) / HALF_LIFE))
    weights = recency[:, None, None] * ~np.isnan(changes.after)
    before, after = np.nan_to_num(changes.before), np.nan_to_num(changes.after)
    persons_before, persons_after = (weights * before).sum(axis=0), (weights * after).sum(axis=0)
    mean = (persons_after + ADDED_PERSONS * _usual_ratios(headcounts, total)) / (persons_before + ADDED_PERSONS)

    # Measured against the usual size of a cohort, a departure stays finite where a small place has nobody of an age.
    weights /= np.maximum(weights.sum(axis=0), TINY)
    usual_size = np.maximum((weights * after).sum(axis=0), 1)
    departures = np.clip((after - mean * before) / usual_size, -1, 1) * (weights > 0)

    years_used = changes.years[weights[:, FEMALE, 1:].any(axis=1)]
    intervals = len(np.unique(np.searchsorted(counted, years_used)))
    fall: Floats = np.zeros(len(mean))
    if total is not None and len(total.mean) == len(mean):
        # The total's is measured on more deaths, and is not blurred by moves between its regions.
        fall = total.fall_in_deaths
    elif headcounts.both_sexes and intervals >= FEWEST_CHANGES:
        fall = yearly_fall(changes.years, recency, before, after, mean)
    return PastRatios(mean, changes.years, departures, weights, len(years_used), intervals, fall, tuple(notes))


def no_changes_note(base: Base, borrowed: bool) -> Note:
    """For a population with a single count, or whose only changes were left out."""
    if borrowed:
        consequence = "so those of the total are used"
    elif base.headcounts.both_sexes:
        consequence = "so there are taken to be none, and only women and births are projected"
    else:
        consequence = "so there are taken to be none"
    message = f"`{base.key}` has no two counts that show deaths and migration, {consequence}. Add an earlier count."
    return Note.warning(Kind.PEOPLE, message, key=base.key)
