"""Learn the world's part for each cut-off year, from the estimates up to it in every country.

The symbols μ, γ and β are those of transition.py and reshaping.py.
"""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.linalg import block_diag

from fertcast.arrays import Bools, Floats, Ints
from fertcast.errors import InputError
from fertcast.models.pooled import reshaping, transition
from fertcast.models.pooled.coefficients import World
from fertcast.models.pooled.curves import AGE_BASIS, broken_line
from fertcast.models.pooled.errors import ROOT_OFFSET, scatter_root
from fertcast.models.pooled.examples import FEWEST_EXAMPLES, Examples, examples, regress
from fertcast.models.pooled.recent import NEGLIGIBLE
from fertcast.models.pooled.spread import ROUGHNESS_RANGE, split_errors, transition_terms, transition_time
from fertcast.models.pooled.transition import FADING, LEVEL_KNOTS, PACE_KNOTS, USUAL_PACE

# Convention: the UN's series are short, so the first origins have only this many years behind them.
SHORTEST_PAST = 6
# Convention: neighbouring origins and horizons tell much the same, so only some of them are used.
HORIZONS = np.array([1, 2, 3, 5, 7, 10, 13, 16, 20, 25, 30])
SHAPE_HORIZONS = (1, 3, 7, 13, 20, 30)
ORIGIN_STEP = 3
OLDEST_ORIGIN = 50
# Convention: a cut-off year needs enough examples whose outcome is known at this horizon.
NEEDED_HORIZON = 7
# Tuned: the years after which an outcome counts half, for the level and for everything else.
LEVEL_HALF_LIFE = 15
HALF_LIFE = 10
# Convention: a country has settled once its TFR was below replacement level at the start of the window.
REPLACEMENT = 2.1
# Convention: the settled shape and the usual trend are taken over so many years.
LATEST_YEARS = 5
# Tuned: the penalties on the size of γ, on its steps from one level knot to the next, and on the bends of μ.
RIDGE = 0.002
SMOOTHNESS = 0.005
PACE_SMOOTHNESS = 0.01
# Tuned: errors are compared across horizons after dividing them by these powers of the horizon.
LEVEL_GROWTH = 0.9
SHAPE_GROWTH = 0.8
# Convention: the numbers of steps that the two iterative fits take.
LEVEL_STEPS = 4
SPREAD_STEPS = 12
# Guard: the level's fit counts an error below this as squared, since a weight of 1 / |error| has no bound.
SMALL_ERROR = 0.3
# Guard: the fit of ln σ starts from this value and is drawn to it this weakly. No error counts as more than 11 σ.
PRIOR_LOG_SIGMA = -1.5
PRIOR_PULL = 1e-3
LARGEST_EXCESS = 10


@dataclass(frozen=True)
class Cases:
    """A case is a pair of an example and a horizon whose outcome was known at the cut-off.

    `example` is each case's place among `examples`. `years_ago` counts from the outcome's year to the cut-off.
    """

    examples: Examples
    example: Ints
    horizon: Ints
    years_ago: Ints
    outcome: Floats

    @classmethod
    def known(cls, every_example: Examples, cutoff: int) -> "Cases":
        # The latest origin that has an outcome is the year before the cut-off.
        years_back = cutoff - 1 - every_example.origins
        used = every_example[(years_back >= 0) & (years_back < OLDEST_ORIGIN) & (years_back % ORIGIN_STEP == 0)]
        row, example = np.nonzero([used.known(horizon, cutoff) for horizon in HORIZONS])
        horizon = HORIZONS[row]
        years_ago = cutoff - used.origins[example] - horizon
        return cls(used, example, horizon, years_ago, used.outcomes[horizon - 1, example])

    def where(self, keep: Bools) -> "Cases":
        return Cases(self.examples, self.example[keep], self.horizon[keep], self.years_ago[keep], self.outcome[keep])

    @property
    def level(self) -> Floats:
        """The log TFR of each outcome."""
        return np.log((self.outcome**2).sum(axis=1))


def _settled(every_example: Examples, cutoff: int) -> tuple[float, Floats] | None:
    """The mean log TFR and the latest shape of the countries that are past the transition, if there are any."""
    has_settled = (every_example.origins <= cutoff) & (every_example.recent.tfr[:, 0] < REPLACEMENT)
    if not has_settled.any():
        return None
    recent, years_ago = every_example.recent[has_settled], cutoff - every_example.origins[has_settled]
    level = np.average(np.log(recent.tfr[:, -1]), weights=0.5 ** (years_ago / HALF_LIFE))
    latest_roots = recent.last[years_ago < years_ago.min() + LATEST_YEARS]
    return float(level), reshaping.shape_of(reshaping.shape_of(latest_roots).mean(axis=0))


def _level_penalty() -> Floats:
    """The penalty on μ at every knot but the first, where it is zero, and then on each γ."""
    bends = np.diff(np.eye(PACE_KNOTS), 2, axis=0)[:, 1:]
    steps = np.diff(np.eye(len(LEVEL_KNOTS)), axis=0)
    on_one_sign = RIDGE * np.eye(len(LEVEL_KNOTS)) + SMOOTHNESS * steps.T @ steps
    return block_diag(PACE_SMOOTHNESS * bends.T @ bends, *[on_one_sign] * (len(FADING) * len(transition.SIGNS)))


def _level_equations(
    cases: Cases, years_at_knots: Floats, signs: Floats, errors: Floats, weights: Floats
) -> tuple[Floats, Floats]:
    """The two sides of the normal equations for a correction to μ and γ.

    A forecast changes by μ at a knot times the years that it spends there, and by γ times the sign times the sum of
    its fading. That sum is the same for all cases of one horizon, so it is applied after they have been added up.
    """
    free_paces, sign_count = years_at_knots.shape[-1], signs.shape[1]
    size = free_paces + len(FADING) * sign_count
    normal, moments = np.zeros((size, size)), np.zeros(size)
    for horizon in np.unique(cases.horizon):
        rows = cases.horizon == horizon
        regressors = np.hstack([years_at_knots[horizon - 1], signs])[cases.example[rows]]
        summed_fading = np.kron((1 - FADING**horizon) / (1 - FADING), np.eye(sign_count))
        to_coefficients = block_diag(np.eye(free_paces), summed_fading) / horizon**LEVEL_GROWTH
        normal += to_coefficients.T @ (regressors.T * weights[rows] @ regressors) @ to_coefficients
        moments += to_coefficients.T @ (regressors.T @ (weights * errors)[rows])
    return normal, moments


def fit_level(cases: Cases, settled: float) -> tuple[Floats, Floats, Floats]:
    """μ at the pace knots, γ, and the forecast log TFRs [year, example] that they give from the origin on.

    Given the course that a forecast takes, its change after h years is linear in μ and γ. So forecasts and
    regressions alternate, with weights that lead to the least absolute error of whole forecasts.
    """
    recent, free_paces = cases.examples.recent, PACE_KNOTS - 1
    start = np.log(recent.tfr[:, -1])
    signs = transition.signs(recent, transition.roughness(recent))

    def forecast_with(solution: Floats) -> tuple[Floats, Floats, Floats]:
        paces = np.r_[0, solution[:free_paces]] * USUAL_PACE
        momentum = solution[free_paces:].reshape(len(FADING), -1) * USUAL_PACE
        return paces, momentum, transition.levels(start, signs @ momentum.T, settled, paces, cases.horizon.max())

    error_unit = USUAL_PACE * cases.horizon**LEVEL_GROWTH
    # Weighting by the square root of the TFR lies between counting errors in births and counting them in percent.
    importance = 0.5 ** (cases.years_ago / LEVEL_HALF_LIFE) * np.exp(start[cases.example] / 2)
    penalty, outcome = _level_penalty(), cases.level
    solution: Floats = np.zeros(len(penalty))
    for step in range(LEVEL_STEPS):
        _, _, levels = forecast_with(solution)
        errors = (outcome - levels[cases.horizon, cases.example]) / error_unit
        weights = importance / np.hypot(errors, SMALL_ERROR) if step else importance
        years_at_knots = np.cumsum(broken_line(levels[:-1], transition.pace_knots(settled))[..., 1:], axis=0)
        normal, moments = _level_equations(cases, years_at_knots, signs, errors, weights / weights.sum())
        solution = np.linalg.solve(normal + penalty, moments + normal @ solution)
    return forecast_with(solution)


def fit_spread(cases: Cases, errors: Floats) -> tuple[Floats, float, Floats]:
    """The coefficients of ln σ as [size or growth, term], the shared share of σ², and each case's σ.

    The absolute errors get a gamma regression with a log link, which is solved by Fisher scoring.
    """
    recent = cases.examples.recent
    terms = transition_terms(np.log(recent.tfr[:, -1]), transition.roughness(recent))[cases.example]
    regressors = np.hstack([terms, terms * transition_time(cases.horizon)[:, None]])
    weights = 0.5 ** (cases.years_ago / HALF_LIFE)
    weighted = regressors.T * weights / weights.sum()

    # The level knots' weights add up to one, so this acts as the constant. The last term is the roughness.
    constant = np.r_[np.ones(len(LEVEL_KNOTS)), 0]
    # The prior has errors that grow in proportion to time.
    prior = solution = np.r_[PRIOR_LOG_SIGMA * constant, constant]
    pull = PRIOR_PULL * np.eye(len(prior))
    for _ in range(SPREAD_STEPS):
        excess = np.minimum(abs(errors) * np.exp(-regressors @ solution) - 1, LARGEST_EXCESS)
        gradient = weighted @ excess - pull @ (solution - prior)
        solution = solution + np.linalg.solve(weighted @ regressors + pull, gradient)

    factor, shared_share = split_errors(errors * np.exp(-regressors @ solution), cases.years_ago, cases.horizon)
    solution = solution + np.log(factor) * np.r_[constant, np.zeros_like(constant)]
    return solution.reshape(2, -1), shared_share, np.exp(regressors @ solution)


def _fit_shape(cases: Cases, levels: Floats, settled_shape: Floats, sigma: Floats) -> tuple[Floats, Floats]:
    """β, and the root of the errors' scatter matrix for each unit of the TFR's σ."""
    recent, growth = cases.examples.recent, cases.horizon[:, None] ** SHAPE_GROWTH
    clocks = reshaping.clocks(levels[1:])[cases.horizon - 1, cases.example] / growth
    regressors = reshaping.curves(recent, settled_shape)[cases.example] * clocks[:, None]
    last_shape = reshaping.shape_of(recent.last[cases.example])
    recency = 0.5 ** (cases.years_ago / HALF_LIFE)
    effects = regress(regressors, (reshaping.shape_of(cases.outcome) - last_shape) / growth, recency, last_shape)

    change = np.einsum("eac,ac->ea", regressors, AGE_BASIS @ effects.T) * growth
    centre = reshaping.reshaped(last_shape, change, levels[cases.horizon, cases.example])
    units = (centre + ROOT_OFFSET) * sigma[:, None]
    no_chance = np.zeros(len(units))
    return effects, scatter_root(cases.outcome - centre, units, no_chance, recency)


def _usual_trend_and_roughness(every_example: Examples, cutoff: int) -> tuple[Floats, Floats]:
    """Around each level knot: the root rates' relative yearly change in the latest years, and the TFR's roughness."""
    seen = every_example.origins <= cutoff
    recent = every_example.recent[seen]
    recency = 0.5 ** ((cutoff - every_example.origins[seen]) / HALF_LIFE)
    weights = (broken_line(np.log(recent.tfr[:, -1]), LEVEL_KNOTS) + NEGLIGIBLE).T * recency
    weights /= weights.sum(axis=1, keepdims=True)
    change = recent.last - recent.roots[:, -1 - LATEST_YEARS]
    log_roughness = np.log(np.clip(transition.roughness(recent), *ROUGHNESS_RANGE))
    return weights @ change / LATEST_YEARS / (weights @ recent.last), np.exp(weights @ log_roughness)


def _learn(every_example: Examples, cutoff: int) -> World | None:
    cases, settled = Cases.known(every_example, cutoff), _settled(every_example, cutoff)
    if settled is None or (cases.horizon == NEEDED_HORIZON).sum() < FEWEST_EXAMPLES:
        return None
    settled_level, settled_shape = settled
    paces, momentum, levels = fit_level(cases, settled_level)
    spread, shared_share, sigma = fit_spread(cases, cases.level - levels[cases.horizon, cases.example])
    for_shape = np.isin(cases.horizon, SHAPE_HORIZONS)
    shape_effects, error_root = _fit_shape(cases.where(for_shape), levels, settled_shape, sigma[for_shape])
    usual_trend, usual_roughness = _usual_trend_and_roughness(every_example, cutoff)
    tfr_range, mean_age_range = every_example.ranges(cutoff)
    return World(
        cutoff=cutoff,
        settled=settled_level,
        paces=paces,
        momentum=momentum,
        settled_shape=settled_shape,
        shape_effects=shape_effects,
        spread=spread,
        shared_share=shared_share,
        error_root=error_root,
        usual_trend=usual_trend,
        usual_roughness=usual_roughness,
        tfr_range=tfr_range,
        mean_age_range=mean_age_range,
    )


def train_world(rates: pd.DataFrame, cutoffs: Iterable[int]) -> list[World]:
    """The world's part for those of `cutoffs` that the rates reach, and that have enough examples behind them."""
    every_example = examples(rates, HORIZONS[-1], SHORTEST_PAST)
    last_year = every_example.origins.max(initial=0)
    attempts = (_learn(every_example, year) for year in cutoffs if year <= last_year)
    coefficients = [world for world in attempts if world]
    if not coefficients:
        raise InputError(
            "there is too little to train the world's part of pooled on; use the UN's files of all countries"
        )
    return coefficients
