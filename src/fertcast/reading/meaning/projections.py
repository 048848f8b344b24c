"""The marks by which a file sets its projected years apart from the observed ones."""

import re
from collections.abc import Iterator

import numpy as np
import pandas as pd

from fertcast.arrays import Bools, Ints
from fertcast.notes import Kind, Note
from fertcast.rates.observed import last_ended_year, projection_note
from fertcast.reading import vocabulary as words
from fertcast.reading.layout.dating import Dated
from fertcast.reading.layout.table import Field, fields_called
from fertcast.reading.layout.years import parse_year
from fertcast.reading.vocabulary import fold, says
from fertcast.reading.wording import quote

# A mark in unknown words is believed only if the years that it sets apart start this recently.
_OLDEST_EDITION = 12
_MOST_LABELS = 60
_YES = ("true", "yes", "1")
_FORECAST_FLAG = re.compile(r"\d ?[bdep]{0,2}f[bdep]{0,2}$")
_YEAR = r"((?:19|20)\d\d)(?!\d)"
_PROJECTED = f"(?:{words.PROJECTED.pattern}|medium variant)"
_FIRST_PROJECTED = (
    re.compile(rf"{_PROJECTED}\D{{0,25}}{_YEAR} ?(?:[-–]|to|a|bis) ?\d{{4}}"),
    re.compile(rf"{_PROJECTED}\D{{0,25}}(?:from|ab|fran|partir de|desde) {_YEAR}"),
    re.compile(rf"(?:(?:from|ab|partir de) {_YEAR}|{_YEAR} ?(?:on|onwards?|[-–] ?\d{{4}}))\D{{0,25}}{_PROJECTED}"),
)


def last_observed(dated: Dated, populations: Ints, names: list[str], notes: list[Note]) -> dict[str, int]:
    """For each population that has projected years, the last year before them."""
    ended = last_ended_year()
    projected = dated.years > ended
    periods = [parse_year(label) for label in dated.axes.year.labels]
    if any(unended := [bool(own and own.length > 1 and own.year + own.length > ended) for own in periods]):
        projected |= np.array(unended)[dated.table.codes(dated.axes.year)]
    reason = ", the last that has ended"
    for mark, cells in _marks(dated, projected):
        if (cells & ~projected).any():
            projected, reason = projected | cells, f", since the file marks later ones with {quote(mark)}"
    if not projected.any():
        return {}
    years = pd.Series(dated.years, dtype=int).groupby(populations)
    first, end = years.min(), years.max()
    # Only a run of marked years at the end counts. A population without any other has none that was observed.
    last = pd.Series(np.where(projected, 0, dated.years), dtype=int).groupby(populations).max()
    last = last.where(last > 0, np.minimum(first - 1, ended))
    found = {names[code]: int(year) for code, year in last[last < end].items()}
    if found:
        notes.append(Note.warning(Kind.DATA, projection_note(found, reason)))
    return found


def estimated_cells(dated: Dated) -> Bools:
    """The cells for periods of several years, and those that the column `estimated` of rates.csv marks."""
    cells = dated.of_periods
    for field in fields_called(dated.table.fields, "estimated"):
        cells = cells | dated.table.has_label(field, [label for label in field.labels if fold(label) in _YES])
    return cells


def _marks(dated: Dated, unended: Bools) -> Iterator[tuple[str, Bools]]:
    """Each mark of projection, and the cells that have it."""
    table = dated.table
    for field in (dated.axes.year, *table.fields):
        labels = [label for label in field.labels if _says_projected(field, label)]
        sets_apart = len(labels) < len(field.labels) or fold(field.name) == "projected"
        if labels and sets_apart and (cells := table.has_label(field, labels)).any():
            yield table.label(field, int(cells.argmax())), cells
    flagged = [code for code, text in enumerate(table.grid.texts) if _FORECAST_FLAG.search(text)]
    if flagged:
        yield "f", np.isin(table.cells, flagged)
    # The current year alone may be provisional, and is no sign of a projection.
    if dated.years.max() > last_ended_year() + 1:
        yield from _changes(dated, unended)
        for text in table.titles + table.footnotes:
            for found in filter(None, (pattern.search(fold(text)) for pattern in _FIRST_PROJECTED)):
                if (year := int(next(filter(None, found.groups())))) > dated.years.min():
                    yield text, dated.years >= year


def _says_projected(field: Field, label: str) -> bool:
    if field.is_named(words.PLACE) or (len(field.labels) > _MOST_LABELS and not parse_year(label)):
        return False
    if field.is_named(words.PROJECTED) and fold(label) in _YES:
        return {fold(other) for other in field.labels} <= {*_YES, "false", "no", "0", ""}
    if field.is_named(re.compile("obs status|observation status|obs flag")):
        return fold(label) == "f" or says(words.PROJECTED, label)
    # Beside "Estimates", a variant is a projection.
    estimates = any(re.match("estimates?$|observ|histor|actual", fold(own)) for own in field.labels[:_MOST_LABELS])
    return says(words.PROJECTED, label) or (estimates and field.is_named(words.VERSION) and says(words.SCENARIO, label))


def _changes(dated: Dated, unended: Bools) -> Iterator[tuple[str, Bools]]:
    """In any language: labels that the years to come have, and the years long past have not."""
    year = dated.axes.year
    decorations = year.relabelled([re.sub(r"\d", "", label) for label in year.labels])
    old = dated.years < last_ended_year() - _OLDEST_EDITION
    for field in (decorations, *dated.table.fields):
        if 1 < len(field.labels) <= _MOST_LABELS and not field.is_named(words.PLACE):
            codes = dated.table.codes(field)
            cells = np.isin(codes, np.unique(codes[unended]))
            if not cells.all() and not (cells & old).any() and dated.years[cells].min() > dated.years[~cells].max():
                yield dated.table.label(field, int(cells.argmax())) or f"no {field.name}", cells
