"""Apply the coefficients of the origin's cut-off to one population."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from fertcast.arrays import Floats
from fertcast.models.interface import Fit, FitOptions
from fertcast.models.pooled import notes, reshaping, transition
from fertcast.models.pooled.coefficients import SHIPPED, LowFertility, World, cutoffs, read_coefficients
from fertcast.models.pooled.errors import USUAL_VOLATILITY, error_unit, own_scatter_roots, tfr_error, volatility
from fertcast.models.pooled.features import AGE_BASIS, HORIZONS, features, moved, predicted_change
from fertcast.models.pooled.outlook import world_weight
from fertcast.models.pooled.recent import WINDOW, Recent
from fertcast.models.pooled.spread import MEASURED_YEARS, transition_terms
from fertcast.models.pooled.window import Window, at_core_ages, window
from fertcast.rates.surface import Surface

# Ages below 15 and above 44 start from their mean over as many years as hold this many births.
OUTER_BIRTHS = 50
LEAST_SEEN = 1 / 3


@dataclass(frozen=True)
class Options:
    """The config section `pooled`. Only the rule train_pooled reads `training`."""

    coefficients: str | None = None
    training: str | None = None


def _outer_start(past: Window) -> Floats:
    """Each age's mean over the last years that hold OUTER_BIRTHS births, up to the whole window."""
    totals = np.cumsum(past.rates[::-1], axis=0)
    years = np.minimum((totals < OUTER_BIRTHS * past.chance).sum(axis=0) + 1, WINDOW)
    return totals[years - 1, np.arange(totals.shape[1])] / years


def _low_fertility(recent: Recent, past: Window, low: LowFertility | None) -> dict[str, Floats]:
    """The centre of the root rates 1-15 years ahead, and the size of its errors. Without coefficients, no change."""
    change = predicted_change(low.effects, features(recent)) if low else np.zeros((HORIZONS, 1))
    centre = moved(recent.last, change)
    unit = error_unit(recent.last, centre, np.maximum(volatility(recent), past.unseen * USUAL_VOLATILITY))
    roots = low.error_roots if low else own_scatter_roots(recent, unit[0], past.unseen)
    implied = tfr_error(centre[MEASURED_YEARS - 1], unit[MEASURED_YEARS - 1], roots[MEASURED_YEARS - 1])
    return {"centre": centre, "unit": unit, "error_roots": roots, "sigma": (low or LowFertility).tfr_factor * implied}


def _world(recent: Recent, past: Window, world: World) -> dict[str, Floats | float]:
    """All that the world's part needs to run on for any number of years."""
    level = np.log(recent.tfr[-1])
    usual = np.interp(level, transition.LEVEL_KNOTS, world.usual_roughness)
    # Filled years are smooth, and would water down the roughness that the observed ones show.
    rough = np.sqrt(transition.roughness(recent) ** 2 / max(1 - past.unseen, LEAST_SEEN) + past.unseen * usual**2)
    return {
        "settled": world.settled,
        "paces": world.paces,
        "momentum": world.momentum @ transition.signs(recent, rough),
        "reshaping": reshaping.curves(recent, world.settled_shape) * (AGE_BASIS @ world.shape_effects.T),
        "spread": world.spread @ transition_terms(level, rough),
        "error_root": world.error_root,
    }


def fit(surface: Surface, options: FitOptions) -> Fit:
    folder = Path(options.section(Options).coefficients or SHIPPED).expanduser()
    low = read_coefficients(folder, LowFertility, surface.origin)
    world = read_coefficients(folder, World, surface.origin) if low else None
    past = window(surface, world)
    recent = Recent.from_rates(at_core_ages(past.rates, surface.ages), past.chance)
    weight, share = world_weight(recent.tfr[-1]) if world else 0.0, (low or LowFertility).shared_share
    estimates = {
        "last": recent.last,
        "chance": past.chance,
        "ignorance": past.ignorance,
        "outer_start": _outer_start(past),
        "world_weight": weight,
        "shared_share": share + weight * (world.shared_share - share) if world else share,
        **_low_fertility(recent, past, low),
        **(_world(recent, past, world) if world else {}),
    }
    if low:
        remarks = list(notes.on_training(recent, surface.origin, low, world))
    else:
        remarks = [notes.before_training(surface.origin, cutoffs(folder, LowFertility)[0])]
    arrays = {name: np.atleast_1d(value) for name, value in estimates.items()}
    return Fit(arrays, (*notes.on_data(surface, past, world), *remarks))
