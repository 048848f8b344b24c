"""Set a region beside its total: the same years and ages, with the total's rates standing in where it has none."""

from collections.abc import Sequence

import numpy as np

from fertcast.arrays import Floats, Ints
from fertcast.errors import InputError
from fertcast.forecasting.news.preliminary import FEW_BIRTHS
from fertcast.forecasting.regions.departures import (
    LOWEST_FACTOR,
    WINDOW,
    Departure,
    comparable_years,
    departed,
    estimate_departure,
)
from fertcast.models.shocks import LARGE_SHOCK, STANDARD_DEVIATIONS
from fertcast.notes import Kind, Note
from fertcast.rates.grids import cells_at
from fertcast.rates.history import MINOR_SHARE, History, spans
from fertcast.rates.surface import Surface
from fertcast.stats.outliers import MAD_TO_SD

# A region without rates for longer than the time between two censuses is not brought up to date.
LONGEST_SILENCE = 10
# A departure that rests on fewer years than this gets a note.
FEW_YEARS = 5


def _rates_at(history: History, years: Ints, ages: Ints) -> Floats:
    return cells_at(history.rates, history.years[0], history.ages[0], years, ages)


def _notes(history: History, total: Surface, surface: Surface, filled: Floats, departure: Departure) -> list[Note]:
    messages, name = [], total.population
    lacking = filled.sum(axis=1) > MINOR_SHARE * surface.tfr
    if lacking.any():
        messages.append(
            f"Rates are missing at some or all ages in {spans(surface.years[lacking])}; those of {name} stand in, "
            "moved by this region's departure from them."
        )
    if len(departure.years) < FEW_YEARS:
        messages.append(f"Its departure from {name} rests on {spans(total.origin + departure.years)} alone.")
    last_rates = _rates_at(history, total.origin + departure.years[-1:], history.ages)[0]
    beyond = ~np.isin(history.ages, total.ages) & (last_rates > 0)
    if last_rates[beyond].sum() > MINOR_SHARE * surface.tfr[-1]:
        messages.append(f"The ages {spans(history.ages[beyond])} are left out, as {name} has no rates at them.")
    return [Note.info(Kind.DATA, message, history.population) for message in messages]


def shock_of_region(region: Surface, total: Surface, departure: Departure) -> list[Note]:
    """A warning if the region's TFR, as a ratio to its total's, jumps in the last year."""
    if len(departure.years) < FEW_YEARS or list(departure.years[-2:]) != [-1, 0]:
        return []
    ratios = np.maximum(departure.ratios, LOWEST_FACTOR)
    earlier = float(np.median(ratios[-4:-1]))
    change = np.log(ratios[-1] / earlier)
    usual_change = max(MAD_TO_SD * np.median(np.abs(np.diff(np.log(ratios[:-1])))), (2 * departure.noise) ** 0.5)
    # Among thousands of regions, some would pass any lower bar by chance.
    if (
        abs(change) < max(LARGE_SHOCK, STANDARD_DEVIATIONS * usual_change)
        or region.tfr[-1] < departure.chance * FEW_BIRTHS
    ):
        return []
    message = (
        f"The TFR of {region.origin} is {region.tfr[-1]:.2f}, where its usual ratio to {total.population} gives "
        f"{earlier * total.tfr[-1]:.2f}. If that was a passing shock, set `intervention_years: [{region.origin}]`."
    )
    if change < 0:
        message += " If it holds only part of the year's births, leave it out and give them as `monthly_births`."
    return [Note.warning(Kind.SHOCK, message, region.population, year=region.origin, key="intervention_years")]


def place_region(
    history: History, total_history: History, total: Surface, unusual_years: Sequence[int] = ()
) -> tuple[Surface, Departure, list[Note]]:
    """The region at its total's ages up to its total's origin, its departure, and notes. No later year is used.

    The `unusual_years` do not count toward the departure, unless the region has no others.
    """
    years = np.arange(min(total.years[0], total.origin - WINDOW + 1), total.origin + 1)
    region_rates, total_rates = _rates_at(history, years, total.ages), _rates_at(total_history, years, total.ages)
    total_rates[-len(total.years) :] = total.rates
    compared = years[comparable_years(region_rates, total_rates)]
    if not len(compared) or compared[-1] < total.origin - LONGEST_SILENCE:
        raise InputError(
            f"it shares no year from {total.origin - LONGEST_SILENCE} to {total.origin} with its total "
            f"{total.population}; add its rates of one of those"
        )
    ordinary_rates = np.where(np.isin(years, unusual_years)[:, None], np.nan, region_rates)[-WINDOW:]
    if not comparable_years(ordinary_rates, total_rates[-WINDOW:]).any():
        ordinary_rates = region_rates[-WINDOW:]
    women = history.women_per_age(total.origin)
    departure = estimate_departure(ordinary_rates, total_rates[-WINDOW:], women)

    since_first = total.between(int(compared[0]))
    region_rates = region_rates[-len(since_first.years) :]
    missing, filled = np.isnan(region_rates), np.zeros(region_rates.shape)
    if missing.any():
        level_at_origin = departure.levels(0)[0]
        filled[missing] = departed(since_first.rates, level_at_origin, departure.shape)[missing]
    rates = np.where(missing, filled, region_rates)
    surface = Surface(history.population, since_first.years, total.ages, rates, None, history.estimated, women)
    return surface, departure, _notes(history, total, surface, filled, departure)
