"""Learn the low-fertility part of each cut-off year from the HFD's years up to it, in every population."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from fertcast.arrays import Floats
from fertcast.errors import InputError
from fertcast.models.pooled.coefficients import LowFertility
from fertcast.models.pooled.errors import HORIZON_TILT, error_unit, scatter_root, tfr_error, volatility
from fertcast.models.pooled.examples import Examples, examples, regress
from fertcast.models.pooled.features import HORIZONS, features, moved, predicted_change
from fertcast.models.pooled.recent import AGES, TINY, WINDOW
from fertcast.models.pooled.spread import MEASURED_YEARS, low_fertility_growth, split_errors

# Totals whose parts are in the HFD too, and would otherwise count twice.
TOTALS = ("DEUTNP", "GBR_NP")
FEWEST_EXAMPLES = 100
# Years after which an example counts half, in the regressions and in the errors' scatter.
HALF_LIFE = 10
ERROR_HALF_LIFE = 6
# The penalty on a bend, times the square of its horizon.
HORIZON_SMOOTHNESS = 1
# Before this, a handful of countries and two wars would pass for the shared shock.
FIRST_SHOCK = 1950


def _learn_horizon(data: Examples, x: Floats, unrest: Floats, horizon: int, cutoff: int) -> tuple[Floats, Floats]:
    known = data.known(horizon, cutoff)
    x, outcome = x[horizon - 1, known], data.outcomes[horizon - 1, known]
    last, years_ago = data.recent.last[known], cutoff - data.origins[known]
    effects = regress(x, outcome - last, 0.5 ** (years_ago / HALF_LIFE), last)
    centre = moved(last, predicted_change(effects, x))
    units, weights = error_unit(last, centre, unrest[known]), 0.5 ** (years_ago / ERROR_HALF_LIFE)
    root = scatter_root(outcome - centre, units, data.recent.chance[known], weights)
    return effects, HORIZON_TILT[horizon - 1] * root


def _tfr_spread(
    data: Examples, x: Floats, unrest: Floats, effects: Floats, roots: Floats, cutoff: int
) -> tuple[float, float]:
    """`split_errors` of the first years' log TFRs, in units of the σ that the scatter implies."""
    years, last = np.arange(1, MEASURED_YEARS + 1), data.recent.last
    centre = moved(last, predicted_change(effects[years - 1, None], x[years - 1]))
    implied = tfr_error(centre[-1], error_unit(last, centre[-1], unrest), roots[MEASURED_YEARS - 1])
    tfr, forecast = ((values**2).sum(axis=-1) + TINY for values in (data.outcomes[years - 1], centre))
    errors = np.log(tfr / forecast) / np.outer(low_fertility_growth(years), implied + TINY)
    first = min(FIRST_SHOCK, cutoff - HORIZONS)
    step, example = np.nonzero([data.known(int(year), cutoff) & (data.origins >= first) for year in years])
    return split_errors(errors[step, example], cutoff - data.origins[example] - years[step], years[step])


def _horizon_smoother() -> Floats:
    """Whittaker's graduation over horizons. Each regression ends at another origin, so their forecasts zigzag."""
    bends = np.diff(np.eye(HORIZONS + 1), 2, axis=0)[:, 1:] * np.arange(1, HORIZONS)[:, None]
    return np.linalg.inv(np.eye(HORIZONS) + HORIZON_SMOOTHNESS * bends.T @ bends)


def _learn(data: Examples, x: Floats, unrest: Floats, cutoff: int) -> LowFertility:
    learned = [_learn_horizon(data, x, unrest, horizon, cutoff) for horizon in range(1, HORIZONS + 1)]
    effects, roots = (np.array(part) for part in zip(*learned, strict=True))
    effects = np.tensordot(_horizon_smoother(), effects, 1)
    spread = _tfr_spread(data, x, unrest, effects, roots, cutoff)
    return LowFertility(cutoff, effects, roots, *data.ranges(cutoff), *spread)


def train(rates: pd.DataFrame, cutoffs: Iterable[int] | None = None) -> list[LowFertility]:
    """Coefficients for those of `cutoffs` (by default all years) that have enough examples behind them."""
    data = examples(rates[~rates["population"].isin(TOTALS)], HORIZONS)
    x, unrest = features(data.recent), volatility(data.recent)
    years = np.unique(data.origins).tolist() if cutoffs is None else cutoffs
    sets = [
        _learn(data, x, unrest, year)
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
