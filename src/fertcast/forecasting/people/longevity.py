"""The fall in deaths among the old. Mean ratios alone would stop it, and project far too few old people."""

import numpy as np

from fertcast.arrays import Floats, Ints

# From this age on, deaths outweigh migration nearly everywhere.
OLD_AGE = 60
# The yearly fall is kept between 0 and this, a round figure. It keeps chance in a small place from running away.
FASTEST_FALL = 0.03
# The fall slows to half in this many years. It is a round figure, which keeps a century's gain to some years of life.
HALF_LIFE = 30
# With fewer changes than this, one bad winter would pass for a trend.
FEWEST_CHANGES = 3


def yearly_fall(years: Ints, recency: Floats, before: Floats, after: Floats, mean: Floats) -> Floats:
    """For each sex, the share by which the losses of old cohorts have fallen each year.

    It is the trend in ln(losses / losses at the `mean` ratios), with the years weighted by `recency`.
    `before` and `after` are the changes [year, sex, age], and are 0 where unknown.
    """
    losses = (before - after)[:, :, OLD_AGE:].sum(axis=2)
    expected = (before * (1 - mean))[:, :, OLD_AGE:].sum(axis=2)
    fall = np.zeros(len(mean))
    for sex in range(len(mean)):
        usable = (recency > 0) & (losses[:, sex] > 0) & (expected[:, sex] > 0)
        if usable.sum() >= FEWEST_CHANGES:
            relative_losses = np.log(losses[usable, sex] / expected[usable, sex])
            fall[sex] = -np.polyfit(years[usable], relative_losses, 1, w=np.sqrt(recency[usable]))[0]
    return np.clip(fall, 0, FASTEST_FALL)


def with_falling_deaths(mean: Floats, fall: Floats, years_since_mean: Floats, years: int) -> Floats:
    """The ratios [year, sex, age] of so many years ahead.

    The `mean[sex, age]` ratios describe a time that lies `years_since_mean[sex, age]` before the last count.
    """
    ratios = np.tile(mean, (years, 1, 1))
    years_ahead = np.cumsum(0.5 ** (np.arange(years) / HALF_LIFE))[:, None, None]
    share_of_deaths_left = np.exp(-fall[:, None] * (years_since_mean[:, OLD_AGE:] + years_ahead))
    old = ratios[:, :, OLD_AGE:]
    # A ratio above 1 shows migration, and is left alone.
    old[...] = np.where(old < 1, old**share_of_deaths_left, old)
    return ratios
