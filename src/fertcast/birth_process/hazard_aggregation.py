"""From hazards to births on the calendar (Heckman and Walker 1989, section 4.1), in two independent ways.

Both take each woman's covariates [woman, year, covariate] and the month of her first year (0 to 11) in
whose middle her process starts.
"""

from collections.abc import Sequence

import numpy as np

from fertcast.arrays import Floats, Ints
from fertcast.birth_process.hazard import Hazard

REPLICATIONS = 100
# The simulation interpolates the cumulative baseline between these many points a year.
POINTS_A_YEAR = 96
WOMEN_AT_ONCE = 256


def _next_births(hazard: Hazard, arrivals: Floats, paths: Floats) -> Floats:
    """[month, woman]: the chance of this birth, given that of reaching the parity before it in each month."""
    months = len(arrivals)
    # A woman arrives in the middle of a month, so her first month of exposure is a half.
    exposure = np.diff(hazard.cumulative_baseline((np.arange(months) + 0.5) / 12), prepend=0)[:, None]
    risk = hazard.risk(paths).T
    waiting, births = arrivals * (1 - hazard.stayers), np.zeros_like(arrivals)
    # Nobody arrives for the first birth after the first year.
    cohorts = int(np.flatnonzero(arrivals.any(axis=1)).max(initial=0)) + 1
    for year in range(months // 12):
        longest = 12 * (year + 1)
        # Few women differ in their risk of one year, though most do in their whole path.
        levels, level = np.unique(risk[year], return_inverse=True)
        chance = -np.expm1(-exposure[longest - 1 :: -1] * levels).take(level, axis=1)
        survival = 1 - chance
        for month in range(12 * year, longest):
            arrived = min(month + 1, cohorts)
            waits = slice(longest - 1 - month, longest - 1 - month + arrived)
            births[month] = np.einsum("aw,aw->w", waiting[:arrived], chance[waits])
            waiting[:arrived] *= survival[waits]
    return births


def forward_recursion(hazards: Sequence[Hazard], paths: Floats, start_month: Ints) -> Floats:
    """[woman, birth order, month]: the chance of that birth in that month (eqs. 2 and 3).

    The women at risk are tracked by the month of their last birth, which is placed in its middle.
    """
    women, years, _ = paths.shape
    keys = np.column_stack([start_month, paths.reshape(women, -1)])
    _, distinct, copies = np.unique(keys, axis=0, return_index=True, return_inverse=True)
    chances = np.empty((len(distinct), len(hazards), 12 * years))
    for first in range(0, len(distinct), WOMEN_AT_ONCE):
        batch = slice(first, first + WOMEN_AT_ONCE)
        arrivals: Floats = (np.arange(12 * years)[:, None] == start_month[distinct[batch]]).astype(float)
        for order, hazard in enumerate(hazards):
            arrivals = _next_births(hazard, arrivals, paths[distinct[batch]])
            chances[batch, order] = arrivals.T
    return chances[copies]


def _draw_births(hazard: Hazard, entry: Floats, woman: Ints, paths: Floats, rng: np.random.Generator) -> Floats:
    """The time at which the integrated hazard reaches an exponential draw; infinite if it never does."""
    years, risk = paths.shape[1], hazard.risk(paths)
    grid = np.arange(years * POINTS_A_YEAR + 2) / POINTS_A_YEAR
    baseline = hazard.cumulative_baseline(grid)
    rise = np.diff(baseline)
    remaining, used = rng.exponential(size=len(entry)), np.zeros(len(entry))
    waiting = rng.random(len(entry)) >= hazard.stayers
    times = np.full(len(entry), np.inf)
    for year in range(years):
        active = np.flatnonzero(waiting & (entry < year + 1))
        position = (year + 1 - entry[active]) * POINTS_A_YEAR
        point = position.astype(int)
        reached = baseline[point] + (position - point) * rise[point]
        scale = risk[woman[active], year]
        spent = scale * (reached - used[active])
        now = spent > remaining[active]
        mothers = active[now]
        at_birth = used[mothers] + remaining[mothers] / scale[now]
        times[mothers] = entry[mothers] + np.interp(at_birth, baseline, grid)
        waiting[mothers] = False
        remaining[active] -= spent
        used[active] = reached
    return times


def simulate_births(
    hazards: Sequence[Hazard], paths: Floats, start_month: Ints, replications: int, rng: np.random.Generator
) -> Floats:
    """[woman, replication, birth order]: times of births on her clock, infinite if she never has them."""
    woman = np.repeat(np.arange(len(paths)), replications)
    times = [(start_month[woman] + 0.5) / 12]
    for hazard in hazards:
        times.append(_draw_births(hazard, times[-1], woman, paths, rng))
    return np.stack(times[1:], axis=-1).reshape(len(paths), replications, len(hazards))


def count_by_period(periods: Floats, length: int) -> Floats:
    """[woman, period]: how many of her events fall in each period; later ones are left out."""
    rows = periods.reshape(len(periods), -1)
    cells = np.minimum(rows, length).astype(int) + (length + 1) * np.arange(len(rows))[:, None]
    counts = np.bincount(cells.ravel(), minlength=len(rows) * (length + 1))
    return counts.reshape(len(rows), -1)[:, :length].astype(float)


def monte_carlo(
    hazards: Sequence[Hazard],
    paths: Floats,
    start_month: Ints,
    rng: np.random.Generator,
    replications: int = REPLICATIONS,
) -> Floats:
    """[woman, birth order, month], as `forward_recursion`, from histories drawn in continuous time."""
    months, batches = 12 * paths.shape[1], []
    for first in range(0, len(paths), WOMEN_AT_ONCE):
        batch = slice(first, first + WOMEN_AT_ONCE)
        times = simulate_births(hazards, paths[batch], start_month[batch], replications, rng)
        by_order = [count_by_period(12 * times[..., order], months) for order in range(len(hazards))]
        batches.append(np.stack(by_order, axis=1) / replications)
    return np.concatenate(batches)
