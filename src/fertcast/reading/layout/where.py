"""Keeping the rows that the user asks for."""

from collections.abc import Sequence

from fertcast.errors import InputError
from fertcast.reading import vocabulary as words
from fertcast.reading.formats.numerals import Kind, parse_cell
from fertcast.reading.layout.axes import Axes
from fertcast.reading.layout.table import Field, Table, fields_called
from fertcast.reading.layout.years import parse_year
from fertcast.reading.options import Request
from fertcast.reading.wording import listing, quote

MOST_CHOICES = 500
_MOST_SHOWN = 60


def apply_where(table: Table, axes: Axes, request: Request) -> tuple[Table, dict[str, Field]]:
    """The kept cells, and the field of each column that was filtered."""
    used = {}
    for column, values in request.where.items():
        try:
            field, labels = _condition(table, axes, column, values)
        except InputError:
            if request.strict:
                raise
            continue
        if request.wanted == words.Measure.WOMEN and _is_for_births(field, labels, axes, request):
            continue
        table, used[column] = (
            table.keep(table.has_label(field, labels), f"not chosen by `where` in {quote(column)}"),
            field,
        )
    return table, used


def _is_for_births(field: Field, labels: list[str], axes: Axes, request: Request) -> bool:
    """The sex of the children does not choose the women, nor do the mothers' years and ages the girls."""
    not_women = all(words.is_total(label) or words.says(words.MALE, label) for label in labels)
    return (field.is_named(words.SEX) and not_women) or (request.alone and field in (axes.year, axes.age))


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
        f"choose from {listing(present, _MOST_SHOWN)}"
    )


def _fields_called(table: Table, axes: Axes, column: str) -> list[Field]:
    fields, wanted = [*table.fields, axes.year, axes.age], words.fold(column)
    found = fields_called(fields, column)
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
