"""Keeping the rows that the user asks for."""

from collections.abc import Mapping, Sequence
from typing import Any

from fertcast.errors import InputError
from fertcast.reading import vocabulary as words
from fertcast.reading.formats.grid import clean
from fertcast.reading.formats.numerals import Kind, parse_cell
from fertcast.reading.layout.axes import Axes
from fertcast.reading.layout.table import Field, Table
from fertcast.reading.layout.years import parse_year
from fertcast.reading.wording import listing, quote

Where = dict[str, list[str]]
MOST_CHOICES = 60


def checked_where(where: Mapping[Any, Any] | None) -> Where:
    """Every column's values as a list of texts."""
    if where is not None and not isinstance(where, Mapping):
        raise InputError(f"`where` must map a column to the value to keep, as {{Country: SWE}}, not {where!r}")
    checked = {}
    for column, wanted in (where or {}).items():
        values = [wanted] if isinstance(wanted, str) or not hasattr(wanted, "__iter__") else list(wanted)
        if not values or any(value is None or isinstance(value, bool) for value in values):
            raise InputError(
                f"`where` gives {column} the value {wanted!r}; name a value, and in YAML put NO and the like in quotes"
            )
        checked[str(column)] = [clean(str(value)) for value in values]
    return checked


def apply_where(table: Table, axes: Axes, where: Where, strict: bool) -> tuple[Table, dict[str, Field]]:
    """The kept cells, and the field of each column that was filtered.

    Unless `strict`, a condition that this table cannot meet is passed over: it is meant for the other file.
    """
    used = {}
    for column, values in where.items():
        try:
            field, labels = _condition(table, axes, column, values)
        except InputError:
            if strict:
                raise
            continue
        table, used[column] = table.keep(table.has_label(field, labels)), field
    return table, used


def _condition(table: Table, axes: Axes, column: str, values: list[str]) -> tuple[Field, list[str]]:
    fields = _fields_called(table, axes, column)
    for field in fields:
        present = table.present(field)
        matches = [_matching(present, value, field is axes.year) for value in values]
        if all(matches):
            return field, [label for found in matches for label in found]
    present = table.present(fields[0])
    absent = next(value for value in values if not _matching(present, value, fields[0] is axes.year))
    raise InputError(
        f"`where` asks for {quote(absent)} in {quote(fields[0].name)}, but no row that is kept has it; "
        f"choose from {listing(present, MOST_CHOICES)}"
    )


def _fields_called(table: Table, axes: Axes, column: str) -> list[Field]:
    fields, wanted = [*table.fields, axes.year, axes.age], words.fold(column)
    found = [field for field in fields if field.name == column]
    found = found or [field for field in fields if wanted in map(words.fold, (field.name, *field.aliases))]
    if not found and wanted in ("year", "age"):
        found = [getattr(axes, wanted)]
    if not found and wanted == "population":
        found = sorted(table.fields, key=lambda field: (not field.is_named(words.PLACE), -len(field.labels)))
    if not found:
        names = listing(dict.fromkeys(field.name for field in fields), MOST_CHOICES)
        raise InputError(f"`where` names the column {quote(column)}, which is not there; choose from {names}")
    return found


def _matching(labels: Sequence[str], value: str, years: bool) -> list[str]:
    """The label itself or else, in turn: in any case, as a number, or as the code or name within a label."""
    if years:
        return [label for label in labels if value in (label, str((parse_year(label) or [""])[0]))]
    if value in labels or f"'{value}" in labels:
        return [value if value in labels else f"'{value}"]
    folded, number = words.fold(value), parse_cell(value)
    if found := [label for label in labels if words.fold(label) == folded]:
        return found
    if number.kind == Kind.NUMBER:
        found = [label for label in labels if parse_cell(label).value == number.value]
    if not found:
        found = [label for label in labels if folded in _parts(words.fold(label))]
    return found if len(found) == 1 else []


def _parts(label: str) -> list[str]:
    code, _, name = label.partition(" ")
    coded = code.endswith(":") or code.isdecimal()
    return [label.partition(",")[0], *([code.rstrip(":"), name] if coded else [])]


def how_to_choose(field: Field, labels: Sequence[str]) -> str:
    return f"{quote(field.name)} is one of {listing(labels, MOST_CHOICES)}"
