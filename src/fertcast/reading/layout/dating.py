"""Each value's year and band of ages."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from fertcast.arrays import Bools, Ints
from fertcast.errors import InputError
from fertcast.notes import Note
from fertcast.rates.checks import FIRST_YEAR, LAST_YEAR, OLDEST, YOUNGEST
from fertcast.reading import vocabulary as words
from fertcast.reading.formats.numerals import Kind, parse_cell
from fertcast.reading.formats.workbooks import UNCOMPUTED, UNCOMPUTED_REMEDY
from fertcast.reading.layout.ages import (
    OLDEST_LABEL,
    WIDEST_GROUP,
    Band,
    parse_age,
    resolve_bands,
    starts_in_childhood,
)
from fertcast.reading.layout.axes import Axes
from fertcast.reading.layout.days import names_months
from fertcast.reading.layout.table import Field, Table, combine
from fertcast.reading.layout.years import YEAR_AND_MONTH, Period, parse_year
from fertcast.reading.wording import counted, information, listing, quote

LONGEST_PERIOD = 10
_YEAR_RANGE = f"a year from {FIRST_YEAR} to {LAST_YEAR}"
_AGE_RANGE = f"an age from 0 to {OLDEST_LABEL}"


@dataclass(frozen=True)
class Dated:
    """Cells that have a year and an age. `ageless` are the numbers with only a year, such as totals."""

    table: Table
    axes: Axes
    years: Ints
    bands: list[Band]
    band_codes: Ints
    ageless: Table
    ageless_years: Ints
    # Which cells are for a period of several years.
    of_periods: Bools

    def __len__(self) -> int:
        return len(self.years)

    def keep(self, kept: Bools, reason: str) -> "Dated":
        return replace(self.part(kept), table=self.table.keep(kept, reason)) if not kept.all() else self

    def part(self, kept: Bools) -> "Dated":
        return replace(
            self,
            table=self.table.part(kept),
            years=self.years[kept],
            band_codes=self.band_codes[kept],
            of_periods=self.of_periods[kept],
        )

    def with_field(self, old: Field, new: Field) -> "Dated":
        return replace(self, table=self.table.with_field(old, new))

    def cell_codes(self) -> Ints:
        return combine(self.years, self.band_codes)


def date_cells(table: Table, axes: Axes, notes: list[Note]) -> Dated:
    """Give each cell its year and band, and leave out the others with a note."""
    numeric = table.numeric
    for field in (axes.year, axes.age):
        if UNCOMPUTED in field.labels and (faulty := table.has_label(field, [UNCOMPUTED])).any():
            place = table.place(int(faulty.argmax()))
            raise InputError(f"a year or age of {place} is a formula without a result; {UNCOMPUTED_REMEDY}")
    if not numeric.any() and UNCOMPUTED not in table.grid.texts:
        raise InputError("the chosen rows hold no numbers; check `where` and `sheet`")
    bands, band_codes = _bands(table, axes.age, notes)
    years, of_periods = _years(table, axes.year, numeric, notes)
    _refuse_slip(table, axes.year, (years == 0) & (band_codes >= 0) & numeric, _YEAR_RANGE, parse_year)
    ageless = (band_codes < 0) & (years > 0) & numeric
    if ageless.any():
        _refuse_slip(table, axes.age, ageless & ~_is_recurring_code(table, axes.age), _AGE_RANGE, parse_age)
        notes.append(
            information(f"Values without an age or age group were left out: {_examples(table, axes.age, ageless)}.")
        )
    if not ((years > 0) & (band_codes >= 0)).any():
        raise InputError("no value has both a year and an age; check the labels, `where` and `sheet`")
    dated = Dated(table, axes, years, bands, band_codes, table.part(ageless), years[ageless], of_periods)
    dated = dated.keep(years > 0, "not for a single year")
    return dated.keep(dated.band_codes >= 0, "totals and others without an age or age group")


def _years(table: Table, field: Field, numeric: Bools, notes: list[Note]) -> tuple[Ints, Bools]:
    """Each cell's calendar year or 0, and whether that is the middle of a longer period, in a file mostly of those."""
    periods = _periods(field.labels)
    codes = table.codes(field)
    years = np.array([period.year for period in periods], np.int16)[codes]
    lengths = np.array([period.length for period in periods], np.int16)[codes]
    for other in table.fields:
        if other.is_named(re.compile(r"^(?:year|time) ?(?:2|end|to)$|^(?:end|last|to) year$")):
            ends = np.array([end.year if (end := parse_year(label)) else 0 for label in other.labels])
            beyond = ends[table.codes(other)] - years
            lengths = np.where(beyond > (field.name.lower() != "year1"), np.maximum(beyond, 2), lengths)
    usable = lengths == 1
    mostly_periods = np.count_nonzero(numeric & (lengths > 1)) > 2 * np.count_nonzero(numeric & usable)
    if mostly_periods or (numeric.any() and not (usable & numeric).any()):
        of_periods = _usable_periods(table, field, years, lengths)
        years = years + lengths // 2
        places = table.crossed((other for other in table.fields if other.is_named(words.PLACE)), years)
        usable |= of_periods & ~np.isin(places, places[usable & numeric])
        cell = int(of_periods.argmax())
        notes.append(
            information(
                f"The values are for periods, so each is dated to its middle year ({quote(table.label(field, cell))} "
                f"to {years[cell]}), and the years between are left empty."
            )
        )
    if (lost := numeric & ~usable).any():
        notes.append(
            information(f"Values that are not for a single year were left out: {_examples(table, field, lost)}.")
        )
    if split := [label for label in table.present(field) if (found := parse_year(label)) and found.straddles]:
        notes.append(
            information(f"A year such as {quote(split[0])} is counted as the calendar year in which it begins.")
        )
    return np.where(usable, years, 0), lengths > 1


def _periods(labels: list[str]) -> list[Period]:
    """Beside plain years, "March 2022" is a month. Among labels that all name a month, it tells when a year ends."""
    periods = [parse_year(label) or Period(0, 0) for label in labels]
    if sum(period.length == 1 and not period.rest for period in periods) < 2:
        return periods
    return [Period(period.year, 0) if names_months(period.rest) else period for period in periods]


def _usable_periods(table: Table, field: Field, years: Ints, lengths: Ints) -> Bools:
    """Periods of up to ten years, but for those that sum up shorter ones."""
    usable = (lengths > 1) & (lengths <= LONGEST_PERIOD)
    if not (lengths == 1).any() and (not usable.any() or ((lengths == 0) & (years > 0)).any()):
        raise InputError(
            f"its periods ({listing(table.present(field), 2)}) are neither years nor runs of up to "
            f"{LONGEST_PERIOD} years; annual data are needed, so download them by calendar year"
        )
    keys = years.astype(np.int32) * 100 + lengths
    spans = [divmod(int(key), 100) for key in np.unique(keys[usable])]
    sums = [
        first * 100 + length
        for first, length in spans
        if sum(first <= own and own + size <= first + length + 1 and 2 * size <= length + 1 for own, size in spans) > 1
    ]
    return usable & ~np.isin(keys, sums)


def _bands(table: Table, field: Field, notes: list[Note]) -> tuple[list[Band], Ints]:
    """The bands of ages, and each cell's place among them or -1."""
    labels, codes = field.labels, table.codes(field)
    if widths := next((other for other in table.fields if other.is_named(words.AGE_WIDTH)), None):
        width_codes = table.codes(widths)
        pairs = combine(codes, width_codes)
        firsts = np.unique(pairs, return_index=True)[1]
        labels = [_widened(labels[codes[cell]], widths.labels[width_codes[cell]]) for cell in firsts]
        codes = pairs
    present = np.flatnonzero(np.bincount(codes))
    resolved, remarks = resolve_bands([labels[code] for code in present])
    notes += remarks
    bands = sorted({band for band in resolved if band})
    bands = [band for band in bands if not _is_total(band, bands)]
    places = {band: place for place, band in enumerate(bands)}
    lookup = np.full(len(labels), -1, np.int16)
    lookup[present] = [places.get(band, -1) if band else -1 for band in resolved]
    return bands, lookup[codes]


def _widened(label: str, width: str) -> str:
    grouped = label.isdecimal() and width.isdecimal() and 1 < int(width) <= WIDEST_GROUP
    return f"{label}-{int(label) + int(width) - 1}" if grouped else label


def _is_total(band: Band, bands: list[Band]) -> bool:
    """Whether a band sums up others, as 15-49 does."""
    if band.width <= WIDEST_GROUP or band.last < YOUNGEST or band.first > OLDEST or starts_in_childhood(band):
        return False
    inner = any(band.first <= other.first <= other.last <= band.last for other in bands if other != band)
    return inner or band.width > 2 * WIDEST_GROUP


def _examples(table: Table, field: Field, chosen: Bools) -> str:
    cells = np.flatnonzero(chosen)
    firsts = np.sort(np.unique(table.codes(field)[cells], return_index=True)[1])
    places = [f"{quote(table.label(field, cell))} ({table.place(cell)})" for cell in cells[firsts[:5]]]
    more = ", ..." if len(firsts) > 5 else ""
    return f"{counted(len(cells), 'value')} under {', '.join(places)}{more}"


def _is_recurring_code(table: Table, field: Field) -> Bools:
    """A whole number such as 999 or -1 that comes as often as the ages do stands for all or unknown."""
    counts = table.counts(field)
    whole = np.array([bool(re.fullmatch(r"-?\d+", label)) for label in field.labels])
    return (whole & (counts >= max(np.median(counts[counts > 0]) / 2, 2)))[table.codes(field)]


def _refuse_slip(table: Table, field: Field, lost: Bools, expected: str, parse: Callable[[str], object]) -> None:
    """Words in place of a year or an age may name a total, but a number that is none is a mistake."""
    slips = [label for label in field.labels if parse_cell(label).kind == Kind.NUMBER and not parse(label)]
    slips = [label for label in slips if not YEAR_AND_MONTH.fullmatch(label)]
    if slips and (faulty := lost & table.has_label(field, slips)).any():
        cell = int(faulty.argmax())
        raise InputError(
            f"{table.place(cell)}: {quote(table.label(field, cell))} is not {expected}; correct or delete it"
        )
