"""Sample paths around the central forecast."""

import numpy as np

from fertcast.data.surface import Surface
from fertcast.models.interface import Fit, Projection
from fertcast.models.pooled.errors import COMPONENTS, DEGREES_OF_FREEDOM, ERROR_MODES
from fertcast.models.pooled.features import HORIZONS
from fertcast.models.pooled.recent import AGES


def project(surface: Surface, fit: Fit, horizon: int, paths: int, rng: np.random.Generator) -> Projection:
    e = fit.estimates
    column = np.clip(surface.ages - AGES[0], 0, len(AGES) - 1)
    inside = np.isin(surface.ages, AGES)
    ratio = np.where(inside, 1, surface.rates[-3:].mean(axis=0) / (e["last"][column] ** 2 + 1e-4))
    tails = np.sqrt(DEGREES_OF_FREEDOM / rng.chisquare(DEGREES_OF_FREEDOM, paths))
    point = np.empty((horizon, len(column)))
    sample = np.empty((horizon, len(column), paths), np.float32)
    state = np.zeros((COMPONENTS, paths))
    for step in range(horizon):
        known = min(step, HORIZONS - 1)
        state += rng.standard_normal(state.shape)
        scale = tails / np.sqrt(step + 1) * ((step + 1) / (known + 1)) ** 0.3
        errors = e["unit"][known][:, None] * ERROR_MODES @ e["error_roots"][known] @ (state * scale)
        rates = np.clip(e["centre"][known][:, None] + errors, 0, 1)[column] ** 2 * ratio[:, None]
        noise = np.sqrt(rates * e["chance"]) * rng.standard_normal(rates.shape, np.float32)
        point[step], sample[step] = e["centre"][known][column] ** 2 * ratio, np.maximum(rates + noise, 0)
    return Projection(point, sample)
