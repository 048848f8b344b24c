"""What tells apart the values of one year and age: populations, or a choice that is the user's."""

import re
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from fertcast.arrays import Bools, Ints
from fertcast.errors import InputError
from fertcast.files.tables import unescape
from fertcast.notes import Note
from fertcast.rates.checks import UNNAMED_POPULATION
from fertcast.reading import vocabulary as words
from fertcast.reading.advice import LayoutError
from fertcast.reading.layout.axes import stated_field
from fertcast.reading.layout.dating import Dated
from fertcast.reading.layout.table import Field, Position, Table, combine, distinct
from fertcast.reading.meaning.choices import FEW, is_choice, look_like_versions, question, total_of_parts
from fertcast.reading.meaning.lexis import refuse_triangle_rates, triangles
from fertcast.reading.meaning.measures import is_code, place_field, stated_measure
from fertcast.reading.meaning.repeats import (
    are_slips,
    conflicting_cells,
    duplicates_error,
    repeated_cells,
    without_repeats,
)
from fertcast.reading.meaning.selection import Pairing, Selection
from fertcast.reading.meaning.sexes import is_sex_field, sexes_of_births, total_among
from fertcast.reading.request import Request
from fertcast.reading.vocabulary import Measure, measure_of, says
from fertcast.reading.wording import information, listing, quote

_TITLED_COUNTRY = re.compile(r"(.{2,60}?), (?:Period fertility rates|Live births|Female population exposure) by ")


@dataclass(frozen=True)
class Populations:
    """`codes` give each cell's place in `names`. Cells that share one, a year and an age are to be added."""

    names: list[str]
    codes: Ints
    fields: list[Field]
    # How many cells make up one value: two where boys and girls are added.
    parts: int = 1


def find_populations(
    dated: Dated, selection: Selection, request: Request, filtered: list[Field], notes: list[Note]
) -> tuple[Dated, Populations]:
    """The cells to keep, and their populations."""
    table, pairing, wanted = dated.table, selection.pairing, request.wanted
    stated_names = request.columns.population if request.columns else request.names_of("population")
    naming = [stated_field(table, name, "population") for name in stated_names]
    if not naming and not request.columns and (place := place_field(table)):
        naming = [_with_all_names(table, place)]
    cells = dated.cell_codes()
    if pairing:
        cells = combine(cells, pairing.is_births(table).astype(np.int8))
    key = table.crossed(naming, cells)
    added = None
    if distinct(key) < len(table) and (halves := triangles(dated)):
        if wanted == Measure.RATE and not pairing:
            refuse_triangle_rates()
        added, key = halves[0], combine(key, halves[1])
        notes.append(information("The two birth cohorts (Lexis triangles) of each year and age were added up."))
    dated, needed = _telling_fields(dated, key, naming, notes)
    table = dated.table

    choices: list[Field] = []
    beside_places, kept, parts = bool(naming), dated, 1
    for field in needed:
        present = table.present(field)
        if summands := _summands(dated, field, request):
            kept = _keeping(kept, field, summands, notes)
            parts = 2 if len(summands) > 1 and wanted == Measure.BIRTHS else parts
        elif field in filtered:
            naming.append(field)
        elif request.columns:
            several = len(request.columns.value) > 1 and field.position == Position.HEADER
            (naming if several else choices).append(field)
        elif not is_choice(field, present):
            contested = field in selection.contested and len(present) <= 2 * FEW
            (choices if contested or look_like_versions(dated, field, present, beside_places) else naming).append(field)
        elif not _is_of_adults(present) and (total := total_of_parts(dated, field, present)):
            kept = _keeping(kept, field, [total], notes)
        else:
            choices.append(field)
    if choices:
        _refuse_counts_by_sex(kept.table, choices, request, pairing)
        raise question(kept.table, choices, request)
    if added:
        is_open = np.array([bool(band.open) for band in dated.bands])[kept.band_codes]
        both = _has_both(kept, [*naming, *needed], pairing)
        kept = kept.keep(both | is_open, "one Lexis triangle without the other")
    if not request.columns:
        naming = naming or _single_name(kept.table, filtered, wanted)
    _note_splices(kept, [*naming, *needed], notes)
    return _renamed(kept, replace(_named(kept.table, naming), parts=parts), request)


def _summands(dated: Dated, field: Field, request: Request) -> list[str]:
    """The labels that add up to everyone, if the field divides births by sex or people by marital status."""
    if request.wanted == Measure.BIRTHS and is_sex_field(field):
        return sexes_of_births(dated, field)
    if request.is_for_forecast and field.is_named(words.MARITAL_STATUS):
        return total_among(dated, field) or dated.table.present(field)
    return []


def _keeping(dated: Dated, field: Field, labels: list[str], notes: list[Note]) -> Dated:
    """The cells of a field's total, or of all its parts, which will be added."""
    if len(labels) > 1:
        notes.append(information(f"The counts were added up over {quote(field.name)}: {listing(labels)}."))
        return dated
    notes.append(information(f"In {quote(field.name)}, only {quote(labels[0])} was read; `where` picks another."))
    return dated.keep(dated.table.has_label(field, labels), f"parts of {quote(labels[0])} in {quote(field.name)}")


def _refuse_counts_by_sex(table: Table, choices: list[Field], request: Request, pairing: Pairing | None) -> None:
    """Births by the child's sex need their women, and no choice: one sex alone would halve the TFR."""
    sexes = [field for field in choices if is_sex_field(field)]
    may_be_births = request.wanted == Measure.RATE and not pairing and stated_measure(table) != Measure.RATE
    if sexes and may_be_births and not (table.values % 1).any():
        raise InputError(
            f"it holds whole numbers by sex ({listing(table.present(sexes[0]))}) that are not called rates. If they "
            "are births, set `exposure` to a file of women by year and age, and both sexes will be added. If they "
            "are people, give the file as `exposure`, `females` or `people`, or inspect it with --as people. If they "
            "are rates after all, choose the women's with `where`"
        )


def _renamed(dated: Dated, populations: Populations, request: Request) -> tuple[Dated, Populations]:
    """The cells and names that a further file's `population` asks for."""
    if request.further is None or request.further.population is None:
        return dated, populations
    new_names = request.further.renamed(populations.names)
    kept = np.array([name in new_names for name in populations.names])[populations.codes]
    names = [new_names.get(name, name) for name in populations.names]
    return dated.keep(kept, "of other populations than `population`"), replace(
        populations, names=names, codes=populations.codes[kept]
    )


def _is_of_adults(labels: list[str]) -> bool:
    """The total of mothers and fathers, or of women and men, is of no use."""
    return any(says(words.MALE, label) for label in labels)


def _has_both(dated: Dated, fields: list[Field], pairing: Pairing | None) -> Bools:
    """One triangle without the other would count as half."""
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


def _telling_fields(dated: Dated, cells: Ints, naming: list[Field], notes: list[Note]) -> tuple[Dated, list[Field]]:
    """The fewest fields that leave one value in each cell, and the cells without those that are repeated by a slip.

    Other duplicates that no field tells apart are refused.
    """
    table = dated.table
    if distinct(cells) == len(table):
        return dated, []
    candidates = [field for field in table.fields if field not in naming and _is_dimension(dated, field)]
    candidates.sort(key=lambda field: (field.position == Position.HEADING, is_code(field.labels)))
    chosen: list[Field] = []
    key = cells
    while distinct(key) < len(table):
        gains = {field: distinct(combine(key, table.codes(field))) for field in candidates}
        candidates = [field for field in candidates if gains[field] > distinct(key)]
        known = [*naming, *chosen]
        # Where nothing names the populations yet, a field may do so even though one of them has a single year.
        may_be_places = not known and any(_is_constant(table, field, ~repeated_cells(key)) for field in candidates)
        # Headings and headers are laid out on purpose.
        by_design = any(field.position != Position.COLUMN for field in candidates)
        if not may_be_places and not by_design and are_slips(dated, key, known):
            return without_repeats(dated, key, known, notes), chosen
        if not candidates:
            if conflicting_cells(dated, key).any():
                raise duplicates_error(dated, key, known)
            return without_repeats(dated, key, known, notes), chosen
        # One field a step, and not the finest: a series number would hide what the series are.
        best = max(candidates, key=lambda f: (not is_code(f.labels), gains[f] / len(f.labels) ** 0.5))
        chosen.append(best)
        key = combine(key, table.codes(best))
    for field in list(chosen[:-1]):
        if distinct(table.crossed((other for other in chosen if other is not field), cells)) == len(table):
            chosen.remove(field)
    return dated, chosen


def _is_constant(table: Table, field: Field, cells: Bools) -> bool:
    return len(table.part(cells).present(field)) <= 1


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


def _single_name(table: Table, filtered: Collection[Field], wanted: Measure) -> list[Field]:
    """With one population and no column for it, the label that was picked or that heads the values."""
    for field in reversed(table.fields):
        present = table.present(field)
        if len(present) == 1 and present[0] and not is_choice(field, present):
            plain = measure_of(present[0]) in (Measure.UNKNOWN, Measure.WOMEN)
            heads = field.position == Position.HEADER and says(words.FEMALE, present[0]) and " " in present[0]
            if wanted == Measure.WOMEN:
                # The sex, the variant or the total that was read does not say whose women they are.
                heads = False
                plain &= not (
                    words.sex_of(present[0]) or words.is_total(present[0]) or words.names_a_version(present[0])
                )
            if plain and (field in filtered or (heads and not field.is_remainder)):
                return [field]
    return []


def _note_splices(dated: Dated, used: list[Field], notes: list[Note]) -> None:
    """Warn where one series is put together from several sources or definitions, or from unknown labels."""
    table = dated.table
    for field in table.fields:
        known = field.is_named(words.CHOICE) or not used
        if field in used or not known or field.is_remainder or field.position != Position.COLUMN:
            continue
        present = table.present(field)
        if 1 < len(present) <= 60 and _is_dimension(dated, field) and _runs_long(table, field, used):
            notes.append(
                information(
                    f"{quote(field.name)} changes within a population ({listing(present, 4)}); its rows were "
                    "joined into one series, and `where` keeps one of them."
                )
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
