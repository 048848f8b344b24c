"""What one population's births by month imply for its TFR in the years after the origin."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import linalg

from fertcast.arrays import Floats, Ints
from fertcast.forecasting.news.months_covariance import Layout, covariances
from fertcast.forecasting.news.months_periods import Periods, days_in

# The years up to the origin that are learned from. More cost time and gained little on the tuning half.
PAST_YEARS = 10
# The typical size of each part counts for as much as this many of the population's own figures.
TYPICAL_WEIGHT = 4.0
LEARNING_ROUNDS = 2
# A year with few births is drawn towards the other years by this many births, so that zero has a logarithm.
STEADYING_BIRTHS = 5.0
# A combination of years is worth an observation if the months remove this share of its variance.
LEAST_GAIN = 0.02


@dataclass(frozen=True)
class Normal:
    mean: Floats
    covariance: Floats


@dataclass(frozen=True)
class Estimate:
    """`before` and `after` are ln TFR of `years` without and with the births.

    `log_women` is the expected change of ln(births / TFR) from the origin to each year. The logarithms of the periods'
    births are `log_births`. They have the independent standardised `surprises`, which the triangular `factor` scales.
    """

    years: Ints
    before: Normal
    after: Normal
    log_women: Floats
    log_births: Floats
    surprises: Floats
    factor: Floats

    def foreseen(self, first: int) -> tuple[Floats, Floats]:
        """The births that earlier periods foretell for those from `first` on, and the misses in standard errors."""
        factor = self.factor[first:, first:]
        misses = factor @ self.surprises[first:]
        return np.exp(self.log_births[first:] - misses), misses / np.linalg.norm(factor, axis=1)

    def evidence(self) -> Iterator[tuple[Floats, float, float]]:
        """The weights, value and error of independent observations that turn `before` into `after`.

        They hold what the births add to the past TFRs and nothing else, so any model's paths can be conditioned on
        them without counting the trend twice.
        """
        variances_left, combinations = linalg.eigh(self.after.covariance, self.before.covariance)
        for variance_left, weights in zip(variances_left, combinations.T, strict=True):
            gain = 1 - variance_left
            if gain > LEAST_GAIN:
                value = weights @ (self.before.mean + (self.after.mean - self.before.mean) / gain)
                largest = weights[np.abs(weights).argmax()]
                yield weights / largest, float(value / largest), float(np.sqrt(variance_left / gain) / abs(largest))


def estimate(periods: Periods, tfr_years: Ints, tfr: Floats, origin: int, last_year: int) -> Estimate:
    """The TFRs are above zero. They and the periods lie in the `PAST_YEARS` up to the origin, or after it."""
    years = range(origin - PAST_YEARS + 1, last_year + 1)
    future = np.arange(origin + 1, last_year + 1)
    whole_years = [(12 * year, 12) for year in range(origin, last_year + 1)]
    layout = Layout(years, (*zip(periods.first.tolist(), periods.length.tolist(), strict=True), *whole_years))
    parts = covariances(layout)

    # Each figure's place in the layout.
    past_tfr, future_tfr = tfr_years - years.start, future - years.start
    given_births = len(years) + np.arange(len(periods))
    yearly_births = len(years) + len(periods) + np.arange(len(whole_years))
    known = np.r_[past_tfr, given_births]

    # Both series are taken per day, and about their own means.
    log_tfr = np.log(tfr / days_in(12 * tfr_years, 12))
    daily_births = (periods.births.sum() + 0.5) / periods.days.sum()
    log_births = _log_daily_births(periods, daily_births) - np.log(daily_births)
    values = np.r_[log_tfr - log_tfr.mean(), log_births]

    unscaled = parts.fixed + parts.chance / daily_births
    past = known[: len(tfr) + np.count_nonzero(periods.year <= origin)]
    scales = _learned_scales(unscaled[np.ix_(past, past)], parts.scaled[:, past][:, :, past], values[: len(past)])
    covariance = unscaled + np.tensordot(scales, parts.scaled, 1)

    # A Cholesky factor takes the figures in turn, so its first rows condition on the past TFRs alone.
    factor = linalg.cholesky(covariance[np.ix_(known, known)], lower=True, check_finite=False)
    surprises = linalg.solve_triangular(factor, values, lower=True, check_finite=False)
    loadings = linalg.solve_triangular(factor, covariance[known], lower=True, check_finite=False)

    def future_given(figures: int) -> Normal:
        loading = loadings[:figures, future_tfr]
        mean = surprises[:figures] @ loading + log_tfr.mean() + np.log(days_in(12 * future, 12))
        return Normal(mean, covariance[np.ix_(future_tfr, future_tfr)] - loading.T @ loading)

    means = surprises @ loadings
    log_women = means[yearly_births] - means[origin - years.start : len(years)]
    return Estimate(
        years=future,
        before=future_given(len(tfr)),
        after=future_given(len(known)),
        log_women=log_women[1:] - log_women[0],
        log_births=log_births + np.log(daily_births * periods.days),
        surprises=surprises[len(tfr) :],
        factor=factor[len(tfr) :, len(tfr) :],
    )


def _log_daily_births(periods: Periods, usual_daily_births: float) -> Floats:
    """The logarithm, as its tangent at the mean of the year.

    The months' values then average to the year's, as their births do, and a month without births has a value.
    """
    year, days = periods.year - periods.year[0], periods.days
    births_of_year = np.bincount(year, periods.births) + STEADYING_BIRTHS
    days_of_year = np.bincount(year, days) + STEADYING_BIRTHS / usual_daily_births
    level = (births_of_year / days_of_year)[year]
    return np.log(level) + periods.births / days / level - 1


def _learned_scales(unscaled: Floats, parts: Floats, values: Floats) -> Floats:
    """The factor on each part's variance that fits the past, by a few steps towards the greatest likelihood.

    Each step divides the part's fitted sum of squares by the degrees of freedom that it uses.
    """
    scales = np.ones(len(parts))
    for _ in range(LEARNING_ROUNDS):
        precision = np.linalg.inv(unscaled + np.tensordot(scales, parts, 1))
        residuals = precision @ values
        squares = scales**2 * (parts @ residuals @ residuals)
        freedom = scales * np.tensordot(parts, precision, 2)
        scales = (squares + TYPICAL_WEIGHT) / (freedom + TYPICAL_WEIGHT)
    return scales
