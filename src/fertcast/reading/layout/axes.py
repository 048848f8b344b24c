"""Which labels are the years and which the ages."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from fertcast.errors import InputError
from fertcast.notes import Note
from fertcast.reading import vocabulary as words
from fertcast.reading.advice import LayoutError
from fertcast.reading.layout.ages import (
    AgeLabel,
    fertile_bands,
    parse_age,
)
from fertcast.reading.layout.stated import column_number
from fertcast.reading.layout.table import Field, Position, Table, fields_called, last_marked
from fertcast.reading.layout.years import parse_year
from fertcast.reading.options import Columns
from fertcast.reading.wording import caution, listing, quote

_SAMPLE_LABELS = 600
_OF_PUBLICATION = re.compile(rf"\d[-/.]\d\d?[-/.]\d|{words.PUBLICATION.pattern}")


@dataclass(frozen=True)
class Axes:
    year: Field
    age: Field

    def layout(self) -> str:
        ways = {Position.COLUMN: "down", Position.HEADER: "across", Position.HEADING: "in headings"}
        if self.year.position == self.age.position == Position.COLUMN:
            return f"long table, with years in {quote(self.year.name)} and ages in {quote(self.age.name)}"
        return f"years {ways[self.year.position]}, ages {ways[self.age.position]}"


def find_axes(table: Table, columns: Columns | None, notes: list[Note]) -> tuple[Table, Axes]:
    """The axes, and the table with the other fields, among them what else the axes' labels say."""
    table = replace(table, fields=[_with_plain_years(field, columns) for field in table.fields])
    year = _stated(table, columns.year, "year", parse_year) if columns else _best(table, _year_rank)
    year = year or _only_year(table, columns, notes)
    if not columns and year.is_named(words.COHORT) and not year.is_named(re.compile("^year$|period")):
        raise InputError(f"{quote(year.name)} gives birth cohorts; rates by calendar year are needed")
    table = _without(table, year, _beside_years(year.labels))

    age = _stated(table, columns.age, "age", _age_in) if columns else _best(table, _age_rank)
    if age is None:
        raise LayoutError(
            f"no ages were found {_among(table)}; values by the woman's age are needed, with labels such as 15 or 15-19"
        )
    table, age = _without_parts(table, age)
    table = _without(table, age, [parsed.rest if (parsed := parse_age(label)) else "" for label in age.labels])
    return replace(table, fields=table.fields + _group_labels(age)), Axes(year, age)


def find_years(table: Table, names: tuple[str, ...]) -> tuple[Table, Field]:
    """For a table without ages: its other fields, and that of its years, which `columns` may give the `names` of."""
    year = _stated(table, names, "year", parse_year) if names else _best(table, _year_rank)
    if year is None:
        raise InputError(
            f"no calendar years were found {_among(table)}; write them with four digits, or name their column"
        )
    return _without(table, year, _beside_years(year.labels)), year


def _beside_years(labels: list[str]) -> list[str]:
    """What else each label says. A remark in brackets counts only if it sets apart two labels of one year."""
    periods = [parse_year(label) for label in labels]
    rests = [period.rest if period else "" for period in periods]
    remarks = [found[1] if (found := re.search(r"\((\w[^)]{4,})\)", label)) else "" for label in labels]
    if len({(period, remark) for period, remark in zip(periods, remarks, strict=True) if period}) > len(
        {*periods} - {None}
    ):
        return [rest or remark for rest, remark in zip(rests, remarks, strict=True)]
    return rests


def stated_field(table: Table, name: str, part: str) -> Field:
    """The field that `columns` gives that name to."""
    if found := _called(table, name):
        return found[0]
    names = listing(dict.fromkeys(field.name for field in table.fields), 40)
    raise LayoutError(f"`columns` gives the {part} as {quote(name)}, which is not among {names}")


def _called(table: Table, name: str) -> list[Field]:
    return fields_called(table.fields, f"column {number}" if (number := column_number(name)) else name)


def _stated(table: Table, names: tuple[str, ...], part: str, parse: Callable[[str], object]) -> Field | None:
    """The named field, or else the header row or the headings with the most such labels."""
    fields = [field for field in table.fields if field.position != Position.COLUMN]
    if len(names) == 1:
        heads = {text for field in fields for text in field.labels} | set(table.titles)
        # The name may also stand above or beside the header row, or be the one year itself.
        if _called(table, names[0]) or not (names[0] in heads or parse_year(names[0])):
            fields = [stated_field(table, names[0], part), *_called(table, names[0])]
    counts = {field: sum(parse(label) is not None for label in field.labels[:_SAMPLE_LABELS]) for field in fields}
    best = max(counts, key=counts.__getitem__, default=None)
    return best if best and counts[best] else None


def _age_in(label: str) -> AgeLabel | None:
    """An age may be given by its midpoint, as 17.5 or 20.5."""
    return parse_age(re.sub(r"^(\d\d)[.,]5$", r"\1", label))


def _only_year(table: Table, columns: Columns | None, notes: list[Note]) -> Field:
    """A table for a single year has it in its title or header, unless `columns` gives it."""
    heads = [label for field in table.fields if field.position == Position.HEADER for label in field.labels]
    texts = [text for text in table.titles + heads if not _OF_PUBLICATION.search(text.lower())]
    stated = [name for name in (columns.year if columns else ()) if name.isdecimal() and parse_year(name)]
    years = set(stated or re.findall(r"(?<![\d.,])(?:19|20)\d\d(?![\d]|[.,]\d)", " ".join(texts)))
    if len(years) != 1:
        raise LayoutError(
            f"no years were found {_among(table)}; add a column called year, or a year to each header, "
            "or in `columns` give the one year that the table is for"
        )
    if not stated:
        notes.append(caution(f"The table has no years, so it was taken to be for {min(years)}, as its title says."))
    return Field("year", list(years), np.zeros(len(table.lines), np.int32), Position.HEADING)


def _without_parts(table: Table, age: Field) -> tuple[Table, Field]:
    """Where a second header row splits a group, as 15-19 into 15-17 and 18-19: its total, or else its parts."""
    for field in table.fields:
        if field is age or not field.position == age.position == Position.HEADER:
            continue
        pairs = [(age.labels[own], field.labels[other]) for own, other in zip(age.codes, field.codes, strict=True)]
        is_part = np.array([_lies_within(part, whole) for whole, part in pairs])
        if is_part.any():
            twice = is_part & np.isin(age.codes, age.codes[~is_part])
            table = table.keep(~twice[table.columns], "parts of an age group whose total is given")
            labels = [part if own else whole for (whole, part), own in zip(pairs, is_part, strict=True)]
            finer = replace(age, codes=np.arange(len(labels), dtype=np.int32)).relabelled(labels)
            return table.with_field(age, finer), finer
    return table, age


def _lies_within(part: str, whole: str) -> bool:
    inner, outer = parse_age(part), parse_age(whole)
    if not inner or not outer or inner.band == outer.band or inner.rest:
        return False
    return outer.band.first <= inner.band.first and inner.band.last <= outer.band.last


def _with_plain_years(field: Field, columns: Columns | None) -> Field:
    """A spreadsheet may have written the year 2020 as 2,020."""
    if not field.is_named(words.YEAR) and not (columns and field.name in columns.year):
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
    ages = [_age_in(label) for label in labels]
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
