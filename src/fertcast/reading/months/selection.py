"""Choosing among the cells: what the user asks for, and the live births of both sexes."""

import re
from collections.abc import Collection, Mapping, Sequence

from fertcast.errors import InputError
from fertcast.notes import Note
from fertcast.reading import vocabulary as words
from fertcast.reading.months.cells import HEADER, HEADING, Cells
from fertcast.reading.options import Where
from fertcast.reading.vocabulary import Measure, Sex, fold, is_total, measure_of, says, sex_of
from fertcast.reading.wording import caution, information, listing, quote

MOST_CHOICES = 40
# A total may exceed the sum of boys and girls by this share, as some children's sex is unknown.
UNKNOWN_SEX_SHARE = 0.01

_LIVE = re.compile(r"\blive|lebend|vivant|\bviv[oi]s?\b|levend|elavana|zyw|\bziv[eo]|жив")
# Words for births in tables of vital events, beyond those that tables of fertility use.
_BORN = re.compile(r"geboren|szulet|urodz|naro[dz]en|\bdogum|sunnid|dzimus|gimus|rojeni|rodeni|nascut|γεννη|出生")
_STILLBORN = re.compile(r"still ?b|totgeb|mort.?nes|muert|dodf[oø]d|doodgeb|kuolleena|martw|mrtv|мертв")
_ROLLING = re.compile(r"(?:12|twelve).?months?|months? ?end|years? ?end(?:ed|ing)|rolling|moving|per day|daily")
_CUMULATED = re.compile(r"cumul|kumul|to date|\bytd\b|so far")


def chosen_by_options(cells: Cells, where: Where, columns: Mapping[str, Sequence[str]]) -> Cells:
    """The cells that `where` and the `value` of `columns` ask for."""
    for name, wanted in where.items():
        field = cells.field_called(name, "where")
        cells = cells.keep_labels(field, _matching(cells, field, wanted, "where"))
    if wanted_columns := columns.get("value"):
        headers = [field for field in cells.fields if field.startswith(HEADER)] or [cells.time_field]
        field = next(
            (field for field in headers if fold(wanted_columns[0]) in map(fold, cells.present(field))), headers[-1]
        )
        cells = cells.keep_labels(field, _matching(cells, field, wanted_columns, "columns"))
    return cells


def _matching(cells: Cells, field: str, wanted: Sequence[str], setting: str) -> list[str]:
    present, found = cells.present(field), []
    for value in wanted:
        same = [label for label in present if label == value] or [
            label for label in present if fold(label).lstrip("0") == fold(value).lstrip("0")
        ]
        if not same:
            raise InputError(
                f"`{setting}` asks for {quote(value)} in {quote(field)}, but no row that is kept has it; "
                f"choose from {listing(present, MOST_CHOICES)}"
            )
        found += same
    return found


def live_births(
    cells: Cells, places: Collection[str], sexes: Collection[str], notes: list[Note]
) -> tuple[Cells, list[str]]:
    """The cells of live births, and the fields of the sexes if those are to be added.

    The labels of `places` are taken as they are. `sexes` are the fields that the user calls so.
    """
    flags = [field for field in cells.fields if says(words.ATTRIBUTE, field) and field not in [*places, *sexes]]
    cells, to_add = cells.without(*flags), []
    _check_title(cells)
    for field in [field for field in cells.fields if field not in places]:
        offered = cells.present(field)
        cells = _without_other_measures(cells, field)
        if field in sexes or _is_sex(cells, field):
            cells = _both_sexes(cells, field, notes)
            if len(cells.present(field)) > 1:
                to_add.append(field)
        elif not field.startswith(HEADING):
            cells = _all_births(cells, field)
        notes += choice_notes(field, offered, cells.present(field))
    return cells, to_add


def _is_other_measure(label: str) -> bool:
    # Two letters, such as SE, are more often a country than a standard error.
    if len(label) == 2 or _CUMULATED.search(fold(label)):
        return False
    counts = (Measure.BIRTHS, Measure.WOMEN, Measure.UNKNOWN)
    return measure_of(label) not in counts or bool(_STILLBORN.search(fold(label)) or _ROLLING.search(fold(label)))


def _check_title(cells: Cells) -> None:
    texts = [*cells.titles, *cells.fields, *(label for field in cells.fields for label in cells.present(field)[:50])]
    other_events = [title for title in cells.titles if measure_of(title) == Measure.OTHER_EVENTS]
    if other_events and not any(map(words.is_about_births, texts)):
        raise InputError(f"by its title, {quote(other_events[0])}, it holds no births; give the live births by month")


def _without_other_measures(cells: Cells, field: str) -> Cells:
    labels = cells.present(field)
    counts = [label for label in labels if not _is_other_measure(label)]
    if not counts:
        raise InputError(
            f"{listing(labels)} in {quote(field)} is no count of each month's live births; give those counts"
        )
    return cells.keep_labels(field, [label for label in counts if not _CUMULATED.search(fold(label))] or counts)


def _all_births(cells: Cells, field: str) -> Cells:
    """The label that means all live births, if the field tells births from other things."""
    labels = cells.present(field)
    births = [label for label in labels if measure_of(label) == Measure.BIRTHS or says(_BORN, label)]
    live = [label for label in births if _LIVE.search(fold(label))]
    values = [label for label in labels if words.VALUE.fullmatch(fold(label))]
    totals = [label for label in labels if is_total(label)]
    if totals and not any(len(label.split()) <= 3 for label in live):
        return cells
    best = live or births or values or labels
    # "Live births" stands beside its parts, such as "Live births outside marriage".
    whole = [label for label in best if best is not labels and all(fold(label) in fold(other) for other in best)]
    return cells.keep_labels(field, whole or best)


def _sexes(labels: Sequence[str]) -> tuple[list[str], list[str]]:
    """The labels of boys, and those of girls."""
    boys = [label for label in labels if sex_of(label) == Sex.MALE or label == "M"]
    return boys, [label for label in labels if sex_of(label) == Sex.FEMALE]


def _is_sex(cells: Cells, field: str) -> bool:
    labels = cells.present(field)
    boys, girls = _sexes(labels)
    # A lone "M" is more often a frequency, and a lone "F" a flag.
    one_sex = len(labels) == 1 and bool(boys or girls) and len(labels[0]) > 1 and len(labels[0].split()) <= 3
    return says(words.SEX, field) or len(boys) == len(girls) == 1 or one_sex


def _both_sexes(cells: Cells, field: str, notes: list[Note]) -> Cells:
    """The cells of the total if there is one, and otherwise those of the sexes, to be added."""
    labels = cells.present(field)
    boys, girls = _sexes(labels)
    if len(labels) == 1:
        if boys or girls:
            notes.append(caution(f"It has only {quote(labels[0])} in {quote(field)}; both sexes are needed."))
        return cells
    sums = cells.table["births"].groupby(cells.labels[field], observed=True).sum()
    unsexed = [label for label in labels if label not in boys + girls]
    for label in unsexed:
        parts = sums[boys + girls].sum() if boys and girls else sums.sum() - sums[label]
        is_sum = len(labels) > 2 and abs(sums[label] - parts) <= UNKNOWN_SEX_SHARE * parts
        is_twice_one_sex = len(boys + girls) == 1 and sums[label] > 1.5 * sums[boys + girls].sum()
        if is_total(label) or is_sum or is_twice_one_sex:
            return cells.keep_labels(field, [label])
    if boys and girls and not says(words.SEX, field):
        cells = cells.keep_labels(field, boys + girls)
    notes.append(information(f"The births of {listing(cells.present(field))} were added."))
    return cells


def choice_notes(field: str, offered: Sequence[str], kept: Sequence[str]) -> list[Note]:
    """The note on the labels that were left out, if any were."""
    left_out = sorted(set(offered) - set(kept), key=offered.index)
    message = f"In {quote(field)}, {listing(kept, 3)} was read, and not {listing(left_out)}."
    return [information(message)] if left_out else []
