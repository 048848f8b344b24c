"""What a user may say about a file, checked."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from numbers import Integral, Real

import yaml

from fertcast.errors import InputError
from fertcast.reading.formats.grid import cell_text, clean

Where = dict[str, list[str]]
AGE_DEFINITIONS = ("completed", "reached")
ABSENT = ("zero", "missing")
DATES = ("start", "middle", "end")
# No office hides larger counts than this.
_HIGHEST_SUPPRESSION = 100
_EXAMPLE = "{year: Jahr, age: Alter, value: Ziffer, population: [Land]}"


@dataclass(frozen=True)
class Columns:
    """The names that the file gives to each part of the table. An axis without one runs along the header."""

    year: tuple[str, ...] = ()
    age: tuple[str, ...] = ()
    value: tuple[str, ...] = ()
    population: tuple[str, ...] = ()
    women: tuple[str, ...] = ()


@dataclass(frozen=True)
class ReadingOptions:
    """The config's keys about reading, which are the options of `read_file`."""

    sheet: str | int | None
    where: Mapping[str, object]
    per: float | None
    exposure: str | Mapping[str, object] | None
    columns: Mapping[str, object]
    age_definition: str | None
    exposure_sheet: str | int | None
    absent: str | None
    suppressed_below: int | None


def checked_where(where: Mapping[str, object] | None) -> Where:
    """Every column's values as a list of texts."""
    if where is not None and not isinstance(where, Mapping):
        raise InputError(f"`where` must map a column to the value to keep, as {{Country: SWE}}, not {where!r}")
    checked = {}
    for column, wanted in (where or {}).items():
        values = _listed(wanted)
        if not values or any(value is None or isinstance(value, bool) for value in values):
            raise InputError(
                f"`where` gives {column} the value {wanted!r}; name a value, and in YAML put NO and the like in quotes"
            )
        checked[str(column)] = [clean(str(value)) for value in values]
    return checked


def checked_parts(columns: Mapping[str, object] | None, parts: Sequence[str]) -> dict[str, tuple[str, ...]]:
    """The names that `columns` gives to each of these parts of a table, for those that it names."""
    if columns is not None and not isinstance(columns, Mapping):
        raise InputError(f"`columns` must say which column is which, as {_EXAMPLE}, not {columns!r}")
    names = {}
    for part, given in (columns or {}).items():
        if part not in parts:
            raise InputError(f"`columns` has no part called {part}; its parts are {', '.join(parts)}")
        listed = [] if given is None else _listed(given)
        if any(name is None or isinstance(name, bool | Mapping) or not str(name).strip() for name in listed):
            raise InputError(f"`columns` gives {part} as {given!r}; name a column, in quotes if YAML needs them")
        if listed:
            names[part] = tuple(clean(cell_text(name)) for name in listed)
    return names


def checked_columns(columns: Mapping[str, object] | None) -> Columns | None:
    names = checked_parts(columns, [part.name for part in fields(Columns)])
    return Columns(**names) if names else None


def parse_columns(texts: Sequence[str]) -> dict[str, object]:
    """`columns` from the command line: each text is a mapping in YAML or JSON, or PART=NAME."""
    columns: dict[str, object] = {}
    for text in texts:
        part, equals, name = text.partition("=")
        if equals and part.strip().isalpha():
            columns[part.strip()] = [*_listed(columns.get(part.strip(), [])), name]
            continue
        try:
            given = yaml.load(text, yaml.BaseLoader)
        except yaml.YAMLError:
            given = None
        if not isinstance(given, dict):
            raise InputError(f"--columns {text} cannot be read; write --columns '{_EXAMPLE}' or --columns year=Jahr")
        columns |= given
    return columns


def check_per(per: float | None) -> None:
    if per is not None and (isinstance(per, bool) or not isinstance(per, Real) or not 0 < per < math.inf):
        raise InputError(f"`per` is {per!r}, but must be a number above zero, such as 1 or 1000")


def check_choice(key: str, given: object, choices: Sequence[str]) -> None:
    if given is not None and given not in choices:
        raise InputError(f"`{key}` is {given!r}, but must be {', '.join(choices[:-1])} or {choices[-1]}")


def check_suppressed_below(limit: object) -> None:
    if limit is not None and not (isinstance(limit, Integral) and 2 <= int(limit) <= _HIGHEST_SUPPRESSION):
        raise InputError(
            f"`suppressed_below` is {limit!r}, but must be a whole number from 2 to {_HIGHEST_SUPPRESSION}: "
            "the smallest count that the file shows, such as 5"
        )


def _listed(given: object) -> list[object]:
    return list(given) if hasattr(given, "__iter__") and not isinstance(given, str | Mapping) else [given]
