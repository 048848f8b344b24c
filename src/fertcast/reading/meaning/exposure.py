"""Rates from births and the women at risk."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd

from fertcast.arrays import Floats, Ints
from fertcast.errors import InputError
from fertcast.rates.checks import UNNAMED_POPULATION
from fertcast.rates.history import spans
from fertcast.reading.layout.ages import Band, starts_in_childhood
from fertcast.reading.meaning.schedules import Schedules
from fertcast.reading.vocabulary import fold
from fertcast.reading.wording import counted, listing

_LEADING_CODE = re.compile(r"^[a-z]{0,2}\d+[:.]? (?:- )?")


def divide(births: Schedules, women: Schedules, notes: list[str]) -> tuple[Schedules, Schedules]:
    """Births over the women of the same population, year and ages, and the women that this took.

    Without women, a rate is missing.
    """
    partners = same_populations(births.names, women.names)
    if (partners < 0).all():
        raise InputError(
            f"the births are for {listing(births.names)} and the women for {listing(women.names)}; "
            "give the populations the same names, or pick one with `where`"
        )
    rows = pd.MultiIndex.from_arrays([women.populations, women.years]).get_indexer(
        pd.MultiIndex.from_arrays([partners[births.populations], births.years])
    )
    if (rows < 0).all():
        raise InputError(
            f"the births ({spans(births.years)}) and the women ({spans(women.years)}) have no year in common; "
            "give both for the same years"
        )
    births = _regrouped(births, women, notes)
    at_risk = np.column_stack([_over(women, band, span) for band, span in zip(births.bands, births.spans, strict=True)])
    at_risk = np.where(rows[:, None] < 0, np.nan, at_risk[rows])
    if len(cells := np.argwhere((at_risk == 0) & (births.values > 0))):
        raise InputError(f"{births.place(*cells[0])} has births but no women, which is impossible; correct it")
    rates = births.values / np.where(at_risk > 0, at_risk, np.nan)
    if np.isnan(rates).all():
        raise InputError(
            f"the ages of the births ({listing(births.bands, 4)}) cannot be matched with those of the women "
            f"({listing(women.bands, 4)}); give both by the same ages"
        )
    if len(lost := np.argwhere(np.isnan(rates) & ~np.isnan(births.values))):
        notes.append(
            f"There are no women for {counted(len(lost), 'count')} of births, whose rates are therefore "
            f"missing; the first is in {births.place(*lost[0])}."
        )
    divided = replace(births.without(np.isnan(rates), "births without women"), values=rates)
    overlap = np.array([[a.first <= b.last and b.first <= a.last for b in women.spans] for a in births.spans])
    taken = np.zeros(women.values.shape, bool)
    taken[rows[rows >= 0]] = ~np.isnan(rates[rows >= 0]) @ overlap
    return divided, women.without(~taken, "women of other ages, years or populations than the births")


def same_populations(names: list[str], others: list[str]) -> Ints:
    """Each name's place among the `others`, or -1. They may differ in case, accents or a leading code."""
    if len(names) == len(others) == 1 and UNNAMED_POPULATION in (names[0], others[0]):
        return np.zeros(1, int)
    partners = np.full(len(names), -1)
    spellings: tuple[Callable[[str], str], ...] = (str, fold, lambda name: _LEADING_CODE.sub("", fold(name)))
    for spelling in spellings:
        own, theirs = (list(map(spelling, side)) for side in (names, others))
        counts, taken = Counter(own) + Counter(theirs), set(partners)
        places = {key: place for place, key in enumerate(theirs) if counts[key] == 2 and place not in taken}
        partners = np.where(partners < 0, [places.get(key, -1) for key in own], partners)
    return partners


def _over(counts: Schedules, band: Band, span: Band) -> Floats:
    """Each row's count at the ages `span`: given as such, added from finer ages, or given for the open `band`."""
    closed = {own: column for column, own in enumerate(counts.bands) if not own.open}
    total = np.full(len(counts.years), np.nan)
    parts, age = [], span.first
    while age <= span.last and (part := min((own for own in closed if own.first == age), default=None)):
        parts.append(closed[part])
        age = part.last + 1
    if age == span.last + 1:
        total = counts.values[:, parts].sum(axis=1)
    for column, (own, own_span) in enumerate(zip(counts.bands, counts.spans, strict=True)):
        if own in (span, band) or own_span == span:
            total = np.where(np.isnan(total), counts.values[:, column], total)
        elif band.open and starts_in_childhood(own) and own.last == span.last:
            # Of all the girls under 20, those of the span's ages.
            total = np.where(np.isnan(total), counts.values[:, column] * span.width / own.width, total)
    return total


def _regrouped(births: Schedules, women: Schedules, notes: list[str]) -> Schedules:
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
    notes.append("The births were added up into the women's age groups.")
    grouped = np.any([inside for _, inside in groups], axis=0)
    births = births.without(np.broadcast_to(~grouped, births.values.shape), "births without women")
    return replace(
        births,
        sources=np.column_stack([births.sources[:, inside].sum(axis=1) for _, inside in groups]),
        bands=[band for band, _ in groups],
        values=np.column_stack([births.values[:, inside].sum(axis=1) for _, inside in groups]),
        lines=np.column_stack([births.lines[:, inside.argmax()] for _, inside in groups]),
    )
