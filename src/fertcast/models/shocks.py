"""A last year that departs sharply from the years before it.

Such a year may be a passing shock, an incomplete count, or the start of a lasting change. The data cannot tell which.
So the point forecast starts from it, and half of the paths go back toward the earlier level.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fertcast.arrays import Floats
from fertcast.models.pooled.recent import chance_variance
from fertcast.notes import Kind, Note
from fertcast.rates.surface import Surface
from fertcast.stats.outliers import MAD_TO_SD

# The last change of the log TFR is compared with so many earlier ones, and the latest of those give the usual pace.
COMPARED_CHANGES = 14
PACE_YEARS = 5
# A shock is at least this large in the log, and at least so many standard deviations of the yearly changes. These
# round figures mark few years in the Human Fertility Database.
SMALLEST_SHOCK = 0.07
STANDARD_DEVIATIONS = 4
# A larger departure needs less evidence. These were set so that a part of a year's births, and Taiwan's years of the
# tiger and the dragon in 2010 and 2012, are noticed although their series are restless.
LARGE_SHOCK = 0.1
STANDARD_DEVIATIONS_IF_LARGE = 2.5
# With fewer earlier changes than this, their standard deviation is assumed to be that of a typical country.
FEWEST_CHANGES = 4
TYPICAL_CHANGE = 0.03
# A year without births counts as this TFR, so that it has a logarithm.
LEAST_TFR = 0.01
# No path is moved by more than this in the log, however near to zero the last TFR is.
LARGEST_RETURN = 1.0


@dataclass(frozen=True)
class Shock:
    """The last year's TFR, and the TFR that the years before it pointed to.

    It `may_be_incomplete` if the TFR fell and comes from counted births, since those may be of a part of the year.
    """

    year: int
    tfr: float
    expected_tfr: float
    may_be_incomplete: bool

    def warning(self) -> Note:
        change = self.tfr / self.expected_tfr - 1
        message = (
            f"The TFR of {self.year} is {self.tfr:.2f}, which is {abs(change):.0%} "
            f"{'above' if change > 0 else 'below'} the {self.expected_tfr:.2f} that the years before point to. "
            "The forecast starts from it, and the intervals allow for a return. "
            f"If it was a passing shock, set `intervention_years: [{self.year}]`."
        )
        if self.may_be_incomplete:
            message += " If it holds only part of the year's births, leave it out and give them as `monthly_births`."
        return Note.warning(Kind.SHOCK, message, year=self.year, key="intervention_years")


def _usual_change(earlier_changes: Floats, earlier_rates: Floats, women_per_age: float | None) -> float:
    """The standard deviation of the log TFR's yearly changes. It is at least what chance alone would give."""
    mean_tfr = max(earlier_rates.sum(axis=1).mean(), LEAST_TFR)
    chance = 1 / women_per_age if women_per_age else chance_variance(earlier_rates)
    by_chance = float(np.sqrt(2 * chance / mean_tfr))
    if len(earlier_changes) < FEWEST_CHANGES:
        return max(TYPICAL_CHANGE, by_chance)
    return max(MAD_TO_SD * float(np.median(abs(earlier_changes - np.median(earlier_changes)))), by_chance)


def shock_in_last_year(surface: Surface, intervention_years: Sequence[int] = ()) -> Shock | None:
    """The shock, if the last year is one and is not among the `intervention_years`. Those years are passed over."""
    ordinary = [year not in intervention_years for year in surface.years.tolist()]
    rates = surface.rates[ordinary][-COMPARED_CHANGES - 2 :]
    if surface.origin in intervention_years or len(rates) < 2:
        return None
    logs = np.log(np.maximum(rates.sum(axis=1), LEAST_TFR))
    last_change, earlier_changes = logs[-1] - logs[-2], np.diff(logs[:-1])
    if abs(last_change) < SMALLEST_SHOCK:
        return None

    pace = float(np.median(earlier_changes[-PACE_YEARS:])) if len(earlier_changes) >= FEWEST_CHANGES else 0.0
    # The year must depart in one direction from the year before, from the trend, and from the trend of two years
    # before. Otherwise a steady fall, or the rebound from an earlier shock, would be taken for a shock.
    departures = [last_change, last_change - pace]
    if len(logs) > 2:
        departures.append(logs[-1] - logs[-3] - 2 * pace)
    size = min(departure * np.sign(last_change) for departure in departures)
    needed = STANDARD_DEVIATIONS_IF_LARGE if size > LARGE_SHOCK else STANDARD_DEVIATIONS
    if size < max(SMALLEST_SHOCK, needed * _usual_change(earlier_changes, rates[:-1], surface.women_per_age)):
        return None
    may_be_incomplete = bool(last_change < 0) and not surface.estimated
    return Shock(surface.origin, float(surface.tfr[-1]), float(np.exp(logs[-2] + pace)), may_be_incomplete)


def return_shifts(forecast_tfr: float, other_tfr: float, probabilities: Floats) -> Floats:
    """The change in each path's log TFR that allows for going from the first year's forecast to `other_tfr`.

    Half of the paths do not move. The others move by evenly spread amounts, such that one path in ten goes all the
    way or a little further. So `other_tfr` lies at about the 80% limit.
    """
    gap = np.log(max(other_tfr, LEAST_TFR) / max(forecast_tfr, LEAST_TFR))
    share_of_gap = np.maximum(probabilities - 0.5, 0) / (0.9 - 0.5)
    return np.clip(gap, -LARGEST_RETURN, LARGEST_RETURN) * share_of_gap
