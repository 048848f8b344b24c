"""Heckman and Singer's mass points: types of women whose hazards differ in level, over all of their spells."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import logit

from fertcast.arrays import Bools, Floats
from fertcast.birth_process.hazard import Hazard
from fertcast.birth_process.hazard_fit import (
    BOUNDARY,
    CONVERGED,
    HazardFit,
    covariance_at,
    in_natural_units,
    is_maximum,
    maximise,
)
from fertcast.birth_process.hazard_likelihood import Derivatives, Likelihood, Spells
from fertcast.birth_process.mixture_likelihood import MixtureLikelihood

# The mixture has several maxima. A new type starts as this fraction of an old one, with its log hazards
# moved by this much at the first birth and at the later ones.
SPLITS = ((0.5, 1.5, 1.5), (0.2, -2.0, -1.0), (0.3, 1.5, -1.0), (0.1, 2.5, 0.0))
FEWEST_STARTING_STAYERS = 0.05
SMALLEST_GAIN = 1e-3
# An intercept or a logit with less curvature than this has run off to minus infinity.
FLAT = 1e-4


@dataclass(frozen=True)
class ProcessFit:
    """The births of one cohort. `births` describe the first type, and `shifts` [type, birth] add to its a_0."""

    births: list[HazardFit]
    shares: Floats
    share_errors: Floats
    shifts: Floats
    shift_errors: Floats

    @classmethod
    def of_one_type(cls, births: list[HazardFit]) -> "ProcessFit":
        return cls(births, np.ones(1), np.zeros(1), np.zeros((1, len(births))), np.zeros((1, len(births))))

    def over_types(self, chances: Callable[[list[Hazard]], Floats]) -> Floats:
        """The mean over the types of what follows from each one's hazards."""
        hazards = [fit.hazard for fit in self.births]
        first, *others = (
            share * chances([replace(h, intercept=h.intercept + s) for h, s in zip(hazards, shifts, strict=True)])
            for share, shifts in zip(self.shares, self.shifts, strict=True)
        )
        return sum(others, first)


@dataclass(frozen=True)
class _Point:
    """Values of a mixture's parameters."""

    mixture: MixtureLikelihood
    parameters: Floats

    def splits(self) -> Iterator["_Point"]:
        """Starting values with one more type."""
        old, shares = self.mixture, np.exp(self.mixture.log_shares(self.parameters))
        new = MixtureLikelihood(old.births, old.types + 1, old.stayers)
        for parent in range(old.types):
            for fraction, first, later in SPLITS:
                start = np.empty(new.size)
                for order, (before, after) in enumerate(zip(old.places, new.places, strict=True)):
                    start[after] = self.parameters[before[[*range(old.types), parent]]]
                    start[after[[parent, -1], 0]] += (later if order else first) * np.array([-fraction, 1 - fraction])
                split = np.append(shares, fraction * shares[parent])
                split[parent] -= split[-1]
                start[new.odds] = np.log(split[1:] / split[0])
                yield _Point(new, start)


def _one_type(births: list[Likelihood], fits: list[HazardFit], stayers: bool) -> _Point:
    parts = []
    for birth, fit in zip(births, fits, strict=True):
        parts.append(fit.parameters[: birth.size])
        if stayers:
            parts.append(logit([max(fit.hazard.stayers, FEWEST_STARTING_STAYERS)]))
    return _Point(MixtureLikelihood(births, 1, stayers), np.concatenate(parts))


def _free(mixture: MixtureLikelihood, found: Derivatives) -> Bools:
    """All parameters but those at a boundary: no stayers, or a type that never has some birth."""
    free = np.ones(mixture.size, dtype=bool)
    for birth, places in zip(mixture.births, mixture.places, strict=True):
        bounded = np.append(places[:, 0], places[0, birth.size :])
        free[bounded] = np.abs(np.diag(found.hessian)[bounded]) > FLAT
    return free


def _within(found: Derivatives, free: Bools) -> Derivatives:
    return Derivatives(found.each, found.scores[:, free], found.hessian[np.ix_(free, free)])


def _add_type(point: _Point, to_beat: float) -> tuple[_Point, Derivatives] | None:
    """The highest maximum with one more type, if any is above `to_beat`."""
    best = None
    for start in point.splits():
        parameters, found = maximise(start.mixture, start.parameters, len(start.mixture.weights))
        if found.value > to_beat + SMALLEST_GAIN and is_maximum(_within(found, _free(start.mixture, found))):
            best, to_beat = (_Point(start.mixture, parameters), found), found.value
    return best


def _described(point: _Point, found: Derivatives, separate: list[HazardFit], orders: list[int]) -> ProcessFit:
    """The mixture's estimates for the births in `orders`, and the `separate` fits for any other."""
    mixture, parameters = point.mixture, point.parameters
    free = _free(mixture, found)
    covariance = np.zeros_like(found.hessian)
    covariance[np.ix_(free, free)] = covariance_at(_within(found, free), mixture.weights)
    shares = np.exp(mixture.log_shares(parameters))
    jacobian = (np.diag(shares) - np.outer(shares, shares))[:, 1:]
    share_errors = np.sqrt(np.diag(jacobian @ covariance[np.ix_(mixture.odds, mixture.odds)] @ jacobian.T))

    intercepts = np.column_stack([places[:, 0] for places in mixture.places])
    # The largest type that has every birth comes first, since the shifts are measured from it.
    ranking = np.lexsort([-shares, ~free[intercepts].all(axis=1)])
    intercepts = intercepts[ranking]
    first, variances = intercepts[0], np.diag(covariance)
    shifts, shift_errors = np.zeros((mixture.types, len(separate))), np.full((mixture.types, len(separate)), np.nan)
    shifts[:, orders] = parameters[intercepts] - parameters[first]
    spread = np.sqrt(np.abs(variances[intercepts] + variances[first] - 2 * covariance[intercepts, first]))
    shift_errors[:, orders] = np.where(free[intercepts] & free[first], spread, np.nan)

    births = list(separate)
    parts = zip(orders, mixture.births, mixture.places, mixture.by_birth(parameters), strict=True)
    for order, birth, places, log_likelihood in parts:
        place = places[ranking[0]]
        place = place if free[place[-1]] else place[:-1]
        status = CONVERGED if free[places].all() else BOUNDARY
        births[order] = in_natural_units(
            birth, parameters[place], covariance[np.ix_(place, place)], float(log_likelihood), status
        )
    return ProcessFit(births, shares[ranking], share_errors[ranking], shifts, shift_errors)


def fit_mass_points(spells: Sequence[Spells], separate: list[HazardFit], most: int, stayers: bool) -> ProcessFit:
    """Add types to the `separate` fits of the births, one at a time and up to `most`, while the likelihood rises.

    A birth that has no estimates by itself stays out of the mixture.
    """
    process = ProcessFit.of_one_type(separate)
    orders = [order for order, fit in enumerate(separate) if fit.usable]
    if most == 1 or not orders:
        return process
    births = [Likelihood(spells[order], separate[order].hazard.powers) for order in orders]
    point = _one_type(births, [separate[order] for order in orders], stayers)
    # Each separate fit scales its own women's weights to average 1, and the mixture all women's.
    reached = sum(
        separate[order].log_likelihood * spells[order].weights.mean() / spells[orders[0]].weights.mean()
        for order in orders
    )
    while point.mixture.types < most and (better := _add_type(point, reached)):
        point, found = better
        process, reached = _described(point, found, separate, orders), found.value
    return process
