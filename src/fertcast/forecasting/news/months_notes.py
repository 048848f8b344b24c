"""The notes on what one population's births by month showed."""

from collections.abc import Iterator

import numpy as np

from fertcast.arrays import Floats
from fertcast.forecasting.news.months_estimate import Estimate
from fertcast.forecasting.news.months_periods import Periods
from fertcast.notes import Kind, Note
from fertcast.rates.surface import Surface

KEY = "monthly_births"
MONTH_NAMES = "January February March April May June July August September October November December"
# A period that misses the expected births by this factor and this many standard errors is more often a fault of the
# file than a real change.
DOUBTFUL_FACTOR, DOUBTFUL_ERRORS = 1.25, 4.5


def not_used(population: str, reason: str) -> Note:
    return Note.warning(Kind.MONTHS, f"The births by month were not used. {reason}", population, key=KEY)


def incomplete(population: str, periods: Periods, last: Periods, with_total: bool) -> Note:
    """The total's own warning speaks for the regions that follow it."""
    if with_total:
        message = f"The births of {_dates(last)} were left out, as those of the total look incomplete."
        return Note.info(Kind.MONTHS, message, population, year=int(last.year[0]), key=KEY)
    message = (
        f"The births of {_dates(last)} look incomplete, and were left out: there are {last.births.sum():,.0f}"
        f"{_comparison(periods, last)}."
    )
    return Note.warning(Kind.MONTHS, message, population, year=int(last.year[0]), key=KEY)


def findings(surface: Surface, periods: Periods, result: Estimate, log_women: Floats) -> Note:
    """The last year's births beside those of the year before, and the TFR that they suggest without any model."""
    year = int(periods.year[-1])
    latest, ahead = periods[periods.year == year], year - surface.origin - 1
    tfr = np.exp(result.after.mean[ahead] + result.log_women[ahead] - log_women[ahead])
    error = np.sqrt(result.after.covariance[ahead, ahead])
    message = (
        f"There were {latest.births.sum():,.0f} births in {_dates(latest)}{_comparison(periods, latest)}. "
        f"The number of women is taken to change by {np.expm1(log_women[ahead]):+.1%} from {surface.origin} to {year}. "
        f"The months alone then suggest a TFR of {tfr:.2f} in {year}, with a standard error of {error:.1%}. "
        "The forecast weighs this against the model."
    )
    return Note.info(Kind.MONTHS, message, surface.population, year=surface.origin + 1, key=KEY)


def doubts(surface: Surface, periods: Periods, result: Estimate) -> Iterator[Note]:
    """Warnings on months that were used all the same."""
    recent = periods[periods.year > surface.origin]
    expected, errors = result.foreseen(-len(recent))
    far = (recent.births > DOUBTFUL_FACTOR * expected) | (recent.births < expected / DOUBTFUL_FACTOR)
    doubtful = np.flatnonzero(far & (np.abs(errors) > DOUBTFUL_ERRORS))
    if len(doubtful):
        first = doubtful[:1]
        message = (
            f"There were {recent.births[first].sum():,.0f} births in {_dates(recent[first])}, where the years up to "
            f"{surface.origin} suggest about {expected[first].sum():,.0f}. The figure was used. Check that it is "
            "right, and that the area and the way of counting have not changed."
        )
        yield Note.warning(Kind.MONTHS, message, surface.population, year=int(recent.year[first[0]]), key=KEY)
    last_year = periods.year == periods.year[-1]
    if periods.length[last_year].sum() < 12 and (periods.length[~last_year] == 12).all():
        message = (
            f"There are no months before {periods.year[-1]}, so the usual season of births is unknown, and the months "
            "count for less. Add the months of some earlier years."
        )
        yield Note.warning(Kind.MONTHS, message, surface.population, year=int(periods.year[-1]), key=KEY)


def _comparison(periods: Periods, latest: Periods) -> str:
    """Such as ", against 950 a year before (-3.2%)". It is empty if the periods do not give exactly those months."""
    year_before = latest.months - 12
    earlier = periods[np.isin(periods.first, year_before)]
    before = earlier.births.sum()
    if not before or not np.array_equal(earlier.months, year_before):
        return ""
    return f", against {before:,.0f} a year before ({latest.births.sum() / before - 1:+.1%})"


def _dates(periods: Periods) -> str:
    """Such as "March 2025", "January to September 2025" or "2025"."""
    names, months = MONTH_NAMES.split(), int(periods.length.sum())
    first_year, first = divmod(int(periods.first[0]), 12)
    last_year, last = divmod(int(periods.first[-1] + periods.length[-1] - 1), 12)
    if months != 12 * (last_year - first_year) + last - first + 1:
        return f"{months} months up to {names[last]} {last_year}"
    if first_year != last_year:
        return f"{names[first]} {first_year} to {names[last]} {last_year}"
    if months == 12:
        return str(last_year)
    return f"{names[first]} {last_year}" if months == 1 else f"{names[first]} to {names[last]} {last_year}"
