"""The fit: apply the coefficients that were known at the origin to one population."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from fertcast.arrays import Floats
from fertcast.models.interface import Fit, FitOptions
from fertcast.models.pooled import notes, reshaping, second_future, transition
from fertcast.models.pooled.coefficients import SHIPPED, LowFertility, World, cutoffs, read_coefficients
from fertcast.models.pooled.curves import AGE_BASIS, moved
from fertcast.models.pooled.errors import USUAL_VOLATILITY, error_unit, tfr_error, unpooled_scatter_roots, volatility
from fertcast.models.pooled.features import HORIZONS, features, predicted_change
from fertcast.models.pooled.outlook import world_weight
from fertcast.models.pooled.recent import WINDOW, Recent
from fertcast.models.pooled.spread import MEASURED_YEARS, transition_terms
from fertcast.models.pooled.window import Window, at_core_ages, window
from fertcast.rates.surface import Surface

# Tuned: ages below 15 and above 44 start from their mean over as many years as hold this many births.
OUTER_BIRTHS = 50
# Guard: the roughness of a series with gaps is scaled up as if at least this share of it had been seen.
LEAST_SEEN = 1 / 3


@dataclass(frozen=True)
class Options:
    """The config section `pooled`. Only the rule train_pooled reads `training`."""

    coefficients: str | None = None
    training: str | None = None


def _outer_start(past: Window) -> Floats:
    """Each age's mean rate over the last years that hold OUTER_BIRTHS births, or else over the whole window."""
    running_sums = np.cumsum(past.rates[::-1], axis=0)
    too_few_births = running_sums < OUTER_BIRTHS * past.chance
    years = np.minimum(too_few_births.sum(axis=0) + 1, WINDOW)
    return running_sums[years - 1, np.arange(running_sums.shape[1])] / years


def _low_fertility_estimates(recent: Recent, past: Window, low: LowFertility | None) -> dict[str, Floats]:
    """The root rates 1-15 years ahead, and the size of their errors. Without coefficients, the rates are held."""
    change = predicted_change(low.effects, features(recent)) if low else np.zeros((HORIZONS, 1))
    centre = moved(recent.last, change)
    unit = error_unit(recent.last, centre, np.maximum(volatility(recent), past.unseen * USUAL_VOLATILITY))
    error_roots = low.error_roots if low else unpooled_scatter_roots(recent, unit[0], past.unseen)
    measured = MEASURED_YEARS - 1
    tfr_factor = low.tfr_factor if low else LowFertility.tfr_factor
    sigma = tfr_factor * tfr_error(centre[measured], unit[measured], error_roots[measured])
    return {"centre": centre, "unit": unit, "error_roots": error_roots, "sigma": sigma}


def _world_estimates(recent: Recent, past: Window, world: World) -> dict[str, Floats | float]:
    """All that the world's part needs to run on for any number of years."""
    level = np.log(recent.tfr[-1])
    # Filled years are smooth, and would water down the roughness that the observed years show.
    seen_variance = transition.roughness(recent) ** 2 / max(1 - past.unseen, LEAST_SEEN)
    usual_roughness = np.interp(level, transition.LEVEL_KNOTS, world.usual_roughness)
    roughness = np.sqrt(seen_variance + past.unseen * usual_roughness**2)
    return {
        "settled": world.settled,
        "paces": world.paces,
        "momentum": world.momentum @ transition.signs(recent, roughness),
        "reshaping": reshaping.curves(recent, world.settled_shape) * (AGE_BASIS @ world.shape_effects.T),
        "spread": world.spread @ transition_terms(level, roughness),
        "error_root": world.error_root,
    }


def fit(surface: Surface, options: FitOptions) -> Fit:
    folder = Path(options.section(Options).coefficients or SHIPPED).expanduser()
    low = read_coefficients(folder, LowFertility, surface.origin)
    world = read_coefficients(folder, World, surface.origin) if low else None
    past = window(surface, world)
    recent = Recent.from_rates(at_core_ages(past.rates, surface.ages), past.chance)

    weight = world_weight(recent.tfr[-1]) if world else 0.0
    shared_share = low.shared_share if low else LowFertility.shared_share
    if world:
        shared_share += weight * (world.shared_share - shared_share)
    estimates: dict[str, Any] = {
        "last": recent.last,
        "chance": past.chance,
        "pace_unknown": past.pace_unknown,
        "outer_start": _outer_start(past),
        "world_weight": weight,
        "shared_share": shared_share,
        **_low_fertility_estimates(recent, past, low),
    }
    # A folder without the world's part gives the forecasts of the release that made it.
    if world:
        estimates |= _world_estimates(recent, past, world) | second_future.doubts(surface, recent)
        estimates["centre"] = second_future.with_rise_held_back(
            recent.last, estimates["centre"], estimates["no_recovery"]
        )

    fit_notes = list(notes.on_data(surface, past, world))
    if low:
        fit_notes += notes.on_training(recent, surface.origin, low, world)
    else:
        fit_notes.append(notes.before_training(surface.origin, cutoffs(folder, LowFertility)[0]))
    if estimates.get("no_recovery", 0) >= notes.NOTABLE_DOUBT:
        fit_notes.append(notes.on_doubtful_recovery())
    if estimates.get("plateau", 0) >= notes.NOTABLE_DOUBT and weight > 0:
        fit_notes.append(notes.on_plateau(surface))
    return Fit({name: np.atleast_1d(value) for name, value in estimates.items()}, tuple(fit_notes))
