"""Births by month as news: which of them can be used, the observations that they give, and the notes on both."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from fertcast.arrays import Bools, Floats
from fertcast.errors import InputError
from fertcast.forecasting.news import months_notes as wording
from fertcast.forecasting.news.months_estimate import PAST_YEARS, Estimate, estimate
from fertcast.forecasting.news.months_notes import KEY
from fertcast.forecasting.news.months_periods import Periods
from fertcast.forecasting.news.observations import Observation
from fertcast.notes import Note
from fertcast.rates.history import MINOR_SHARE, History
from fertcast.rates.surface import Surface

# Provisional and final counts of one year differ by a percent or two. In a small place, a few mothers of unknown age
# make a larger share.
MOST_DISAGREEMENT, MOST_DISAGREEING_BIRTHS = 0.05, 5
# A last period is incomplete if it falls short of the expected births by this share and this many standard errors.
# benchmarks/months.py measures how often that happens to a complete month.
SHORTFALL, SHORTFALL_ERRORS = 0.10, 3.0
# Late registration spoils up to this many periods. A fall that lasts longer is taken to be real.
MOST_INCOMPLETE_PERIODS = 3
# Where this many births are expected, there are none in one case of a thousand.
NEVER_ZERO_BIRTHS = 7
# The rates of this many years weight the women's ages. One year's are too uneven in a small place.
SCHEDULE_YEARS = 3


@dataclass(frozen=True)
class MonthNews:
    """`used` tells for each row of the months whether the observations rest on it.

    `first_incomplete` is the first of the last months that were left out, counted as in `Periods`.
    """

    used: Bools
    observations: list[Observation] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)
    first_incomplete: int | None = None


def month_observations(
    months: pd.DataFrame,
    surface: Surface,
    history: History | None = None,
    women: Floats | None = None,
    last_year: int | None = None,
    strict: bool = True,
    total: MonthNews | None = None,
) -> MonthNews:
    """What one population's rows of `year, month, months, births` say of its TFR after the origin.

    The observations reach one year beyond the last month, but not beyond `last_year`. `history` may hold the births
    behind the rates. Months that disagree with those raise an InputError if `strict`, and otherwise are left unused
    with a warning. `women[year, age]` are the mean numbers of women from the origin on, at the ages of the surface
    and NaN where unknown. Without them, the past change in the number of women is carried forward.

    A region passes the news of its `total`. Months that are incomplete there are left out here too, as a small region's
    own births could not show it.
    """
    origin, population = surface.origin, surface.population
    given = Periods.of(months)
    in_reach = np.flatnonzero((given.year > origin - PAST_YEARS) & (given.year <= (last_year or np.inf)))
    periods = given[in_reach[np.argsort(given.first[in_reach])]]
    births_of_rates = _births_of_rates(history, origin) or _births_of_women(surface, women)

    disagreement = _disagreement(periods, births_of_rates)
    if disagreement and strict:
        raise InputError(f"{population}: {disagreement}")
    if obstacle := disagreement or _obstacle(periods, surface, births_of_rates):
        return MonthNews(np.zeros(len(given), bool), notes=[wording.not_used(population, obstacle)])

    complete = _without_last_zeros(periods, origin)
    if total and total.first_incomplete:
        complete = complete[complete.first + complete.length <= total.first_incomplete]
    result = _estimate(complete, surface, births_of_rates, last_year)
    if incomplete := _incomplete_count(complete, result, origin):
        complete = complete[:-incomplete]
        result = _estimate(complete, surface, births_of_rates, last_year)
    left_out = periods[len(complete) :]
    first_incomplete = int(left_out.first[0]) if len(left_out) else None
    with_total = total is not None and first_incomplete == total.first_incomplete
    notes = [wording.incomplete(population, periods, left_out, with_total)] if len(left_out) else []
    if obstacle := _obstacle(complete, surface, births_of_rates):
        notes.append(wording.not_used(population, obstacle))
        return MonthNews(np.zeros(len(given), bool), [], notes, first_incomplete)

    log_women = _log_women(result, surface, women)
    observations = [
        Observation(
            population,
            dict(zip(result.years.tolist(), weights.tolist(), strict=True)),
            value + float(weights @ (result.log_women - log_women)),
            error,
            KEY,
        )
        for weights, value, error in result.evidence()
    ]
    notes.append(wording.findings(surface, complete, result, log_women))
    notes += wording.doubts(surface, complete, result)
    return MonthNews(np.isin(given.first, complete.first), observations, notes, first_incomplete)


def _births_of_rates(history: History | None, origin: int) -> dict[int, float]:
    """The births behind the rates in the years that are learned from, where the file has counts."""
    if history is None or history.women is None:
        return {}
    births = history.rates * history.women
    counted = ~np.isnan(births).all(axis=1) & ~(np.isnan(births) & (history.rates > 0)).any(axis=1)
    # A year that lacks an age which its neighbours have would count too few births.
    usual = np.nansum(births, axis=0) / max(counted.sum(), 1)
    counted &= np.isnan(births) @ usual <= MINOR_SHARE * usual.sum()
    counted &= (history.years > origin - PAST_YEARS) & (history.years <= origin)
    return dict(zip(history.years[counted].tolist(), np.nansum(births[counted], axis=1).tolist(), strict=True))


def _births_of_women(surface: Surface, women: Floats | None) -> dict[int, float]:
    """The origin's births by its rates and the given women. Estimated rates need not agree with any register."""
    if women is None or surface.estimated or np.isnan(women[0]).any():
        return {}
    return {surface.origin: float(women[0] @ surface.rates[-1])}


def _disagreement(periods: Periods, births_of_rates: dict[int, float]) -> str:
    """Why the months cannot be those of the rates, judged by the last year that both have. It is empty if they can."""
    years = periods.whole_years().keys() & births_of_rates.keys()
    if not years:
        return ""
    year = max(years)
    of_months, of_rates = periods.whole_years()[year], births_of_rates[year]
    if abs(of_months - of_rates) <= max(MOST_DISAGREEMENT * of_rates, MOST_DISAGREEING_BIRTHS):
        return ""
    return (
        f"`{KEY}` has {of_months:,.0f} births in {year}, but the rates rest on {of_rates:,.0f}. Check that both "
        "count the live births of both sexes to the residents of the same area, and choose those rows with `where`."
    )


def _obstacle(periods: Periods, surface: Surface, births_of_rates: dict[int, float]) -> str:
    """Why the periods can say nothing of the forecast. It is empty if they can."""
    origin = surface.origin
    if not (periods.year > origin).any():
        return f"No complete month lies in the years of the forecast, which begin in {origin + 1}."
    if not (periods.year <= origin).any() and not births_of_rates:
        return (
            f"There is no month of {origin}, the last year of the rates, or of the years just before it, so nothing "
            "relates the births to the TFR. Add the months of those years."
        )
    if not periods.births.any() or not surface.tfr[-PAST_YEARS:].any():
        return "They or the last years' rates have no births at all."
    return ""


def _estimate(periods: Periods, surface: Surface, births_of_rates: dict[int, float], last_year: int | None) -> Estimate:
    """The births of the rates' file stand in for the years before the months begin, at the level of the months."""
    of_months = periods.whole_years()
    shared = of_months.keys() & births_of_rates.keys()
    level = (of_months[min(shared)] + 0.5) / (births_of_rates[min(shared)] + 0.5) if shared else 1.0
    first_year = periods.year.min(initial=surface.origin + 1)
    earlier = {year: level * births for year, births in births_of_rates.items() if year < first_year}
    periods = periods.after_years(earlier)
    learned = (surface.years > surface.origin - PAST_YEARS) & (surface.tfr > 0)
    reach = min(max(int(periods.year[-1]), surface.origin) + 1, last_year or 9999)
    return estimate(periods, surface.years[learned], surface.tfr[learned], surface.origin, reach)


def _incomplete_count(periods: Periods, result: Estimate, origin: int) -> int:
    """How many of the last periods each fall far short of what the periods before them foretell."""

    def fall_short(count: int) -> bool:
        expected, errors = result.foreseen(-count)
        short = (periods.births[-count:] < (1 - SHORTFALL) * expected) & (errors < -SHORTFALL_ERRORS)
        return bool(short.all())

    longest = min(MOST_INCOMPLETE_PERIODS + 1, int(np.count_nonzero(periods.year > origin)))
    count = next((count for count in range(longest, 0, -1) if fall_short(count)), 0)
    return count if count <= MOST_INCOMPLETE_PERIODS else 0


def _without_last_zeros(periods: Periods, origin: int) -> Periods:
    """Some files fill the months to come with zeros. In a hamlet, the zeros may be true."""
    end = max(int(np.flatnonzero(periods.births)[-1]) + 1, int(np.count_nonzero(periods.year <= origin)))
    expected = periods.births[:end].sum() / periods.days[:end].sum() * periods.days[end:].sum()
    return periods[:end] if expected > NEVER_ZERO_BIRTHS else periods


def _log_women(result: Estimate, surface: Surface, women: Floats | None) -> Floats:
    """The change in the logarithm of the number of women from the origin, each age weighted by its recent rate.

    After the last year that `women` gives, the number changes as the months' own past suggests.
    """
    changes = np.diff(result.log_women, prepend=0)
    if women is not None:
        weighted = women[: len(changes) + 1] @ surface.rates[-SCHEDULE_YEARS:].mean(axis=0)
        given = np.diff(np.log(np.where(weighted > 0, weighted, np.nan)))
        changes[: len(given)] = np.where(np.isnan(given), changes[: len(given)], given)
    return np.cumsum(changes)
