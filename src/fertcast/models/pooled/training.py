"""Learn the coefficients of each cut-off year from the years up to it."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view

from fertcast.arrays import Floats, Ints
from fertcast.data.history import histories
from fertcast.errors import InputError
from fertcast.models.pooled.coefficients import AGE_BASIS, KNOTS, Coefficients, predicted_change
from fertcast.models.pooled.errors import ERROR_MODES, error_unit
from fertcast.models.pooled.features import FEATURES, HORIZONS, features, moved
from fertcast.models.pooled.recent import AGES, WINDOW, Recent

# Totals whose parts are in the HFD too, and would otherwise count twice.
TOTALS = ("DEUTNP", "GBR_NP")
FEWEST_EXAMPLES = 100
HALF_LIFE = 8
RIDGE = 0.05
SMOOTHNESS = 0.5


@dataclass(frozen=True)
class Examples:
    origins: Ints
    recent: Recent
    features: Floats
    outcomes: Floats


def examples(rates: pd.DataFrame) -> Examples:
    origins, blocks = [], []
    for history in histories(rates):
        if history.population in TOTALS or len(history.years) <= WINDOW:
            continue
        core = history.rates[:, np.isin(history.ages, AGES)]
        padded = np.vstack([core, np.full((HORIZONS, len(AGES)), np.nan)])
        block = sliding_window_view(padded, WINDOW + HORIZONS, axis=0).transpose(0, 2, 1)
        complete = ~np.isnan(block[:, :WINDOW]).any(axis=(1, 2))
        origins.append(history.years[WINDOW - 1 :][complete])
        blocks.append(block[complete])
    if not blocks:
        raise InputError("no population has enough years")
    block = np.concatenate(blocks)
    recent = Recent.from_rates(block[:, :WINDOW])
    return Examples(
        np.concatenate(origins), recent, features(recent), np.sqrt(block[:, WINDOW:]).swapaxes(0, 1)
    )


def regress(x: Floats, y: Floats, weights: Floats) -> Floats:
    by_age = x.swapaxes(0, 1)
    weighted = (x * (weights / weights.sum())[..., None]).transpose(1, 2, 0)
    gram = weighted @ by_age
    size = len(FEATURES) * len(KNOTS)
    normal = np.einsum("aij,akl->ikjl", gram, AGE_BASIS[:, :, None] * AGE_BASIS[:, None], optimize=True)
    steps = np.diff(np.eye(len(KNOTS)), axis=0)
    shape = (RIDGE * np.eye(len(KNOTS)) + SMOOTHNESS * steps.T @ steps) / len(KNOTS)
    penalty = np.kron(np.diag(np.einsum("aii->i", gram) + 1e-12), shape)
    moments = (weighted @ y.T[..., None])[..., 0].T @ AGE_BASIS
    return np.linalg.solve(normal.reshape(size, size) + penalty, moments.ravel()).reshape(moments.shape)


def learn(data: Examples, cutoff: int) -> Coefficients | None:
    effects, roots = [], []
    for step in range(HORIZONS):
        known = (data.origins + step < cutoff) & ~np.isnan(data.outcomes[step]).any(axis=1)
        if known.sum() < FEWEST_EXAMPLES:
            return None
        recent = Recent(data.recent.roots[known, -1:], data.recent.chance[known])
        x, outcome = data.features[step, known], data.outcomes[step, known]
        weights = 0.5 ** ((cutoff - data.origins[known]) / HALF_LIFE)
        effects.append(regress(x, outcome - recent.last, weights[:, None] * (recent.last + 0.05)))
        centre = moved(recent.last, predicted_change(effects[-1], x))
        errors = (outcome - centre) / error_unit(recent, centre) @ ERROR_MODES
        values, vectors = np.linalg.eigh(errors.T * weights @ errors / weights.sum())
        roots.append(0.8 * vectors * np.sqrt(np.maximum(values, 0)) @ vectors.T)
    seen = data.origins <= cutoff
    ranges = (np.array([v[seen].min(), v[seen].max()]) for v in (data.recent.tfr, data.recent.mean_age))
    return Coefficients(cutoff, np.array(effects), np.array(roots), *ranges)


def train(rates: pd.DataFrame, cutoffs: Iterable[int] | None = None) -> list[Coefficients]:
    data = examples(rates)
    years = range(data.origins.min(), data.origins.max() + 1) if cutoffs is None else cutoffs
    return [learned for year in years if (learned := learn(data, year))]
