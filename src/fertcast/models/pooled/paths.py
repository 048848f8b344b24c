"""The forecast at the surface's own ages, and sample paths around it."""

import numpy as np

from fertcast.arrays import TINY, Floats
from fertcast.models.interface import Fit, Projection
from fertcast.models.pooled.chance import add_chance, share_out_chance
from fertcast.models.pooled.curves import limited, moved
from fertcast.models.pooled.draws import LIMITS_80, tfr_errors, walks
from fertcast.models.pooled.errors import COMPONENTS
from fertcast.models.pooled.outer_ages import age_map, outer_factors
from fertcast.models.pooled.outlook import HIGHEST_ROOT, Outlook, outlook
from fertcast.models.pooled.recent import AGES, NEGLIGIBLE
from fertcast.models.pooled.second_future import with_second_future
from fertcast.rates.surface import Surface

# Tuned: the autocorrelation of the yearly steps of a path's error, at low fertility and in the transition.
PERSISTENCE = (0.4, 0.85)
# Guard: paths level off below this TFR, which is above any on record. If the point forecast is near it or higher,
# they may still rise by LEAST_RISE in the log.
TFR_THAT_PATHS_STAY_BELOW = 9.5
LEAST_RISE = 0.2


def _shape_loadings(ahead: Outlook) -> Floats:
    """What the errors do to the schedule's shape, as [year, age, 1 + component].

    The TFR's error is drawn apart, so the loadings' effect on the level is taken out. The first column is the change
    of shape that goes with the TFR's error. The other columns are the changes that are independent of it.
    """
    unit_schedule = ahead.centre / (np.linalg.norm(ahead.centre, axis=1, keepdims=True) + NEGLIGIBLE)
    on_level = unit_schedule[:, None] @ ahead.loadings
    on_shape = ahead.loadings - unit_schedule[..., None] * on_level
    level_direction = on_level / (np.linalg.norm(on_level, axis=2, keepdims=True) + TINY)
    with_level = on_shape @ level_direction.swapaxes(1, 2)
    return np.concatenate([with_level, on_shape - with_level * level_direction], axis=2)


def _path_tfrs(point_tfr: Floats, log_errors: Floats) -> Floats:
    """The TFRs [year, path]. A rise counts in full up to half of the room above the point, and then levels off."""
    room = np.maximum(np.log(TFR_THAT_PATHS_STAY_BELOW / (point_tfr[:, None] + NEGLIGIBLE)), LEAST_RISE)
    half_room = (room / 2).astype(np.float32)
    excess = np.maximum(log_errors - half_room, 0)
    changes = np.minimum(log_errors, half_room) + limited(excess, half_room)
    return point_tfr[:, None].astype(np.float32) * np.exp(changes)


def project(surface: Surface, fit: Fit, horizon: int, paths: int, rng: np.random.Generator) -> Projection:
    """A path is (centre + smooth error)², scaled to the path's TFR, plus the chance variation of this many women."""
    estimates = fit.estimates
    ahead = outlook(estimates, horizon)
    matrix, offset, tilt = age_map(surface.ages, estimates, ahead.centre)
    point = (ahead.centre**2 @ matrix.T + offset) * tilt
    point_tfr = point.sum(axis=1)

    # Each use has a stream of its own, so that a longer horizon leaves the earlier years as they were.
    error_rng, chance_rng = rng.spawn(2)
    persistence = float(np.interp(estimates["world_weight"].item(), (0, 1), PERSISTENCE))
    # The first row of errors is the TFR's, the last is the outer ages', and those between are the components'.
    errors = walks(horizon, COMPONENTS + 2, paths, persistence, error_rng)
    errors[:, 0] = tfr_errors(errors[:, 0], estimates["shared_share"].item(), persistence, rng)
    chance = estimates["chance"].item()
    sigma, noise_shares = share_out_chance(ahead.sigma, point_tfr, chance)

    # Single precision halves the time that the paths take.
    centre, loadings, sigma, matrix, offset, tilt = (
        values.astype(np.float32) for values in (ahead.centre, _shape_loadings(ahead), sigma, matrix, offset, tilt)
    )
    tfrs = _path_tfrs(point_tfr, with_second_future(errors[:, 0], sigma, LIMITS_80, ahead.centre, estimates))
    outer_departures = outer_factors(errors[:, -1])
    young_ages = slice(np.searchsorted(surface.ages, AGES[0]))
    old_ages = slice(np.searchsorted(surface.ages, AGES[-1] + 1), None)
    outer_ages = [ages for ages in (young_ages, old_ages) if len(surface.ages[ages])]

    sample = np.empty((horizon, len(surface.ages), paths), np.float32)
    for year, rates in enumerate(sample):
        roots = moved(centre[year, :, None], loadings[year] @ errors[year, :-1])
        np.minimum(roots, HIGHEST_ROOT, out=roots)
        np.matmul(matrix, np.square(roots, out=roots), out=rates)
        for ages in outer_ages:
            rates[ages] = (rates[ages] + offset[ages, None]) * tilt[year, ages, None] * outer_departures[year]
        rates *= tfrs[year] / (rates.sum(axis=0) + TINY)
    add_chance(sample, chance, noise_shares, chance_rng)
    return Projection(point, sample)
