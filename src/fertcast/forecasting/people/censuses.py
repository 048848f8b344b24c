"""Yearly counts between censuses.

Two censuses n years apart show only what became of each cohort over n ages. A straight line along the cohort would
spread the students who come at 19 over all those ages. So we look for yearly ratios r that multiply up to what
was counted,

    ln r(x + 1) + … + ln r(x + n) = ln P(t + n, x + n) − ln P(t, x),

and that change gradually with age, except at the ages at which people leave home.
"""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from fertcast.arrays import Floats, Ints
from fertcast.forecasting.people.headcounts import Headcounts

# The ages at which people leave home, study and take their first jobs, so that migration may jump from age to age.
MOBILE_AGES = range(16, 31)
# How much ln r is expected to differ between neighbouring ages, at the mobile ages and at the others.
# They are round figures: a student town's ratio can double at one age, and children's differ by under 1%.
MOBILE_STEP, SETTLED_STEP = 0.5, 0.005
# The variance that chance adds in a year to a cohort, for each of its members: about 4% leave and as many come.
CHANCE_VARIANCE = 0.08
# The relative error of even a large cohort's change, as censuses miss some people and migration varies over time.
COUNTING_ERROR = 0.01
# Added to counts, so that an empty cohort has a logarithm.
HALF_A_PERSON = 0.5


def _yearly_ratios(first: Floats, second: Floats, years_apart: int) -> Floats:
    """The ratios into the ages from 1 on, between two counts by single age, by penalised least squares."""
    before, after = first[:-years_apart] + HALF_A_PERSON, second[years_apart:] + HALF_A_PERSON
    ages, first_ages = np.arange(1, len(first)), np.arange(len(before))[:, None]
    ages_passed = (ages > first_ages) & (ages <= first_ages + years_apart)
    errors = np.sqrt(COUNTING_ERROR**2 + years_apart * CHANCE_VARIANCE / np.maximum(before, after))
    mobile = (ages[1:] >= MOBILE_AGES.start) & (ages[1:] < MOBILE_AGES.stop)
    steps = np.diff(np.eye(len(ages)), axis=0) / np.where(mobile, MOBILE_STEP, SETTLED_STEP)[:, None]
    equations = ages_passed / errors[:, None]
    log_changes = np.log(after / before) / errors
    return np.exp(np.linalg.solve(equations.T @ equations + steps.T @ steps, equations.T @ log_changes))


def _single_ages_between(first: Floats, second: Floats, years_apart: int) -> Floats:
    """[year, age] in the years between two counts.

    Each cohort is carried forward from the first count and back from the second, and the nearer one weighs more.
    A cohort that is in only one of the counts is carried from that one.
    """
    cumulated = np.cumprod(np.r_[1, _yearly_ratios(first, second, years_apart)])
    between = np.empty((years_apart - 1, len(first)))
    for passed, remaining in zip(range(1, years_apart), range(years_apart - 1, 0, -1), strict=True):
        forward, back = np.full((2, len(first)), np.nan)
        forward[passed:] = (first / cumulated)[:-passed] * cumulated[passed:]
        back[:-remaining] = (second / cumulated)[remaining:] * cumulated[:-remaining]
        both = (remaining * forward + passed * back) / years_apart
        between[passed - 1] = np.where(np.isnan(both), np.fmax(forward, back), both)
    return between


def counted_years(headcounts: Headcounts, oldest_mother: int) -> Ints:
    """The years in which most ages of girls and women were counted."""
    return headcounts.years[np.isnan(headcounts.females[:, : oldest_mother + 1]).mean(axis=1) < 0.5]


def fill_between_censuses(headcounts: Headcounts) -> Headcounts:
    """The counts with their unknown cells filled, where those lie between two counts of every age."""
    if not np.isnan(headcounts.counts).any():
        return headcounts
    counts, single_ages = headcounts.counts.copy(), headcounts.females.shape[1]
    for of_one_sex in counts.swapaxes(0, 1):
        complete = np.flatnonzero(~np.isnan(of_one_sex).any(axis=1))
        for first, second in pairwise(complete):
            years_apart = int(second - first)
            # Further apart, too few cohorts are in both counts.
            if 1 < years_apart <= single_ages // 2:
                # An open age group mixes many cohorts, and changes gradually.
                between = np.linspace(of_one_sex[first], of_one_sex[second], years_apart + 1)[1:-1]
                between[:, :single_ages] = _single_ages_between(
                    of_one_sex[first, :single_ages], of_one_sex[second, :single_ages], years_apart
                )
                gap = of_one_sex[first + 1 : second]
                gap[np.isnan(gap)] = between[np.isnan(gap)]
    return replace(headcounts, counts=counts)
