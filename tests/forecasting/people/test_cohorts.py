import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fertcast.forecasting.people.births import count_births
from fertcast.models.interface import Projection
from fertcast.notes import Kind
from simulated_people import (
    AGES,
    OPEN_AGE,
    ORIGIN,
    RATIOS,
    SCHEDULE,
    SETTINGS,
    SURFACE,
    YEARS,
    as_table,
    counts_of,
    females_of,
    lived,
    messages,
    noisy_ratios,
    outlook,
    projected,
    true_rates,
    true_women,
)

STEADY = lived()[0]
NOISY = lived(noisy_ratios(np.random.default_rng(1)))[0]
GROUPS = ("0-5", "6", "3-17", "65+")


@pytest.mark.parametrize("midyear", [False, True])
@pytest.mark.parametrize("last_count", [ORIGIN, ORIGIN - 4])
def test_steady_ratios_are_recovered_for_two_generations(midyear, last_count):
    table, births = lived(midyear=midyear)
    people = projected(table[table.year <= last_count], age_groups=GROUPS)
    np.testing.assert_allclose(people.women.point, true_women(table), rtol=1e-4)
    np.testing.assert_allclose(count_births(people.women, true_rates())[0], births[YEARS > ORIGIN], rtol=1e-4)
    later = table[table.year > ORIGIN].eval("people = females + males")
    measures = counts_of(table, age_groups=GROUPS).spans.measures(people.by_span.point)
    ages = {"": (0, 200), "_0-5": (0, 5), "_6": (6, 6), "_3-17": (3, 17), "_65+": (65, 200)}
    for suffix, (first, last) in ages.items():
        expected = later[later.age.between(first, last)].groupby("year").people.sum()
        np.testing.assert_allclose(measures[f"people{suffix}"], expected, rtol=1e-4)


def test_people_give_the_same_women_as_their_females():
    with_men, alone = projected(NOISY), projected(females_of(NOISY))
    np.testing.assert_allclose(with_men.women.paths, alone.women.paths, rtol=1e-4)
    assert alone.by_span is None


def test_people_counted_on_1_january_are_reported_on_1_january():
    january = STEADY.assign(year=STEADY.year + 1, date="start")
    in_file = january.eval("people = females + males").groupby("year").people.sum()
    people = projected(january, 5)
    np.testing.assert_array_equal(people.women.paths, projected(STEADY, 5).women.paths)
    np.testing.assert_allclose(people.by_span.point[:, 0], in_file.loc[ORIGIN + 1 : ORIGIN + 5], rtol=1e-4)
    assert counts_of(january).observed_by_span("A", np.array([2000])).item() == pytest.approx(in_file[2000])


def test_the_girls_born_in_a_path_are_its_later_mothers():
    drawn, doubled = outlook(females_of(STEADY)), true_rates()
    doubled.paths[0, :, 7] *= 2
    change = drawn.project(doubled).women.paths / drawn.project(true_rates()).women.paths
    assert (np.delete(change, 7, axis=2) == 1).all()
    assert (change[:15, :, 7] == 1).all()
    # Born in the first year, they are 15 at the end of the sixteenth, and so half of its mean at that age.
    assert change[15, 0, 7] == pytest.approx(1.5, abs=0.02)
    assert (change[15, 1:, 7] == 1).all()


def test_nothing_after_the_origin_is_used_even_to_fill_a_gap():
    table = NOISY[NOISY.year.isin([1988, 1998, 2008, 2011, 2018])]
    np.testing.assert_array_equal(projected(table).by_span.paths, projected(table[table.year <= ORIGIN]).by_span.paths)


def test_a_longer_horizon_leaves_the_earlier_years():
    np.testing.assert_array_equal(projected(NOISY, 30).by_span.paths[:5], projected(NOISY, 5).by_span.paths)


def test_counts_survive_pickling():
    counts = pickle.loads(pickle.dumps(counts_of(NOISY)))
    people = counts.outlook(SURFACE, 50, SETTINGS).project(true_rates())
    np.testing.assert_array_equal(people.women.paths, projected(NOISY).women.paths)


def test_a_year_s_ratios_count_half_after_eight_years():
    def effect(year):
        ratios = RATIOS * np.where(year == YEARS, 1.01, 1)[:, None, None]
        return (outlook(lived(ratios)[0], 1).past_ratios.mean / RATIOS - 1)[:, 1:].mean()

    assert effect(ORIGIN - 8) / effect(ORIGIN) == pytest.approx(0.5, abs=0.05)


@pytest.mark.parametrize("sd", [0.004, 0.01])
def test_intervals_hold_when_migration_comes_in_waves(sd):
    rng, inside = np.random.default_rng(0), {1: [], 5: []}
    for seed in range(120):
        table = females_of(lived(noisy_ratios(rng, sd))[0])
        observed = true_women(table, 15).sum(axis=1)
        for years_apart, hits in inside.items():
            women = projected(table[table.year % years_apart == 0], 15, 200, seed=seed).women
            low, high = np.quantile(women.paths.sum(axis=1), [0.1, 0.9], axis=1)
            hits.append((low <= observed) & (observed <= high))
    for hits in inside.values():
        assert 0.70 < np.mean(hits) < 0.88


def test_populations_move_together_as_they_did_in_the_past():
    ratios = noisy_ratios(np.random.default_rng(2), sd=0.012)

    def women(ratios):
        return projected(lived(ratios)[0], 10, 300).women.paths[9].sum(axis=0)

    assert np.corrcoef(women(ratios), women(np.sqrt(ratios**3 / RATIOS)))[0, 1] > 0.95
    assert np.corrcoef(women(ratios), women(RATIOS**2 / ratios))[0, 1] < -0.6


def village(rng, per_age):
    """Each year 4% leave by chance, and about as many come."""
    counts = np.zeros((len(YEARS), 2, OPEN_AGE + 1))
    counts[0] = rng.poisson(per_age, counts[0].shape)
    for year in range(1, len(YEARS)):
        counts[year, :, 1:] = rng.binomial(counts[year - 1, :, :-1].astype(int), 0.96)
        counts[year] += rng.poisson(0.04 * per_age, counts[0].shape)
        counts[year, :, 0] = rng.poisson(per_age, 2)
    return as_table(counts)


def test_a_village_s_paths_average_to_its_point_and_its_chance_makes_no_step():
    rng = np.random.default_rng(3)
    for per_age in (2, 6, 30):
        drawn = outlook(village(rng, per_age), 40, paths=300)
        people = drawn.project(true_rates(40, 300))
        np.testing.assert_allclose(people.women.paths.mean(axis=2).sum(axis=1), people.women.point.sum(axis=1), 0.02)
        np.testing.assert_allclose(people.by_span.paths.mean(axis=2), people.by_span.point, rtol=0.02)
        assert not drawn.notes


def test_a_fall_in_deaths_among_the_old_goes_on():
    deaths_left = np.exp(-np.outer(YEARS - 1980, [0.01, 0.02]))
    ratios = np.tile(RATIOS, (len(YEARS), 1, 1))
    ratios[:, :, 60:] = np.exp(-0.01 * np.exp(np.arange(26) / 10)) ** deaths_left[:, :, None]
    table = lived(ratios)[0]
    assert outlook(table, 1).past_ratios.fall_in_deaths == pytest.approx([0.01, 0.02], abs=0.001)
    old = table[table.year.between(ORIGIN + 1, ORIGIN + 15) & (table.age >= 80)].groupby("year")[["females", "males"]]
    by_span = projected(table, 15, age_groups=("80+",)).by_span
    np.testing.assert_allclose(by_span.point[:, 1], old.sum().sum(axis=1), rtol=0.02)


def test_a_single_count_ages_unchanged_or_takes_the_ratios_of_the_total():
    single = STEADY[STEADY.year == ORIGIN]
    assert "there are taken to be none, and only women and births" in messages(outlook(single).notes)
    alone = projected(single)
    assert alone.by_span is None
    assert alone.women.point[9, 10] == pytest.approx(single[single.age.isin([15, 16])].females.mean())
    assert alone.women.paths[9].sum(axis=0).std() > 0.05 * true_women(STEADY)[9].sum()
    region = projected(single, total=outlook(STEADY))
    np.testing.assert_allclose(region.by_span.point, projected(STEADY).by_span.point, rtol=1e-6)


def test_a_boom_fades_and_is_noted():
    boom = np.ones_like(RATIOS) * np.r_[0.48, np.full(OPEN_AGE, 1.2)]
    drawn = outlook(lived(boom)[0])
    assert "grown by 20.0% a year" in messages(drawn.notes)
    assert drawn.future.ratios[[0, -1], 0, 20, 0] == pytest.approx([1.2**0.8 * np.exp(0.004), np.exp(0.02)], rel=1e-4)


def test_the_last_age_stands_for_older_ones_with_few_births():
    table = females_of(STEADY[STEADY.age < 46])
    assert "lacks the ages 46-49" in messages(outlook(table).notes)
    assert (projected(table).women.point[:, -4:] == projected(table).women.point[:, [-5]]).all()


def test_missing_men_cost_the_people_but_not_the_births():
    table = STEADY.assign(males=STEADY.males.mask(STEADY.age == 70))
    assert "lacks a sex at the ages 70" in messages(outlook(table).notes)
    assert projected(table).by_span is None
    np.testing.assert_allclose(projected(table).women.point, true_women(STEADY), rtol=1e-4)


def test_an_open_age_that_rises_over_time_is_not_taken_for_a_cohort():
    early = STEADY[STEADY.year < 2000].assign(age=lambda rows: rows.age.clip(upper=70))
    early = early.groupby(["population", "date", "year", "age"], as_index=False).sum()
    table = STEADY[STEADY.year >= 2000].merge(early, how="outer")
    np.testing.assert_allclose(projected(table).by_span.point, projected(STEADY).by_span.point, rtol=1e-4)


@pytest.mark.parametrize(
    ("kept", "message"),
    [
        ("age >= 15", "lacks the ages 0-14"),
        ("age < 35", "lacks the ages 35-49"),
        ("year > 2010", "no count up to the end of 2010"),
        ("year in [1990, 1999]", "is of the end of 1999, more than 10 years before 2010"),
    ],
)
def test_counts_that_cannot_be_projected_cost_the_births(kept, message):
    drawn = outlook(females_of(STEADY).query(kept))
    assert drawn.project(true_rates()) is None
    assert [note.kind for note in drawn.notes] == [Kind.NO_BIRTHS] and message in drawn.notes[0].message


def test_given_women_are_the_same_in_every_path_and_unknown_where_a_year_lacks_an_age():
    table = STEADY[["population", "year", "age"]].assign(women=STEADY.females).query("year != 2012 or age != 30")
    women = projected(table, 3).women
    np.testing.assert_array_equal(women.paths[0, :, 0], table[(table.year == 2011) & table.age.isin(AGES)].women)
    assert np.isnan(women.point).all(axis=1).tolist() == [False, True, False]
    assert "No births for 2012" in messages(outlook(table, 3).notes)


@settings(max_examples=25)
@given(
    st.integers(0, 1000),
    st.sampled_from([0.0, 0.05, 0.5, 3]),
    st.integers(1, 30),
    st.sampled_from([1, 5]),
    st.booleans(),
)
def test_a_tiny_place_has_finite_people_for_two_centuries(seed, size, years, every, midyear):
    counts = np.random.default_rng(seed).poisson(size, (years, 2, 60)).astype(float)
    table = as_table(counts, "middle" if midyear else "end", np.arange(ORIGIN - years, ORIGIN) + 1)
    point = np.tile(SCHEDULE, (200, 1))
    rates = Projection(point, np.repeat(point[:, :, None], 50, axis=2))
    people = outlook(table[table.year % every == 0], 200).project(rates)
    for persons in filter(None, (people.women, people.by_span)):
        assert np.isfinite(persons.paths).all() and persons.paths.min() >= 0
