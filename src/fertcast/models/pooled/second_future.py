"""Two cases in which the usual course is in doubt, so that the paths hold a second future beside it.

A very low TFR has tended to recover where births were being postponed and mothers were young. Where mothers are old
already, or postponement has stopped, it has often fallen further. Then the forecast rise is held back, and the
lower paths go on falling.

A TFR that has kept to a plateau for decades is expected to fall like others at its level. The upper paths stay on
the plateau.
"""

from collections.abc import Mapping

import numpy as np

from fertcast.arrays import Floats, Ints
from fertcast.models.pooled.curves import share_between
from fertcast.models.pooled.features import HORIZONS
from fertcast.models.pooled.outlook import share_rejoined
from fertcast.models.pooled.recent import NEGLIGIBLE, Recent
from fertcast.rates.surface import Surface

# The constants for a very low TFR were tuned knowing what happened after 2010. Backtests of those years flatter them.
# Tuned: a TFR counts as very low from not at all to fully between these values.
VERY_LOW_TFR = (1.4, 1.2)
# Tuned: the room for a recovery grows from none to full between these mean ages at childbearing.
MEAN_AGE_FOR_RECOVERY = (32, 30)
# Tuned: postponement counts from not at all to fully between these yearly rises of the mean age, over five years.
AGEING_FOR_RECOVERY = (0, 0.15)
AGEING_YEARS = 5
# Tuned: where no recovery is expected, the lower 80% limit allows for this further fall of the log TFR in the first
# year, and for one that is smaller by this factor in each later year.
FURTHER_FALL = 0.07
FALL_FADING = 0.85

# Assumed, as there have been few long plateaus after a decline: the log TFR stays within a band of this width on
# a plateau, which counts from not at all to fully between these lengths in years.
PLATEAU_BAND = 0.15
PLATEAU_YEARS = (20, 35)
# Assumed: a plateau counts from not at all to fully between these TFRs. A higher one comes before the transition,
# and the world's part has learned from many of those.
PLATEAU_TFR = (5, 4)
# Assumed: a plateau may go on for as long as it has lasted, but for no more than this many years.
LONGEST_PLATEAU = 40
# Convention: the upper 80% limit lies above the plateau by this share of its usual distance from the point.
PLATEAU_MARGIN = 0.1
# Guard: a path beyond the 80% limit moves by at most this many times as much as one at that limit. Otherwise the
# far tail would leave the second future far behind.
FURTHEST_MOVE = 1.5


def plateau_years(surface: Surface) -> int:
    """For how many years, up to the origin, the TFR has stayed within a narrow band."""
    observed = surface.observed or surface
    backwards = np.log(observed.rates.sum(axis=1) + NEGLIGIBLE)[::-1]
    within_band = np.maximum.accumulate(backwards) - np.minimum.accumulate(backwards) < PLATEAU_BAND
    return surface.origin - int(observed.years[::-1][within_band][-1]) + 1


def doubts(surface: Surface, recent: Recent) -> dict[str, float]:
    """How far each case applies, from 0 to 1, and the plateau's length."""
    tfr, mean_age = recent.tfr[-1], recent.mean_age
    ageing = (mean_age[-1] - mean_age[-1 - AGEING_YEARS]) / AGEING_YEARS
    can_recover = share_between(mean_age[-1], *MEAN_AGE_FOR_RECOVERY) * share_between(ageing, *AGEING_FOR_RECOVERY)
    very_low = share_between(tfr, *VERY_LOW_TFR)
    years = plateau_years(surface)
    return {
        "very_low": very_low,
        "no_recovery": very_low * (1 - can_recover),
        "plateau": share_between(years, *PLATEAU_YEARS) * share_between(tfr, *PLATEAU_TFR),
        "plateau_years": min(years, LONGEST_PLATEAU),
    }


def _log_change(last: Floats, centre: Floats) -> Floats:
    """The change of the log TFR from the root rates `last[age]` to `centre[year, age]`."""
    return np.log(((centre**2).sum(axis=1) + NEGLIGIBLE) / (last @ last + NEGLIGIBLE))


def with_rise_held_back(last: Floats, centre: Floats, no_recovery: float) -> Floats:
    """The root rates `centre[year, age]`, less this share of any rise of the log TFR above the origin's."""
    rise = np.maximum(_log_change(last, centre), 0)
    return centre * np.exp(-no_recovery * rise / 2)[:, None]


def _further_fall(years: Ints) -> Floats:
    """The fall of the log TFR in the second future. In the long run these paths too tend to the settled level."""
    fall = FURTHER_FALL * (1 - FALL_FADING**years) / (1 - FALL_FADING)
    return fall * (1 - share_rejoined(np.maximum(years - HORIZONS, 0)))


def with_second_future(
    errors: Floats, sigma: Floats, limits: tuple[float, float], centre: Floats, estimates: Mapping[str, Floats]
) -> Floats:
    """The errors [year, path] of the log TFR, with one half stretched so that its 80% limit holds the second future.

    `errors` have the scale one, and `limits` are their 80% limits. `sigma[year]` is the usual scale.
    """
    log_errors = sigma[:, None] * errors
    years = np.arange(1, len(sigma) + 1)
    change = _log_change(estimates["last"], centre)

    def stretch(limit: float, further: Floats) -> Floats:
        return further[:, None].astype(errors.dtype) * np.clip(errors / limit, 0, FURTHEST_MOVE)

    if estimates.get("very_low", 0):
        usual_distance = -limits[0] * sigma
        to_second_future = estimates["very_low"] * np.maximum(change, 0) + estimates["no_recovery"] * _further_fall(
            years
        )
        log_errors -= stretch(limits[0], np.hypot(usual_distance, to_second_future) - usual_distance)
    if estimates.get("plateau", 0):
        usual_distance = limits[1] * sigma
        to_plateau = -change[np.minimum(years, int(estimates["plateau_years"].item())) - 1]
        shortfall = np.maximum(to_plateau - (1 - PLATEAU_MARGIN) * usual_distance, 0)
        log_errors += stretch(limits[1], estimates["plateau"] * shortfall)
    return log_errors
