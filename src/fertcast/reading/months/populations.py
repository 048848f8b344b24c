"""Finding the fields that name the populations, and giving each population one number for each period."""

from collections.abc import Collection

import pandas as pd

from fertcast.errors import InputError
from fertcast.notes import Note
from fertcast.rates.checks import UNNAMED_POPULATION
from fertcast.reading import vocabulary as words
from fertcast.reading.advice import UNKNOWN
from fertcast.reading.further import FurtherFile
from fertcast.reading.months.cells import Cells
from fertcast.reading.months.selection import MOST_CHOICES, choice_notes, live_births
from fertcast.reading.months.values import checked_births, with_births
from fertcast.reading.vocabulary import fold, is_total, says
from fertcast.reading.wording import information, listing, quote

PERIOD = ["year", "month", "months"]
# The name for a population whose label is blank, as offices leave that of the whole country.
BLANK_POPULATION = "Total"


def births_by_population(cells: Cells, file: FurtherFile, known: Collection[str], notes: list[Note]) -> pd.DataFrame:
    """A row for each population and period, with its `births`. `known` are the populations of the rates."""
    stated, sexes = (
        [cells.field_called(name, "columns") for name in file.columns.get(part, ())] for part in ("population", "sex")
    )
    places = stated or [field for field in cells.fields if _is_place(cells, field, known)]
    cells, to_add = live_births(with_births(cells), places, sexes, notes)
    cells = checked_births(cells, notes)

    telling = _telling_fields(cells, places, to_add)
    breakdowns = [field for field in telling if field not in places]
    unknown = [field for field in breakdowns if not _is_breakdown(field)]
    if stated:
        naming = stated
    elif any(len(cells.present(field)) > 1 for field in places) or not unknown:
        naming = [field for field in places if field in telling] or sorted(
            places, key=lambda field: says(words.CODE, field)
        )[:1]
    else:
        # If no field is known to have the places, the longest of unknown meaning is taken for them.
        naming = [max(unknown, key=lambda field: len(cells.present(field)))]
    for field in breakdowns:
        if field not in naming:
            cells = _total_of(cells, field, file, notes)
    return _summed(cells, naming, to_add, notes)


def _is_place(cells: Cells, field: str, known: Collection[str]) -> bool:
    labels = cells.present(field)
    if {fold(label) for label in labels if not is_total(label)} & set(map(fold, known)):
        return not all(label.isdecimal() for label in labels) or says(words.PLACE, field)
    return says(words.PLACE, field) and not all(label.isdecimal() for label in labels) and not _is_breakdown(field)


def _is_breakdown(field: str) -> bool:
    """Whether its name says that it divides the births, or offers versions of them, and is no list of places."""
    kinds = (words.AGE, words.CHOICE, words.VERSION, words.SOCIAL_GROUP, words.MARITAL_STATUS)
    return any(says(kind, field) for kind in kinds)


def _telling_fields(cells: Cells, places: list[str], sexes: list[str]) -> list[str]:
    """The fields that tell apart the cells of one period and sex. One field of places is always kept."""
    period = cells.table.groupby(PERIOD).ngroup()

    def combinations(fields: list[str]) -> int:
        return period.groupby([period, *(cells.labels[field] for field in [*fields, *sexes])], observed=True).ngroups

    def worth(field: str) -> tuple[bool, bool, bool, int]:
        """Of two fields that say the same, numbers and codes are dropped first, and names of places last."""
        labels = cells.present(field)
        return field in places, not all(map(str.isdecimal, labels)), not says(words.CODE, field), len(labels)

    telling = [field for field in cells.fields if field not in sexes and len(cells.present(field)) > 1]
    needed = combinations(telling)
    last_first = telling[::-1]
    for field in sorted(last_first, key=worth):
        others = [other for other in telling if other != field]
        is_last_place = field in places and not set(others) & set(places)
        if not is_last_place and combinations(others) == needed:
            telling = others
    return telling


def _total_of(cells: Cells, field: str, file: FurtherFile, notes: list[Note]) -> Cells:
    labels = cells.present(field)
    totals = [label for label in labels if is_total(label)] or [label for label in labels if not label]
    if len(labels) == 1 or len(totals) == 1:
        notes += choice_notes(field, labels, totals or labels)
        return cells.keep_labels(field, totals or labels)
    if says(words.AGE, field):
        raise InputError(f"it has no total of the ages in {quote(field)}; download it with all ages together")
    raise InputError(
        f"it has several numbers for one month, told apart by {quote(field)}: {listing(labels, MOST_CHOICES)}. "
        "If one of them is all live births, choose it. If they are parts, download their total."
        f"{file.advice(where={**file.where, field: [UNKNOWN]})}"
    )


def _summed(cells: Cells, places: list[str], sexes: list[str], notes: list[Note]) -> pd.DataFrame:
    """One row for each population and period. A period that lacks one of the sexes is left out."""
    table = cells.table.assign(population=_names(cells, places), part=0)
    if sexes:
        table["part"] = cells.labels.groupby(sexes, observed=True).ngroup()
    keys = ["population", *PERIOD]
    distinct = table.drop_duplicates([*keys, "part", "births"])
    if len(conflicts := distinct[distinct.duplicated([*keys, "part"], keep=False)].sort_values([*keys, "part", "row"])):
        first, second = conflicts.index[:2]
        births, year, month = table["births"], table["year"][first], table["month"][first]
        raise InputError(
            f"{cells.place(first)} has {births[first]:,.0f} births and {cells.place(second)} has "
            f"{births[second]:,.0f} for the same month, {year}-{month:02}; "
            "keep one number for each month and population, and add up any days or weeks"
        )
    if len(distinct) < len(table):
        repeated = table.index.difference(distinct.index)
        notes.append(information(f"Repeated numbers were read once, the first in {cells.place(repeated[0])}."))
    sums = distinct.groupby(keys, as_index=False).agg(
        births=("births", "sum"), parts=("part", "size"), spanning=("spanning", "any")
    )
    return sums[sums["parts"] >= min(table["part"].nunique(), 2)].drop(columns="parts")


def _names(cells: Cells, places: list[str]) -> pd.Series:
    if not places:
        return pd.Series(UNNAMED_POPULATION, cells.labels.index)
    groups = cells.labels.groupby(places, observed=True, sort=False).ngroup()
    firsts = cells.labels.loc[~groups.duplicated(), places].itertuples(index=False)
    names = [" / ".join(filter(None, labels)) or BLANK_POPULATION for labels in firsts]
    return groups.map(dict(enumerate(names)))
