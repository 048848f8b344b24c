"""What tells apart the values of one year and age: populations, or a choice that is the user's."""

import re
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
import pandas as pd

from fertcast.arrays import Bools, Ints
from fertcast.errors import InputError
from fertcast.files.tables import unescape
from fertcast.rates.checks import UNNAMED_POPULATION
from fertcast.reading import vocabulary as words
from fertcast.reading.advice import LayoutError
from fertcast.reading.layout.axes import stated_field
from fertcast.reading.layout.dating import Dated
from fertcast.reading.layout.table import Field, Position, Table, combine, distinct
from fertcast.reading.meaning.choices import FEW, is_choice, look_like_versions, question, total_of_parts
from fertcast.reading.meaning.lexis import refuse_triangle_rates, triangles
from fertcast.reading.meaning.measures import is_code, place_field
from fertcast.reading.meaning.selection import Pairing, Selection
from fertcast.reading.options import Request
from fertcast.reading.vocabulary import Measure, measure_of, says
from fertcast.reading.wording import listing, quote

_TITLED_COUNTRY = re.compile(r"(.{2,60}?), (?:Period fertility rates|Live births|Female population exposure) by ")


@dataclass(frozen=True)
class Populations:
    """`codes` give each cell's place in `names`. Cells that share one, a year and an age are to be added."""

    names: list[str]
    codes: Ints
    fields: list[Field]


def find_populations(
    dated: Dated, selection: Selection, request: Request, filtered: list[Field], notes: list[str]
) -> tuple[Dated, Populations]:
    """The cells to keep, and their populations."""
    table, pairing, wanted = dated.table, selection.pairing, request.wanted
    if request.columns:
        naming = [stated_field(table, name, "population") for name in request.columns.population]
    else:
        naming = [_with_all_names(table, place)] if (place := place_field(table)) else []
    cells = dated.cell_codes()
    if pairing:
        cells = combine(cells, pairing.is_births(table).astype(np.int8))
    key = table.crossed(naming, cells)
    added = None
    if distinct(key) < len(table) and (halves := triangles(dated)):
        if wanted == Measure.RATE and not pairing:
            refuse_triangle_rates()
        added, key = halves[0], combine(key, halves[1])
        notes.append("The two birth cohorts (Lexis triangles) of each year and age were added up.")
    needed = _telling_fields(dated, key, naming)

    choices: list[Field] = []
    beside_places, kept = bool(naming), dated
    for field in needed:
        present = table.present(field)
        of_children = field.is_named(words.SEX) and wanted == Measure.BIRTHS and not request.columns
        if field in filtered and not of_children:
            naming.append(field)
        elif request.columns:
            several = len(request.columns.value) > 1 and field.position == Position.HEADER
            (naming if several else choices).append(field)
        elif not is_choice(field, present):
            contested = field in selection.contested and len(present) <= 2 * FEW
            (choices if contested or look_like_versions(dated, field, present, beside_places) else naming).append(field)
        elif not _is_of_adults(field, present, wanted) and (total := total_of_parts(dated, field, present)):
            kept = kept.keep(kept.table.has_label(field, [total]), f"parts of {quote(total)} in {quote(field.name)}")
            notes.append(f"In {quote(field.name)}, only {quote(total)} was read; `where` picks another.")
        elif of_children and len(present) == 2:
            others = [own for own in (*naming, *needed, added) if own and own is not field]
            kept = kept.keep(_has_both(kept, others, None), "births of one sex without the other")
            notes.append(f"Births were added up over {quote(field.name)}: {listing(present)}.")
        else:
            choices.append(field)
    if choices:
        raise question(kept.table, choices, request)
    if added:
        is_open = np.array([bool(band.open) for band in dated.bands])[kept.band_codes]
        both = _has_both(kept, [*naming, *needed], pairing)
        kept = kept.keep(both | is_open, "one Lexis triangle without the other")
    if not request.columns:
        naming = naming or _single_name(kept.table, filtered)
    _note_splices(kept, [*naming, *needed], notes)
    return kept, _named(kept.table, naming)


def _is_of_adults(field: Field, labels: list[str], wanted: Measure) -> bool:
    """The total of mothers and fathers, or of women and men, is of no use."""
    if field.is_named(words.SEX) and wanted != Measure.RATE:
        return wanted == Measure.WOMEN
    return any(says(words.MALE, label) for label in labels)


def _has_both(dated: Dated, fields: list[Field], pairing: Pairing | None) -> Bools:
    """Boys without the girls of the same cell, or one triangle without the other, would count as half."""
    cells = dated.table.crossed([*fields, *([pairing.field] if pairing else [])], dated.cell_codes())
    return np.bincount(cells)[cells] == 2


def _with_all_names(table: Table, place: Field) -> Field:
    """If some place lacks a code, as a nation may: another column that names every one."""
    if "" not in place.labels or not is_code(place.labels):
        return place
    coded = table.part(~table.has_label(place, [""]))
    for field in sorted(table.fields, key=lambda field: is_code(field.labels)):
        if len(coded) and field.position == Position.COLUMN and "" not in field.labels:
            codes, names = distinct(coded.codes(place)), distinct(coded.codes(field))
            if distinct(coded.crossed([place, field])) == codes and codes / 2 < names < len(table.present(field)):
                return field
    return place


def _telling_fields(dated: Dated, cells: Ints, naming: list[Field]) -> list[Field]:
    """The fewest fields that leave one value in each cell. Duplicates that none tells apart are refused."""
    table = dated.table
    if distinct(cells) == len(table):
        return []
    candidates = [field for field in table.fields if field not in naming and _is_dimension(dated, field)]
    candidates.sort(key=lambda field: (field.position == Position.HEADING, is_code(field.labels)))
    chosen: list[Field] = []
    key = cells
    while distinct(key) < len(table):
        gains = {field: distinct(combine(key, table.codes(field))) for field in candidates}
        candidates = [field for field in candidates if gains[field] > distinct(key)]
        if not candidates:
            raise _duplicates(dated, key, [*naming, *chosen])
        # One field a step, and not the finest: a series number would hide what the series are.
        best = max(candidates, key=lambda f: (not is_code(f.labels), gains[f] / len(f.labels) ** 0.5))
        chosen.append(best)
        key = combine(key, table.codes(best))
    for field in list(chosen[:-1]):
        if distinct(table.crossed((other for other in chosen if other is not field), cells)) == len(table):
            chosen.remove(field)
    return chosen


def _is_dimension(dated: Dated, field: Field) -> bool:
    """Whether each label covers a range of ages, unlike a flag, a row number or a code for the age."""
    if field.is_named(words.ATTRIBUTE) or field.is_named(words.COHORT) or len(field.labels) < 2:
        return False
    codes = dated.table.codes(field)
    pairs = combine(codes, dated.band_codes)
    owners = np.zeros(pairs.max() + 1, int)
    owners[pairs] = codes
    ages = np.bincount(owners)
    return bool(np.median(ages[ages > 0]) >= min(3, distinct(dated.band_codes)) and np.sort(ages)[-2:].min() > 1)


def _duplicates(dated: Dated, key: Ints, fields: list[Field]) -> LayoutError:
    table = dated.table
    repeats = np.flatnonzero(pd.Series(key).duplicated())
    second = int(repeats[0])
    first = int((key == key[second]).argmax())
    whose = "".join(f" of {quote(table.label(field, second))}" for field in fields)
    same_row = table.rows[first] == table.rows[second]
    places = f"two columns of {table.place(first)}" if same_row else f"{table.place(first)} and {table.place(second)}"
    more = f" ({len(repeats):,} duplicates in all)" if len(repeats) > 1 else ""
    differing = [f.name for f in table.fields if table.label(f, first) != table.label(f, second)]
    remedy = f"choose by {listing(differing)} with `where`" if differing else "add a column called population"
    return LayoutError(
        f"duplicate values: {places} both give year {dated.years[second]}, "
        f"age {dated.bands[dated.band_codes[second]]}{whose}{more}; delete one, or {remedy}"
    )


def _single_name(table: Table, filtered: Collection[Field]) -> list[Field]:
    """With one population and no column for it, the label that was picked or that heads the values."""
    for field in reversed(table.fields):
        present = table.present(field)
        if len(present) == 1 and present[0] and not is_choice(field, present):
            plain = measure_of(present[0]) in (Measure.UNKNOWN, Measure.WOMEN)
            heads = field.position == Position.HEADER and says(words.FEMALE, present[0]) and " " in present[0]
            if plain and (field in filtered or (heads and not field.is_remainder)):
                return [field]
    return []


def _note_splices(dated: Dated, used: list[Field], notes: list[str]) -> None:
    """Warn where one series is put together from several sources or definitions, or from unknown labels."""
    table = dated.table
    for field in table.fields:
        known = field.is_named(words.CHOICE) or not used
        if field in used or not known or field.is_remainder or field.position != Position.COLUMN:
            continue
        present = table.present(field)
        if 1 < len(present) <= 60 and _is_dimension(dated, field) and _runs_long(table, field, used):
            notes.append(
                f"{quote(field.name)} changes within a population ({listing(present, 4)}); its rows were "
                "joined into one series, and `where` keeps one of them."
            )


def _runs_long(table: Table, field: Field, used: list[Field]) -> bool:
    """Whether a field varies within a population, in runs and not from age to age."""
    codes, owners = table.codes(field), table.crossed(used)
    return distinct(combine(owners, codes)) > distinct(owners) and np.mean(np.diff(codes) != 0) < 0.2


def _named(table: Table, fields: list[Field]) -> Populations:
    if not fields:
        titled = (found[1] for title in table.titles if (found := _TITLED_COUNTRY.match(title)))
        return Populations([next(titled, UNNAMED_POPULATION)], np.zeros(len(table), np.int32), [])
    codes = table.crossed(fields)
    firsts = np.unique(codes, return_index=True)[1]
    sizes = np.bincount(codes)
    parts = [[table.label(field, cell) for field in fields] for cell in firsts]
    shared = Counter(labels[0] for labels in parts)
    # A code is added only to the names that need it.
    only_codes = all(field.is_named(words.CODE) or is_code(field.labels) for field in fields[1:])
    names = []
    for labels, cell, size in zip(parts, firsts, sizes, strict=True):
        if not any(labels) and size < sizes.max() / 2:
            raise LayoutError(f"{table.place(cell)} has no {quote(fields[0].name)}; fill it in or delete the row")
        shown = labels[:1] if only_codes and shared[labels[0]] == 1 else labels
        names.append(" / ".join(filter(None, shown)) or UNNAMED_POPULATION)
    names = unescape(pd.Series(names, dtype=str)).tolist()
    if clashes := [name for name, count in Counter(names).items() if count > 1]:
        raise InputError(f"two populations would both be called {quote(clashes[0])}; rename one")
    return Populations(names, codes, fields)
