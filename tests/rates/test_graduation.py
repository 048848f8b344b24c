import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.interpolate import PchipInterpolator
from scipy.stats import beta

from fertcast.rates.graduation import graduate

GROUPS = [(first, first + 4) for first in range(15, 50, 5)]
AGES = np.arange(15, 50)


def grouped(rates):
    return rates.reshape(len(rates), -1, 5).mean(axis=2)


def monotone_cubic(means):
    cumulated = np.pad(5 * means.cumsum(axis=1), ((0, 0), (1, 0)))
    return np.diff(PchipInterpolator(range(15, 51, 5), cumulated, axis=1)(range(15, 51)))


@given(st.lists(st.just(0) | st.floats(1e-6, 0.5), min_size=7, max_size=7))
def test_any_groups_keep_their_totals_and_no_rate_is_negative(means):
    ages, rates = graduate(np.array([means], float), GROUPS)
    assert ages.tolist() == AGES.tolist() and (rates >= 0).all()
    assert grouped(rates)[0] == pytest.approx(means, rel=1e-9, abs=1e-15)


def test_uneven_groups_with_a_hole_keep_their_totals():
    ages, rates = graduate(np.array([[0.01, 0.04, 0.09, 0.03]]), [(15, 17), (18, 19), (20, 29), (35, 39)])
    assert ages.tolist() == [*range(15, 30), *range(35, 40)]
    assert [part.mean() for part in np.split(rates[0], [3, 5, 15])] == pytest.approx([0.01, 0.04, 0.09, 0.03])


@pytest.mark.parametrize("shapes", [(3, 6), (4, 5), (5, 5)])
def test_it_beats_a_monotone_cubic_on_beta_curves(shapes):
    truth = 2 * beta.pdf(AGES[None] + 0.5, *shapes, loc=14, scale=36)
    ours, cubic = graduate(grouped(truth), GROUPS)[1], monotone_cubic(grouped(truth))
    assert abs(ours - truth).mean() < abs(cubic - truth).mean()


def test_it_beats_a_monotone_cubic_on_the_hfd(hfd_rates):
    table = hfd_rates.pivot(index=["population", "year"], columns="age", values="rate")[AGES].dropna()
    truth = table.to_numpy()
    ours, cubic = graduate(grouped(truth), GROUPS)[1] - truth, monotone_cubic(grouped(truth)) - truth
    errors = table.assign(ours=abs(ours).mean(axis=1), cubic=abs(cubic).mean(axis=1))[["ours", "cubic"]]
    by_population = errors.groupby("population").mean()
    wins = (by_population["ours"] < by_population["cubic"]).sum()
    rmse = [1000 * np.sqrt(np.mean(error**2)) for error in (ours, cubic)]
    print(f"\n{len(truth)} schedules. MAE per 1,000: {1000 * errors.mean().to_numpy()}. RMSE: {rmse}. Wins: {wins}.")
    assert errors["ours"].mean() < errors["cubic"].mean() and rmse[0] < rmse[1]
    assert wins > len(by_population) / 2
