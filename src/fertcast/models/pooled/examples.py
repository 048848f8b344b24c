"""What both parts learn from: each population's past at each origin, and what came after it."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view

from fertcast.arrays import Bools, Floats, Ints
from fertcast.models.pooled.coefficients import RANGE_YEARS
from fertcast.models.pooled.features import AGE_BASIS, AGE_KNOTS
from fertcast.models.pooled.recent import AGES, WINDOW, Recent
from fertcast.rates.history import histories

RIDGE = 0.01
SMOOTHNESS = 0.3
# An error in a root rate costs in proportion to the root; the offset keeps the youngest and oldest ages in.
WEIGHT_OFFSET = 0.05


@dataclass(frozen=True)
class Examples:
    """One for each population and origin. Only `outcomes` holds anything from after that origin.

    `outcomes` are root rates as [horizon, example, age], NaN where they were not observed.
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
        """The lowest and highest TFR, and mean age, of the last RANGE_YEARS origins."""
        seen = self.recent[(self.origins <= cutoff) & (self.origins > cutoff - RANGE_YEARS)]
        return np.quantile(seen.tfr[:, -1], [0, 1]), np.quantile(seen.mean_age[:, -1], [0, 1])


def examples(rates: pd.DataFrame, horizon: int, shortest_past: int = WINDOW) -> Examples:
    """Every run of complete years. Gaps are not filled, since that would read later years.

    With a shorter past than the window, a population's first year stands in for those before it.
    """
    origins, runs = [np.empty(0, int)], [np.empty((0, WINDOW + horizon, len(AGES)))]
    for history in histories(rates):
        core = history.rates[:, np.isin(history.ages, AGES)]
        if len(core) < shortest_past or core.shape[1] < len(AGES):
            continue
        padded = np.vstack([*[core[0]] * (WINDOW - shortest_past), core, np.full((horizon, len(AGES)), np.nan)])
        run = sliding_window_view(padded, WINDOW + horizon, axis=0).swapaxes(1, 2)
        complete = ~np.isnan(run[:, :WINDOW]).any(axis=(1, 2))
        origins.append(history.years[shortest_past - 1 :][complete])
        runs.append(run[complete])
    past, future = np.split(np.concatenate(runs), [WINDOW], axis=1)
    return Examples(np.concatenate(origins), Recent.from_rates(past), np.sqrt(future).swapaxes(0, 1))


def regress(x: Floats, y: Floats, recency: Floats, roots: Floats) -> Floats:
    """Effects [feature, knot] for `x[example, age, feature]` and the changes `y` of `roots[example, age]`.

    They minimise the weighted mean squared error + RIDGE Σ β² + SMOOTHNESS Σ (β at a knot - β at the next)².
    """
    weights = recency[:, None] * (roots + WEIGHT_OFFSET)
    weighted = (x * (weights / weights.sum())[..., None]).transpose(1, 2, 0)
    moments = (weighted @ y.T[..., None])[..., 0].T @ AGE_BASIS
    knot_pairs = AGE_BASIS[:, :, None] * AGE_BASIS[:, None]
    normal = np.tensordot(weighted @ x.swapaxes(0, 1), knot_pairs, (0, 0)).swapaxes(1, 2)
    steps = np.diff(np.eye(len(AGE_KNOTS)), axis=0)
    penalty = np.kron(np.eye(x.shape[-1]), RIDGE * np.eye(len(AGE_KNOTS)) + SMOOTHNESS * steps.T @ steps)
    return np.linalg.solve(normal.reshape(penalty.shape) + penalty, moments.ravel()).reshape(moments.shape)
