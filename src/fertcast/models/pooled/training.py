"""Learn the low-fertility part for each cut-off year, from the HFD's years up to it in every population."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from fertcast.arrays import Floats
from fertcast.errors import InputError
from fertcast.models.pooled.coefficients import LowFertility
from fertcast.models.pooled.curves import moved
from fertcast.models.pooled.errors import HORIZON_TILT, error_unit, scatter_root, tfr_error, volatility
from fertcast.models.pooled.examples import FEWEST_EXAMPLES, Examples, examples, regress
from fertcast.models.pooled.features import HORIZONS, features, predicted_change
from fertcast.models.pooled.recent import AGES, NEGLIGIBLE, WINDOW
from fertcast.models.pooled.spread import MEASURED_YEARS, low_fertility_growth, split_errors

# The parts of these totals are in the HFD too, so the totals would count them twice.
TOTALS = ("DEUTNP", "GBR_NP")
# Tuned: the years after which an example counts half, in the regressions and in the scatter of their errors.
HALF_LIFE = 10
ERROR_HALF_LIFE = 6
# Tuned: the penalty on a bend of an effect from one horizon to the next, which is multiplied by the horizon's square.
HORIZON_SMOOTHNESS = 1
# Assumed: before this origin, a handful of countries and two wars would pass for the error that all countries share.
FIRST_ORIGIN_FOR_SPREAD = 1950


@dataclass(frozen=True)
class TrainingSet:
    """The examples, with their `features[horizon, example, age, feature]` and their `volatility[example]`."""

    examples: Examples
    features: Floats
    volatility: Floats


def _learn_horizon(training: TrainingSet, horizon: int, cutoff: int) -> tuple[Floats, Floats]:
    """One horizon's effects, and the root of its errors' scatter matrix."""
    known = training.examples.known(horizon, cutoff)
    known_features = training.features[horizon - 1, known]
    outcome = training.examples.outcomes[horizon - 1, known]
    last = training.examples.recent.last[known]
    years_ago = cutoff - training.examples.origins[known]

    effects = regress(known_features, outcome - last, 0.5 ** (years_ago / HALF_LIFE), last)
    centre = moved(last, predicted_change(effects, known_features))
    units = error_unit(last, centre, training.volatility[known])
    chance = training.examples.recent.chance[known]
    error_root = scatter_root(outcome - centre, units, chance, 0.5 ** (years_ago / ERROR_HALF_LIFE))
    return effects, HORIZON_TILT[horizon - 1] * error_root


def _tfr_spread(training: TrainingSet, effects: Floats, error_roots: Floats, cutoff: int) -> tuple[float, float]:
    """The TFR's σ as a multiple of what the scatter matrix implies, and the share of σ² that populations share."""
    horizons = np.arange(1, MEASURED_YEARS + 1)
    last, origins = training.examples.recent.last, training.examples.origins
    centre = moved(last, predicted_change(effects[horizons - 1, None], training.features[horizons - 1]))
    unit = error_unit(last, centre[-1], training.volatility)
    implied_sigma = tfr_error(centre[-1], unit, error_roots[MEASURED_YEARS - 1])

    observed_tfr = (training.examples.outcomes[horizons - 1] ** 2).sum(axis=-1) + NEGLIGIBLE
    forecast_tfr = (centre**2).sum(axis=-1) + NEGLIGIBLE
    errors = np.log(observed_tfr / forecast_tfr) / np.outer(low_fertility_growth(horizons), implied_sigma + NEGLIGIBLE)

    late_enough = origins >= min(FIRST_ORIGIN_FOR_SPREAD, cutoff - HORIZONS)
    row, example = np.nonzero([training.examples.known(int(horizon), cutoff) & late_enough for horizon in horizons])
    return split_errors(errors[row, example], cutoff - origins[example] - horizons[row], horizons[row])


def _horizon_smoother() -> Floats:
    """Whittaker's graduation over horizons. Each regression ends at another origin, so their forecasts zigzag."""
    # The origin, where every effect is zero, takes part in the first bend.
    bends = np.diff(np.eye(HORIZONS + 1), 2, axis=0)[:, 1:] * np.arange(1, HORIZONS)[:, None]
    return np.linalg.inv(np.eye(HORIZONS) + HORIZON_SMOOTHNESS * bends.T @ bends)


def _learn(training: TrainingSet, cutoff: int) -> LowFertility:
    by_horizon = [_learn_horizon(training, horizon, cutoff) for horizon in range(1, HORIZONS + 1)]
    effects = np.tensordot(_horizon_smoother(), np.array([effects for effects, _ in by_horizon]), 1)
    error_roots = np.array([error_root for _, error_root in by_horizon])
    tfr_range, mean_age_range = training.examples.ranges(cutoff)
    tfr_factor, shared_share = _tfr_spread(training, effects, error_roots, cutoff)
    return LowFertility(cutoff, effects, error_roots, tfr_range, mean_age_range, tfr_factor, shared_share)


def train(rates: pd.DataFrame, cutoffs: Iterable[int] | None = None) -> list[LowFertility]:
    """Coefficients for those of `cutoffs` that have enough examples behind them. The default is every year."""
    every_example = examples(rates[~rates["population"].isin(TOTALS)], HORIZONS)
    training = TrainingSet(every_example, features(every_example.recent), volatility(every_example.recent))

    def has_enough_examples(cutoff: int) -> bool:
        return all(every_example.known(horizon, cutoff).sum() >= FEWEST_EXAMPLES for horizon in range(1, HORIZONS + 1))

    years = np.unique(every_example.origins).tolist() if cutoffs is None else cutoffs
    coefficients = [_learn(training, year) for year in years if has_enough_examples(year)]
    if not coefficients:
        raise InputError(
            f"there is too little to train pooled on: it needs {FEWEST_EXAMPLES} runs of {WINDOW + HORIZONS} "
            f"complete years at ages {AGES[0]}-{AGES[-1]} (they may overlap, so four populations of 55 years "
            "are enough); use the HFD's file of all countries, asfrRR.txt"
        )
    return coefficients
