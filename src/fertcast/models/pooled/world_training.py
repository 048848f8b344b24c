"""Learn the world's part of each cut-off year from the estimates up to it, in every country."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.linalg import block_diag

from fertcast.arrays import Bools, Floats, Ints
from fertcast.errors import InputError
from fertcast.models.pooled import reshaping, transition
from fertcast.models.pooled.coefficients import World
from fertcast.models.pooled.errors import ROOT_OFFSET, scatter_root
from fertcast.models.pooled.examples import Examples, examples, regress
from fertcast.models.pooled.features import AGE_BASIS, broken_line
from fertcast.models.pooled.spread import ROUGHNESS_RANGE, split_errors, transition_terms, transition_time
from fertcast.models.pooled.transition import FADING, LEVEL_KNOTS, PACE_KNOTS, USUAL_PACE

# The UN's series are short, so the first origins have only this many years behind them.
SHORTEST_PAST = 6
HORIZONS = np.array([1, 2, 3, 5, 7, 10, 13, 16, 20, 25, 30])
# Neighbouring origins and horizons tell much the same, so only some are used.
ORIGIN_STEP, OLDEST_ORIGIN, SHAPE_HORIZONS = 3, 50, (1, 3, 7, 13, 20, 30)
FEWEST_EXAMPLES, NEEDED_HORIZON = 100, 7
# Years after which an outcome counts half.
HALF_LIFE, SHORT_HALF_LIFE = 15, 10
# A country has settled once its TFR was below this at the start of the window.
REPLACEMENT = 2.1
RIDGE, SMOOTHNESS, PACE_SMOOTHNESS = 0.002, 0.005, 0.01
# Errors are compared across horizons after dividing by these powers of the horizon.
LEVEL_GROWTH, SHAPE_GROWTH = 0.9, 0.8
# Reweighting steps toward least absolute error, and the error below which it is taken as squared.
STEPS, SMALL_ERROR = 4, 0.3


@dataclass(frozen=True)
class Cases:
    """Examples, and the pairs of an example and a horizon whose outcome was known at the cut-off."""

    data: Examples
    example: Ints
    horizon: Ints
    years_ago: Ints
    outcome: Floats

    @classmethod
    def known(cls, everything: Examples, cutoff: int) -> "Cases":
        age = cutoff - 1 - everything.origins
        data = everything[(age >= 0) & (age < OLDEST_ORIGIN) & (age % ORIGIN_STEP == 0)]
        column, example = np.nonzero([data.known(horizon, cutoff) for horizon in HORIZONS])
        horizon = HORIZONS[column]
        years_ago = cutoff - data.origins[example] - horizon
        return cls(data, example, horizon, years_ago, data.outcomes[horizon - 1, example])

    def where(self, keep: Bools) -> "Cases":
        return Cases(self.data, self.example[keep], self.horizon[keep], self.years_ago[keep], self.outcome[keep])

    @property
    def level(self) -> Floats:
        return np.log((self.outcome**2).sum(axis=1))


def _settled(data: Examples, cutoff: int) -> tuple[float, Floats] | None:
    """The mean log TFR, and the latest shape, of the countries that are past the transition."""
    past = (data.origins <= cutoff) & (data.recent.tfr[:, 0] < REPLACEMENT)
    if not past.any():
        return None
    recent, years_ago = data.recent[past], cutoff - data.origins[past]
    level = np.average(np.log(recent.tfr[:, -1]), weights=0.5 ** (years_ago / SHORT_HALF_LIFE))
    latest = recent.last[years_ago < years_ago.min() + 5]
    return float(level), reshaping.shape_of(reshaping.shape_of(latest).mean(axis=0))


def _level_penalty() -> Floats:
    steps, bends = np.diff(np.eye(len(LEVEL_KNOTS)), axis=0), np.diff(np.eye(PACE_KNOTS), 2, axis=0)[:, 1:]
    each = RIDGE * np.eye(len(LEVEL_KNOTS)) + SMOOTHNESS * steps.T @ steps
    return block_diag(PACE_SMOOTHNESS * bends.T @ bends, *[each] * (len(FADING) * len(transition.SIGNS)))


def fit_level(cases: Cases, settled: float) -> tuple[Floats, Floats, Floats]:
    """μ at the pace knots, γ, and the forecasts [year, example] that they give from the origin on.

    Given the path that the forecast takes, the change after h years is linear in μ and γ. So path and
    regression alternate, with weights that lead to the least absolute error of whole forecasts.
    """
    recent, free = cases.data.recent, PACE_KNOTS - 1
    start, z = np.log(recent.tfr[:, -1]), transition.signs(recent, transition.roughness(recent))
    scale = USUAL_PACE * cases.horizon**LEVEL_GROWTH
    # The square root of the TFR is between counting errors in births and in percent.
    recency = 0.5 ** (cases.years_ago / HALF_LIFE) * np.exp(start[cases.example] / 2)
    solution, penalty, outcome = np.zeros(free + len(FADING) * z.shape[1]), _level_penalty(), cases.level
    for step in range(STEPS + 1):
        paces = np.r_[0, solution[:free]] * USUAL_PACE
        momentum = solution[free:].reshape(len(FADING), -1) * USUAL_PACE
        path = transition.levels(start, z @ momentum.T, settled, paces, cases.horizon.max())
        if step == STEPS:
            break
        errors = (outcome - path[cases.horizon, cases.example]) / scale
        weights = recency / np.hypot(errors, SMALL_ERROR) if step else recency
        weights = weights / weights.sum()
        stays = np.cumsum(broken_line(path[:-1], transition.pace_knots(settled))[..., 1:], axis=0)
        normal, moments = np.zeros_like(penalty), np.zeros_like(solution)
        for horizon in np.unique(cases.horizon):
            rows = cases.horizon == horizon
            x = np.hstack([stays[horizon - 1], z])[cases.example[rows]]
            faded = np.kron((1 - FADING**horizon) / (1 - FADING), np.eye(z.shape[1]))
            spread_out = block_diag(np.eye(free), faded) / horizon**LEVEL_GROWTH
            normal += spread_out.T @ (x.T * weights[rows] @ x) @ spread_out
            moments += spread_out.T @ (x.T @ (weights * errors)[rows])
        solution = np.linalg.solve(normal + penalty, moments + normal @ solution)
    return paces, momentum, path


def fit_spread(cases: Cases, errors: Floats) -> tuple[Floats, float, Floats]:
    """The coefficients of ln σ, the shared share, and each case's σ. |error| has a gamma regression."""
    recent = cases.data.recent
    terms = transition_terms(np.log(recent.tfr[:, -1]), transition.roughness(recent))[cases.example]
    x = np.hstack([terms, terms * transition_time(cases.horizon)[:, None]])
    weights = 0.5 ** (cases.years_ago / SHORT_HALF_LIFE)
    weighted = x.T * weights / weights.sum()
    # The search starts from, and is drawn slightly to, errors that grow in proportion to time.
    levels = np.r_[np.ones(len(LEVEL_KNOTS)), 0]
    prior = solution = np.r_[-1.5 * levels, levels]
    pull = 1e-3 * np.eye(len(prior))
    for _ in range(3 * STEPS):
        gradient = weighted @ np.minimum(abs(errors) * np.exp(-x @ solution) - 1, 10) - pull @ (solution - prior)
        solution = solution + np.linalg.solve(weighted @ x + pull, gradient)
    factor, share = split_errors(errors * np.exp(-x @ solution), cases.years_ago, cases.horizon)
    solution = solution + np.log(factor) * np.r_[levels, 0 * levels]
    return solution.reshape(2, -1), share, np.exp(x @ solution)


def _fit_shape(cases: Cases, path: Floats, settled_shape: Floats, spread: Floats) -> tuple[Floats, Floats]:
    """β, and the root of the errors' scatter for each unit of the TFR's σ."""
    recent, scale = cases.data.recent, cases.horizon[:, None] ** SHAPE_GROWTH
    clocks = reshaping.clocks(path[1:])[cases.horizon - 1, cases.example] / scale
    x = reshaping.curves(recent, settled_shape)[cases.example] * clocks[:, None]
    last, recency = reshaping.shape_of(recent.last[cases.example]), 0.5 ** (cases.years_ago / SHORT_HALF_LIFE)
    effects = regress(x, (reshaping.shape_of(cases.outcome) - last) / scale, recency, last)
    change = np.einsum("eac,ac->ea", x, AGE_BASIS @ effects.T) * scale
    centre = reshaping.reshaped(last, change, path[cases.horizon, cases.example])
    units = (centre + ROOT_OFFSET) * spread[:, None]
    return effects, scatter_root(cases.outcome - centre, units, np.zeros(len(units)), recency)


def _usual(data: Examples, cutoff: int) -> tuple[Floats, Floats]:
    """Around each level knot, the root rates' relative yearly change in the last five years, and the roughness."""
    seen = data.origins <= cutoff
    recent, recency = data.recent[seen], 0.5 ** ((cutoff - data.origins[seen]) / SHORT_HALF_LIFE)
    weights = (broken_line(np.log(recent.tfr[:, -1]), LEVEL_KNOTS) + 1e-6).T * recency
    weights /= weights.sum(axis=1, keepdims=True)
    rough = np.log(np.clip(transition.roughness(recent), *ROUGHNESS_RANGE))
    return weights @ (recent.last - recent.roots[:, -6]) / 5 / (weights @ recent.last), np.exp(weights @ rough)


def _learn(data: Examples, cutoff: int) -> World | None:
    cases, settled = Cases.known(data, cutoff), _settled(data, cutoff)
    if settled is None or (cases.horizon == NEEDED_HORIZON).sum() < FEWEST_EXAMPLES:
        return None
    paces, momentum, path = fit_level(cases, settled[0])
    spread, share, sigma = fit_spread(cases, cases.level - path[cases.horizon, cases.example])
    some = np.isin(cases.horizon, SHAPE_HORIZONS)
    effects, root = _fit_shape(cases.where(some), path, settled[1], sigma[some])
    usual, ranges = _usual(data, cutoff), data.ranges(cutoff)
    return World(cutoff, settled[0], paces, momentum, settled[1], effects, spread, share, root, *usual, *ranges)


def train_world(rates: pd.DataFrame, cutoffs: Iterable[int]) -> list[World]:
    """The world's part for those of `cutoffs` that the rates reach, and that have enough examples behind them."""
    data = examples(rates, HORIZONS[-1], SHORTEST_PAST)
    learned = (_learn(data, year) for year in cutoffs if year <= data.origins.max(initial=0))
    sets = [world for world in learned if world]
    if not sets:
        raise InputError(
            "there is too little to train the world's part of pooled on; use the UN's files of all countries"
        )
    return sets
