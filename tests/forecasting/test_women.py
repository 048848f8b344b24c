import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fertcast.errors import InputError
from fertcast.forecasting.people.counts import population_counts
from fertcast.forecasting.people.females import Females, females_by_population, observed_women
from fertcast.forecasting.people.women import count_births, draw_cohorts, project_women
from fertcast.models.interface import Projection
from fertcast.rates.surface import Surface

AGES, YEARS, ORIGIN = np.arange(15, 50), np.arange(1980, 2061), 2010
SCHEDULE = np.exp(-0.5 * ((AGES - 29) / 5) ** 2) / 7
RATES = np.outer(1 + 0.2 * np.sin(YEARS / 5), SCHEDULE)
RATIOS = np.r_[0.48, 1 + 0.02 * np.sin(np.arange(1, 50) / 4)]
SURFACE = Surface("A", YEARS, AGES, RATES).between(last=ORIGIN)


def lived(ratios=RATIOS, midyear=False):
    """A population that follows the method's equations, person by person. `ratios` is [age] or [year, age]."""
    ratios = np.broadcast_to(ratios, (len(YEARS), 50))
    counts = np.zeros((len(YEARS), 50))
    counts[0] = 1000 + 200 * np.cos(np.arange(50) / 3)
    births = [counts[0, 15:] @ RATES[0]]
    for year in range(1, len(YEARS)):
        for age in range(1, 50):
            counts[year, age] = counts[year - 1, age - 1] * ratios[year, age]
        women = counts[year, 15:] if midyear else counts[year - 1 : year + 1, 15:].mean(axis=0)
        births.append(women @ RATES[year])
        counts[year, 0] = ratios[year, 0] * (np.mean(births[-2:]) if midyear else births[-1])
    return Females(YEARS, counts, midyear), np.array(births)


def only(females, years=YEARS, ages=range(50)):
    kept = np.isin(YEARS, years)[:, None] & np.isin(np.arange(50), ages)
    return Females(YEARS, np.where(kept, females.counts, np.nan), females.midyear)


def future(horizon=50, paths=50):
    point = RATES[YEARS > ORIGIN][:horizon]
    return Projection(point, np.repeat(point[:, :, None], paths, axis=2))


def cohorts(females, horizon=50, paths=50, seed=0, whole=None):
    return draw_cohorts(females, SURFACE, horizon, paths, np.random.default_rng(seed), whole)


def projected(females, horizon=50, paths=50, **options):
    return project_women(cohorts(females, horizon, paths, **options), future(horizon, paths))


def truth(females, horizon=50):
    return observed_women(females, ORIGIN + np.arange(1, horizon + 1), AGES)


def noisy_ratios(rng, sd=0.004):
    shocks = [rng.normal(0, sd)]
    for _ in YEARS[1:]:
        shocks.append(0.7 * shocks[-1] + rng.normal(0, sd * 0.51**0.5))
    return RATIOS * np.exp(shocks)[:, None]


@pytest.mark.parametrize("midyear", [False, True])
@pytest.mark.parametrize("last_count", [ORIGIN, ORIGIN - 4])
def test_steady_ratios_are_recovered_for_two_generations(midyear, last_count):
    females, births = lived(midyear=midyear)
    women = projected(only(females, range(last_count + 1)))
    np.testing.assert_allclose(women.point, truth(females), rtol=1e-4)
    np.testing.assert_allclose(count_births(women, future())[0], births[YEARS > ORIGIN], rtol=1e-4)


def test_the_date_of_the_count_places_it():
    table = pd.DataFrame({"population": "A", "year": [2000, 2001, 2002], "age": 0, "females": [10.0, 20.0, 40.0]})
    means = {
        date: observed_women(females_by_population(table, date)["A"], np.array([2001]), np.array([0])).item()
        for date in ("end", "start", "middle")
    }
    assert means == {"end": 15, "start": 30, "middle": 20}


def test_counts_must_name_their_population_where_there_are_several():
    table = pd.DataFrame(
        [{"year": year, "age": age, "females": 900 + age} for year in (2000, 2001) for age in range(50)]
    )
    with pytest.raises(InputError, match="no population column"):
        population_counts(table, "females", ["A", "B"], None)
    named = population_counts(table.assign(population="B"), "females", ["A", "B"], None)[0]
    assert list(females_by_population(named, "end")) == ["B"]


def test_the_girls_born_in_a_path_are_its_later_mothers():
    drawn, doubled = cohorts(lived()[0]), future()
    doubled.paths[0, :, 7] *= 2
    change = project_women(drawn, doubled).paths / project_women(drawn, future()).paths
    assert (np.delete(change, 7, axis=2) == 1).all()
    assert (change[:15, :, 7] == 1).all()
    # Born in the first year, they are 15 at the end of the sixteenth, and so half of its mean at that age.
    assert change[15, 0, 7] == pytest.approx(1.5, abs=0.02)
    assert (change[15, 1:, 7] == 1).all()


def test_nothing_after_the_origin_is_used_even_to_fill_a_gap():
    females = only(lived(noisy_ratios(np.random.default_rng(1)))[0], [1988, 1998, 2008, 2011, 2018])
    np.testing.assert_array_equal(projected(females).paths, projected(only(females, range(ORIGIN + 1))).paths)


def test_a_longer_horizon_leaves_the_earlier_years():
    females = lived(noisy_ratios(np.random.default_rng(1)))[0]
    np.testing.assert_array_equal(projected(females, 30).paths[:5], projected(females, 5).paths)


def test_a_year_s_ratios_count_half_after_eight_years():
    def effect(year):
        ratios = RATIOS * np.where(year == YEARS, 1.01, 1)[:, None]
        return (cohorts(lived(ratios)[0]).mean_ratios / RATIOS - 1)[1:].mean()

    assert effect(ORIGIN - 8) / effect(ORIGIN) == pytest.approx(0.5, abs=0.05)


@pytest.mark.parametrize("every", [1, 5])
def test_intervals_hold_when_migration_varies(every):
    rng, inside = np.random.default_rng(0), []
    for seed in range(120):
        females = lived(noisy_ratios(rng))[0]
        low, high = np.quantile(
            projected(only(females, YEARS[::every]), 15, 200, seed=seed).paths.sum(axis=1), [0.1, 0.9], axis=1
        )
        observed = truth(females, 15).sum(axis=1)
        inside.append((low <= observed) & (observed <= high))
    assert 0.72 < np.mean(inside) < 0.88


def test_regions_move_with_their_whole_as_they_did_in_the_past():
    ratios = noisy_ratios(np.random.default_rng(2))
    whole = cohorts(lived(ratios)[0], paths=300)
    total = project_women(whole, future(paths=300)).paths[9].sum(axis=0)

    def correlation(own, **options):
        return np.corrcoef(total, projected(lived(own)[0], paths=300, seed=5, **options).paths[9].sum(axis=0))[0, 1]

    assert correlation(ratios, whole=whole) > 0.99
    assert correlation(RATIOS**2 / ratios, whole=whole) < -0.9
    assert abs(correlation(ratios)) < 0.2


def test_censuses_ten_years_apart_are_enough():
    females = lived()[0]
    women = projected(only(females, [2000, 2010]), 30)
    np.testing.assert_allclose(women.point.sum(axis=1), truth(females, 30).sum(axis=1), rtol=0.015)


def test_a_single_count_ages_unchanged_or_takes_the_ratios_of_the_whole():
    females = lived()[0]
    single = only(females, [ORIGIN])
    assert "there are taken to be none" in cohorts(single).notes[0]
    assert projected(single).point[9, 10] == pytest.approx(females.counts[YEARS == ORIGIN, 15:17].mean())
    assert projected(single).paths[9].sum(axis=0).std() > 0.05 * truth(females)[9].sum()
    np.testing.assert_allclose(projected(single, whole=cohorts(females)).point, truth(females), rtol=1e-4)


def test_a_boom_fades_and_is_noted():
    drawn = cohorts(lived(np.r_[0.48, np.full(49, 1.2)])[0])
    assert "grown by 20.0% a year" in drawn.notes[0]
    assert drawn.ratios[[0, -1], 20, 0] == pytest.approx([1.2**0.8 * np.exp(0.004), np.exp(0.02)], rel=1e-4)


def test_the_last_age_stands_for_older_ones_with_few_births():
    females = only(lived()[0], ages=range(46))
    assert "lacks the ages 46-49" in cohorts(females).notes[0]
    assert (projected(females).point[:, -4:] == projected(females).point[:, [-5]]).all()


@pytest.mark.parametrize(
    ("kept", "message"),
    [
        ({"ages": range(15, 50)}, "lacks the ages 0-14"),
        ({"ages": range(35)}, "lacks the ages 35-49"),
        ({"years": [2011, 2012]}, "no count up to the end of 2010"),
        ({"years": [1990, 1999]}, "is of 1999, more than 10 years before 2010"),
    ],
)
def test_counts_that_cannot_be_projected_are_refused(kept, message):
    with pytest.raises(InputError, match=message):
        cohorts(only(lived()[0], **kept))


@given(st.integers(0, 1000), st.sampled_from([0.0, 0.05, 0.5, 3]), st.integers(1, 30), st.booleans())
def test_a_tiny_place_has_finite_women_for_two_centuries(seed, size, years, midyear):
    counts = np.random.default_rng(seed).poisson(size, (years, 50)).astype(float)
    drawn = cohorts(Females(np.arange(ORIGIN - years, ORIGIN) + 1, counts, midyear), 200, 100)
    point = np.tile(SCHEDULE, (200, 1))
    women = project_women(drawn, Projection(point, np.repeat(point[:, :, None], 100, axis=2)))
    assert np.isfinite(women.paths).all()
    assert women.paths.min() >= 0
