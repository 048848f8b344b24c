"""The 15 annual schedules that pooled reads, from whatever years and ages were observed."""

from dataclasses import dataclass

import numpy as np

from fertcast.arrays import Floats, Ints
from fertcast.errors import InputError
from fertcast.models.pooled.coefficients import World
from fertcast.models.pooled.features import broken_line, limited, moved
from fertcast.models.pooled.recent import AGES, TINY, WINDOW, chance_variance
from fertcast.models.pooled.transition import FASTEST_PACE, LEVEL_KNOTS, ROUGH_YEARS
from fertcast.rates.history import spans
from fertcast.rates.surface import Surface

FEWEST_CORE_AGES = 10
# Where absent ages are taken to have no births.
BARREN_AGES = (12, 48)
# An older schedule says nothing of today's pace.
OLDEST_USED = 25
# A trend over so many years counts as much as the world's usual one.
TRUSTED_SPAN = 3
# A pace that is measured over so many years more than one is half unknown.
STALE_PACE = 8
# With fewer years missing than this, the series is as good as annual.
FEW_MISSING = 5


@dataclass(frozen=True)
class Window:
    """`rates` is [year, age] at the surface's ages, and `observed` the years that they rest on.

    `unseen` is the share of the last years' ups and downs that the data cannot show, and `ignorance`
    the same for the pace at the origin. Both are 0 for annual data, and 1 for a single year.
    """

    rates: Floats
    observed: Ints
    chance: Floats
    unseen: float
    ignorance: float


def at_core_ages(rates: Floats, ages: Ints) -> Floats:
    """Rates at ages 15-44. Absent ages taper from the nearest one to zero, in root rates."""
    present = (ages >= AGES[0]) & (ages <= AGES[-1])
    if present.sum() < FEWEST_CORE_AGES:
        raise InputError(
            f"pooled needs at least {FEWEST_CORE_AGES} of the ages {spans(AGES)}, and the rates are at "
            f"{spans(ages)}; check the ages, or use another model"
        )
    if present.sum() == len(AGES):
        return rates[:, present]
    known = np.r_[BARREN_AGES[0], ages[present], BARREN_AGES[1]]
    return np.array([np.interp(AGES, known, np.r_[0, roots, 0]) for roots in np.sqrt(rates[:, present])]) ** 2


def _before(years: Ints, ages: Ints, rates: Floats, wanted: Ints, world: World | None) -> Floats:
    """Rates in years before the first one: back along the series' own trend and the world's usual one."""
    roots, span = np.sqrt(rates), years[-1] - years[0]
    at_level = broken_line(np.log(rates[0].sum() + TINY), LEVEL_KNOTS)
    usual = np.interp(ages, AGES, at_level @ world.usual_trend) if world else 0
    own = limited((roots[-1] - roots[0]) / max(span, 1), FASTEST_PACE / 3)
    trend = (span * own + TRUSTED_SPAN * usual * roots[0]) / (span + TRUSTED_SPAN)
    return moved(roots[0], np.outer(wanted - years[0], trend)) ** 2


def window(surface: Surface, world: World | None) -> Window:
    """Years between observed ones are interpolated linearly."""
    years, rates, observed = surface.years, surface.rates, surface.years
    if surface.observed:
        earlier = (surface.observed.years < years[0]) & (surface.observed.years >= surface.origin - OLDEST_USED)
        years, rates = (
            np.r_[surface.observed.years[earlier], years],
            np.vstack([surface.observed.rates[earlier], rates]),
        )
        observed = np.union1d(surface.observed.years[surface.observed.years >= years[0]], surface.origin)
    wanted = surface.origin + np.arange(1 - WINDOW, 1)
    observed = observed[max(np.searchsorted(observed, wanted[0], "right") - 1, 0) :]

    position = np.interp(wanted, years, np.arange(len(years)))
    share = position[:, None] % 1
    filled = (1 - share) * rates[position.astype(int)] + share * rates[np.ceil(position).astype(int)]
    if (early := wanted < years[0]).any():
        filled[early] = _before(years, surface.ages, rates, wanted[early], world)

    seen = np.isin(wanted, observed)
    noisy = filled if (~seen).sum() < FEW_MISSING else rates[np.searchsorted(years, observed)]
    unseen = 1 - (seen[2:] & seen[1:-1] & seen[:-2])[-ROUGH_YEARS:].mean()
    blur = observed[-1] - observed[-2] - 1 if len(observed) > 1 else np.inf
    # Two or three years in a row show a pace, but not whether it lasts.
    brief = 1 / (1 + (observed[-1] - observed[0])) if observed[0] > wanted[-6] else 0
    ignorance = max(1 - STALE_PACE / (STALE_PACE + blur), brief) ** 0.5
    return Window(filled, observed, chance_variance(at_core_ages(noisy, surface.ages)), unseen, ignorance)
