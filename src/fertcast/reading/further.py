"""A further file, such as `females` or `compare`, with the reading options that are its own."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeAlias

import pandas as pd

from fertcast.errors import InputError
from fertcast.reading.advice import UNKNOWN, as_flags, as_json
from fertcast.reading.options import ABSENT, DATES, Where, check_choice, checked_parts, checked_where
from fertcast.reading.vocabulary import fold
from fertcast.reading.wording import listing, quote

Source: TypeAlias = str | Path | pd.DataFrame

_OPTIONS = ("file", "sheet", "where", "columns", "population")
_OPTIONS_OF_COUNTS = (*_OPTIONS, "date", "absent")
_PARTS_OF_COUNTS = ("year", "age", "value", "population", "sex", "females", "males")
# The parts of `columns` for the files that are not counts of people by age.
_OTHER_PARTS = {
    "monthly_births": ("year", "month", "value", "population", "sex"),
    "compare": ("year", "value", "population", "source"),
    "groups": ("group", "member"),
}
_INSPECTED = ("women", "females", "people", "monthly_births")


@dataclass(frozen=True, eq=False)
class FurtherFile:
    """`key` is the setting that names the file, and `columns` has the file's names for the parts of its table.

    `population` is a name for the file's only population, or the one to keep, or a mapping from the file's names to
    those of the rates. `date` says when in the year the people were counted.
    """

    key: str
    source: Source
    sheet: str | int | None = None
    where: Where = field(default_factory=dict)
    columns: dict[str, tuple[str, ...]] = field(default_factory=dict)
    population: str | dict[str, str] | None = None
    date: str | None = None
    absent: str | None = None

    @property
    def name(self) -> str:
        return source_name(self.source)

    def advice(self, **changes: Any) -> str:
        """The lines to paste: this file's key, with its options and these changes to them."""
        options = {name: getattr(self, name) for name in _OPTIONS_OF_COUNTS[1:] if getattr(self, name)} | changes
        is_frame = isinstance(self.source, pd.DataFrame)
        setting = {"file": "your data frame" if is_frame else self.name} | options
        line = f"\n  {self.key}: {as_json(setting)}"
        if self.key == "exposure" and not is_frame:
            return f"{line}\n  or, for fertcast inspect or run: {as_flags('exposure', setting)}"
        if self.key in _INSPECTED and not is_frame:
            flags = " ".join(as_flags(name, value) for name, value in options.items())
            return f"{line}\n  or, for fertcast inspect: --as {self.key} {flags}"
        return line

    def renamed(self, names: Sequence[str]) -> dict[str, str]:
        """The name that `population` gives to each of the file's populations. Those not in the result are unwanted."""
        if self.population is None:
            return {name: name for name in names}
        if isinstance(self.population, dict):
            new_names = {self._among(names, old): new for old, new in self.population.items()}
            renamed = {name: new_names.get(name, name) for name in names}
            if len(set(renamed.values())) < len(names):
                raise InputError("`population` gives two of its populations the same name; give each its own")
            return renamed
        return {names[0] if len(names) == 1 else self._among(names, self.population): self.population}

    def _among(self, names: Sequence[str], wanted: str) -> str:
        alike = [wanted] if wanted in names else [name for name in names if fold(name) == fold(wanted)]
        if len(alike) != 1:
            raise InputError(
                f"`population` names {quote(wanted)}, but the file has {listing(names, 40)}; "
                f"give the file's name, and then that of the rates:{self.advice(population={UNKNOWN: wanted})}"
            )
        return alike[0]


Given: TypeAlias = Source | Mapping[str, Any] | FurtherFile


def source_name(source: Source) -> str:
    return "the data frame" if isinstance(source, pd.DataFrame) else str(source)


def further_file(key: str, given: Given) -> FurtherFile:
    """The file that `key` names: a path, a data frame, or a mapping with one of these as `file` and its options."""
    if isinstance(given, FurtherFile):
        return given
    options = dict(given) if isinstance(given, Mapping) else {"file": given}
    try:
        return _checked(key, {name: value for name, value in options.items() if value is not None})
    except InputError as error:
        raise InputError(f"In `{key}`, {error}.") from None


def _checked(key: str, options: dict[str, Any]) -> FurtherFile:
    allowed = _OPTIONS if key in _OTHER_PARTS else _OPTIONS_OF_COUNTS
    if unknown := [name for name in options if name not in allowed]:
        raise InputError(f"there is no option `{unknown[0]}`; the options are {', '.join(allowed)}")
    source = options.get("file")
    if not isinstance(source, str | os.PathLike | pd.DataFrame):
        fault = "`file` is missing" if source is None else f"the file is a {type(source).__name__}"
        raise InputError(f"{fault}; give a path or a data frame, alone or as in {{file: people.xlsx, sheet: Women}}")
    check_choice("date", options.get("date"), DATES)
    check_choice("absent", options.get("absent"), ABSENT)
    return FurtherFile(
        key,
        Path(source) if isinstance(source, os.PathLike) else source,
        sheet=options.get("sheet"),
        where=checked_where(options.get("where")),
        columns=checked_parts(options.get("columns"), _OTHER_PARTS.get(key, _PARTS_OF_COUNTS)),
        population=_checked_population(options.get("population")),
        date=options.get("date"),
        absent=options.get("absent"),
    )


def _checked_population(given: object) -> str | dict[str, str] | None:
    if given is None:
        return None
    names = [*given, *given.values()] if isinstance(given, Mapping) else [given]
    if any(isinstance(name, bool) or not isinstance(name, str | int) or name == "" for name in names):
        raise InputError(
            f"`population` is {given!r}; give one name, in quotes if YAML needs them, "
            "or map the file's names to those of the rates, as in {Whole country: Total}"
        )
    return {str(old): str(new) for old, new in given.items()} if isinstance(given, Mapping) else str(given)
