"""Girls and women by population, year and single age, from any layout that rates are read in."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from fertcast.arrays import Floats, Ints
from fertcast.errors import InputError
from fertcast.rates.checks import UNNAMED_POPULATION
from fertcast.reading.contents import Contents, read_contents
from fertcast.reading.layout.ages import Band, End
from fertcast.reading.meaning.exposure import same_populations
from fertcast.reading.meaning.schedules import Schedules, patterns, without_overlaps
from fertcast.reading.options import Request, checked_where
from fertcast.reading.sheets import Source
from fertcast.reading.vocabulary import FEMALE, Measure, fold, measure_of, names_people, says
from fertcast.reading.wording import Caution, listing

_THOUSANDS = re.compile(
    r"thousands|(?:\bin|\bx|×|\() ?1[ ,.]?000\b|\(?'000"
    r"|milliers|\bmiles\b|migliaia|milhares|\btusen|in tausend|千人|천 ?명"
)


def read_counts(
    source: Source, what: str, *, where: Mapping[str, object] | None = None, sheet: str | int | None = None
) -> tuple[pd.DataFrame, list[str]]:
    """The columns population (if the table names any), year, age and `what`, and notes on the reading.

    `where` and `sheet` are shared with other files, so what this one cannot meet is passed over.
    """
    request = Request(Measure.WOMEN, where=checked_where(where), hint=sheet, strict=False, alone=True)
    notes: list[str] = []
    try:
        schedules = _closed_groups(read_contents(source, request, notes), notes)
    except InputError as error:
        raise InputError(f"`{what}` cannot be read from {error}") from None
    table = _single_ages(schedules, what, notes)
    return table, [type(note)(f"In `{what}`: {note[0].lower()}{note[1:]}") for note in dict.fromkeys(notes)]


def match_populations(counts: pd.DataFrame, populations: Iterable[str]) -> pd.DataFrame:
    """The counts with their populations spelt as in the rates, where only case, accents or a code differ."""
    if "population" not in counts:
        return counts
    codes, found = pd.factorize(counts["population"])
    names, own = list(populations), list(found)
    partners = same_populations(names, own)
    renamed = {own[partner]: name for name, partner in zip(names, partners, strict=True) if partner >= 0}
    return counts.assign(population=pd.array([renamed.get(name, name) for name in own], dtype=str).take(codes))


def _in_persons(contents: Contents, notes: list[str]) -> Schedules:
    texts = [text for group in contents.descriptions[:3] for text in group]
    of_women = contents.measure != Measure.OTHER_EVENTS and Measure.WOMEN in map(measure_of, texts)
    if contents.measure not in (Measure.WOMEN, Measure.UNKNOWN) and not (of_women or any(map(names_people, texts))):
        raise InputError(f"by its labels it holds {contents.measure.value}; give the numbers of women by year and age")
    if not any(says(FEMALE, text) for text in [*texts, contents.found.source]):
        notes.append(Caution("Nothing says that the numbers are of women alone; check that men are not among them."))
    schedules = contents.schedules
    if np.nanmax(schedules.values) < 1:
        raise InputError("all its values are below 1; give the numbers of women, not rates or shares")
    if any(_THOUSANDS.search(fold(text)) for text in texts):
        notes.append("The numbers are in thousands, and were multiplied by 1,000.")
        return replace(schedules, values=schedules.values * 1000)
    return schedules


def _closed_groups(contents: Contents, notes: list[str]) -> Schedules:
    """The counts in bands that neither overlap nor are open."""
    with contents.found.explaining():
        schedules = _in_persons(contents, notes)
        bands = [Band(0, band.last) if band.open == End.BELOW else band for band in schedules.bands]
        closed = np.array([not band.open for band in bands])
        if not closed.any():
            raise InputError("it has only open age groups; give the women by single ages or five-year groups")
        return without_overlaps(replace(schedules, bands=bands).keep_bands(closed, "open age groups"), notes)


def _single_ages(schedules: Schedules, what: str, notes: list[str]) -> pd.DataFrame:
    counts = np.full((len(schedules.years), max(band.last for band in schedules.bands) + 1), np.nan)
    for rows, present in patterns(schedules.values):
        present.sort(key=schedules.bands.__getitem__)
        firsts, lasts = np.array([schedules.bands[column][:2] for column in present]).reshape(-1, 2).T
        for run in (
            np.split(np.arange(len(present)), np.flatnonzero(firsts[1:] > lasts[:-1] + 1) + 1) if present else ()
        ):
            edges = np.r_[firsts[run], lasts[run[-1]] + 1]
            counts[rows, edges[0] : edges[-1]] = _split(schedules.values[np.ix_(rows, np.take(present, run))], edges)
    used = [band for band, own in zip(schedules.bands, schedules.values.T, strict=True) if not np.isnan(own).all()]
    if groups := [band for band in used if band.width > 1]:
        notes.append(f"Age groups ({listing(groups, 3, False)}) were split into single ages, which keep their totals.")
    given = ~np.isnan(counts)
    sizes = given.sum(axis=1)
    ages = np.broadcast_to(np.arange(counts.shape[1]), counts.shape)[given]
    table = pd.DataFrame({"year": np.repeat(schedules.years, sizes), "age": ages, what: counts[given]}, copy=False)
    if schedules.names != [UNNAMED_POPULATION]:
        table.insert(
            0, "population", pd.array(schedules.names, dtype=str).take(np.repeat(schedules.populations, sizes))
        )
    return table


def _split(counts: Floats, edges: Ints) -> Floats:
    """Single ages from counts[row, group]: the steps of a monotone cubic through the cumulated counts."""
    widths = np.diff(edges)
    if (widths == 1).all():
        return counts
    from scipy.interpolate import PchipInterpolator

    cumulated = np.column_stack([np.zeros(len(counts)), counts.cumsum(axis=1)])
    steps = np.diff(PchipInterpolator(edges, cumulated, axis=1)(np.arange(edges[0], edges[-1] + 1)))
    return np.maximum(steps, 0)
