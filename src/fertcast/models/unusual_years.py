"""Take unusual years out of a series before a model sees it.

gamma and components estimate the effects of such years themselves, as their papers do. This is for the other models.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fertcast.errors import InputError
from fertcast.models.interface import FitOptions
from fertcast.models.log_series import log_tfr, remove_interventions
from fertcast.notes import Kind, Note
from fertcast.rates.history import spans
from fertcast.rates.surface import Schedules, Surface

# Outliers are looked for with the simplest model of the yearly changes that has momentum, which is an AR(1).
OUTLIER_ORDER = 1
# A shorter series gives no usable scale for the residuals.
FEWEST_YEARS_FOR_OUTLIERS = 10


def without_named_years(surface: Surface, intervention_years: Sequence[int]) -> tuple[Surface, tuple[Note, ...]]:
    """The surface as if the named years had not been observed.

    Named years between ordinary ones are interpolated. If the origin is named, the surface ends at the last
    ordinary year before it.
    """
    if not intervention_years:
        return surface, ()
    observed = surface.observed or Schedules(surface.years, surface.rates)
    named = np.isin(observed.years, intervention_years)
    if not named.any():
        return surface, ()
    if named.all():
        raise InputError(f"every year ({spans(observed.years)}) is among the intervention_years; name fewer of them")
    ordinary = Schedules(observed.years[~named], observed.rates[~named])
    last_year = int(ordinary.years[-1])
    years = np.arange(np.clip(surface.years[0], ordinary.years[0], last_year), last_year + 1)
    rates = np.column_stack([np.interp(years, ordinary.years, at_one_age) for at_one_age in ordinary.rates.T])

    message = f"The rates of {spans(observed.years[named])} are not used, because `intervention_years` names them."
    if last_year < surface.origin:
        message += f" The forecast starts from those of {last_year}."
    note = Note.info(Kind.SHOCK, message, year=int(observed.years[named][-1]), key="intervention_years")
    return replace(surface, years=years, rates=rates, observed=ordinary), (note,)


def without_outliers(surface: Surface, threshold: float | None) -> tuple[Surface, tuple[Note, ...]]:
    """The surface with each year's rates scaled so that the TFR has no outliers and no level shifts."""
    if not threshold or len(surface.years) < FEWEST_YEARS_FOR_OUTLIERS:
        return surface, ()
    logs = log_tfr(surface)
    options = FitOptions(intervention_years=(), outlier_threshold=threshold, last_year_may_be_outlier=True)
    search = remove_interventions(logs[:, None], surface.years, ["ln TFR"], [OUTLIER_ORDER], options)
    if not search.outliers[0]:
        return surface, search.notes
    factors = np.exp(search.adjusted[:, 0] - logs)
    observed = surface.observed
    if observed:
        observed_factors = np.interp(observed.years, surface.years, factors)
        observed = Schedules(observed.years, observed.rates * observed_factors[:, None])
    return replace(surface, rates=surface.rates * factors[:, None], observed=observed), search.notes
