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
from fertcast.reading.layout.axes import Dated
from fertcast.reading.layout.table import Field, Position, Table, combine, distinct
from fertcast.reading.layout.where import how_to_choose
from fertcast.reading.vocabulary import Measure, fold, measure_of, says
from fertcast.reading.wording import listing, quote

_CODE = re.compile(r"[A-Z0-9_.\-, ]*\d[A-Z0-9_.\-, ]*|[A-Z_]{1,6}")
_TITLED_COUNTRY = re.compile(r"(.{2,60}?), (?:Period fertility rates|Live births|Female population exposure) by ")


@dataclass(frozen=True)
class Populations:
    """`codes` give each cell's place in `names`. Cells that share one, a year and an age are to be added."""

    names: list[str]
    codes: Ints
    fields: list[Field]


def find_populations(
    dated: Dated, measure: Measure, pairing: Field | None, filtered: Collection[Field], notes: list[str]
) -> tuple[Bools, Populations]:
    """Which cells to keep, and their populations."""
    table = dated.table
    place = _place_field(table)
    cells = dated.cell_codes()
    if pairing:
        is_births = np.array([measure_of(label) == Measure.BIRTHS for label in pairing.labels])
        cells = combine(cells, is_births[table.codes(pairing)].astype(np.int8))
    needed = _telling_fields(dated, combine(cells, table.codes(place)) if place else cells, place)

    kept = np.ones(len(table), bool)
    naming, choices = [place] if place else [], []
    for field in needed:
        present = table.present(field)
        totals = [label for label in present if words.TOTAL.fullmatch(fold(label))]
        by_sex = field.is_named(words.SEX)
        of_parents = any(says(words.MALE, label) for label in present) and not (by_sex and measure == Measure.BIRTHS)
        if (field in filtered and not (by_sex and measure == Measure.BIRTHS)) or not _is_choice(field, present):
            naming.append(field)
        elif len(totals) == 1 and not of_parents and not (by_sex and measure == Measure.WOMEN):
            kept &= table.has_label(field, totals)
            notes.append(f"In {quote(field.name)}, only {quote(totals[0])} was read; `where` picks another.")
        elif by_sex and measure == Measure.BIRTHS and len(present) == 2:
            kept &= _has_both(table, field, cells, [*naming, *needed])
            notes.append(f"Births were added up over {quote(field.name)}: {listing(present)}.")
        else:
            choices.append(field)
    if choices:
        example = f"{choices[0].name}={table.present(choices[0])[0]}"
        raise InputError(
            "there are several values for one year and age, so choose with `where` (for `fertcast inspect`, "
            f"--where {quote(example)}): " + "; ".join(how_to_choose(f, table.present(f)) for f in choices)
        )
    table = table.keep(kept)
    naming = naming or _single_name(table, filtered)
    _note_splices(table, [*naming, *needed], notes)
    return kept, _named(table, naming)


def _has_both(table: Table, sex: Field, cells: Ints, fields: list[Field]) -> Bools:
    """Boys without the girls of the same cell would count as half the births."""
    cells = table.crossed((field for field in fields if field is not sex), cells)
    return np.bincount(cells)[cells] == 2


def _is_code(labels: list[str]) -> bool:
    return all(_CODE.fullmatch(label) or not label for label in labels[:200])


def _place_field(table: Table) -> Field | None:
    """The column that names the populations: the finest of those called so, and names before codes."""
    places = {}
    for field in table.fields:
        own = fold(field.name) == "population" and field.position == Position.COLUMN
        other = field.is_named(words.ATTRIBUTE) or field.is_named(words.AGE)
        named = field.is_named(words.PLACE) and not other and set(field.labels) - {"", ".", "-", "_Z"}
        if own or (named and not _lists_measures(field.labels)):
            places[field] = (own, len(field.labels))
    most = max((count for _, count in places.values()), default=0)
    return max(
        places,
        key=lambda field: (
            places[field][0],
            places[field][1] >= most / 2,
            not _is_code(field.labels),
            places[field][1],
        ),
        default=None,
    )


def _telling_fields(dated: Dated, cells: Ints, place: Field | None) -> list[Field]:
    """The fewest fields that leave one value in each cell. Duplicates that none tells apart are refused."""
    table = dated.table
    if distinct(cells) == len(table):
        return []
    candidates = [field for field in table.fields if field is not place and _is_dimension(dated, field)]
    candidates.sort(key=lambda field: (field.position == Position.HEADING, _is_code(field.labels)))
    chosen: list[Field] = []
    key = cells
    while distinct(key) < len(table):
        gains = {field: distinct(combine(key, table.codes(field))) for field in candidates}
        candidates = [field for field in candidates if gains[field] > distinct(key)]
        if not candidates:
            raise _duplicates(dated, key, [place, *chosen] if place else chosen)
        # One field a step, and not the finest: a series number would hide what the series are.
        best = max(candidates, key=lambda f: (not _is_code(f.labels), gains[f] / len(f.labels) ** 0.5))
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


def _duplicates(dated: Dated, key: Ints, fields: list[Field]) -> InputError:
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
    return InputError(
        f"duplicate values: {places} both give year {dated.years[second]}, "
        f"age {dated.bands[dated.band_codes[second]]}{whose}{more}; delete one, or {remedy}"
    )


def _is_choice(field: Field, labels: list[str]) -> bool:
    """Whether the labels are versions of one population's values: sources, definitions, parents, units."""
    if field.is_named(words.PLACE) and not field.is_named(words.AGE):
        return False
    if any(field.is_named(name) for name in (words.CHOICE, words.SEX, words.AGE, words.YEAR)):
        return True
    mixed = len(set(map(measure_of, labels[:10])) - {Measure.WOMEN}) > 1
    return len(labels) <= 10 and (mixed or any(says(words.MALE, label) for label in labels))


def _lists_measures(labels: list[str]) -> bool:
    """A column such as `name` may list indicators and not places."""
    return len(labels) <= 20 and bool({Measure.RATE, Measure.BIRTHS} & set(map(measure_of, labels)))


def _single_name(table: Table, filtered: Collection[Field]) -> list[Field]:
    """With one population and no column for it, the label that was picked or that heads the values."""
    for field in reversed(table.fields):
        present = table.present(field)
        if len(present) == 1 and present[0] and not _is_choice(field, present):
            plain = measure_of(present[0]) in (Measure.UNKNOWN, Measure.WOMEN)
            heads = field.position == Position.HEADER and says(words.FEMALE, present[0]) and " " in present[0]
            if plain and (field in filtered or (heads and not field.is_remainder)):
                return [field]
    return []


def _note_splices(table: Table, used: list[Field], notes: list[str]) -> None:
    """Warn where one series is put together from several sources or definitions, or from unknown labels."""
    for field in table.fields:
        known = field.is_named(words.CHOICE) or not used
        if field in used or not known or field.is_remainder or field.position != Position.COLUMN:
            continue
        present = table.present(field)
        if 1 < len(present) <= 60 and not field.is_named(words.ATTRIBUTE) and _runs_long(table, field, used):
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
    only_codes = all(field.is_named(words.CODE) or _is_code(field.labels) for field in fields[1:])
    names = []
    for labels, cell, size in zip(parts, firsts, sizes, strict=True):
        if not any(labels) and size < sizes.max() / 2:
            raise InputError(f"{table.place(cell)} has no {quote(fields[0].name)}; fill it in or delete the row")
        shown = labels[:1] if only_codes and shared[labels[0]] == 1 else labels
        names.append(" / ".join(filter(None, shown)) or UNNAMED_POPULATION)
    names = unescape(pd.Series(names, dtype=str)).tolist()
    if clashes := [name for name, count in Counter(names).items() if count > 1]:
        raise InputError(f"two populations would both be called {quote(clashes[0])}; rename one")
    return Populations(names, codes, fields)
