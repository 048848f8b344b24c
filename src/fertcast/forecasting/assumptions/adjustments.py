"""Apply an office's assumptions to any model's sample paths (Thompson et al. 1989, section 5).

The point forecast travels as path 0, so that it and the intervals get the very same treatment.
"""

from dataclasses import dataclass

import numpy as np

from fertcast.arrays import Bools, Floats
from fertcast.errors import InputError
from fertcast.forecasting.assumptions.by_population import Assumptions
from fertcast.forecasting.output.measures import limit_probabilities, path_quantiles
from fertcast.forecasting.people.women import Women
from fertcast.forecasting.settings import Ultimate
from fertcast.models.interface import Projection
from fertcast.models.log_series import HIGHEST_TFR
from fertcast.rates.history import spans
from fertcast.rates.surface import Surface
from fertcast.rates.tilting import tilt_around_held

TINY = 1e-9
# What follows a model's name in those of its middle, low and high variants.
SUFFIXES = ("", "-low", "-high")


@dataclass(frozen=True)
class _Limits:
    """What every step respects: the held ages keep their rates, and the TFR stays above the floor."""

    held: Bools
    floor: float

    def excess(self, rates: Floats) -> Floats:
        """ln(TFR - floor), [year, path]."""
        return np.log(np.maximum(rates.sum(axis=1) - self.floor, TINY))

    def scaled(self, rates: Floats, totals: Floats | float, weights: Floats | float = 1.0) -> Floats:
        """Scale the ages that are not held, so that Σ weight · rate is `totals`, [year, path]."""
        weighted = rates * weights
        fixed, free = weighted[:, self.held].sum(axis=1), weighted[:, ~self.held].sum(axis=1)
        factor = np.maximum(totals - fixed, 0) / np.maximum(free, TINY)
        return rates * np.where(self.held[:, None], 1.0, factor[:, None])

    def at_excess(self, rates: Floats, excess: Floats) -> Floats:
        return self.scaled(rates, self.floor + np.exp(np.minimum(excess, np.log(HIGHEST_TFR))))


def _known_tfrs(
    rates: Floats, origin: int, assumptions: Assumptions, women: Women | None, limits: _Limits
) -> dict[int, Floats]:
    """For each step ahead with a preliminary figure, every path's TFR that agrees with it."""
    known = {}
    for year, tfr in assumptions.preliminary_tfr.items():
        if year > origin:
            known[year - origin - 1] = np.full(rates.shape[2], tfr)
    for year, births in assumptions.preliminary_births.items():
        step = year - origin - 1
        if step < 0:
            continue
        if step in known:
            raise InputError(f"{year} has both a preliminary TFR and preliminary births; keep one")
        if women is None or np.isnan(women.point[step]).any():
            raise InputError(f"the preliminary births of {year} need that year's women; add them to `women`")
        exposed = np.column_stack([women.point[step], np.broadcast_to(women.paths[step], rates[step, :, 1:].shape)])
        known[step] = limits.scaled(rates[step : step + 1], births, exposed).sum(axis=1)[0]
    lowest = max(limits.floor, rates[0, limits.held, 0].sum())
    for step, tfrs in known.items():
        if not lowest < tfrs[0] < HIGHEST_TFR:
            raise InputError(
                f"the preliminary figure for {origin + step + 1} means a TFR of {tfrs[0]:.4g}, outside "
                f"{lowest:g}-{HIGHEST_TFR:g}; check its unit, and `tfr_floor`"
            )
    return known


def _conditioned(rates: Floats, known: dict[int, Floats], limits: _Limits) -> Floats:
    """Gaussian conditioning of each path's ln(TFR - floor), with the paths' own covariance across years."""
    excess, steps = limits.excess(rates), list(known)
    observed = np.log(np.maximum(np.array(list(known.values())) - limits.floor, TINY))
    ahead = np.arange(1, len(rates) + 1)
    # A trace of a random walk, so that paths without any spread still carry the news forward.
    covariance = np.atleast_2d(np.cov(excess[:, 1:])) + 1e-10 * np.minimum.outer(ahead, ahead)
    gain = np.linalg.solve(covariance[np.ix_(steps, steps)], covariance[steps]).T
    excess = excess + gain @ (observed - excess[steps])
    excess[steps] = observed
    return limits.at_excess(rates, excess)


def _moved(rates: Floats, point: Floats, limits: _Limits) -> Floats:
    """The paths around a new point forecast, each as far from it as from the old one."""
    target = point[:, :, None]
    roots = np.maximum(np.sqrt(rates) - np.sqrt(rates[:, :, :1]) + np.sqrt(target), 0)
    excess = limits.excess(rates)
    return limits.at_excess(roots**2, excess - excess[:, :1] + limits.excess(target))


def _variants(surface: Surface, rates: Floats, ultimate: Ultimate, kept: int, limits: _Limits) -> dict[str, Floats]:
    """The model for `kept` years, then a straight line at each age to the ultimate schedule."""
    assert ultimate.year is not None
    span = ultimate.year - surface.origin - kept
    if span < 1:
        raise InputError(
            f"`ultimate.year` is {ultimate.year}, but the model's own years run to {surface.origin + kept}; "
            "choose a later year or fewer `model_years`"
        )
    low, high = path_quantiles(rates[:, :, 1:].sum(axis=1), limit_probabilities([ultimate.variant_level]))
    middle = rates[:, :, 0].sum(axis=1)
    progress = np.minimum(np.arange(1, len(rates) - kept + 1) / span, 1)[:, None]
    variants = {}
    early_tfrs = middle, np.minimum(low, middle), np.maximum(high, middle)
    final_tfrs = ultimate.tfr, ultimate.low_tfr, ultimate.high_tfr
    for suffix, early_tfr, final_tfr in zip(SUFFIXES, early_tfrs, final_tfrs, strict=True):
        if suffix and not final_tfr:
            continue
        early = limits.scaled(rates[:kept, :, :1], early_tfr[:kept, None])[:, :, 0]
        last = early[-1] if kept else surface.rates[-1]
        if not last[~limits.held].any():
            raise InputError("there are no births from which to blend to the ultimate schedule; unset `ultimate`")
        final = tilt_around_held(
            last, surface.ages, limits.held, final_tfr or last.sum(), ultimate.mean_age, ultimate.sd_age
        )
        variants[suffix] = _moved(rates, np.vstack([early, last + progress * (final - last)]), limits)
    return variants


def adjust(
    surface: Surface, projection: Projection, assumptions: Assumptions, women: Women | None = None
) -> dict[str, Projection]:
    """Hold ages, condition on preliminary figures, then blend. Keys are "", "-low" and "-high"."""
    preliminary = [*assumptions.preliminary_tfr, *assumptions.preliminary_births]
    if not (preliminary or assumptions.hold_from_age or assumptions.ultimate):
        return {"": projection}

    limits = _Limits(surface.ages >= (assumptions.hold_from_age or np.inf), assumptions.tfr_floor)
    if limits.held.all():
        raise InputError(f"`hold_from_age` holds every age; set it above {surface.ages[0]}")
    notes = list(projection.notes)
    rates = np.concatenate([projection.point[:, :, None], projection.paths], axis=2)
    rates[:, limits.held] = surface.rates[-1, limits.held, None]
    if limits.floor:
        rates = limits.at_excess(rates, limits.excess(rates))

    overtaken = [year for year in preliminary if year <= surface.origin]
    if overtaken:
        notes.append(f"The preliminary figures for {spans(overtaken)} are not after the origin, and are unused.")
    known = _known_tfrs(rates, surface.origin, assumptions, women, limits)
    if known:
        rates = _conditioned(rates, known, limits)

    variants = {"": rates}
    if assumptions.ultimate:
        kept = assumptions.years_needed(surface.origin)
        variants = _variants(surface, rates, assumptions.ultimate, kept, limits)
    return {key: Projection(both[:, :, 0], both[:, :, 1:], tuple(notes)) for key, both in variants.items()}
