"""Apply assumptions to any model's sample paths (Thompson et al. 1989, section 5).

Rates are [year, age, 1 + path] here, so that the point forecast and the paths get the very same treatment.
"""

from dataclasses import dataclass

import numpy as np

from fertcast.arrays import TINY, Bools, Floats
from fertcast.errors import InputError
from fertcast.forecasting.assumptions.by_population import Assumptions
from fertcast.forecasting.forecast import HIGH, LOW, MIDDLE, Spared, split_point, tfr_of, with_point
from fertcast.forecasting.news.preliminary import Preliminary
from fertcast.forecasting.output.measures import limit_probabilities, path_quantiles
from fertcast.forecasting.settings import Ultimate
from fertcast.models.interface import Projection
from fertcast.rates.checks import HIGHEST_TFR
from fertcast.rates.surface import Surface
from fertcast.rates.tilting import tilt_around_held


@dataclass(frozen=True)
class _Limits:
    """What every step respects: the held ages keep their rates, and the TFR stays above the floor."""

    held: Bools
    floor: float

    def log_excess(self, rates: Floats) -> Floats:
        """ln(TFR - floor), as [year, path]."""
        return np.log(np.maximum(rates.sum(axis=1) - self.floor, TINY))

    def with_tfr(self, rates: Floats, tfr: Floats) -> Floats:
        """Scale the ages that are not held, so that the rates sum to `tfr`, which is [year, path]."""
        held, free = rates[:, self.held].sum(axis=1), rates[:, ~self.held].sum(axis=1)
        factor = np.maximum(tfr - held, 0) / np.maximum(free, TINY)
        return rates * np.where(self.held[:, None], 1.0, factor[:, None])

    def with_log_excess(self, rates: Floats, log_excess: Floats) -> Floats:
        return self.with_tfr(rates, self.floor + np.exp(np.minimum(log_excess, np.log(HIGHEST_TFR))))


def _around(point: Floats, rates: Floats, limits: _Limits) -> Floats:
    """Move the paths to a new point forecast [year, age]. Each stays as far from it as it was from the old one.

    Distances are measured in the square roots of the rates, which keeps rates positive, and in ln(TFR - floor).
    """
    target = point[:, :, None]
    roots = np.maximum(np.sqrt(rates) - np.sqrt(rates[:, :, :1]) + np.sqrt(target), 0)
    log_excess = limits.log_excess(rates)
    return limits.with_log_excess(roots**2, log_excess - log_excess[:, :1] + limits.log_excess(target))


def _toward_ultimate(
    surface: Surface, rates: Floats, ultimate: Ultimate, model_years: int, limits: _Limits
) -> dict[str, Floats]:
    """Each variant follows the model for `model_years`, and then a straight line at each age to its schedule."""
    assert ultimate.year is not None
    blend_years = ultimate.year - surface.origin - model_years
    if blend_years < 1:
        raise InputError(
            f"`ultimate.year` is {ultimate.year}, but the model's own years run to {surface.origin + model_years}; "
            "choose a later year or fewer `model_years`"
        )
    low, high = path_quantiles(rates[:, :, 1:].sum(axis=1), limit_probabilities([ultimate.variant_level]))
    middle = rates[:, :, 0].sum(axis=1)
    early_tfrs = {MIDDLE: middle, LOW: np.minimum(low, middle), HIGH: np.maximum(high, middle)}
    final_tfrs = {MIDDLE: ultimate.tfr, LOW: ultimate.low_tfr, HIGH: ultimate.high_tfr}
    progress = np.minimum(np.arange(1, len(rates) - model_years + 1) / blend_years, 1)[:, None]
    variants = {}
    for variant, final_tfr in final_tfrs.items():
        if variant != MIDDLE and not final_tfr:
            continue
        early = limits.with_tfr(rates[:model_years, :, :1], early_tfrs[variant][:model_years, None])[:, :, 0]
        last = early[-1] if model_years else surface.rates[-1]
        if not last[~limits.held].any():
            raise InputError("there are no births from which to blend to the ultimate schedule; unset `ultimate`")
        final = tilt_around_held(
            last, surface.ages, limits.held, final_tfr or last.sum(), ultimate.mean_age, ultimate.sd_age
        )
        variants[variant] = _around(np.vstack([early, last + progress * (final - last)]), rates, limits)
    return variants


def _along_path(surface: Surface, rates: Floats, assumptions: Assumptions, model_years: int, limits: _Limits) -> Floats:
    """The point forecast's TFR runs in straight lines from the last known year through the years of `tfr_path`."""
    origin, path = surface.origin, assumptions.tfr_path
    given = {year: tfr for year, tfr in path.items() if year > origin}
    if not given:
        raise InputError(f"`tfr_path` ends in {max(path)}, which is not after the origin {origin}; add a later year")
    if min(given.values()) <= max(limits.floor, surface.rates[-1, limits.held].sum()):
        raise InputError(
            f"`tfr_path` goes down to {min(given.values()):g}, which `tfr_floor` or the held ages do not allow; "
            "change either"
        )
    known_tfrs = [surface.tfr[-1], *rates[:model_years, :, 0].sum(axis=1)]
    corners = dict(enumerate(known_tfrs, start=origin)) | given
    tfr = np.interp(origin + 1 + np.arange(len(rates)), list(corners), list(corners.values()))
    point = limits.with_tfr(rates[:, :, :1], tfr[:, None])[:, :, 0]
    return _around(point, rates, limits)


def apply_assumptions(
    surface: Surface, projection: Projection, assumptions: Assumptions, news_years: int
) -> dict[str, Projection]:
    """Hold the old ages, blend to the ultimate schedule, and follow the path of the TFR. The result is by variant.

    The paths are above the floor already, and they stay so. The first `news_years` have been conditioned on news.
    """
    if not (assumptions.hold_from_age or assumptions.sets_level):
        return {MIDDLE: projection}
    limits = _Limits(assumptions.held(surface.ages), assumptions.tfr_floor)
    if limits.held.all():
        raise InputError(f"`hold_from_age` holds every age; set it above {surface.ages[0]}")
    rates = with_point(projection.point, projection.paths)
    rates[:, limits.held] = surface.rates[-1, limits.held, None]
    if limits.floor:
        # Holding the old ages may have taken a TFR below the floor.
        rates = limits.with_log_excess(rates, limits.log_excess(rates))

    variants = {MIDDLE: rates}
    if ultimate := assumptions.ultimate:
        variants = _toward_ultimate(surface, rates, ultimate, max(ultimate.model_years, news_years), limits)
    if assumptions.tfr_path:
        model_years = assumptions.model_years(surface.origin, news_years)
        variants = {MIDDLE: _along_path(surface, variants[MIDDLE], assumptions, model_years, limits)}
    return {variant: split_point(adjusted, projection.notes) for variant, adjusted in variants.items()}


def spared_rates(
    surface: Surface, rates: Projection, assumptions: Assumptions, preliminary: Preliminary, news_years: int
) -> Spared | None:
    """What a region's or a group's own assumptions and known figures set, if they set anything."""
    if not (assumptions or preliminary.years):
        return None
    years = len(rates.point)
    firm = np.minimum(assumptions.tfr_floor / np.maximum(tfr_of(rates), TINY), 1)
    firm[preliminary.in_years(surface.origin, years)] = 1
    level_is_set = assumptions.sets_level & (np.arange(years) >= assumptions.model_years(surface.origin, news_years))
    return Spared(firm, level_is_set[:, None] | assumptions.held(surface.ages))
