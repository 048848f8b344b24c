"""The centre of the forecast and the size of its errors, at any horizon: the two parts as one."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from fertcast.arrays import Floats
from fertcast.models.pooled import reshaping, spread, transition
from fertcast.models.pooled.errors import ERROR_MODES, ROOT_OFFSET
from fertcast.models.pooled.features import HORIZONS, moved
from fertcast.models.pooled.recent import TINY

# The world's part takes over between these TFRs at the origin.
HANDOVER = (1.8, 2.8)
# After 15 years, the low-fertility part's lead over the world's keeps its last pace, which fades by
# DAMPING a year, while the gap between their TFRs closes with this time constant.
PACE_YEARS, DAMPING, REJOINING_YEARS = 3, 0.8, 20
# After 15 years, each component's error grows as this power of a slow walk's. Broad shifts go on; ripples hardly do.
SHAPE_GROWTH = np.array([2.4, 2.4, 2.4, 2.4, 2, 1.5, 1, 1])
# The low-fertility part leans on trends by age. Where they are unknown, its shape errs by this much more.
UNKNOWN_SHAPE = 0.15
# Paths that end the transition early or late meet again. Over about so many years at low fertility,
# the TFR's σ becomes that of a population that began there.
SETTLING_YEARS = 50
# A rate of 0.64, above any on record.
HIGHEST_ROOT = 0.8

Estimates = Mapping[str, Floats]


@dataclass(frozen=True)
class Outlook:
    """`centre` is root rates [year, age], `sigma` the log TFR's scale [year], and `loadings`
    [year, age, component] what each standard error does to the root rates."""

    centre: Floats
    sigma: Floats
    loadings: Floats


def world_weight(tfr: float) -> float:
    """From 0 to 1 across the handover, with no kink at either end."""
    way = np.clip((tfr - HANDOVER[0]) / (HANDOVER[1] - HANDOVER[0]), 0, 1)
    return float(way**2 * (3 - 2 * way))


def _continued(near: Floats, far: Floats | None, horizon: int) -> Floats:
    """`near` for its 15 years, and then the changes of `far`, with no step in level or pace."""
    base = np.zeros((horizon, near.shape[1])) if far is None else far
    lead = near - base[:HORIZONS]
    pace = (lead[-1] - lead[-1 - PACE_YEARS]) / PACE_YEARS
    further = np.arange(1, horizon - HORIZONS + 1)[:, None]
    later = moved(near[-1], base[HORIZONS:] - base[HORIZONS - 1] + pace * np.cumsum(DAMPING**further, axis=0))
    if far is not None:
        own, target = (np.linalg.norm(roots, axis=1, keepdims=True) + TINY for roots in (later, far[HORIZONS:]))
        later *= (target / own) ** (1 - (1 + further / REJOINING_YEARS) * np.exp(-further / REJOINING_YEARS))
    return np.vstack([near, later])


def _world(estimates: Estimates, low_sigma: Floats) -> Outlook:
    horizon = len(low_sigma)
    start, years = np.log(estimates["last"] @ estimates["last"] + TINY), np.arange(1, horizon + 1)
    settled = float(estimates["settled"][0])
    levels = transition.levels(start, estimates["momentum"], settled, estimates["paces"], horizon)[1:]
    centre = reshaping.reshaped(estimates["last"], reshaping.clocks(levels) @ estimates["reshaping"].T, levels)
    sigma = np.exp(estimates["spread"][0] + estimates["spread"][1] * spread.transition_time(years))
    settling = -np.expm1(-((reshaping.years_at_low_fertility(levels) / SETTLING_YEARS) ** 2))
    sigma += settling * (low_sigma - sigma)
    units = (centre + ROOT_OFFSET) * sigma[:, None]
    return Outlook(centre, sigma, units[..., None] * (ERROR_MODES @ estimates["error_root"]))


def _low_fertility(estimates: Estimates, sigma: Floats, world: Outlook | None) -> Outlook:
    years = np.arange(1, len(sigma) + 1)
    learned = np.minimum(years, HORIZONS)
    walk = np.sqrt(np.expm1(-years / spread.WALK_YEARS) / np.expm1(-learned / spread.WALK_YEARS))
    roots = (walk[:, None] ** SHAPE_GROWTH)[..., None] * estimates["error_roots"][learned - 1]
    loadings = estimates["unit"][learned - 1, :, None] * (ERROR_MODES @ roots)
    centre = _continued(estimates["centre"], world.centre if world else None, len(sigma))
    return Outlook(centre, sigma, loadings * (1 + UNKNOWN_SHAPE * estimates["ignorance"]))


def outlook(estimates: Estimates, horizon: int) -> Outlook:
    """From what `fit` stored. Without the world's part, the low-fertility part stands alone."""
    low_sigma = estimates["sigma"] * spread.low_fertility_growth(np.arange(1, max(horizon, HORIZONS) + 1))
    world = _world(estimates, low_sigma) if "paces" in estimates else None
    low, weight = _low_fertility(estimates, low_sigma, world), estimates["world_weight"]
    centre, sigma, loadings = (
        ((1 - weight) * getattr(low, name) + weight * getattr(world or low, name))[:horizon]
        for name in ("centre", "sigma", "loadings")
    )
    years = np.arange(1, horizon + 1)
    wider = np.hypot(sigma, spread.unknown_pace(years, float(estimates["ignorance"][0])))
    loadings *= (wider / (sigma + TINY))[:, None, None]
    return Outlook(np.minimum(centre, HIGHEST_ROOT), np.hypot(wider, spread.unknown_settling(years)), loadings)
