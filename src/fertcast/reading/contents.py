"""One file's values by population, year and age, and all that it says of them.

The steps: sheet -> table of labelled values -> `where` -> years and ages -> measure -> populations -> schedules.
"""

from dataclasses import dataclass, replace

import numpy as np

from fertcast.arrays import Bools, Floats, Ints
from fertcast.errors import InputError
from fertcast.notes import Note
from fertcast.reading.account import Account
from fertcast.reading.further import Source
from fertcast.reading.layout.dating import Dated, date_cells
from fertcast.reading.layout.table import Field, Position
from fertcast.reading.layout.where import apply_where
from fertcast.reading.meaning.absent import blanks_among, hidden_range, with_absent_values
from fertcast.reading.meaning.age_definition import by_age_reached, with_one_definition
from fertcast.reading.meaning.choices import offer
from fertcast.reading.meaning.count_dates import CountDate, changes_territory, count_date, with_one_count_a_year
from fertcast.reading.meaning.lexis import refuse_conditional_rates
from fertcast.reading.meaning.measures import are_in_thousands, descriptions, stated_measure
from fertcast.reading.meaning.populations import Populations, find_populations
from fertcast.reading.meaning.projections import estimated_cells, last_observed
from fertcast.reading.meaning.schedules import Schedules, tabulate
from fertcast.reading.meaning.selection import (
    Pairing,
    Selection,
    counts_beside_rates,
    select_measure,
    without_impossible,
)
from fertcast.reading.meaning.sexes import is_sex_field, note_one_sex_of_births, require_sex, with_one_sex
from fertcast.reading.meaning.totals import OwnTotals, own_totals
from fertcast.reading.meaning.values import check_cells, note_missing, numbers
from fertcast.reading.meaning.women import Women
from fertcast.reading.request import Request
from fertcast.reading.sheets import Found, find_sheet
from fertcast.reading.vocabulary import Measure, fold
from fertcast.reading.wording import caution, listing

_MOST_OFFERED = 10


@dataclass(frozen=True)
class Contents:
    found: Found
    schedules: Schedules
    measure: Measure
    descriptions: list[list[str]]
    in_thousands: bool
    totals: OwnTotals
    account: Account
    # The columns of `where` that the file has, and the sentence that offers its few populations as a choice.
    filtered: set[str]
    choices: str
    # For each row of `schedules`: whether it is by the age reached in the year, and whether it is an estimate.
    reached: Bools
    estimated: Bools
    last_observed: dict[str, int]
    # The women, if the table holds them beside its births.
    women: Women | None = None
    # If it holds births and women beside its rates: the number of women that the rates are then for.
    per_by_counts: float | None = None
    # When the people were counted, in a file of people.
    date: CountDate | None = None
    suppressed_below: int | None = None


def read_contents(source: Source, request: Request, notes: list[Note]) -> Contents:
    found = find_sheet(source, request)
    notes += found.notes
    return contents_of(found, notes)


def contents_of(found: Found, notes: list[Note]) -> Contents:
    with found.explaining():
        return _contents(found, found.request, notes)


def women_of(contents: Contents, notes: list[Note]) -> Women:
    """The counts in a file of women or people, in persons."""
    found, old_territory = contents.found, None
    if changes_territory(found.axes.year):
        before_changes = replace(found, request=replace(found.request, old_territory=True))
        old_territory = _contents(before_changes, before_changes.request, []).schedules
    return Women(contents.schedules, contents.date, old_territory).in_persons(contents.in_thousands, notes)


def _contents(found: Found, request: Request, notes: list[Note]) -> Contents:
    of_people = request.wanted == Measure.WOMEN
    table, filtered = apply_where(found.table, {"year": found.axes.year, "age": found.axes.age}, request)
    if request.wanted == Measure.RATE and not request.columns:
        refuse_conditional_rates(table)
    everything = dated = date_cells(table, found.axes, notes)
    if of_people:
        dated = _of_one_day_and_sex(dated, found, filtered, notes)
    selection = _as_stated(dated, request, notes) if request.columns else select_measure(dated, request.wanted, notes)
    pairing = selection.pairing
    of_births = request.wanted == Measure.BIRTHS or pairing is not None

    selected = with_one_definition(selection.dated, request.age_definition)
    is_range, suppressed_below = hidden_range(selected.table) if of_births else (np.zeros(len(selected), bool), None)
    check_cells(selected.table.part(~is_range), tolerant=not request.is_for_forecast, notes=notes)
    dated, populations = find_populations(
        selected.part(selected.table.numeric), selection, request, list(filtered.values()), notes
    )
    if of_births:
        note_one_sex_of_births(dated.table, pairing, notes)
    table, names, codes = dated.table, populations.names, populations.codes
    values = numbers(table, of_births or of_people, notes)
    women = None
    if pairing:
        women = _paired_women(dated, values, populations, pairing, request, notes)
        is_births = pairing.is_births(table)
        dated, values, codes = dated.part(is_births), values[is_births], codes[is_births]
        selected = selected.part(pairing.is_births(selected.table))

    request = replace(request, suppressed_below=request.suppressed_below or suppressed_below)
    measure = Measure.BIRTHS if of_births else request.wanted
    schedules, rows = _schedules(selected, dated, values, replace(populations, codes=codes), measure, request, notes)
    per_by_counts = None
    if not of_births and not of_people and (beside := counts_beside_rates(everything, dated)):
        schedules, per_by_counts = _with_women(schedules, rows, dated, values, *beside)
    del values  # The steps below take the most memory.

    def rows_with(cells: Bools) -> Bools:
        return np.bincount(rows[cells], minlength=len(schedules.years)) > 0

    no_cells = np.zeros(len(dated), bool)
    labelling = [found.axes.year, found.axes.age, *populations.fields, *filtered.values()]
    few = [field for field in populations.fields if 1 < len(table.present(field)) <= _MOST_OFFERED]
    return Contents(
        found=found,
        schedules=schedules,
        measure=stated_measure(table),
        descriptions=descriptions(dated.table),
        in_thousands=are_in_thousands(dated.table),
        totals=own_totals(everything, dated, rows, populations.fields),
        account=table.account.with_labels({field.name for field in labelling}),
        filtered=set(filtered),
        choices=offer(table, few, request) if few else "",
        reached=rows_with(no_cells if of_people else by_age_reached(dated, request.age_definition, notes)),
        estimated=rows_with(estimated_cells(dated)),
        last_observed={} if of_people else last_observed(dated, codes, names, notes),
        women=women,
        per_by_counts=per_by_counts,
        date=count_date(dated, request, notes) if of_people else None,
        suppressed_below=request.suppressed_below,
    )


def _schedules(
    selected: Dated,
    used: Dated,
    values: Floats,
    populations: Populations,
    measure: Measure,
    request: Request,
    notes: list[Note],
) -> tuple[Schedules, Ints]:
    """The schedules of the `used` cells, and each cell's row. The `selected` cells include those without a number."""
    dash_is_zero = used.table.grid.dash_is_zero
    if measure == Measure.RATE and request.absent != "zero" and not dash_is_zero:
        note_missing(selected.table, notes)
        return tabulate(used, values, populations.names, populations.codes)
    blanks = blanks_among(selected, used.table, populations.codes, populations.fields)
    schedules, rows = tabulate(used, values, populations.names, populations.codes, blanks)
    schedules, is_explained = with_absent_values(
        schedules, values, measure, populations.parts, request, dash_is_zero, notes
    )
    if not is_explained:
        note_missing(selected.table, notes)
    return schedules, rows


def _of_one_day_and_sex(dated: Dated, found: Found, filtered: dict[str, Field], notes: list[Note]) -> Dated:
    dated = with_one_count_a_year(dated, found.request, notes)
    dated, is_labelled = with_one_sex(dated, found.request, notes)
    is_chosen = any(is_sex_field(filtered[column]) for column in found.request.where)
    if not is_labelled and not require_sex(dated.table, found.request, found.source) and not is_chosen:
        notes.append(caution("Nothing says that the numbers are of women alone; check that men are not among them."))
    return dated


def _paired_women(
    dated: Dated, values: Floats, populations: Populations, pairing: Pairing, request: Request, notes: list[Note]
) -> Women:
    """The women that a table gives beside its births."""
    is_women = ~pairing.is_births(dated.table)
    if is_women.all() or not is_women.any():
        raise InputError("the births or the women are all missing; both are needed")
    cells = dated.part(is_women)
    counts = tabulate(cells, values[is_women], populations.names, populations.codes[is_women])[0]
    if date := count_date(cells, request, notes):
        notes.append(date.note())
    return Women(counts, date).in_persons(are_in_thousands(cells.table), notes)


def _with_women(
    rates: Schedules, rows: Ints, dated: Dated, values: Floats, births: Floats, women: Floats
) -> tuple[Schedules, float | None]:
    """The rates with the women that stand beside them, and the unit that the births and women imply."""
    if not (telling := (births > 0) & (women > 0)).any():
        return rates, None
    columns = np.array([rates.bands.index(band) if band in rates.bands else -1 for band in dated.bands])
    by_cell = np.full(rates.values.shape, np.nan)
    by_cell[rows, columns[dated.band_codes]] = women
    return replace(rates, women=by_cell), float(np.median(values[telling] * women[telling] / births[telling]))


def _as_stated(dated: Dated, request: Request, notes: list[Note]) -> Selection:
    """With `columns`, no name is interpreted. The values under the name given as `women` divide the others."""
    women = request.columns.women if request.columns and request.wanted == Measure.RATE else ()
    for field in dated.table.fields if women else ():
        labels = [label for label in field.labels if fold(label) in map(fold, women)]
        if labels:
            return Selection(dated, Pairing(field, [label for label in field.labels if label not in labels]))
    if women:
        raise InputError(f"`columns` gives the women as {listing(women)}, but no header or label is called that")
    headers = [field for field in dated.table.fields if field.position == Position.HEADER]
    return Selection(without_impossible(dated, headers * (request.wanted == Measure.RATE), request.wanted, notes))
