"""How far the TFR may stray: a population's own error, and the shock that all populations share.

The error of the log TFR is σ × Student's t, where σ² = own² + shared².
"""

import numpy as np

from fertcast.arrays import Floats, Ints
from fertcast.models.pooled.features import broken_line
from fertcast.models.pooled.transition import LEVEL_KNOTS

# At low fertility the error is a swing that builds up in a few years, plus a slow walk.
SWING_YEARS, WALK_YEARS, WALK_VARIANCE = 5, 60, 2
# Errors up to this horizon set its size. Those of longer ones would tell only of older times.
MEASURED_YEARS = 5
# In the transition it grows as a power of 1 - exp(-h / this).
TRANSITION_YEARS = 16
USUAL_ROUGHNESS, ROUGHNESS_RANGE = 0.02, (0.003, 0.1)
SPREAD_TERMS = len(LEVEL_KNOTS) + 1
# Calm decades have not foretold calm ones, so errors are long remembered. A shock does foretell another.
RECENT_HALF_LIFE, LONG_HALF_LIFE = 1.5, 100
# The t distribution's scale for each unit of the errors' standard deviation.
T_SCALE = 0.89
# So many years of overlapping errors count as one independent shock.
SHOCK_YEARS, FEWEST_SHOCKS = 2, 4
# Not knowing the pace at the origin adds this much a year to σ, fading as momentum does.
UNKNOWN_PACE, PACE_FADING = 0.013, 0.85
# The level at which countries settle has itself moved by twice this. No backtest is long enough to show what
# that adds to σ, so it is assumed to come in over about so many years.
UNKNOWN_SETTLING, SETTLING_KNOWN_YEARS = 0.15, 70


def low_fertility_growth(years: Ints) -> Floats:
    """σ after so many years, relative to σ after MEASURED_YEARS."""

    def variance(h: Ints | int) -> Floats:
        return np.expm1(-h / SWING_YEARS) ** 2 - WALK_VARIANCE * np.expm1(-h / WALK_YEARS)

    return np.sqrt(variance(years) / variance(MEASURED_YEARS))


def transition_terms(level: Floats, rough: Floats) -> Floats:
    """[..., term]: what the size and the growth of σ depend on in the world's part."""
    unrest = np.log(np.clip(rough, *ROUGHNESS_RANGE) / USUAL_ROUGHNESS)
    return np.concatenate([broken_line(level, LEVEL_KNOTS), unrest[..., None]], axis=-1)


def transition_time(years: Ints) -> Floats:
    """ln σ is linear in this."""
    return np.log(-np.expm1(-years / TRANSITION_YEARS))


def unknown_pace(years: Ints, ignorance: float) -> Floats:
    return ignorance * UNKNOWN_PACE * (1 - PACE_FADING**years) / (1 - PACE_FADING)


def unknown_settling(years: Ints) -> Floats:
    return -UNKNOWN_SETTLING * np.expm1(-((years / SETTLING_KNOWN_YEARS) ** 2))


def split_errors(errors: Floats, years_ago: Ints, horizons: Ints) -> tuple[float, float]:
    """σ of errors that are on one scale, and the shared shock's share of σ².

    The shock is the mean error of all populations in one year at one horizon. Its variance is the larger
    of the long-run and the recent one, because turbulent years come in runs. It is known from only n
    independent shocks, so it is multiplied by (1 + 1/n) n / (n - 2), as for a predictive t distribution.
    """
    _, first, period, size = np.unique(
        years_ago * (horizons.max() + 1) + horizons, return_index=True, return_inverse=True, return_counts=True
    )
    shock = np.bincount(period, errors) / size
    recent, long = (0.5 ** (years_ago / half_life) for half_life in (RECENT_HALF_LIFE, LONG_HALF_LIFE))
    # From absolute errors, so that one country's upheaval does not widen everyone's limits.
    own = np.pi / 2 * np.average(abs(errors - shock[period]), weights=long) ** 2
    shared = max(np.average(shock**2, weights=weights[first] * size) for weights in (recent, long))
    by_year = np.bincount(years_ago, long)
    n = max(by_year.sum() ** 2 / (by_year @ by_year) / SHOCK_YEARS, FEWEST_SHOCKS)
    shared *= (n + 1) / (n - 2)
    return float(T_SCALE * np.sqrt(own + shared)), float(shared / (own + shared))
