"""Apply the coefficients of the origin's cut-off to one population."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from fertcast.arrays import Floats
from fertcast.errors import InputError
from fertcast.models.interface import Fit, FitOptions
from fertcast.models.pooled.coefficients import (
    RANGE_YEARS,
    SHIPPED,
    Coefficients,
    cutoffs,
    predicted_change,
    read_coefficients,
)
from fertcast.models.pooled.errors import error_unit, own_scatter_roots, volatility
from fertcast.models.pooled.features import HORIZONS, features, moved
from fertcast.models.pooled.recent import AGES, WINDOW, Recent
from fertcast.rates.history import spans
from fertcast.rates.surface import Surface

FEWEST_CORE_AGES = 10
# Where absent ages are taken to have no births.
BARREN_AGES = (12, 48)
# Ages below 15 and above 44 start from their mean over as many years as hold this many births.
OUTER_BIRTHS = 50
STALE_YEARS = 5
RARE_TFR = 1.1
# Earlier cut-offs know the baby boom and not its end.
FIRST_RELIABLE_CUTOFF = 1975
# Women at each age. Below this, the filtered start differs visibly from the last rates.
FEW_WOMEN = 1000


@dataclass(frozen=True)
class Options:
    """The config section `pooled`. Only the rule train_pooled reads `training`."""

    coefficients: str | None = None
    training: str | None = None


def _core_rates(surface: Surface) -> tuple[Floats, list[str]]:
    """The last years at ages 15-44. Absent ages taper from the nearest one to zero, in root rates."""
    present = np.isin(surface.ages, AGES)
    if present.sum() < FEWEST_CORE_AGES:
        raise InputError(
            f"pooled needs at least {FEWEST_CORE_AGES} of the ages {spans(AGES)}, and the rates are at "
            f"{spans(surface.ages)}; check the ages, or use another model"
        )
    rates = surface.rates[-WINDOW:, present]
    if present.sum() == len(AGES):
        return rates, []
    ages = np.r_[BARREN_AGES[0], surface.ages[present], BARREN_AGES[1]]
    filled = np.array([np.interp(AGES, ages, np.r_[0, roots, 0]) for roots in np.sqrt(rates)]) ** 2
    absent = spans(np.setdiff1d(AGES, surface.ages))
    return filled, [f"There are no rates at ages {absent}; pooled assumes that they taper to zero."]


def _outer_start(surface: Surface, chance: float) -> Floats:
    """Each age's mean over the last years that hold OUTER_BIRTHS births, up to the whole window."""
    totals = np.cumsum(surface.rates[: -WINDOW - 1 : -1], axis=0)
    years = np.minimum((totals < OUTER_BIRTHS * chance).sum(axis=0) + 1, WINDOW)
    return totals[years - 1, np.arange(len(surface.ages))] / years


def _training_notes(recent: Recent, learned: Coefficients, origin: int) -> list[str]:
    """Where this forecast goes beyond what the coefficients have seen."""
    notes = []
    for name, value, (low, high) in (
        ("TFR", recent.tfr[-1], learned.tfr_range),
        ("mean age", recent.mean_age[-1], learned.mean_age_range),
    ):
        if not round(low, 2) <= round(value, 2) <= round(high, 2):
            notes.append(
                f"The {name} of {value:.2f} at ages {spans(AGES)} is outside the range that pooled was "
                f"trained on ({low:.2f}-{high:.2f} in the {RANGE_YEARS} years to {learned.cutoff}), so the "
                "forecast and its intervals are untested here; check the backtest."
            )
    if learned.tfr_range[0] <= recent.tfr[-1] < RARE_TFR:
        notes.append(
            f"The model was trained on few TFRs below {RARE_TFR}, and most of those recovered. "
            "It did not foresee South Korea's further fall after 2015; check the backtest."
        )
    if learned.cutoff < FIRST_RELIABLE_CUTOFF:
        notes.append(
            f"The coefficients of {learned.cutoff} rest on few populations and on the baby boom. From "
            f"origins before {FIRST_RELIABLE_CUTOFF}, pooled gains little on freeze and its intervals are "
            "too narrow."
        )
    if origin > learned.cutoff + STALE_YEARS:
        notes.append(
            f"The coefficients were learned from the years up to {learned.cutoff}; "
            "the rule train_pooled renews them from a newer HFD file."
        )
    return notes


def fit(surface: Surface, options: FitOptions) -> Fit:
    """The centre of the root rates 1-15 years ahead, and the size of its errors."""
    folder = Path(options.section(Options).coefficients or SHIPPED).expanduser()
    rates, notes = _core_rates(surface)
    recent = Recent.from_rates(rates)
    if recent.chance * FEW_WOMEN > 1:
        notes.append(
            f"The rates vary by chance like those of about {float(f'{1 / recent.chance:.2g}'):.0f} women at "
            "each age, so pooled starts from smoothed rates, and its intervals include that variation."
        )
    years = cutoffs(folder)
    if surface.origin >= years[0]:
        learned = read_coefficients(folder, max(year for year in years if year <= surface.origin))
        centre = moved(recent.last, predicted_change(learned.effects, features(recent)))
        unit, error_roots = error_unit(recent.last, centre, volatility(recent)), learned.error_roots
        notes += _training_notes(recent, learned, surface.origin)
    else:
        centre = np.tile(recent.last, (HORIZONS, 1))
        unit = error_unit(recent.last, centre, volatility(recent))
        error_roots = own_scatter_roots(recent, unit[0])
        notes.append(
            f"The first coefficients of pooled are learned from the years up to {years[0]}, which the origin "
            f"{surface.origin} may not use. So the last rates are held, and the intervals come from this "
            "population's own yearly changes."
        )
    estimates = {
        "last": recent.last,
        "centre": centre,
        "unit": unit,
        "error_roots": error_roots,
        "chance": np.atleast_1d(recent.chance),
        "outer_start": _outer_start(surface, float(recent.chance)),
    }
    return Fit(estimates, tuple(notes))
