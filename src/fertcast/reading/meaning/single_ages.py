"""From schedules in the file's own bands of ages to the table of rates.csv."""

import numpy as np
import pandas as pd

from fertcast.arrays import Bools, Floats
from fertcast.errors import InputError
from fertcast.notes import Note
from fertcast.rates.checks import OLDEST, YOUNGEST, are_too_high
from fertcast.rates.graduation import graduate
from fertcast.reading.layout.ages import Band
from fertcast.reading.meaning.age_definition import as_completed
from fertcast.reading.meaning.schedules import Schedules, patterns
from fertcast.reading.wording import counted, information, listing

# Rate × women is rounded to this many decimals, which gives whole births back as whole numbers.
_DECIMALS_OF_BIRTHS = 9


def single_ages(
    schedules: Schedules, reached: Bools, estimated: Bools, last_observed: dict[str, int], notes: list[Note]
) -> pd.DataFrame:
    """The rates at single completed ages, with the columns that the file gives cause for.

    `reached` and `estimated` mark rows of `schedules`. The ages of a missing group stay missing.
    """
    spans = [Band(max(span.first, YOUNGEST), min(span.last, OLDEST)) for span in schedules.spans]
    rates, women = _graduated(schedules, spans, notes), _women_spread_evenly(schedules, spans)
    if len(steep := np.flatnonzero(are_too_high(rates, women).any(axis=1))):
        raise InputError(
            f"the groups of {schedules.whose(steep[0])} imply more than one birth per woman at some age; "
            "correct them, or set `per`"
        )
    if reached.any():
        if women is not None:
            women[reached] = _women_by_completed_age(rates[reached], women[reached])
        rates[reached] = as_completed(rates[reached])
        if np.isnan(rates).all():
            raise InputError("ages reached in the year can be converted only where two follow each other; add ages")

    given = ~np.isnan(rates)
    ages_in_row = given.sum(axis=1)
    _note_coverage(schedules, given, notes)
    columns = {
        "population": pd.array(schedules.names, dtype=str).take(np.repeat(schedules.populations, ages_in_row)),
        "year": np.repeat(schedules.years, ages_in_row),
        "age": np.broadcast_to(np.arange(YOUNGEST, OLDEST + 1), rates.shape)[given],
        "rate": rates[given],
    }
    if women is not None:
        columns |= {"births": np.round(rates[given] * women[given], _DECIMALS_OF_BIRTHS), "women": women[given]}
    last_years = np.array([last_observed.get(name, np.inf) for name in schedules.names])
    for name, rows in (("projected", schedules.years > last_years[schedules.populations]), ("estimated", estimated)):
        if rows.any():
            columns[name] = np.repeat(rows, ages_in_row)
    return pd.DataFrame(columns, copy=False)


def _graduated(schedules: Schedules, spans: list[Band], notes: list[Note]) -> Floats:
    """The rates as [row, age from YOUNGEST]."""
    rates = np.full((len(schedules.years), OLDEST + 1 - YOUNGEST), np.nan)
    is_group = np.array([span.width > 1 for span in schedules.spans])
    grouped = np.flatnonzero(~np.isnan(schedules.values[:, is_group]).all(axis=1))
    if len(grouped):
        widening = np.array([whole.width / span.width for whole, span in zip(schedules.spans, spans, strict=True)])
        values = schedules.values[grouped] * widening
        for rows, present in patterns(values):
            present.sort(key=spans.__getitem__)
            ages, smooth = graduate(values[rows[:, None], present], [spans[column][:2] for column in present])
            rates[np.ix_(grouped[rows], ages - YOUNGEST)] = smooth
        used = [
            band for band, column in zip(spans, values.T, strict=True) if band.width > 1 and not np.isnan(column).all()
        ]
        notes.append(
            information(
                f"Age groups ({listing(sorted(set(used)), 10, quoted=False)}) were graduated to single ages, "
                "which keep each group's total but are estimates."
            )
        )
    for column in np.flatnonzero(~is_group):
        given = ~np.isnan(schedules.values[:, column])
        rates[given, spans[column].first - YOUNGEST] = schedules.values[given, column]
    return rates


def _women_spread_evenly(schedules: Schedules, spans: list[Band]) -> Floats | None:
    """The women as [row, age from YOUNGEST]. With even shares, graduated rates give each group's births back."""
    if schedules.women is None:
        return None
    women = np.full((len(schedules.years), OLDEST + 1 - YOUNGEST), np.nan)
    for column, (whole, span) in enumerate(zip(schedules.spans, spans, strict=True)):
        given = ~np.isnan(schedules.values[:, column])
        ages = slice(span.first - YOUNGEST, span.last + 1 - YOUNGEST)
        women[given, ages] = schedules.women[given, column, None] / whole.width
    return women


def _women_by_completed_age(rates: Floats, women: Floats) -> Floats:
    """From rates and women by the age reached: a mean of two birth cohorts' women that keeps the births' total."""
    older = np.column_stack([women[:, 1:], np.full(len(women), np.nan)])
    plain_mean = (np.fmin(women, older) + np.fmax(women, older)) / 2
    completed_rates = as_completed(rates)
    return np.divide(as_completed(rates * women), completed_rates, out=plain_mean, where=completed_rates > 0)


def _note_coverage(schedules: Schedules, given: Bools, notes: list[Note]) -> None:
    main = given[:, 18 - YOUNGEST : 40 - YOUNGEST].all(axis=1)
    if len(partial := np.flatnonzero(~main & given.any(axis=1))):
        examples = listing(map(schedules.whose, partial[:4]), 4, quoted=False)
        notes.append(
            information(
                f"Some of the ages 18-39 are missing in {counted(len(partial), 'population-year')}, whose rates "
                f"therefore do not sum to a TFR: {examples}{', ...' if len(partial) > 4 else ''}."
            )
        )
