"""How far the TFR may stray from its forecast.

The error of the log TFR is σ times Student's t. A part of σ² is the population's own, and the rest is an error
that all populations share.
"""

import numpy as np

from fertcast.arrays import Floats, Ints
from fertcast.models.pooled.curves import broken_line
from fertcast.models.pooled.transition import LEVEL_KNOTS

# Tuned: at low fertility, the error is a swing that builds up within a few years, plus a slow walk. These are their
# time constants, and the walk's final variance as a multiple of the swing's.
SWING_YEARS = 5
WALK_YEARS = 60
WALK_VARIANCE = 2
# Tuned: errors up to this horizon set the size of σ. Errors at longer horizons would tell only of older times.
MEASURED_YEARS = 5
# Tuned: in the transition, σ grows as a power of 1 - exp(-horizon / TRANSITION_YEARS).
TRANSITION_YEARS = 16
# Convention: the unit of a series' roughness. Guard: the range that the roughness is kept in.
USUAL_ROUGHNESS = 0.02
ROUGHNESS_RANGE = (0.003, 0.1)
SPREAD_TERMS = len(LEVEL_KNOTS) + 1
# Tuned: the years after which a past error counts half. A calm decade has not foretold a calm one, so errors are
# remembered for long. A turbulent year does foretell another, so there is a short memory too.
RECENT_HALF_LIFE = 1.5
LONG_HALF_LIFE = 100
# Tuned: the t distribution's scale for each unit of the errors' standard deviation. The intervals' width was chosen
# knowing that earlier forecasts for 2024-25 had been too high.
T_SCALE = 0.89
# Tuned: so many years of overlapping errors count as one independent shared error.
YEARS_PER_SHARED_ERROR = 2
# Guard: the predictive variance in `split_errors` is infinite for two shared errors.
FEWEST_SHARED_ERRORS = 4
# Tuned: not knowing the pace at the origin adds this much to σ in the first year. The addition fades as momentum does.
UNKNOWN_PACE = 0.013
PACE_FADING = 0.85
# Assumed: the log of the level at which countries settle has itself moved by twice UNKNOWN_SETTLING. No backtest
# is long enough to show what that adds to σ, so it is taken to come in over about SETTLING_KNOWN_YEARS.
UNKNOWN_SETTLING = 0.15
SETTLING_KNOWN_YEARS = 70


def built_up(years: Ints | Floats | int, time_constant: float) -> Floats:
    """1 - exp(-years / time_constant), which rises from 0 toward 1."""
    return -np.expm1(-years / time_constant)


def low_fertility_growth(years: Ints) -> Floats:
    """σ after so many years, relative to σ after MEASURED_YEARS."""

    def variance(horizon: Ints | int) -> Floats:
        return built_up(horizon, SWING_YEARS) ** 2 + WALK_VARIANCE * built_up(horizon, WALK_YEARS)

    return np.sqrt(variance(years) / variance(MEASURED_YEARS))


def transition_terms(level: Floats, roughness: Floats) -> Floats:
    """What the size and the growth of σ depend on in the world's part, as [..., term]: the level and the roughness."""
    log_roughness = np.log(np.clip(roughness, *ROUGHNESS_RANGE) / USUAL_ROUGHNESS)
    return np.concatenate([broken_line(level, LEVEL_KNOTS), log_roughness[..., None]], axis=-1)


def transition_time(years: Ints) -> Floats:
    """The transformed horizon in which the world's ln σ is linear."""
    return np.log(built_up(years, TRANSITION_YEARS))


def unknown_pace(years: Ints, pace_unknown: float) -> Floats:
    """The σ that comes from sparse data. `pace_unknown` runs from 0 for annual data to 1 for a single year."""
    return pace_unknown * UNKNOWN_PACE * (1 - PACE_FADING**years) / (1 - PACE_FADING)


def unknown_settling(years: Ints) -> Floats:
    """The σ that comes from not knowing the level at which countries will settle."""
    return UNKNOWN_SETTLING * built_up(years**2, SETTLING_KNOWN_YEARS**2)


def split_errors(errors: Floats, years_ago: Ints, horizons: Ints) -> tuple[float, float]:
    """The σ of past errors that are on one scale, and the share of σ² that all populations have in common.

    The shared error is the mean error of all populations in one year at one horizon. Its variance is the larger
    of the long-run and the recent one, because turbulent years come in runs. That variance is known from only n
    independent errors, so it is multiplied by (n + 1) / (n - 2), as in a predictive t distribution.
    """
    year_and_horizon = years_ago * (horizons.max() + 1) + horizons
    _, first_of_group, group, group_size = np.unique(
        year_and_horizon, return_index=True, return_inverse=True, return_counts=True
    )
    shared_errors = np.bincount(group, errors) / group_size
    recent_weights = 0.5 ** (years_ago / RECENT_HALF_LIFE)
    long_weights = 0.5 ** (years_ago / LONG_HALF_LIFE)

    # The mean absolute error is used, so that one country's upheaval does not widen everyone's limits.
    own_variance = np.pi / 2 * np.average(abs(errors - shared_errors[group]), weights=long_weights) ** 2
    shared_variance = max(
        np.average(shared_errors**2, weights=weights[first_of_group] * group_size)
        for weights in (recent_weights, long_weights)
    )
    weight_of_year = np.bincount(years_ago, long_weights)
    effective_years = weight_of_year.sum() ** 2 / (weight_of_year @ weight_of_year)
    n = max(effective_years / YEARS_PER_SHARED_ERROR, FEWEST_SHARED_ERRORS)
    shared_variance *= (n + 1) / (n - 2)
    variance = own_variance + shared_variance
    return float(T_SCALE * np.sqrt(variance)), float(shared_variance / variance)
