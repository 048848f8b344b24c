"""The forecast at every age and horizon, and sample paths around it."""

from collections.abc import Iterator

import numpy as np

from fertcast.arrays import Floats
from fertcast.models.interface import Fit, Projection
from fertcast.models.pooled.errors import COMPONENTS, DEGREES_OF_FREEDOM, ERROR_MODES
from fertcast.models.pooled.features import HORIZONS, moved
from fertcast.models.pooled.recent import AGES, TINY
from fertcast.rates.surface import Surface

# After 15 years, the pace of the last five fades by this factor a year.
PACE_YEARS, DAMPING = 5, 0.85
# After 15 years, the error variance grows as that of a process with this time constant, in years.
MEMORY = 60
# Errors in the schedule's shape go on growing faster than those in its level: by this power.
SHAPE_GROWTH = 1.6
# The t distribution's far tail would give paths that no population has come near.
WIDEST_PATH = 2.2
# The autocorrelation of the yearly steps of a path's error.
PERSISTENCE = 0.4
# Past chance also misleads the start and the trends. These are their variances, in units of one year's
# chance variance, the second for each further year ahead.
START_VARIANCE, TREND_VARIANCE = 0.6, 0.05
# Ages outside 15-44 move in proportion to the nearest two inside. The rate added to those keeps
# the proportion near 1 where they have hardly any births.
EDGE_AGES, EDGE_RATE = 2, 0.0003
# Their roots also have an error of their own: this share, times the square root of the horizon.
OUTER_ERROR = 0.05
# A rate of 0.64, above any on record.
HIGHEST_ROOT = 0.8


def _centre(centre: Floats, horizon: int) -> Floats:
    """Root rates [year, age] for any horizon."""
    pace = (centre[-1] - centre[-1 - PACE_YEARS]) / PACE_YEARS
    further = np.cumsum(DAMPING ** np.arange(1, horizon - HORIZONS + 1))
    return np.vstack([centre[:horizon], moved(centre[-1], further[:, None] * pace)])


def _normals(rows: int, paths: int, rng: np.random.Generator) -> Floats:
    """Standard normal [row, path] in mirrored pairs, which halves the time that drawing takes."""
    half = rng.standard_normal((rows, (paths + 1) // 2), np.float32)
    return np.hstack([half, -half])[:, :paths]


def _standard_errors(paths: int, rng: np.random.Generator) -> Iterator[Floats]:
    """Year after year, Student t errors [component, path] of scale 1: scaled sums of AR(1) steps.

    The extra, last component is for the ages outside 15-44.
    """
    tails = np.minimum(np.sqrt(DEGREES_OF_FREEDOM / rng.chisquare(DEGREES_OF_FREEDOM, paths)), WIDEST_PATH)
    step = total = _normals(COMPONENTS + 1, paths, rng)
    variance, covariance = 1.0, 1.0
    while True:
        yield (total * (tails / np.sqrt(variance))).astype(np.float32)
        step = PERSISTENCE * step + (1 - PERSISTENCE**2) ** 0.5 * _normals(len(step), paths, rng)
        total = total + step
        variance, covariance = variance + 1 + 2 * PERSISTENCE * covariance, 1 + PERSISTENCE * covariance


def _loadings(fit: Fit, year: int) -> Floats:
    """[age, component]: what each standard error does to the root rates, `year` years ahead."""
    learned = min(year, HORIZONS)
    growth = np.sqrt(np.expm1(-year / MEMORY) / np.expm1(-learned / MEMORY))
    unit, root = fit.estimates["unit"][learned - 1], fit.estimates["error_roots"][learned - 1]
    loadings, schedule = unit[:, None] * ERROR_MODES @ root, fit.estimates["centre"][-1]
    level = np.outer(schedule, schedule @ loadings) / (schedule @ schedule + TINY)
    return (growth * level + growth**SHAPE_GROWTH * (loadings - level)).astype(np.float32)


def _age_map(surface: Surface, fit: Fit) -> tuple[Floats, Floats]:
    """The rates at the surface's ages are `matrix @ (rates at 15-44) + offset`."""
    ages = surface.ages[:, None]
    young, old = np.isin(AGES, AGES[:EDGE_AGES]), np.isin(AGES, AGES[-EDGE_AGES:])
    edges = (ages < AGES[0]) & young | (ages > AGES[-1]) & old
    start = np.where(edges.any(axis=1), fit.estimates["outer_start"], 0)
    share = start / (edges @ fit.estimates["last"] ** 2 + EDGE_RATE)
    return (ages == AGES) + share[:, None] * edges, share * EDGE_RATE


def _with_chance(rates: Floats, chance: Floats, scores: Floats) -> Floats:
    """Rates as a finite population shows them. Cutting the noise off at zero adds no births on average."""
    noisy = np.maximum(rates + np.sqrt(rates * chance) * scores, 0)
    return noisy * (rates.sum() / (noisy.sum() + TINY**2))


def project(surface: Surface, fit: Fit, horizon: int, paths: int, rng: np.random.Generator) -> Projection:
    """A path is (centre + smooth error)², plus the chance variation of a population of this size."""
    centre = np.minimum(_centre(fit.estimates["centre"], horizon), HIGHEST_ROOT)
    matrix, offset = _age_map(surface, fit)
    point = centre**2 @ matrix.T + offset

    centre, matrix, offset, chance, one = (
        np.asarray(values, np.float32) for values in (centre, matrix, offset, fit.estimates["chance"], 1)
    )
    outer = ~np.isin(surface.ages, AGES)
    sample = np.empty((horizon, len(surface.ages), paths), np.float32)
    lasting = _normals(len(surface.ages), paths, rng)
    for step, errors in zip(range(horizon), _standard_errors(paths, rng), strict=False):
        trained = min(step + 1, HORIZONS)
        roots = moved(centre[step, :, None], _loadings(fit, step + 1) @ errors[:-1])
        rates = matrix @ np.minimum(roots, HIGHEST_ROOT) ** 2 + offset[:, None]
        rates[outer] *= moved(one, OUTER_ERROR * trained**0.5 * errors[-1]) ** 2
        scores = (START_VARIANCE + TREND_VARIANCE * (trained - 1)) ** 0.5 * lasting
        sample[step] = _with_chance(rates, chance, scores + _normals(len(rates), paths, rng))

    untested = (
        f"The model is trained for {HORIZONS} years ahead. After {surface.origin + HORIZONS} its trends fade "
        "out and its intervals widen by a fixed rule, which is tested to 30 years ahead and no further.",
    )
    return Projection(point, sample, untested if horizon > HORIZONS else ())
