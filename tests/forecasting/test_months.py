"""Births by month as observations of the TFR, on simulated places whose truth is known."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import pytest

from fertcast.errors import InputError
from fertcast.forecasting.news.months import month_observations
from fertcast.notes import Level
from fertcast.rates.history import History

ORIGIN, AGES = 2023, np.arange(20, 40)
YEARS = np.arange(2012, 2026)
CALENDAR = pd.period_range("2012-01", "2025-12", freq="M")
DAYS = CALENDAR.days_in_month.to_numpy()


@dataclass
class Place:
    months: pd.DataFrame
    history: History

    def log_tfr(self, year):
        return np.log(self.history.rates[year - YEARS[0]].sum())

    def known(self, count):
        """The months up to so many after the origin."""
        return self.months.iloc[: 12 * (ORIGIN + 1 - YEARS[0]) + count].copy()

    def news(self, months, counts=False, **options):
        return month_observations(months, self.history.surface(ORIGIN)[0], self.history if counts else None, **options)

    def forecast(self, news, yearly_sd=0.04):
        """The mean and the standard error of ln TFR in the next two years: a random walk, given the news."""
        mean, covariance = np.full(2, self.log_tfr(ORIGIN)), yearly_sd**2 * np.array([[1, 1], [1, 2]])
        for observation in news.observations:
            weights = np.array([observation.weights.get(ORIGIN + ahead, 0) for ahead in (1, 2)])
            gain = covariance @ weights / (weights @ covariance @ weights + observation.error**2)
            mean = mean + gain * (observation.value - weights @ mean)
            covariance = covariance - np.outer(gain, weights @ covariance)
        return mean, np.sqrt(np.diag(covariance))


def place(yearly_births=1e7, log_fertility=0.0, women_growth=0.0, rng=None):
    """With a TFR of 1.6 in a year of 365 days, and a season. With `rng`, the births are Poisson counts."""
    women = yearly_births / 1.6 * (1 + women_growth) ** (np.arange(len(DAYS)) / 12)
    season = 1 + 0.06 * np.cos(2 * np.pi * (CALENDAR.month.to_numpy() - 7) / 12)
    births = women * 1.6 / 365 * DAYS * season * np.exp(log_fertility)
    births = rng.poisson(births) if rng else births
    mean_women = np.tile(women.reshape(-1, 12).mean(axis=1)[:, None], len(AGES))
    rates = births.reshape(-1, 12).sum(axis=1)[:, None] / len(AGES) / mean_women
    months = pd.DataFrame({"year": CALENDAR.year, "month": CALENDAR.month, "months": 1, "births": births * 1.0})
    return Place(months, History("Town", YEARS, AGES, rates, women=mean_women))


def after_origin(values):
    """A change of ln fertility in each of the months after the origin. The last one lasts."""
    return np.r_[np.zeros(len(DAYS) - 24), values, np.full(24 - len(values), values[-1])]


def warnings(news):
    return " ".join(note.message for note in news.notes if note.level == Level.WARNING)


@pytest.mark.parametrize("women_growth", [0, 0.02, -0.02])
def test_neither_a_leap_day_nor_more_women_is_taken_for_fertility(women_growth):
    # January to March 2024 had 1.1% more days than a year before.
    town = place(women_growth=women_growth)
    mean, _ = town.forecast(town.news(town.known(3)))
    assert mean[0] == pytest.approx(town.log_tfr(2024), abs=0.002)


def test_a_whole_year_fixes_its_tfr_and_the_next_months_count_too():
    town = place(log_fertility=after_origin([-0.05] * 12 + [-0.08]))
    mean, error = town.forecast(town.news(town.known(21), last_year=2025))
    assert mean == pytest.approx([town.log_tfr(2024), town.log_tfr(2025)], abs=0.004)
    assert error[0] < 0.003 < error[1]


def test_given_women_replace_the_trend_of_the_past():
    town = place()
    women = town.history.women[-3:] * np.array([[1], [1.03], [np.nan]])
    plain, _ = town.forecast(town.news(town.known(12)))
    more_women, _ = town.forecast(town.news(town.known(12), women=women))
    assert more_women[0] - plain[0] == pytest.approx(-np.log(1.03), abs=0.0005)


def test_the_pace_within_the_year_informs_the_next():
    rising = np.linspace(-0.03, 0.03, 9)
    up, down = (place(log_fertility=after_origin(pace)) for pace in (rising, -rising))
    next_up, next_down = (town.forecast(town.news(town.known(9)))[0][1] for town in (up, down))
    assert next_up - next_down > 0.03


def test_errors_are_larger_for_few_months_small_places_and_an_unsteady_past():
    def error(town, count):
        return town.forecast(town.news(town.known(count)))[1][0]

    rng = np.random.default_rng(0)
    large, small, unsteady = place(), place(500, rng=rng), place(log_fertility=rng.normal(0, 0.05, len(DAYS)))
    assert error(large, 1) > error(large, 3) > error(large, 6) > error(large, 9) > error(large, 12)
    assert error(small, 9) > 2 * error(large, 9)
    assert error(unsteady, 9) > 1.5 * error(large, 9)


@pytest.mark.parametrize("yearly_births", [300, 100_000])
def test_the_errors_are_honest(yearly_births):
    rng, scores = np.random.default_rng(1), []
    for _ in range(100):
        town = place(yearly_births, np.cumsum(rng.normal(0, 0.006, len(DAYS))), women_growth=0.01, rng=rng)
        mean, error = town.forecast(town.news(town.known(9)), yearly_sd=np.sqrt(0.017**2 + 2 / yearly_births))
        scores.append((mean[0] - town.log_tfr(2024)) / error[0])
    assert abs(np.mean(scores)) < 0.3
    assert 0.7 < np.std(scores) < 1.25


def test_quarters_and_shuffled_rows_say_the_same_as_months():
    town = place(log_fertility=after_origin([-0.04]))
    months = town.known(9)
    quarters = months.groupby(np.arange(len(months)) // 3).agg(
        {"year": "min", "month": "min", "months": "sum", "births": "sum"}
    )
    mean, _ = town.forecast(town.news(months))
    assert town.forecast(town.news(quarters))[0][0] == pytest.approx(mean[0], abs=0.002)
    assert town.news(months.sample(frac=1, random_state=0)).observations == town.news(months).observations


@pytest.mark.parametrize("shares", [[0.7], [0.8, 0.3], [0.5, 0, 0, 0, 0]])
def test_incomplete_last_months_are_left_out(shares):
    town = place(20_000, rng=np.random.default_rng(2))
    months = town.known(6 + len(shares))
    months.loc[months.index[-len(shares) :], "births"] *= shares
    news = town.news(months)
    assert "July" in warnings(news)
    assert news.observations == town.news(town.known(6)).observations
    assert list(news.used[-len(shares) - 1 :]) == [True] + [False] * len(shares)


def test_a_small_region_leaves_out_the_months_that_are_incomplete_in_its_total():
    def halved(town):
        months = town.known(7)
        months.loc[months.index[-1], "births"] //= 2
        return months

    nation, village = place(), place(100, rng=np.random.default_rng(4))
    assert village.news(halved(village)).used[-1]
    news = village.news(halved(village), total=nation.news(halved(nation)))
    assert news.observations == village.news(village.known(6)).observations


def test_given_women_let_the_months_be_checked_against_rates_without_counts():
    town = place(4000)
    with pytest.raises(InputError, match="births in 2023"):
        town.news(town.known(9).eval("births = births / 2"), women=town.history.women[-3:])


def test_a_lasting_fall_is_used_but_doubted():
    town = place(log_fertility=after_origin([-0.4]))
    news = town.news(town.known(6))
    assert news.used[-6:].all()
    assert "January 2024" in warnings(news)


def test_a_hamlet_may_have_months_without_births():
    town = place(12, rng=np.random.default_rng(3))
    months = town.known(9)
    months.loc[months.index[-2:], "births"] = 0
    news = town.news(months, counts=True)
    assert news.used[-9:].all()
    assert not warnings(news)
    assert np.isfinite(town.forecast(news)).all()


def test_months_that_disagree_with_the_rates_are_refused_with_both_figures():
    town = place(4000)
    months = town.known(9).eval("births = 1.2 * births")
    with pytest.raises(
        InputError, match=r"Town: .* 4,79\d births in 2023.* 3,99\d|Town: .* 4,80\d births in 2023.* 4,00\d"
    ):
        town.news(months, counts=True)
    news = town.news(months, counts=True, strict=False)
    assert not news.observations
    assert not news.used.any()
    assert "births in 2023" in warnings(news)


def test_a_steady_small_difference_from_the_rates_does_not_move_the_tfr():
    town = place(women_growth=0.01)
    months = town.known(9).query("year >= 2023").eval("births = 1.03 * births")
    mean, _ = town.forecast(town.news(months, counts=True))
    assert mean[0] == pytest.approx(town.log_tfr(2024), abs=0.002)


def test_this_years_months_alone_need_the_births_of_the_rates():
    town = place()
    months = town.known(9).query("year == 2024")
    assert not town.news(months).observations
    assert "Add the months" in warnings(town.news(months))
    news = town.news(months, counts=True)
    mean, error = town.forecast(news)
    assert abs(mean[0] - town.log_tfr(2024)) < 2 * error[0]
    assert "season" in warnings(news)


def test_nothing_after_the_origin_is_no_news_and_later_rates_are_not_looked_at():
    town = place()
    assert not town.news(town.known(0)).observations
    spoilt = replace(town.history, rates=town.history.rates * np.where(YEARS > ORIGIN, 2, 1)[:, None])
    news = Place(town.months, spoilt).news(town.known(15), counts=True)
    assert news.observations == town.news(town.known(15), counts=True).observations
