"""The centre of the forecast and the size of its errors, at any horizon. Here the model's two parts are joined."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from fertcast.arrays import Floats, Ints
from fertcast.models.pooled import reshaping, spread, transition
from fertcast.models.pooled.curves import moved, share_between
from fertcast.models.pooled.errors import ERROR_MODES, ROOT_OFFSET
from fertcast.models.pooled.features import HORIZONS
from fertcast.models.pooled.recent import NEGLIGIBLE

# Tuned: the world's part takes over from the low-fertility part between these TFRs at the origin.
HANDOVER = (1.8, 2.8)
# Tuned: after 15 years, the low-fertility part's lead over the world's part keeps the pace of its last PACE_YEARS
# years, which fades by the factor DAMPING a year. The gap between their TFRs closes with the last time constant.
PACE_YEARS = 3
DAMPING = 0.8
REJOINING_YEARS = 20
# Tuned: after 15 years, each component's error grows as this power of a slow walk's. Broad shifts of the schedule go
# on growing, and ripples hardly do.
SHAPE_GROWTH = np.array([2.4, 2.4, 2.4, 2.4, 2, 1.5, 1, 1])
# Tuned: the low-fertility part leans on trends by age. Where they are unknown, its shape errs by this much more.
UNKNOWN_SHAPE = 0.15
# Assumed: paths that end the transition early or late meet again. After about so many years at low fertility, the
# TFR's σ is that of a population that began there.
SETTLING_YEARS = 50
# Guard: this is the root of a rate of 0.64, which is above any on record.
HIGHEST_ROOT = 0.8

Estimates = Mapping[str, Floats]


@dataclass(frozen=True)
class Outlook:
    """A forecast before any path is drawn.

    `centre[year, age]` has the root rates. `sigma[year]` is the scale of the log TFR's error.
    `loadings[year, age, component]` is what an error of scale one in each component does to the root rates.
    """

    centre: Floats
    sigma: Floats
    loadings: Floats


def world_weight(tfr: float) -> float:
    """The weight of the world's part. It rises from 0 to 1 across the handover, with no kink at either end."""
    progress = share_between(tfr, *HANDOVER)
    return progress**2 * (3 - 2 * progress)


def share_rejoined(years_beyond: Ints) -> Floats:
    """How much of its distance from the world's part a TFR has closed, so many years after the first 15."""
    return 1 - (1 + years_beyond / REJOINING_YEARS) * np.exp(-years_beyond / REJOINING_YEARS)


def _continued(first_years: Floats, world_centre: Floats | None, horizon: int) -> Floats:
    """Continue the root rates of the first 15 years with the changes of the world's part, without a step or a kink."""
    guide = np.zeros((horizon, first_years.shape[1])) if world_centre is None else world_centre
    lead = first_years - guide[:HORIZONS]
    pace_of_lead = (lead[-1] - lead[-1 - PACE_YEARS]) / PACE_YEARS
    years_beyond = np.arange(1, horizon - HORIZONS + 1)[:, None]
    further_lead = pace_of_lead * np.cumsum(DAMPING**years_beyond, axis=0)
    later_years = moved(first_years[-1], guide[HORIZONS:] - guide[HORIZONS - 1] + further_lead)
    if world_centre is not None:
        # The length of a year's root rates is the square root of its TFR.
        length = np.linalg.norm(later_years, axis=1, keepdims=True) + NEGLIGIBLE
        world_length = np.linalg.norm(world_centre[HORIZONS:], axis=1, keepdims=True) + NEGLIGIBLE
        later_years *= (world_length / length) ** share_rejoined(years_beyond)
    return np.vstack([first_years, later_years])


def _world_part(estimates: Estimates, low_fertility_sigma: Floats) -> Outlook:
    horizon = len(low_fertility_sigma)
    last = estimates["last"]
    start = np.log(last @ last + NEGLIGIBLE)
    levels = transition.levels(start, estimates["momentum"], estimates["settled"].item(), estimates["paces"], horizon)
    levels = levels[1:]
    centre = reshaping.reshaped(last, reshaping.clocks(levels) @ estimates["reshaping"].T, levels)

    log_size, growth = estimates["spread"]
    sigma = np.exp(log_size + growth * spread.transition_time(np.arange(1, horizon + 1)))
    share_settled = spread.built_up(reshaping.years_at_low_fertility(levels) ** 2, SETTLING_YEARS**2)
    sigma += share_settled * (low_fertility_sigma - sigma)
    units = (centre + ROOT_OFFSET) * sigma[:, None]
    return Outlook(centre, sigma, units[..., None] * (ERROR_MODES @ estimates["error_root"]))


def _low_fertility_part(estimates: Estimates, sigma: Floats, world: Outlook | None) -> Outlook:
    years = np.arange(1, len(sigma) + 1)
    learned_years = np.minimum(years, HORIZONS)
    walk_growth = np.sqrt(spread.built_up(years, spread.WALK_YEARS) / spread.built_up(learned_years, spread.WALK_YEARS))
    error_roots = (walk_growth[:, None] ** SHAPE_GROWTH)[..., None] * estimates["error_roots"][learned_years - 1]
    loadings = estimates["unit"][learned_years - 1, :, None] * (ERROR_MODES @ error_roots)
    centre = _continued(estimates["centre"], world.centre if world else None, len(sigma))
    return Outlook(centre, sigma, loadings * (1 + UNKNOWN_SHAPE * estimates["pace_unknown"]))


def outlook(estimates: Estimates, horizon: int) -> Outlook:
    """The outlook from what `fit` stored. If the coefficients have no world's part, the other part stands alone."""
    low_sigma = estimates["sigma"] * spread.low_fertility_growth(np.arange(1, max(horizon, HORIZONS) + 1))
    world = _world_part(estimates, low_sigma) if "paces" in estimates else None
    low = _low_fertility_part(estimates, low_sigma, world)
    world = world or low
    weight = estimates["world_weight"]

    def blend(of_low: Floats, of_world: Floats) -> Floats:
        return ((1 - weight) * of_low + weight * of_world)[:horizon]

    centre = np.minimum(blend(low.centre, world.centre), HIGHEST_ROOT)
    years = np.arange(1, horizon + 1)
    annual_sigma = blend(low.sigma, world.sigma)
    sigma = np.hypot(annual_sigma, spread.unknown_pace(years, estimates["pace_unknown"].item()))
    loadings = blend(low.loadings, world.loadings) * (sigma / (annual_sigma + NEGLIGIBLE))[:, None, None]
    return Outlook(centre, np.hypot(sigma, spread.unknown_settling(years)), loadings)
