"""How births by month and the yearly TFR vary together.

The logarithm of fertility per day is a sum of independent Gaussian parts, such as a trend and a season. A year's TFR
is its mean over the year. A period's births are its mean over the period, plus the logarithm of the number of women.
Every figure is thus a weighted sum of months, whether it covers a month, a quarter or a year.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from fertcast.arrays import Floats
from fertcast.forecasting.news.months_periods import days_in, first_days

# Standard deviations in a typical large population, as shares of its births. They are estimates by maximum
# likelihood for the median population in the tuning half of benchmarks/months.py. Each population's own past then
# scales them.
TREND_SLOPE = 0.019
LASTING_STEPS = 0.015
PASSING_SWINGS = 0.010
SINGLE_MONTHS = 0.008
SEASON_WAVE, SEASON_WAVE_DRIFT = 0.030, 0.0044
SEASON_MONTHS, SEASON_MONTHS_DRIFT = 0.024, 0.0015
WEEKEND_EFFECT = 0.35
WOMEN_SLOPE = 0.012
# The estimate is zero. A small value lets a population with revised numbers of women show it.
TFR_STEPS = 0.001
# The years in which a slope or a swing fades to 1/e of its size, chosen on the same populations.
TREND_YEARS, SWING_YEARS, WOMEN_YEARS = 3.0, 0.12, 25.0
# By chance the mothers are of ages with more or fewer women, which moves the TFR but not the births. This is that
# variance as a share of the Poisson variance, if the numbers of women differ by 20% between the ages.
CHANCE_OF_AGES = 0.04
# A variance so large that the levels of fertility and of the women are taken from the data alone.
UNKNOWN_LEVEL = 1.0


@dataclass(frozen=True)
class Layout:
    """The figures of one population: the TFR of each of `years`, and then the births of each period.

    A period is its first month, counted from January of the year 0, and its number of months.
    """

    years: range
    periods: tuple[tuple[int, int], ...]


@dataclass(frozen=True)
class Covariances:
    """Matrices over the figures of a layout.

    `scaled[part]` are the parts whose size differs between populations: the level of fertility, the noise of months,
    the calendar and the women. `chance` is the Poisson variance in a place with one birth a day.
    """

    fixed: Floats
    scaled: Floats
    chance: Floats


# Regions of one file share a layout, so the matrices are built once for all of them.
@lru_cache(maxsize=16)
def covariances(layout: Layout) -> Covariances:
    months = np.arange(12 * layout.years.start, 12 * layout.years.stop)
    days = days_in(months, 1)
    first, length = np.array([*((12 * year, 12) for year in layout.years), *layout.periods]).T
    weights = days * ((months >= first[:, None]) & (months < (first + length)[:, None]))
    weights /= weights.sum(axis=1, keepdims=True)
    is_tfr = np.arange(len(first)) < len(layout.years)
    of_tfr, of_births = weights * is_tfr[:, None], weights * ~is_tfr[:, None]

    time = (months - months[0]) / 12
    apart = np.abs(time[:, None] - time)
    elapsed = np.minimum(time[:, None], time)
    wave, same_month = np.cos(2 * np.pi * apart), (months[:, None] % 12 == months % 12) - 1 / 12
    weekend_share = 5 / 7 - np.busday_count(first_days(months), first_days(months + 1)) / days

    level = TREND_SLOPE**2 * _fading_slope(time, TREND_YEARS) + LASTING_STEPS**2 * elapsed
    noise = (
        PASSING_SWINGS**2 * np.exp(-apart / SWING_YEARS)
        + SINGLE_MONTHS**2 * np.eye(len(months))
        + (SEASON_WAVE_DRIFT**2 * wave + SEASON_MONTHS_DRIFT**2 * same_month) * elapsed
    )
    calendar = (
        SEASON_WAVE**2 * wave
        + SEASON_MONTHS**2 * same_month
        + WEEKEND_EFFECT**2 * np.outer(weekend_share, weekend_share)
    )
    women = WOMEN_SLOPE**2 * of_births @ _fading_slope(time, WOMEN_YEARS) @ of_births.T
    tfr_steps = TFR_STEPS**2 * of_tfr @ np.floor(elapsed) @ of_tfr.T
    return Covariances(
        fixed=UNKNOWN_LEVEL * (1 + np.outer(~is_tfr, ~is_tfr)),
        scaled=np.array([*(weights @ part @ weights.T for part in (level, noise, calendar)), women + tfr_steps]),
        chance=(weights / days) @ weights.T + CHANCE_OF_AGES * (of_tfr / days) @ of_tfr.T,
    )


def _fading_slope(time: Floats, years: float) -> Floats:
    """The covariance of a curve that starts at zero, and whose slope has a variance of one and fades over `years`."""

    def variance_of_change(span: Floats) -> Floats:
        return 2 * years**2 * (span / years + np.expm1(-span / years))

    since_start = variance_of_change(time)
    return (since_start[:, None] + since_start - variance_of_change(np.abs(time[:, None] - time))) / 2
