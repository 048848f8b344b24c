import numpy as np
import pandas as pd
import pytest

from fertcast.forecasting.people.births import count_births
from fertcast.notes import Level
from simulated_people import (
    AGES,
    ORIGIN,
    RATIOS,
    YEARS,
    females_of,
    lived,
    messages,
    noisy_ratios,
    outlook,
    projected,
    true_rates,
    true_women,
)


def with_step(size, years, ratios=RATIOS, midyear=False):
    return lived(ratios * np.where(np.isin(YEARS, years), size, 1)[:, None, None], midyear)[0]


@pytest.mark.parametrize("size", [1.4, 1.04, 0.93, 0.6])
@pytest.mark.parametrize("years", [[1995], [ORIGIN], [ORIGIN - 1, ORIGIN]])
def test_a_step_is_found_and_is_not_projected(size, years):
    table = with_step(size, years)
    notes = outlook(table).notes
    assert [(note.year, note.level) for note in notes] == [(year, Level.WARNING) for year in years]
    later = table[table.year > ORIGIN].groupby("year")[["females", "males"]].sum().sum(axis=1)
    np.testing.assert_allclose(projected(table).by_span.point[:, 0], later, rtol=1e-3)


def test_a_step_is_told_from_waves_of_migration():
    rng = np.random.default_rng(0)
    for _ in range(15):
        ratios = noisy_ratios(rng)
        assert not outlook(lived(ratios)[0], 1).notes
        assert [note.year for note in outlook(with_step(1.1, [2004], ratios), 1).notes] == [2004]


def test_a_boom_of_several_years_is_no_step():
    assert not outlook(with_step(1.03, range(2005, 2061)), 1).notes


def test_a_step_between_censuses_is_found():
    table = with_step(1.4, [2003])
    censuses = table[table.year % 5 == 0]
    assert "Between the counts of 2000 and 2005" in messages(outlook(censuses).notes)
    np.testing.assert_allclose(projected(censuses, 20).women.point.sum(1), true_women(table, 20).sum(1), rtol=0.005)


@pytest.mark.parametrize(("midyear", "shows_in"), [(False, 2008), (True, 2008), (True, 2009)])
def test_intervention_years_name_a_step_that_is_too_small_to_find(midyear, shows_in):
    table = with_step(0.985, [shows_in], midyear=midyear)
    assert not outlook(table).notes
    assert np.abs(projected(table).women.point / true_women(table) - 1).max() > 0.02
    np.testing.assert_allclose(projected(table, intervention_years=(2008,)).women.point, true_women(table), rtol=1e-3)
    assert {note.key for note in outlook(table, intervention_years=(2008,)).notes} == {"intervention_years"}


def test_a_small_town_that_never_changes_keeps_its_students():
    ratios = np.ones(56)
    ratios[[18, 22, 23]] = 3, 0.5, 2 / 3
    females = 300 * np.cumprod(ratios)
    censuses = pd.concat(
        pd.DataFrame({"population": "A", "year": year, "age": range(56), "females": females}) for year in (2000, 2010)
    )
    np.testing.assert_allclose(projected(censuses, 10).women.point, np.tile(females[AGES], (10, 1)), rtol=0.03)


def test_a_step_between_the_only_two_counts_leaves_no_changes():
    table = females_of(with_step(1.4, [2003])).query("year in [2000, 2010]")
    assert "no two counts that show deaths" in messages(outlook(table, intervention_years=(2003,)).notes)


@pytest.mark.parametrize("censuses", [(1990, 2000, 2010), (2000, 2005, 2010), (1996, 2003, 2008), (1998, 2008)])
def test_a_student_town_stays_one_between_censuses(censuses):
    ratios = RATIOS.copy()
    ratios[:, [19, 20, 23, 24, 25]] *= [2.2, 1.3, 0.6, 0.7, 0.83]
    table, births = lived(ratios, first_count=10_000 * np.cumprod(ratios / np.r_[0.48, np.ones(85)], axis=1))
    people = projected(table[table.year.isin(censuses)], 20)
    np.testing.assert_allclose(people.women.point, true_women(table, 20), rtol=0.04)
    np.testing.assert_allclose(count_births(people.women, true_rates(20))[0], births[YEARS > ORIGIN][:20], rtol=0.01)
    everyone = table[table.year.between(ORIGIN + 1, ORIGIN + 20)].groupby("year")[["females", "males"]].sum()
    np.testing.assert_allclose(people.by_span.point[:, 0], everyone.sum(axis=1), rtol=0.01)
