"""The 15 annual schedules that pooled reads, made from whatever years and ages were observed."""

from dataclasses import dataclass

import numpy as np

from fertcast.arrays import Floats, Ints
from fertcast.errors import InputError
from fertcast.models.pooled.coefficients import World
from fertcast.models.pooled.curves import broken_line, limited, moved
from fertcast.models.pooled.recent import AGES, NEGLIGIBLE, WINDOW, chance_variance
from fertcast.models.pooled.transition import FASTEST_PACE, LEVEL_KNOTS, ROUGH_YEARS
from fertcast.rates.history import spans
from fertcast.rates.surface import Surface

# Guard: with fewer of the ages 15-44 than this, most of the schedule would be invented.
FEWEST_CORE_AGES = 10
# Assumed: absent ages taper to no births at these ages.
AGES_WITHOUT_BIRTHS = (12, 48)
# Assumed: a schedule from more years before the origin than this says nothing of today's pace.
OLDEST_USED = 25
# Tuned: a population's own trend over so many years counts as much as the world's usual trend.
TRUSTED_SPAN = 3
# Tuned: with so many years missing before the origin, the variance of the pace is half of that for a single year.
STALE_PACE = 8
# Tuned: a series that spans fewer years than this shows a pace, but not whether the pace lasts.
BRIEF_SPAN = 5
# Convention: with fewer years missing from the window than this, the series is as good as annual.
FEW_MISSING = 5


@dataclass(frozen=True)
class Window:
    """`rates` is [year, age] at the surface's ages, and `observed` has the years that they rest on.

    `chance` is 1 / (women at each age). `unseen` is the share of the last years' ups and downs that the data cannot
    show. `pace_unknown` says how little they show of the pace at the origin. Both are 0 for annual data, and 1 for
    a single year.
    """

    rates: Floats
    observed: Ints
    chance: Floats
    unseen: float
    pace_unknown: float


def at_core_ages(rates: Floats, ages: Ints) -> Floats:
    """The rates at ages 15-44. At absent ages, the root rates fall in a straight line from the nearest age to zero."""
    present = (ages >= AGES[0]) & (ages <= AGES[-1])
    if present.sum() < FEWEST_CORE_AGES:
        raise InputError(
            f"pooled needs at least {FEWEST_CORE_AGES} of the ages {spans(AGES)}, and the rates are at "
            f"{spans(ages)}; check the ages, or use another model"
        )
    if present.sum() == len(AGES):
        return rates[:, present]
    known_ages = np.r_[AGES_WITHOUT_BIRTHS[0], ages[present], AGES_WITHOUT_BIRTHS[1]]
    return np.array([np.interp(AGES, known_ages, np.r_[0, roots, 0]) for roots in np.sqrt(rates[:, present])]) ** 2


def _usable_years(surface: Surface) -> tuple[Ints, Floats, Ints]:
    """The years that have rates, those rates, and the years among them that were really observed."""
    if not surface.observed:
        return surface.years, surface.rates, surface.years
    observed = surface.observed
    earlier = (observed.years < surface.years[0]) & (observed.years >= surface.origin - OLDEST_USED)
    years = np.r_[observed.years[earlier], surface.years]
    rates = np.vstack([observed.rates[earlier], surface.rates])
    return years, rates, np.union1d(observed.years[observed.years >= years[0]], surface.origin)


def _interpolated(years: Ints, rates: Floats, wanted: Ints) -> Floats:
    position = np.interp(wanted, years, np.arange(len(years)))
    share_of_later = position[:, None] % 1
    earlier, later = rates[position.astype(int)], rates[np.ceil(position).astype(int)]
    return (1 - share_of_later) * earlier + share_of_later * later


def _extended_back(years: Ints, ages: Ints, rates: Floats, wanted: Ints, world: World | None) -> Floats:
    """Rates for years before the first one. They follow a mix of the series' own trend and the world's usual one."""
    roots, span = np.sqrt(rates), years[-1] - years[0]
    at_level = broken_line(np.log(rates[0].sum() + NEGLIGIBLE), LEVEL_KNOTS)
    usual_relative_trend = np.interp(ages, AGES, at_level @ world.usual_trend) if world else 0
    own_trend = limited((roots[-1] - roots[0]) / max(span, 1), FASTEST_PACE / 3)
    trend = (span * own_trend + TRUSTED_SPAN * usual_relative_trend * roots[0]) / (span + TRUSTED_SPAN)
    return moved(roots[0], np.outer(wanted - years[0], trend)) ** 2


def _pace_unknown(observed: Ints) -> float:
    """The pace is unknown if many years are missing just before the origin, or if the series is brief."""
    missing_before_origin = observed[-1] - observed[-2] - 1 if len(observed) > 1 else np.inf
    from_gap = 1 - STALE_PACE / (STALE_PACE + missing_before_origin)
    span = observed[-1] - observed[0]
    from_brevity = 1 / (1 + span) if span < BRIEF_SPAN else 0
    return max(from_gap, from_brevity) ** 0.5


def window(surface: Surface, world: World | None) -> Window:
    """Years between observed ones are interpolated linearly, and years before the first are extended back."""
    years, rates, observed = _usable_years(surface)
    wanted = surface.origin + np.arange(1 - WINDOW, 1)
    # Of the years up to the window's start, only the last one has a part in the interpolation.
    observed = observed[max(np.searchsorted(observed, wanted[0], "right") - 1, 0) :]

    filled = _interpolated(years, rates, wanted)
    too_early = wanted < years[0]
    if too_early.any():
        filled[too_early] = _extended_back(years, surface.ages, rates, wanted[too_early], world)

    seen = (wanted[:, None] == observed).any(axis=1)
    if surface.women_per_age:
        chance = np.array(1 / surface.women_per_age)
    else:
        # Interpolated years are smoother than observed ones, so many of them would hide the chance variation.
        rates_with_chance = filled if (~seen).sum() < FEW_MISSING else rates[np.searchsorted(years, observed)]
        chance = chance_variance(at_core_ages(rates_with_chance, surface.ages))
    # It takes three years in a row to show a change of pace.
    seen_in_a_row = seen[2:] & seen[1:-1] & seen[:-2]
    return Window(filled, observed, chance, 1 - seen_in_a_row[-ROUGH_YEARS:].mean(), _pace_unknown(observed))
