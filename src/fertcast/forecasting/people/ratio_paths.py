"""Future cohort change ratios in each sample path, from those of the past.

With e(s, x) the departure of the past year s from the mean ratio at age x, and w(s) that year's weight,

    ln r(t, x) = ln mean(x) + Σ_s √w(s) [z(t − s) e(s, x) + LASTING · y(s) ē(s, x)] + u + a correction.

The z and y are independent standard normal draws, and ē is e smoothed over neighbouring years.

In the first term, next year takes the same draws as this year, each applied to the next past year. The ratios thus
vary across ages and from year to year just as they did in the past: a wave of migration goes on for some years, and
a village's chance ups and downs do not. The second term is the same in all years. It is the error of the mean itself.
The normal draw u is the same at all ages and in all years. It stands for a change in migration unlike any in the past.

All populations share the draws, so that they move together as they did in the past.
"""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from fertcast.arrays import TINY, Floats, Ints
from fertcast.forecasting.people.base import OLDEST_COUNT, Base
from fertcast.forecasting.people.headcounts import FEMALE
from fertcast.forecasting.people.longevity import with_falling_deaths
from fertcast.forecasting.people.ratios import PAST_YEARS, PastRatios
from fertcast.models.interface import path_generator
from fertcast.notes import Kind, Note
from fertcast.rates.surface import Surface

# The error of the mean ratios, in standard deviations of the smoothed departures. Half of Sweden's counties scored
# about equally from 0.75 to 1, and simulated waves of migration need the higher value.
LASTING = 1.0
# The standard deviation of u with a single count. With n years of changes, it is divided by √(n + 1).
# This and the next were chosen on Sweden and half of its counties, from full and from shortened histories.
UNSEEN_CHANGE = 0.0125
# However far apart two censuses are, the change between them counts as no more than this many years.
YEARS_PER_CENSUS = 5
# Few places keep up a faster yearly change of all their cohorts. The share FADING of the excess is left a year later.
# Both are round figures.
FASTEST_CHANGE, FADING = 0.02, 0.8


def expected_ratios(past: PastRatios, base: Base, years: int) -> tuple[Floats, list[Note]]:
    """The point forecast's ratios [year, sex, age], in which the old live longer, and a boom or an exodus fades."""
    years_since_mean = np.tensordot(base.year - past.years, past.weights, 1)
    ratios = with_falling_deaths(past.mean, past.fall_in_deaths, years_since_mean, years)
    change = float(np.log(past.mean[FEMALE, 1 : base.mothers_ages[-1] + 1]).mean())
    excess = change - np.clip(change, -FASTEST_CHANGE, FASTEST_CHANGE)
    if not excess:
        return ratios, []
    ratios[:, :, 1:] *= np.exp(-excess * (1 - FADING ** np.arange(1, years + 1)))[:, None, None]
    message = (
        f"The cohorts of girls and women have {'grown' if change > 0 else 'shrunk'} by {abs(np.expm1(change)):.1%} a "
        f"year. The projection lets that slow to {FASTEST_CHANGE:.0%}. If you expect otherwise, give a projection of "
        "your own as `women`."
    )
    return ratios, [Note.info(Kind.PEOPLE, message, key=base.key)]


@lru_cache(maxsize=1)
def _shared_draws(seed: int, origin: int, years: int, paths: int) -> tuple[Floats, Floats, Floats]:
    """The draws for u [path], y [years before the origin, path], and z [t − s, path].

    The z come last, so that a longer horizon leaves the earlier draws as they were.
    """
    rng, years_back = path_generator(seed, origin, "cohort change ratios"), OLDEST_COUNT + PAST_YEARS
    return (
        rng.standard_normal(paths, np.float32),
        rng.standard_normal((years_back, paths), np.float32),
        rng.standard_normal((years_back + years, paths), np.float32),
    )


def _weighted_departures(past: PastRatios) -> tuple[Floats, Floats]:
    """√w e and √w ē, as [sex, age, past year]."""
    # Departures are measured from their own mean, which hides part of their spread.
    scale = np.sqrt(past.weights * past.intervals / max(past.intervals - 1, 1))
    # Smoothing over a fifth of the changes leaves about five independent means. Censuses are smooth already.
    nearby = (np.abs(past.years - past.years[:, None]) <= past.intervals // 10).astype(float)
    years_known = np.tensordot(nearby, past.weights > 0, 1)
    smoothed = np.tensordot(nearby, past.departures, 1) / np.maximum(years_known, 1)
    return (
        np.moveaxis(scale * past.departures, 0, -1).astype(np.float32, order="C"),
        np.moveaxis(scale * smoothed, 0, -1).astype(np.float32, order="C"),
    )


def _chance_factors(past: PastRatios, years: Ints, origin: int, seed: int, paths: int) -> Iterator[Floats]:
    """For each of these years, each path's ratios over the mean ones, as [sex, age, path]."""
    unseen_draws, lasting_draws, passing_draws = _shared_draws(seed, origin, years[-1] - origin, paths)
    departures, smoothed = _weighted_departures(past)
    years_seen = min(past.years_used, YEARS_PER_CENSUS * past.intervals)
    lasting = LASTING * smoothed @ lasting_draws[origin - past.years]
    lasting += UNSEEN_CHANGE / (years_seen + 1) ** 0.5 * unseen_draws
    for year in years:
        log_factors = departures @ passing_draws[year - past.years]
        log_factors += lasting
        yield np.exp(log_factors, out=log_factors)


def draw_ratios(past: PastRatios, expected: Floats, base: Base, surface: Surface, seed: int, paths: int) -> Floats:
    """The ratios [year, sex, age, path] of the years after the base. The point forecast is path 0.

    Chance multiplies up along a cohort, and from mothers to children, which would put the mean of a small place's
    paths far above its point forecast. So each year's ratios are corrected until every cohort averages to its point.
    """
    years, expected = base.year + 1 + np.arange(len(expected)), expected.astype(np.float32)
    births_by_age = surface.rates[-1] + TINY
    share_of_births = np.bincount(base.mothers_ages, births_by_age / births_by_age.sum()).astype(np.float32)
    equal_weights = np.full((paths, 1), 1 / paths, np.float32)

    ratios = np.empty((*expected.shape, paths + 1), np.float32)
    ratios[..., 0] = expected
    # Each cohort's size in each path, over its size in the point forecast.
    relative_size = np.ones((*expected.shape[1:], paths), np.float32)
    for row, factors in enumerate(_chance_factors(past, years, surface.origin, seed, paths)):
        mothers = share_of_births @ relative_size[FEMALE, : len(share_of_births)]
        relative_size[:, 1:] = relative_size[:, :-1]
        relative_size[:, 0] = mothers
        relative_size *= factors
        correction = 1 / (relative_size @ equal_weights)
        relative_size *= correction
        np.multiply(factors, correction * expected[row, :, :, None], out=ratios[row, :, :, 1:])
    if base.headcounts.both_sexes:
        # Nobody ages out of the open group, so a ratio that chance keeps above 1 would let it grow for ever.
        ratios[:, :, -1] = np.minimum(ratios[:, :, -1], np.maximum(expected[:, :, -1:], 1))
    return ratios
