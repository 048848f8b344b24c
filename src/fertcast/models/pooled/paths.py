"""The forecast at the surface's own ages, and sample paths around it."""

import numpy as np

from fertcast.arrays import Floats
from fertcast.models.interface import Fit, Projection
from fertcast.models.pooled.errors import COMPONENTS
from fertcast.models.pooled.features import HORIZONS, limited, moved
from fertcast.models.pooled.outlook import HIGHEST_ROOT, Outlook, outlook
from fertcast.models.pooled.recent import AGES, TINY
from fertcast.models.pooled.shocks import normals, tfr_errors, walks
from fertcast.models.pooled.spread import T_SCALE
from fertcast.rates.surface import Surface

# The autocorrelation of the yearly steps of a path's error: at low fertility, and in the transition.
PERSISTENCE = (0.4, 0.85)
# Past chance also misleads the start and the trends. These are their variances, in units of one year's
# chance variance, the second for each further year ahead.
START_VARIANCE, TREND_VARIANCE = 0.6, 0.05
# Ages outside 15-44 move in proportion to the nearest two inside. The rate added to those keeps
# the proportion near 1 where they have hardly any births.
EDGE_AGES, EDGE_RATE = 2, 0.0003
# Their roots also have an error of their own: this share, times the square root of the horizon.
OUTER_ERROR = 0.05
# No path rises above this TFR, or above a point forecast that is higher still by more than a little.
HIGHEST_TFR, LEAST_RISE = 9.5, 0.2
# Chance is read from a stock of draws at a random place each year, which is much quicker than drawing anew.
STOCK = 2
# With more women than this at each age, chance is lost in the other errors. Smoothed rates show none either.
MANY_WOMEN = 500_000
# Chance in the TFR is slight below this share of σ.
SLIGHT = 0.5


def _age_map(surface: Surface, fit: Fit) -> tuple[Floats, Floats]:
    """The rates at the surface's ages are `matrix @ (rates at 15-44) + offset`."""
    ages = surface.ages[:, None]
    young, old = np.isin(AGES, AGES[:EDGE_AGES]), np.isin(AGES, AGES[-EDGE_AGES:])
    edges = (ages < AGES[0]) & young | (ages > AGES[-1]) & old
    start = np.where(edges.any(axis=1), fit.estimates["outer_start"], 0)
    share = start / (edges @ fit.estimates["last"] ** 2 + EDGE_RATE)
    return (ages == AGES) + share[:, None] * edges, share * EDGE_RATE


def _shape_loadings(ahead: Outlook) -> Floats:
    """[year, age, 1 + component]: what the TFR's error, and errors independent of it, do to the shape."""
    along = ahead.centre / (np.linalg.norm(ahead.centre, axis=1, keepdims=True) + TINY)
    on_level = along[:, None] @ ahead.loadings
    shape = ahead.loadings - along[..., None] * on_level
    direction = on_level / (np.linalg.norm(on_level, axis=2, keepdims=True) + TINY**2)
    with_level = shape @ direction.swapaxes(1, 2)
    return np.concatenate([with_level, shape - with_level * direction], axis=2)


def _path_tfrs(point: Floats, errors: Floats) -> Floats:
    """[year, path] from the errors of the log TFR."""
    tfr = point.sum(axis=1, keepdims=True)
    half = (np.maximum(np.log(HIGHEST_TFR / (tfr + TINY)), LEAST_RISE) / 2).astype(np.float32)
    return tfr.astype(np.float32) * np.exp(np.minimum(errors, half) + limited(np.maximum(errors - half, 0), half))


def _lasting_variance(horizon: int) -> Floats:
    return START_VARIANCE + TREND_VARIANCE * np.minimum(np.arange(horizon), HORIZONS - 1)


def _share_out_chance(sigma: Floats, tfr: Floats, chance: float) -> tuple[Floats, Floats]:
    """σ, and the share of the TFR's chance variation that stays in the paths as noise, for each year.

    Noise makes the limits depend on the seed. So where chance is slight beside σ, it joins σ instead.
    """
    variance = chance * (1 + _lasting_variance(len(tfr))) / (tfr + TINY)
    kept = variance / (variance + (SLIGHT * sigma) ** 2 + TINY**2)
    return np.sqrt(sigma**2 + (1 - kept**2) * variance * T_SCALE**2), kept


def _add_chance(sample: Floats, chance: float, kept: Floats, rng: np.random.Generator) -> None:
    """Make the rates what a finite population shows. Cutting the noise off at zero adds no births on average."""
    _, ages, paths = sample.shape
    lasting = normals((ages,), paths, rng) * np.float32(chance**0.5)
    stock = normals((), STOCK * ages * paths, rng) * np.float32(chance**0.5)
    for rates, variance, share in zip(sample, _lasting_variance(len(kept)).tolist(), kept.tolist(), strict=True):
        start, before = rng.integers(len(stock) - rates.size), rates.sum(axis=0)
        noise = lasting * variance**0.5
        noise += stock[start : start + rates.size].reshape(rates.shape)
        noise *= np.sqrt(rates)
        np.maximum(np.add(rates, noise, out=rates), 0, out=rates)
        after = rates.sum(axis=0) + TINY**2
        rates *= (1 - share) * before / after + share * before.sum() / after.sum()


def project(surface: Surface, fit: Fit, horizon: int, paths: int, rng: np.random.Generator) -> Projection:
    """A path is (centre + smooth error)², scaled to its TFR, plus the chance variation of this many women."""
    ahead, (matrix, offset) = outlook(fit.estimates, horizon), _age_map(surface, fit)
    point = ahead.centre**2 @ matrix.T + offset

    # Streams of their own, so that a longer horizon leaves the earlier years as they were.
    for_errors, for_chance = rng.spawn(2)
    persistence = float(np.interp(fit.estimates["world_weight"][0], (0, 1), PERSISTENCE))
    errors = walks(horizon, COMPONENTS + 2, paths, persistence, for_errors)
    errors[:, 0] = tfr_errors(errors[:, 0], float(fit.estimates["shared_share"][0]), persistence, rng)
    chance = float(fit.estimates["chance"][0])
    sigma, kept = _share_out_chance(ahead.sigma, point.sum(axis=1), chance)
    centre, loadings, sigma, matrix, offset = (
        values.astype(np.float32) for values in (ahead.centre, _shape_loadings(ahead), sigma, matrix, offset)
    )
    tfrs = _path_tfrs(point, sigma[:, None] * errors[:, 0])
    sizes = OUTER_ERROR * np.sqrt(np.minimum(np.arange(1, horizon + 1, dtype=np.float32), HORIZONS))
    outer_factors = moved(np.ones(1, np.float32), sizes[:, None] * errors[:, -1]) ** 2
    outer = slice(np.searchsorted(surface.ages, AGES[0])), slice(np.searchsorted(surface.ages, AGES[-1] + 1), None)

    sample = np.empty((horizon, len(surface.ages), paths), np.float32)
    for step, rates in enumerate(sample):
        roots = moved(centre[step, :, None], loadings[step] @ errors[step, :-1])
        np.matmul(matrix, np.square(np.minimum(roots, HIGHEST_ROOT, out=roots), out=roots), out=rates)
        for ages in outer:
            rates[ages] = (rates[ages] + offset[ages, None]) * outer_factors[step]
        rates *= tfrs[step] / (rates.sum(axis=0) + TINY**2)
    if chance * MANY_WOMEN > 1:
        _add_chance(sample, chance, kept, for_chance)
    return Projection(point, sample)
