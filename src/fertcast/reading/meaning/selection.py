"""Keeping the rates, or the births and women, from among a table's other quantities.

A name only proposes. A label is dropped if its numbers cannot be what is wanted, or if it plainly names another
quantity and no label beside it is in doubt. What is left in doubt is for the user to choose.
"""

from dataclasses import dataclass, field, replace

import numpy as np

from fertcast.arrays import Bools, Floats
from fertcast.notes import Note
from fertcast.reading import vocabulary as words
from fertcast.reading.layout.dating import Dated
from fertcast.reading.layout.table import Field, Position, Table
from fertcast.reading.meaning import values
from fertcast.reading.meaning.measures import is_code, may_name_measures, place_field
from fertcast.reading.meaning.profiles import Profiles, profiles
from fertcast.reading.vocabulary import Measure, fold, measure_of, says
from fertcast.reading.wording import caution, information, listing, quote

# Numbers that differ by more than this factor are not versions of one quantity.
SAME_SCALE = 8
_PLAIN = {Measure.RATE: ("rate", "asfr"), Measure.BIRTHS: ("births",), Measure.WOMEN: ("women", "females", "exposure")}
_MOST_PROFILES = 100_000
_FEW_BIRTHS = 5


@dataclass(frozen=True)
class Pairing:
    """The field that parts the births from the women, and its labels of births."""

    field: Field
    births: list[str]

    def is_births(self, table: Table) -> Bools:
        return table.has_label(self.field, self.births)


@dataclass(frozen=True)
class Selection:
    """`contested` are the fields that keep several labels which could each be what is wanted."""

    dated: Dated
    pairing: Pairing | None = None
    contested: list[Field] = field(default_factory=list)


def select_measure(dated: Dated, wanted: Measure, notes: list[Note]) -> Selection:
    """The cells of the wanted measure or, failing rates, those of births and women."""
    selection = Selection(dated)
    fields = [own for own in dated.table.fields if len(own.labels) > 1]
    # Until the columns are sorted out, the numbers under any other label are a mixture of them.
    headers = [own for own in fields if own.position == Position.HEADER]
    for group in (headers, sorted((own for own in fields if own not in headers), key=lambda own: len(own.labels))):
        for own in group:
            if may_name_measures(own) and not own.is_named(words.VERSION):
                selection = _by_name(selection, own, wanted, notes)
        later = [own for own in fields if own not in group] if group is headers else []
        if wanted != Measure.WOMEN and not selection.pairing and not any(map(_may_pair, later)):
            selection = replace(selection, dated=without_impossible(selection.dated, group, wanted, notes))
    return selection


def _may_pair(own: Field) -> bool:
    return may_name_measures(own) and {Measure.BIRTHS, Measure.WOMEN} <= set(map(measure_of, own.labels))


def _by_name(selection: Selection, own: Field, wanted: Measure, notes: list[Note]) -> Selection:
    dated = selection.dated
    present = np.flatnonzero(dated.table.counts(own)).tolist()
    named = _named(own, present, wanted)
    pairing = selection.pairing
    may_pair = wanted == Measure.RATE and not pairing and not named
    births, women = (_named(own, present, kind) if may_pair else [] for kind in (Measure.BIRTHS, Measure.WOMEN))
    if len(named) == len(present) or not (named or (births and women)):
        return selection
    numbers = profiles(dated, own)
    others = [label for label in present if label not in named + births + women]
    rivals: list[int] = []
    if not named:
        # "Native-born women" and "All women" are not births and women.
        apart = not _clashing(dated, own, births) & set(women)
        if (apart or numbers.ratio(births[0], women) > 0.5) and not numbers.whole[births + women].any():
            return selection
        pairing, named, dropped = Pairing(own, [own.labels[label] for label in births]), births + women, others
    elif wanted != Measure.WOMEN and numbers.impossible[named].all() and not numbers.impossible[others].all():
        return selection
    else:
        dropped, rivals = _judged(dated, own, numbers, named, others, wanted)
    if dropped:
        names = [own.labels[label] for label in dropped]
        reason = f"other quantities in {quote(own.name)} ({listing(names, 4)})"
        dated = dated.keep(~dated.table.has_label(own, names), reason)
        read = listing((own.labels[label] for label in present if label not in dropped), 3)
        notes.append(information(f"In {quote(own.name)}, {read} was read, and not {listing(names, 4)}."))
    return Selection(dated, pairing, selection.contested + [own] * bool(rivals))


def _named(own: Field, present: list[int], wanted: Measure) -> list[int]:
    """The labels that name the measure, and of these the plainest."""
    found = [label for label in present if measure_of(own.labels[label]) == wanted]
    if wanted == Measure.WOMEN:
        found = [label for label in found if says(words.FEMALE, own.labels[label])] or found
    found = [label for label in found if fold(own.labels[label]) in _PLAIN[wanted]] or found
    if not found and own.position == Position.HEADER:
        return [label for label in present if words.VALUE.fullmatch(fold(own.labels[label]))]
    return found


def _judged(
    dated: Dated, own: Field, numbers: Profiles, named: list[int], others: list[int], wanted: Measure
) -> tuple[list[int], list[int]]:
    """Of the `others`, those to drop, and those that rival the `named` labels."""
    texts = [own.labels[label] for label in named]
    by_sex = own.is_named(words.SEX) or any(says(words.MALE, own.labels[label]) for label in others)
    plain_count = wanted != Measure.RATE and own.position == Position.HEADER and fold(texts[0]) in _PLAIN[wanted]
    if plain_count or (wanted == Measure.WOMEN and by_sex):
        return others, []
    clashing = _clashing(dated, own, named)
    # "High fertility" names a variant, and says nothing of what "Low" is.
    trusted = not any(says(words.SCENARIO, text) for text in texts)
    trusted &= wanted != Measure.RATE or any(map(words.names_a_rate_outright, texts))
    shaped = wanted != Measure.WOMEN and not numbers.impossible[named].any()
    dropped: list[int] = []
    alike: list[int] = []
    rivals: list[int] = []
    for label in others:
        measure, ratio = measure_of(own.labels[label]), numbers.ratio(label, named)
        # Beside rates, "Married women" may say whose rates they are.
        in_doubt = measure in (Measure.UNKNOWN, wanted) or (measure == Measure.WOMEN and wanted == Measure.RATE)
        counts = wanted == Measure.RATE and numbers.whole[label] and not numbers.whole[named].any()
        fits = 1 / SAME_SCALE < ratio < SAME_SCALE and not (counts and measure != wanted)
        if not fits or (shaped and numbers.impossible[label]):
            if label in clashing or measure not in (Measure.UNKNOWN, wanted):
                dropped.append(label)
        elif label in clashing:
            (rivals if in_doubt or not trusted else alike).append(label)
    if len(named) == 1 and len(rivals) > 1 and trusted and _are_parts(numbers, named, rivals + alike, rivals):
        return dropped + alike + rivals, []
    return (dropped, rivals) if rivals else (dropped + alike, [])


def _are_parts(numbers: Profiles, whole: list[int], *candidates: list[int]) -> bool:
    """Whether some labels add up to the named one, as birth orders do, with the last and smallest left aside."""
    return any(0.85 < sum(numbers.ratio(label, whole) for label in parts) < 1.02 for parts in candidates)


def _clashing(dated: Dated, own: Field, named: list[int]) -> set[int]:
    """The labels that give a value for some place, year and age which a `named` one gives too."""
    places = [place_field(dated.table)]
    # A column that is not called an indicator may hold remarks, and then any other may hold the places.
    if own.position == Position.COLUMN and not own.is_remainder and not own.is_named(words.CHOICE):
        places += [other for other in dated.table.fields if _may_name_places(other)]
    cells = dated.table.crossed((place for place in places if place and place is not own), dated.cell_codes())
    codes, numeric = dated.table.codes(own), dated.table.numeric
    taken = np.bincount(cells[np.isin(codes, named) & numeric], minlength=cells.max() + 1) > 0
    return set(np.unique(codes[taken[cells]]).tolist())


def _may_name_places(own: Field) -> bool:
    described = own.is_remainder or own.is_named(words.CHOICE) or own.is_named(words.ATTRIBUTE)
    return own.position != Position.HEADER and not described and not is_code(own.labels)


def without_impossible(dated: Dated, fields: list[Field], wanted: Measure, notes: list[Note]) -> Dated:
    """Drop labels whose schedule no population could have, beside others that it could."""
    for own in fields:
        dated = _possible(dated, own, wanted, notes)
    return dated


def _possible(dated: Dated, own: Field, wanted: Measure, notes: list[Note]) -> Dated:
    is_place = own.position == Position.COLUMN and not own.is_named(words.CHOICE) and not own.is_remainder
    if (
        not 1 < len(own.labels) <= _MOST_PROFILES
        or own.is_named(words.ATTRIBUTE)
        or (is_place and wanted != Measure.RATE)
    ):
        return dated
    numbers = profiles(dated, own)
    first, last = np.array([band[:2] for band in dated.bands]).T
    means = np.nan_to_num(numbers.means)
    prime = means[:, (first >= 15) & (first < 40)].max(axis=1, initial=0)
    # Where a hamlet's zeros are left out, it has one or two births at every age that is shown.
    impossible = numbers.impossible & (prime > (_FEW_BIRTHS if wanted == Measure.BIRTHS else 0))
    if not (possible := (prime > 0) & ~impossible).any():
        return dated
    if not is_place:
        # Another indicator, with ages of its own such as 0-14 and 65+.
        ends = means[:, (last < 15) | (first >= 50)].max(axis=1, initial=0)
        impossible |= (prime == 0) & (ends > 0.1 * prime[possible].min())
    if not impossible.any():
        return dated
    names = [own.labels[label] for label in np.flatnonzero(impossible)]
    note = f"In {quote(own.name)}, {listing(names)} was left out: no population has such a schedule by age."
    notes.append(caution(note) if is_place else information(note))
    reason = f"no schedule of fertility, in {quote(own.name)} ({listing(names, 4)})"
    return dated.keep(~impossible[dated.table.codes(own)], reason)


def counts_beside_rates(everything: Dated, rates: Dated) -> tuple[Floats, Floats] | None:
    """The births and the women in the row of each rate, if a long table has one column of each."""
    table = everything.table
    if not everything.axes.year.position == everything.axes.age.position == Position.COLUMN:
        return None
    for header in (own for own in table.fields if own.position == Position.HEADER):
        unused = np.flatnonzero((table.counts(header) > 0) & (rates.table.counts(header) == 0)).tolist()
        named = [_named(header, unused, measure) for measure in (Measure.BIRTHS, Measure.WOMEN)]
        if len(rates.table.present(header)) == len(named[0]) == len(named[1]) == 1:
            by_row = np.full((2, len(table.lines)), np.nan)
            for counts, (label,) in zip(by_row, named, strict=True):
                cells = table.part((table.codes(header) == label) & table.numeric & (table.values >= 0))
                counts[cells.rows] = values.numbers(cells, are_counts=True, notes=[])
            return by_row[0, rates.table.rows], by_row[1, rates.table.rows]
    return None


def may_hold_fertility(dated: Dated) -> bool:
    """Whether some of a table's numbers have the shape of fertility by age."""
    table = dated.table
    everything = Field("", [""], np.zeros(len(table.lines), np.int32), Position.COLUMN)
    headers = [own for own in table.fields if own.position == Position.HEADER]
    for own in headers or [everything]:
        numbers = profiles(dated, own)
        enough = np.flatnonzero((np.nan_to_num(numbers.means) > 0).sum(axis=1) >= 5)
        if not numbers.impossible[enough].all():
            return True
    return False
