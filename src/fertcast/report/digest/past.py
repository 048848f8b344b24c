"""The summary measures of a population's own rates."""

from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np

from fertcast.arrays import Floats
from fertcast.errors import InputError
from fertcast.rates.history import History
from fertcast.rates.surface import age_moments
from fertcast.report.digest.series import Series


@dataclass(frozen=True)
class Past:
    """Series by measure. `projected` are those of the years that the file itself projects.

    `filled` are the years that lack some ages, which were filled as the models fill them.
    """

    observed: dict[str, Series] = field(default_factory=dict)
    projected: dict[str, Series] = field(default_factory=dict)
    filled: list[int] = field(default_factory=list)
    last_observed: int | None = None


def _completed(history: History) -> Floats:
    """The rates with missing ages filled where a model would fill them. A year that lacks most is left as it is."""
    missing = np.isnan(history.rates)
    partial = missing.any(axis=1) & ~missing.all(axis=1)
    rates = history.rates.copy()
    if partial.any():
        with suppress(InputError):
            surface = history.surface()[0]
            usable = surface.observed or surface
            years = np.intersect1d(history.years[partial], usable.years)
            ages = np.intersect1d(history.ages, surface.ages)
            cells = np.ix_(years - history.years[0], ages - history.ages[0])
            filling = usable.rates[np.ix_(np.searchsorted(usable.years, years), ages - surface.ages[0])]
            rates[cells] = np.where(missing[cells], filling, rates[cells])
    return rates


def past_of(history: History, last_observed: int | None) -> Past:
    """The measures of the years and cohorts that have every age. Years after `last_observed` are projected."""
    years, ages, rates = history.years, history.ages, _completed(history)
    tfr, column = rates.sum(axis=1), np.arange(len(ages))
    mean_age, sd_age = (np.where(tfr > 0, moment, np.nan) for moment in age_moments(rates, ages))
    diagonals = rates[np.arange(len(years) - len(ages) + 1)[:, None] + column, column]
    end = int(years[-1]) if last_observed is None else last_observed
    past = Past(
        filled=years[np.isfinite(tfr) & np.isnan(history.rates).any(axis=1)].tolist(), last_observed=last_observed
    )
    for measure, first, last, values in (
        ("tfr", years[0], end, tfr),
        ("mean_age", years[0], end, mean_age),
        ("sd_age", years[0], end, sd_age),
        ("cohort_tfr", years[0] - ages[0], end - ages[-1], diagonals.sum(axis=1)),
    ):
        whole = Series(int(first), values[None])
        if observed := whole.between(last=last):
            past.observed[measure] = observed
        if last_observed is not None and (projected := whole.between(first=last + 1)):
            past.projected[measure] = projected
    return past
