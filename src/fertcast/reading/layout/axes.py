"""Which labels are the years and which the ages, and each value's year and band of ages."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from fertcast.arrays import Bools, Floats, Ints
from fertcast.errors import InputError
from fertcast.rates.checks import FIRST_YEAR, LAST_YEAR, OLDEST, YOUNGEST
from fertcast.reading import vocabulary as words
from fertcast.reading.formats.numerals import Kind, parse_cell
from fertcast.reading.layout.ages import (
    OLDEST_LABEL,
    WIDEST_GROUP,
    Band,
    fertile_bands,
    parse_age,
    resolve_bands,
)
from fertcast.reading.layout.table import Field, Position, Table, combine, last_marked
from fertcast.reading.layout.years import parse_year
from fertcast.reading.wording import counted, listing, quote

_SAMPLE_LABELS = 600
_YEAR_RANGE = f"a year from {FIRST_YEAR} to {LAST_YEAR}"
_AGE_RANGE = f"an age from 0 to {OLDEST_LABEL}"


@dataclass(frozen=True)
class Axes:
    year: Field
    age: Field

    def layout(self) -> str:
        ways = {Position.COLUMN: "down", Position.HEADER: "across", Position.HEADING: "in headings"}
        if self.year.position == self.age.position == Position.COLUMN:
            return f"long table, with years in {quote(self.year.name)} and ages in {quote(self.age.name)}"
        return f"years {ways[self.year.position]}, ages {ways[self.age.position]}"


def find_axes(table: Table) -> tuple[Table, Axes]:
    """The axes, and the table with the other fields, among them what else the axes' labels say."""
    table = replace(table, fields=[_with_plain_years(field) for field in table.fields])
    year = _best(table, _year_rank)
    if year is None:
        raise InputError(f"no years were found {_among(table)}; add a column called year, or a year to each header")
    if year.is_named(words.COHORT) and not year.is_named(re.compile("^year$|period")):
        raise InputError(f"{quote(year.name)} gives birth cohorts; rates by calendar year are needed")
    rests = [found.rest if (found := parse_year(label)) else "" for label in year.labels]
    table = _without(table, year, rests)

    age = _best(table, _age_rank)
    if age is None:
        raise InputError(
            f"no ages were found {_among(table)}; rates by the mother's age are needed, "
            "with labels such as 15 or 15-19 in a column called age"
        )
    table = _without(table, age, [parsed.rest if (parsed := parse_age(label)) else "" for label in age.labels])
    return replace(table, fields=table.fields + _group_labels(age)), Axes(year, age)


def _with_plain_years(field: Field) -> Field:
    """A spreadsheet may have written the year 2020 as 2,020."""
    if not field.is_named(words.YEAR):
        return field
    return field.relabelled([re.sub(r"^([12])[.,](\d{3})$", r"\1\2", label) for label in field.labels])


def _among(table: Table) -> str:
    names = [field.name for field in table.fields if field.position == Position.COLUMN]
    names += [label for field in table.fields if field.position == Position.HEADER for label in field.labels]
    return f"in the columns {listing(dict.fromkeys(filter(None, names)), 12)}"


def _best(table: Table, rank: Callable[[Field], tuple[float, ...] | None]) -> Field | None:
    ranks = {field: found for field in table.fields if (found := rank(field))}
    return max(ranks, key=ranks.__getitem__, default=None)


def _share(field: Field, parsed: list[bool]) -> float:
    counts = np.bincount(field.codes, minlength=len(field.labels))[: len(parsed)]
    return float(counts[parsed].sum() / max(counts.sum(), 1))


def _year_rank(field: Field) -> tuple[float, ...] | None:
    periods = [parse_year(label) for label in field.labels[:_SAMPLE_LABELS]]
    years = {period.year for period in periods if period}
    if _share(field, [period is not None for period in periods]) < 0.4 or field.is_named(words.ATTRIBUTE):
        return None
    rests = {period.rest for period in periods if period}
    named = field.is_named(words.YEAR)
    if not named and field.position != Position.HEADER and (field.is_named(words.PLACE) or len(rests) > 4 * len(years)):
        return None
    if len(years) == 1 and "" not in rests and not named:
        return None
    return (not field.is_named(words.COHORT), named, "" in rests, len(years))


def _age_rank(field: Field) -> tuple[float, ...] | None:
    labels = field.labels[:_SAMPLE_LABELS]
    ages = [parse_age(re.sub(r"^(\d\d)[.,]5$", r"\1", label)) for label in labels]
    named = field.is_named(words.AGE) and not field.is_named(words.AGE_WIDTH)
    bands = {age.band for age in ages if age}
    fertile = fertile_bands([str(band) for band in bands])
    if fertile < (1 if named else 3) or _share(field, [age is not None for age in ages]) < 0.2:
        return None
    # Numbered regions and running numbers are no ages.
    rests = {age.rest for age in ages if age}
    groups = any(band.width > 1 for band in bands)
    if not named and not groups and (len(rests) > len(bands) / 2 + 1 or field.is_named(words.PLACE)):
        return None
    if not named and field.position == Position.COLUMN and len(field.labels) > 300 and rests == {""}:
        return None
    worded = any(not label.isdecimal() for label, age in zip(labels, ages, strict=True) if age)
    fathers = field.is_named(words.MALE)
    from_one = min(bands).first <= 1 and not groups
    return (not fathers, named or field.position == Position.HEADER, not from_one, fertile, groups, worded)


def _without(table: Table, axis: Field, rests: list[str]) -> Table:
    fields = [field for field in table.fields if field is not axis]
    if any(rests):
        fields.append(replace(axis.relabelled(rests), is_remainder=True))
    return replace(table, fields=fields)


def _group_labels(age: Field) -> list[Field]:
    """Where a population's own row, with its total, stands above its ages in the same column."""
    is_name = np.array([bool(label) and parse_age(label) is None for label in age.labels])[age.codes]
    if age.position != Position.COLUMN or not is_name[0] or len(set(age.codes[is_name])) < 2:
        return []
    return [Field("heading", age.labels, age.codes[last_marked(is_name)], Position.HEADING)]


@dataclass(frozen=True)
class Dated:
    """Cells that have a year and an age. `totals` are the years and values of those without an age."""

    table: Table
    years: Ints
    bands: list[Band]
    band_codes: Ints
    totals: tuple[Ints, Floats]

    def keep(self, kept: Bools) -> "Dated":
        if kept.all():
            return self
        return replace(self, table=self.table.keep(kept), years=self.years[kept], band_codes=self.band_codes[kept])

    def cell_codes(self) -> Ints:
        return combine(self.years, self.band_codes)


def date_cells(table: Table, axes: Axes, notes: list[str]) -> Dated:
    """Give each cell its year and band, and leave out the others with a note."""
    numeric = table.grid.kinds[table.cells] == Kind.NUMBER
    if not numeric.any():
        raise InputError("the chosen rows hold no numbers; check `where` and `sheet`")
    bands, band_codes = _bands(table, axes.age, notes)
    years = _years(table, axes.year, numeric, notes)
    _refuse_slip(table, axes.year, (years == 0) & (band_codes >= 0) & numeric, _YEAR_RANGE, parse_year)
    ageless = (band_codes < 0) & (years > 0) & numeric
    if ageless.any():
        _refuse_slip(table, axes.age, ageless & ~_is_recurring_code(table, axes.age), _AGE_RANGE, parse_age)
        notes.append(f"Values without an age or age group were left out: {_examples(table, axes.age, ageless)}.")
    totals = years[ageless], table.grid.values[table.cells[ageless]]
    kept = (years > 0) & (band_codes >= 0)
    if not (kept & numeric).any():
        raise InputError("no value has both a year and an age; check the labels, `where` and `sheet`")
    return Dated(table, years, bands, band_codes, totals).keep(kept)


def _years(table: Table, field: Field, numeric: Bools, notes: list[str]) -> Ints:
    """Each cell's calendar year, or 0."""
    periods = [parse_year(label) for label in field.labels]
    codes = table.codes(field)
    years = np.array([period.year if period else 0 for period in periods], np.int16)[codes]
    annual = np.array([period is not None and period.length == 1 for period in periods])[codes]
    for other in table.fields:
        if other.is_named(re.compile(r"^(?:year|time) ?(?:2|end|to)$|^(?:end|last|to) year$")):
            ends = np.array([end.year if (end := parse_year(label)) else 0 for label in other.labels])
            annual &= ends[table.codes(other)] <= years + (field.name.lower() != "year1")
    if not (annual & numeric).any():
        shares = "its values are percentages of the TFR, not rates, and " if _add_to_100(table, years) else ""
        raise InputError(
            f"{shares}its periods ({listing(table.present(field), 2)}) are not single years; "
            "annual data are needed, so download rates by calendar year"
        )
    if (lost := numeric & ~annual).any():
        notes.append(f"Values that are not for a single year were left out: {_examples(table, field, lost)}.")
    if split := [label for label in table.present(field) if (found := parse_year(label)) and found.straddles]:
        notes.append(f"A year such as {quote(split[0])} is counted as the calendar year in which it begins.")
    return np.where(annual, years, 0)


def _add_to_100(table: Table, years: Ints) -> bool:
    sums = np.bincount(table.crossed(table.fields, years), np.nan_to_num(table.grid.values[table.cells]))
    return bool(np.mean(np.abs(sums[sums > 0] - 100) < 0.5) > 0.8)


def _bands(table: Table, field: Field, notes: list[str]) -> tuple[list[Band], Ints]:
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
    if band.width <= WIDEST_GROUP or band.last < YOUNGEST or band.first > OLDEST:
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
    if slips and (faulty := lost & table.has_label(field, slips)).any():
        cell = int(faulty.argmax())
        raise InputError(
            f"{table.place(cell)}: {quote(table.label(field, cell))} is not {expected}; correct or delete it"
        )
