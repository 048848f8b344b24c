"""Rates from births and the women at risk."""

from dataclasses import replace

import numpy as np
import pandas as pd

from fertcast.arrays import Floats, Ints
from fertcast.errors import InputError
from fertcast.rates.checks import UNNAMED_POPULATION
from fertcast.rates.history import spans
from fertcast.reading.layout.ages import Band
from fertcast.reading.meaning.schedules import Schedules
from fertcast.reading.vocabulary import fold
from fertcast.reading.wording import counted, listing


def divide(births: Schedules, women: Schedules, notes: list[str]) -> Schedules:
    """Births over the women of the same population, year and ages. Without women, a rate is missing."""
    partners = _partners(births.names, women.names)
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
    return replace(births, values=rates)


def _partners(births: list[str], women: list[str]) -> Ints:
    """Each population's place among the women's populations or -1."""
    if len(births) == len(women) == 1 and UNNAMED_POPULATION in (births[0], women[0]):
        return np.zeros(1, int)
    places = {fold(name): place for place, name in enumerate(women)} | {name: p for p, name in enumerate(women)}
    partners = np.array([places.get(name, places.get(fold(name), -1)) for name in births])
    if (partners < 0).all():
        raise InputError(
            f"the births are for {listing(births)} and the women for {listing(women)}; "
            "give the populations the same names, or pick one with `where`"
        )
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
    return replace(
        births,
        bands=[band for band, _ in groups],
        values=np.column_stack([births.values[:, inside].sum(axis=1) for _, inside in groups]),
        lines=np.column_stack([births.lines[:, inside.argmax()] for _, inside in groups]),
    )
