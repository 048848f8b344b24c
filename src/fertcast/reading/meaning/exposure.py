"""Rates from births and the women at risk."""

from dataclasses import replace

import numpy as np
import pandas as pd

from fertcast.arrays import Bools, Floats, Ints
from fertcast.errors import InputError
from fertcast.notes import Note
from fertcast.rates.checks import MOST_SURPLUS_BIRTHS
from fertcast.rates.history import spans
from fertcast.reading.meaning.matching import same_populations
from fertcast.reading.meaning.schedules import Schedules
from fertcast.reading.meaning.suppressed import with_hidden_births
from fertcast.reading.meaning.women import Women, mean_women, rows_of
from fertcast.reading.wording import caution, counted, information, listing, quote

# A nation may exceed the sum of its regions by people of unknown residence, and differ from it by rounding.
_SUM_TOLERANCE = 0.03
_MOST_NAMED = 20
_RENAMING = (
    "give the file's name and then the births' in `exposure`, as in {file: women.csv, population: {Total: Land}}"
)


def divide(
    births: Schedules, women: Women, reached: Bools, suppressed_below: int | None, notes: list[Note]
) -> tuple[Schedules, Schedules]:
    """Births over the mean number of women of the same population, year and ages, and the counts that this took.

    The rates keep their women. Where the number of women is not known, a rate is missing.
    """
    counts = women.counts
    partners = _partners(births, counts, notes)
    rows = [rows_of(counts, births, partners, later) for later in women.years_later]
    if np.max(rows) < 0:
        raise InputError(
            f"the births ({spans(births.years)}) and the women ({spans(counts.years)}) have no year in common; "
            "give both for the same years"
        )
    births = _regrouped(births, counts, notes)
    at_risk = mean_women(women, births, partners, reached, notes)
    if np.isnan(at_risk + births.values).all():
        raise InputError(
            f"the ages of the births ({listing(births.bands, 4)}) cannot be matched with those of the women "
            f"({listing(counts.bands, 4)}); give both by the same ages"
        )
    at_risk = _with_women_of_absent_rows(births, at_risk, notes)
    if suppressed_below:
        births = with_hidden_births(births, at_risk, suppressed_below, notes)
    rates, at_risk = _rates(births, at_risk, notes)
    _note_lost(births, rates, partners, counts.names, notes)

    overlap = np.array([[a.first <= b.last and b.first <= a.last for b in counts.spans] for a in births.spans])
    taken = np.zeros(counts.values.shape, bool)
    for places in rows:
        taken[places[places >= 0]] |= ~np.isnan(rates[places >= 0]) @ overlap
    divided = replace(births.without(np.isnan(rates), "births without women"), values=rates, women=at_risk)
    return divided, counts.without(~taken, "women of other ages, years or populations than the births")


def _partners(births: Schedules, women: Schedules, notes: list[Note]) -> Ints:
    """Each population's place among the women's, or -1. A total may go by another name in each file."""
    partners = same_populations(births.names, women.names)
    if (partners < 0).all():
        raise InputError(
            f"the births are for {listing(births.names)} and the women for {listing(women.names)}; give the "
            f"populations the same names, or {_RENAMING}"
        )
    total = _sum_of(births, np.flatnonzero(partners >= 0))
    women_total = _sum_of(women, partners[partners >= 0])
    if total is not None and women_total is not None:
        partners[total] = women_total
        notes.append(
            information(
                f"The births of {quote(births.names[total])} were divided by the women of "
                f"{quote(women.names[women_total])}, since each is the sum of the other populations."
            )
        )
    return partners


def _sum_of(counts: Schedules, parts: Ints) -> int | None:
    """The one other population whose counts are the sum of those of `parts`."""
    if not 1 < len(parts) < len(counts.names):
        return None
    yearly = pd.Series(np.nansum(counts.values, axis=1), [counts.years, counts.populations]).unstack()
    ratios = yearly.drop(columns=parts).div(yearly[parts].sum(axis=1), axis=0).median()
    sums = ratios.index[(ratios - 1).abs() <= _SUM_TOLERANCE]
    return int(sums[0]) if len(sums) == 1 else None


def _with_women_of_absent_rows(births: Schedules, women: Floats, notes: list[Note]) -> Floats:
    """A table of births and women that leaves out a row for its births leaves out the row's women too."""
    known = ~np.isnan(women)
    lacking = (
        (births.sources == 0) & ~np.isnan(births.values) & ~known & known.any(axis=0) & known.any(axis=1, keepdims=True)
    )
    if not lacking.any():
        return women
    widths = np.array([span.width for span in births.spans])
    notes.append(information("Where the women are absent with the births, they were taken from the neighbouring ages."))
    return _from_neighbouring_ages(women / widths, lacking) * widths


def _from_neighbouring_ages(values: Floats, cells: Bools) -> Floats:
    """The values, with these cells on a straight line between the nearest ages that have one."""
    rows = cells.any(axis=1)
    between = pd.DataFrame(values[rows]).interpolate(axis=1, limit_direction="both").to_numpy()
    filled = values.copy()
    filled[rows] = np.where(cells[rows], between, values[rows])
    return filled


def _rates(births: Schedules, women: Floats, notes: list[Note]) -> tuple[Floats, Floats]:
    """The rates and their women. In a small place, an age may have no women in some year."""
    if len(cells := np.argwhere((women == 0) & (births.values > MOST_SURPLUS_BIRTHS))):
        raise InputError(f"{births.place(*cells[0])} has births but no women, which is impossible; correct it")
    is_inhabited = (women > 0).any(axis=1, keepdims=True)
    if (uncounted := (women == 0) & (births.values > 0) & is_inhabited).any():
        women = np.where(uncounted, 1, women)
        notes.append(
            information(
                f"In {counted(int(uncounted.sum()), 'cell')} with births and no women, the mother was counted as one "
                f"woman; the first is {births.place(*np.argwhere(uncounted)[0])}."
            )
        )
    rates: Floats = births.values / np.where(women > 0, women, np.nan)
    if (empty := (women == 0) & (births.values == 0) & is_inhabited).any():
        rates = _from_neighbouring_ages(rates, empty)
        for code, cells_lacking in enumerate(np.bincount(births.populations, empty.sum(axis=1)).astype(int)):
            if cells_lacking:
                message = (
                    f"There are no women in {counted(int(cells_lacking), 'cell')} of year and age. So that the rates "
                    "still sum to a TFR, those cells have the rates of the neighbouring ages."
                )
                notes.append(caution(message, births.names[code]))
    return rates, women


def _note_lost(births: Schedules, rates: Floats, partners: Ints, women_names: list[str], notes: list[Note]) -> None:
    """Name the populations that are in only one of the two files, and count the other births without women."""
    has_rates = np.bincount(births.populations, ~np.isnan(rates).all(axis=1)) > 0
    if len(lost := np.argwhere(np.isnan(rates) & ~np.isnan(births.values) & has_rates[births.populations, None])):
        notes.append(
            information(
                f"There are no women for {counted(len(lost), 'count')} of births, whose rates are therefore "
                f"missing; the first is in {births.place(*lost[0])}."
            )
        )
    without_women = [name for name, kept in zip(births.names, has_rates, strict=True) if not kept]
    matched = set(partners)
    without_births = [name for place, name in enumerate(women_names) if place not in matched]
    if without_women:
        remedy = f" If the women have another name, {_RENAMING}." if without_births else ""
        names = listing(without_women, _MOST_NAMED)
        notes.append(caution(f"There are births but no women, and so no rates, for {names}.{remedy}"))
    if without_births:
        names = listing(without_births, _MOST_NAMED)
        notes.append(caution(f"There are women but no births, and so no rates, for {names}."))


def _regrouped(births: Schedules, women: Schedules, notes: list[Note]) -> Schedules:
    """Births at single ages, added up into the women's groups if the women come only in groups."""
    if any(span.width > 1 for span in births.spans) or any(span.width == 1 for span in women.spans):
        return births
    ages = np.array([span.first for span in births.spans])
    groups = [
        (band, (ages >= span.first) & (ages <= span.last)) for band, span in zip(women.bands, women.spans, strict=True)
    ]
    # At either end the births may stop within a group; in between, a group needs all its ages.
    groups = [
        (band, inside)
        for band, inside in groups
        if inside.any() and (inside.sum() == band.width or inside[0] or inside[-1])
    ]
    if not groups:
        return births
    notes.append(information("The births were added up into the women's age groups."))
    grouped = np.any([inside for _, inside in groups], axis=0)
    births = births.without(np.broadcast_to(~grouped, births.values.shape), "births without women")

    def summed(cells: np.ndarray) -> np.ndarray:
        return np.column_stack([cells[:, inside].sum(axis=1) for _, inside in groups])

    return replace(
        births,
        bands=[band for band, _ in groups],
        values=summed(births.values),
        sources=summed(births.sources),
        hidden=None if births.hidden is None else summed(births.hidden),
        lines=np.column_stack([births.lines[:, inside.argmax()] for _, inside in groups]),
    )
