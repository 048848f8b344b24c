"""Learn the coefficients of each cut-off year from the years up to it, in every population."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view

from fertcast.arrays import Bools, Floats, Ints
from fertcast.errors import InputError
from fertcast.models.pooled.coefficients import AGE_BASIS, KNOTS, RANGE_YEARS, Coefficients, predicted_change
from fertcast.models.pooled.errors import HORIZON_TILT, error_unit, scatter_root, volatility
from fertcast.models.pooled.features import HORIZONS, features, moved
from fertcast.models.pooled.recent import AGES, WINDOW, Recent
from fertcast.rates.history import histories

# Totals whose parts are in the HFD too, and would otherwise count twice.
TOTALS = ("DEUTNP", "GBR_NP")
FEWEST_EXAMPLES = 100
# Years after which an example counts half, in the regressions and in the errors' scatter.
HALF_LIFE = 10
ERROR_HALF_LIFE = 6
RIDGE = 0.01
SMOOTHNESS = 0.3
# An error in a root rate costs in proportion to the root; the offset keeps the youngest and oldest ages in.
WEIGHT_OFFSET = 0.05


@dataclass(frozen=True)
class Examples:
    """One for each population and origin. Only `outcomes` holds anything from after that origin.

    `features` is [horizon, example, age, feature]. `outcomes` are root rates as [horizon, example, age],
    NaN where they were not observed.
    """

    origins: Ints
    recent: Recent
    volatility: Floats
    features: Floats
    outcomes: Floats

    def known(self, horizon: int, cutoff: int) -> Bools:
        """The examples whose outcome at this horizon had been observed by the cut-off."""
        return (self.origins + horizon <= cutoff) & ~np.isnan(self.outcomes[horizon - 1]).any(axis=1)


def examples(rates: pd.DataFrame) -> Examples:
    """Every run of 15 complete years. Gaps are not filled, since that would read later years."""
    origins, runs = [np.empty(0, int)], [np.empty((0, WINDOW + HORIZONS, len(AGES)))]
    for history in histories(rates):
        core = history.rates[:, np.isin(history.ages, AGES)]
        if history.population in TOTALS or len(core) < WINDOW or core.shape[1] < len(AGES):
            continue
        padded = np.vstack([core, np.full((HORIZONS, len(AGES)), np.nan)])
        run = sliding_window_view(padded, WINDOW + HORIZONS, axis=0).swapaxes(1, 2)
        complete = ~np.isnan(run[:, :WINDOW]).any(axis=(1, 2))
        origins.append(history.years[WINDOW - 1 :][complete])
        runs.append(run[complete])
    past, future = np.split(np.concatenate(runs), [WINDOW], axis=1)
    recent = Recent.from_rates(past)
    outcomes = np.sqrt(future).swapaxes(0, 1)
    return Examples(np.concatenate(origins), recent, volatility(recent), features(recent), outcomes)


def regress(x: Floats, y: Floats, weights: Floats) -> Floats:
    """Effects [feature, knot] for `x[example, age, feature]`, with `y` and `weights` as [example, age].

    They minimise the weighted mean squared error + RIDGE Σ β² + SMOOTHNESS Σ (β at a knot - β at the next)².
    """
    weighted = (x * (weights / weights.sum())[..., None]).transpose(1, 2, 0)
    moments = (weighted @ y.T[..., None])[..., 0].T @ AGE_BASIS
    knot_pairs = AGE_BASIS[:, :, None] * AGE_BASIS[:, None]
    normal = np.tensordot(weighted @ x.swapaxes(0, 1), knot_pairs, (0, 0)).swapaxes(1, 2)
    steps = np.diff(np.eye(len(KNOTS)), axis=0)
    penalty = np.kron(np.eye(x.shape[-1]), RIDGE * np.eye(len(KNOTS)) + SMOOTHNESS * steps.T @ steps)
    return np.linalg.solve(normal.reshape(penalty.shape) + penalty, moments.ravel()).reshape(moments.shape)


def _learn_horizon(data: Examples, horizon: int, cutoff: int) -> tuple[Floats, Floats]:
    known = data.known(horizon, cutoff)
    x, outcome = data.features[horizon - 1, known], data.outcomes[horizon - 1, known]
    last, years_ago = data.recent.last[known], cutoff - data.origins[known]
    effects = regress(x, outcome - last, 0.5 ** (years_ago[:, None] / HALF_LIFE) * (last + WEIGHT_OFFSET))
    centre = moved(last, predicted_change(effects, x))
    units = error_unit(last, centre, data.volatility[known])
    weights = 0.5 ** (years_ago / ERROR_HALF_LIFE)
    return effects, scatter_root(outcome - centre, units, data.recent.chance[known], weights)


def _learn(data: Examples, cutoff: int) -> Coefficients:
    learned = [_learn_horizon(data, horizon, cutoff) for horizon in range(1, HORIZONS + 1)]
    effects, error_roots = (np.array(part) for part in zip(*learned, strict=True))
    seen = (data.origins <= cutoff) & (data.origins > cutoff - RANGE_YEARS)
    tfr, mean_age = (np.quantile(v[seen, -1], [0, 1]) for v in (data.recent.tfr, data.recent.mean_age))
    return Coefficients(cutoff, effects, HORIZON_TILT[:, None, None] * error_roots, tfr, mean_age)


def train(rates: pd.DataFrame, cutoffs: Iterable[int] | None = None) -> list[Coefficients]:
    """Coefficients for those of `cutoffs` (by default all years) that have enough examples behind them."""
    data = examples(rates)
    years = np.unique(data.origins).tolist() if cutoffs is None else cutoffs
    sets = [
        _learn(data, year)
        for year in years
        if all(data.known(horizon, year).sum() >= FEWEST_EXAMPLES for horizon in range(1, HORIZONS + 1))
    ]
    if not sets:
        raise InputError(
            f"there is too little to train pooled on: it needs {FEWEST_EXAMPLES} runs of {WINDOW + HORIZONS} "
            f"complete years at ages {AGES[0]}-{AGES[-1]} (they may overlap, so four populations of 55 years "
            "are enough); use the HFD's file of all countries, asfrRR.txt"
        )
    return sets
