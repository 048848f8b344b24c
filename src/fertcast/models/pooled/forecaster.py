"""Apply the coefficients of the origin's cut-off to one population."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from fertcast.arrays import Floats
from fertcast.data.surface import Surface
from fertcast.models.interface import Fit, FitOptions
from fertcast.models.pooled.coefficients import SHIPPED, cutoffs, predicted_change, read_coefficients
from fertcast.models.pooled.errors import COMPONENTS, ERROR_MODES, error_unit
from fertcast.models.pooled.features import HORIZONS, features, moved
from fertcast.models.pooled.recent import AGES, WINDOW, Recent


@dataclass(frozen=True)
class Options:
    coefficients: str | None = None


def _core_rates(surface: Surface) -> Floats:
    return np.array([np.interp(AGES, surface.ages, rates) for rates in surface.rates[-WINDOW:]])


def fit(surface: Surface, options: FitOptions) -> Fit:
    folder = Path(options.own.get("coefficients") or SHIPPED)
    recent = Recent.from_rates(_core_rates(surface))
    usable = [year for year in cutoffs(folder) if year <= surface.origin]
    if usable:
        learned = read_coefficients(folder, usable[-1])
        centre = moved(recent.last, predicted_change(learned.effects, features(recent)))
        roots = learned.error_roots
    else:
        centre = np.tile(recent.last, (HORIZONS, 1))
        steps = np.diff(recent.roots, axis=0) / error_unit(recent, recent.last) @ ERROR_MODES
        roots = np.arange(1, HORIZONS + 1)[:, None, None] ** 0.75 * np.eye(COMPONENTS) * steps.std(axis=0)
    estimates = {"last": recent.last, "centre": centre, "unit": error_unit(recent, centre)}
    return Fit({**estimates, "error_roots": roots, "chance": np.atleast_1d(recent.chance)})
