"""Keeping the rows that the user asks for."""

from collections.abc import Mapping, Sequence

from fertcast.errors import InputError
from fertcast.reading import vocabulary as words
from fertcast.reading.country_names import country_code
from fertcast.reading.formats.numerals import Kind, parse_cell
from fertcast.reading.layout.table import Field, Table, fields_called
from fertcast.reading.layout.years import parse_year
from fertcast.reading.request import Request
from fertcast.reading.wording import listing, quote

MOST_CHOICES = 500
_MOST_SHOWN = 60


def apply_where(table: Table, axes: Mapping[str, Field], request: Request) -> tuple[Table, dict[str, Field]]:
    """The kept cells, and the field of each column that was filtered. `axes` are the fields of the year and age."""
    used = {}
    for column, values in (request.shared_where | request.where).items():
        is_shared = column not in request.where
        try:
            field, labels = _condition(table, axes, column, values)
        except InputError:
            if is_shared:
                continue
            raise
        is_axis = field in axes.values()
        if is_shared and request.wanted == words.Measure.WOMEN and _is_for_births(field, is_axis, request):
            continue
        kept = table.has_label(field, [label for matches in labels.values() for label in matches])
        table = table.keep(kept, f"not chosen by `where` in {quote(column)}")
        used[column] = field
        if not is_axis and (names := _names_for_codes(labels)):
            used[column] = field.relabelled([names.get(label, label) for label in field.labels])
            table = table.with_field(field, used[column])
    return table, used


def _is_for_births(field: Field, is_axis: bool, request: Request) -> bool:
    """The sex of the children does not choose the women, nor do the mothers' years and ages the girls."""
    sexes_are_named = field.is_named(words.SEX) and any(map(words.sex_of, field.labels))
    return sexes_are_named or (request.is_for_forecast and is_axis)


def _names_for_codes(labels: dict[str, list[str]]) -> dict[str, str]:
    """Whoever asks for Finland wants results that are called so, and not FIN."""
    return {
        matches[0]: value
        for value, matches in labels.items()
        if not _matching_text(matches, value) and matches[0].isupper() and not value.isupper()
    }


def _condition(
    table: Table, axes: Mapping[str, Field], column: str, values: list[str]
) -> tuple[Field, dict[str, list[str]]]:
    """The field that `column` means, and its labels for each of the values."""
    fields = _fields_called(table, axes, column)
    for field in fields:
        present = table.present(field)
        matches = [_matching(present, value, field is axes["year"]) for value in values]
        if all(matches):
            return field, dict(zip(values, matches, strict=True))
    present = table.present(fields[0])
    absent = next(value for value in values if not _matching(present, value, fields[0] is axes["year"]))
    raise InputError(
        f"`where` asks for {quote(absent)} in {quote(fields[0].name)}, but no row that is kept has it; "
        f"choose from {listing(present, _MOST_SHOWN)}"
    )


def _fields_called(table: Table, axes: Mapping[str, Field], column: str) -> list[Field]:
    fields, wanted = [*table.fields, *axes.values()], words.fold(column)
    found = fields_called(fields, column)
    if not found and wanted in axes:
        found = [axes[wanted]]
    if not found and wanted == "population":
        found = sorted(table.fields, key=lambda field: (not field.is_named(words.PLACE), -len(field.labels)))
    if not found:
        names = listing(dict.fromkeys(field.name for field in fields), MOST_CHOICES)
        raise InputError(f"`where` names the column {quote(column)}, which is not there; choose from {names}")
    return found


def _matching(labels: Sequence[str], value: str, years: bool) -> list[str]:
    """The labels that a value means. A country's name also means its code, and the reverse."""
    if years:
        return [label for label in labels if value in (label, str((parse_year(label) or [""])[0]))]
    if found := _matching_text(labels, value):
        return found
    countries = [label for label in labels if _same_country(value, label)]
    return countries if len(countries) == 1 else []


def _matching_text(labels: Sequence[str], value: str) -> list[str]:
    """The label itself or else, in turn: in any case, as a number, or as the code or name within a label."""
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


def _same_country(value: str, label: str) -> bool:
    """Numbers are left aside, and so are two codes: they may as well be those of districts or states."""
    if value.isdecimal() or label.isdecimal() or max(len(value), len(label)) <= 3:
        return False
    code = country_code(value)
    return code is not None and code == country_code(label)


def _parts(label: str) -> list[str]:
    code, _, name = label.partition(" ")
    coded = code.endswith(":") or code.isdecimal()
    return [label.partition(",")[0], *([code.rstrip(":"), name] if coded else [])]
