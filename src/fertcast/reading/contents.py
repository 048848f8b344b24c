"""One file's values by population, year and age, and all that it says of them.

The steps: sheet -> table of labelled values -> `where` -> years and ages -> measure -> populations -> schedules.
"""

from dataclasses import dataclass

import numpy as np

from fertcast.arrays import Bools, Ints
from fertcast.errors import InputError
from fertcast.reading import vocabulary as words
from fertcast.reading.account import Account
from fertcast.reading.layout.dating import Dated, date_cells
from fertcast.reading.layout.table import Position, Table
from fertcast.reading.layout.where import apply_where
from fertcast.reading.meaning.age_definition import by_age_reached, with_one_definition
from fertcast.reading.meaning.choices import offer
from fertcast.reading.meaning.lexis import refuse_conditional_rates
from fertcast.reading.meaning.measures import descriptions, stated_measure
from fertcast.reading.meaning.populations import find_populations
from fertcast.reading.meaning.projections import last_observed
from fertcast.reading.meaning.schedules import Schedules, tabulate
from fertcast.reading.meaning.selection import Pairing, Selection, select_measure, without_impossible
from fertcast.reading.meaning.totals import OwnTotals, own_totals
from fertcast.reading.meaning.values import numbers, readable_cells
from fertcast.reading.options import Request
from fertcast.reading.sheets import Found, Source, find_sheet
from fertcast.reading.vocabulary import Measure, says
from fertcast.reading.wording import listing, quote

_MOST_OFFERED = 10


@dataclass(frozen=True)
class Contents:
    """`women` are given if the table holds them beside its births. `reached` marks rows of `schedules`."""

    found: Found
    schedules: Schedules
    women: Schedules | None
    measure: Measure
    descriptions: list[list[str]]
    totals: OwnTotals
    reached: Bools
    last_observed: dict[str, int]
    account: Account
    filtered: set[str]
    choices: str


def read_contents(source: Source, request: Request, notes: list[str]) -> Contents:
    found = find_sheet(source, request)
    notes += found.notes
    with found.explaining():
        return _contents(found, request, notes)


def _contents(found: Found, request: Request, notes: list[str]) -> Contents:
    wanted = request.wanted
    table, filtered = apply_where(found.table, found.axes, request)
    if wanted == Measure.RATE and not request.columns:
        refuse_conditional_rates(table)
    everything = date_cells(table, found.axes, notes)
    selection = _as_stated(everything, request, notes) if request.columns else select_measure(everything, wanted, notes)
    pairing = selection.pairing
    dated = with_one_definition(selection.dated, request.age_definition)
    dated = dated.part(readable_cells(dated.table, not request.alone, notes))
    dated, populations = find_populations(dated, selection, request, list(filtered.values()), notes)
    if wanted == Measure.WOMEN and not request.columns:
        _refuse_men(dated.table)
    table, names, codes = dated.table, populations.names, populations.codes
    values = numbers(table, wanted != Measure.RATE or pairing is not None, notes)
    women = None
    if pairing:
        is_births = pairing.is_births(table)
        if is_births.all() or not is_births.any():
            raise InputError("the births or the women are all missing; both are needed")
        women = tabulate(dated.part(~is_births), values[~is_births], names, codes[~is_births])[0]
        dated, values, codes = dated.part(is_births), values[is_births], codes[is_births]
    schedules, rows = tabulate(dated, values, names, codes)
    del values  # The steps below take the most memory.
    of_births = wanted != Measure.WOMEN
    labelling = [found.axes.year, found.axes.age, *populations.fields, *filtered.values()]
    few = [field for field in populations.fields if 1 < len(table.present(field)) <= _MOST_OFFERED]
    return Contents(
        found=found,
        schedules=schedules,
        women=women,
        measure=stated_measure(table),
        descriptions=descriptions(dated.table),
        totals=own_totals(everything, dated, rows, populations.fields),
        reached=_rows_of(rows, by_age_reached(dated, request.age_definition, notes) if of_births else rows < 0),
        last_observed=last_observed(dated, codes, names, notes) if of_births else {},
        account=table.account.with_labels({field.name for field in labelling}),
        filtered=set(filtered),
        choices=offer(table, few, request.where) if few else "",
    )


def _rows_of(rows: Ints, cells: Bools) -> Bools:
    return np.bincount(rows[cells], minlength=rows.max() + 1) > 0


def _as_stated(dated: Dated, request: Request, notes: list[str]) -> Selection:
    """With `columns`, no name is interpreted. The values under the name given as `women` divide the others."""
    women = request.columns.women if request.columns and request.wanted == Measure.RATE else ()
    for field in dated.table.fields if women else ():
        labels = [label for label in field.labels if words.fold(label) in map(words.fold, women)]
        if labels:
            return Selection(dated, Pairing(field, [label for label in field.labels if label not in labels]))
    if women:
        raise InputError(f"`columns` gives the women as {listing(women)}, but no header or label is called that")
    headers = [field for field in dated.table.fields if field.position == Position.HEADER]
    return Selection(without_impossible(dated, headers * (request.wanted == Measure.RATE), request.wanted, notes))


def _refuse_men(table: Table) -> None:
    for field in table.fields:
        labels = table.present(field)
        of_men = any(says(words.MALE, label) for label in labels) and field.position == Position.HEADER
        if (field.is_named(words.SEX) or of_men) and _are_not_women(labels):
            raise InputError(
                f"in {quote(field.name)} it has only {listing(labels)}; download the women, "
                "or choose their sheet with `exposure_sheet`"
            )


def _are_not_women(labels: list[str]) -> bool:
    return all(words.is_total(label) or (says(words.MALE, label) and not says(words.FEMALE, label)) for label in labels)
