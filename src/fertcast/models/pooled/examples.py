"""What both parts learn from: each population's past at each origin, and what came after it."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view

from fertcast.arrays import Bools, Floats, Ints
from fertcast.models.pooled.coefficients import RANGE_YEARS
from fertcast.models.pooled.curves import AGE_BASIS, AGE_KNOTS
from fertcast.models.pooled.recent import AGES, WINDOW, Recent
from fertcast.rates.history import histories

# Tuned: the penalties on the size of an effect, and on its steps from one age knot to the next.
RIDGE = 0.01
SMOOTHNESS = 0.3
# Tuned: an error in a root rate costs in proportion to the root plus this, which keeps the outer ages in the fit.
WEIGHT_OFFSET = 0.05
# Convention: a cut-off year with fewer examples than this gets no coefficients.
FEWEST_EXAMPLES = 100


@dataclass(frozen=True)
class Examples:
    """There is one example for each population and origin. Only `outcomes` holds anything from after that origin.

    `outcomes` are root rates as [horizon, example, age], and NaN where they were not observed.
    """

    origins: Ints
    recent: Recent
    outcomes: Floats

    def __getitem__(self, keep: Bools) -> "Examples":
        return Examples(self.origins[keep], self.recent[keep], self.outcomes[:, keep])

    def known(self, horizon: int, cutoff: int) -> Bools:
        """The examples whose outcome at this horizon had been observed by the cut-off."""
        return (self.origins + horizon <= cutoff) & ~np.isnan(self.outcomes[horizon - 1]).any(axis=1)

    def ranges(self, cutoff: int) -> tuple[Floats, Floats]:
        """The lowest and highest TFR, and the lowest and highest mean age, of the last RANGE_YEARS origins."""
        recent = self.recent[(self.origins <= cutoff) & (self.origins > cutoff - RANGE_YEARS)]
        return np.quantile(recent.tfr[:, -1], [0, 1]), np.quantile(recent.mean_age[:, -1], [0, 1])


def examples(rates: pd.DataFrame, horizon: int, shortest_past: int = WINDOW) -> Examples:
    """An example for every run of complete years. Gaps are not filled, since that would read later years.

    Where the past is shorter than the window, a population's first year stands in for the years before it.
    """
    origins = [np.empty(0, int)]
    runs = [np.empty((0, WINDOW + horizon, len(AGES)))]
    for history in histories(rates):
        core_rates = history.rates[:, np.isin(history.ages, AGES)]
        if len(core_rates) < shortest_past or core_rates.shape[1] < len(AGES):
            continue
        before = np.repeat(core_rates[:1], WINDOW - shortest_past, axis=0)
        after = np.full((horizon, len(AGES)), np.nan)
        every_run = sliding_window_view(np.vstack([before, core_rates, after]), WINDOW + horizon, axis=0).swapaxes(1, 2)
        complete = ~np.isnan(every_run[:, :WINDOW]).any(axis=(1, 2))
        origins.append(history.years[shortest_past - 1 :][complete])
        runs.append(every_run[complete])
    past, future = np.split(np.concatenate(runs), [WINDOW], axis=1)
    return Examples(np.concatenate(origins), Recent.from_rates(past), np.sqrt(future).swapaxes(0, 1))


def regress(features: Floats, changes: Floats, recency: Floats, roots: Floats) -> Floats:
    """The effects β[feature, knot] of `features[example, age, feature]` on the `changes` of `roots[example, age]`.

    They minimise the weighted mean squared error + RIDGE Σ β² + SMOOTHNESS Σ (β at a knot - β at the next)².
    The normal equations are summed age by age, which is much quicker than writing out the design matrix.
    """
    weights = recency[:, None] * (roots + WEIGHT_OFFSET)
    weighted = (features * (weights / weights.sum())[..., None]).transpose(1, 2, 0)  # [age, feature, example]
    features_by_changes = (weighted @ changes.T[..., None])[..., 0]  # [age, feature]
    features_by_features = weighted @ features.swapaxes(0, 1)  # [age, feature, feature]
    knots_by_knots = AGE_BASIS[:, :, None] * AGE_BASIS[:, None]  # [age, knot, knot]

    moments = features_by_changes.T @ AGE_BASIS
    normal = np.tensordot(features_by_features, knots_by_knots, (0, 0)).swapaxes(1, 2)  # [feature, knot, feature, knot]
    steps = np.diff(np.eye(len(AGE_KNOTS)), axis=0)
    penalty = np.kron(np.eye(features.shape[-1]), RIDGE * np.eye(len(AGE_KNOTS)) + SMOOTHNESS * steps.T @ steps)
    return np.linalg.solve(normal.reshape(penalty.shape) + penalty, moments.ravel()).reshape(moments.shape)
