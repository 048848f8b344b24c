"""The groups of populations that `groups` gives: in the config itself, or in a file with `group, member`."""

import os
from collections.abc import Mapping
from typing import Any

import pandas as pd

from fertcast.errors import InputError
from fertcast.reading.advice import UNKNOWN
from fertcast.reading.formats.grid import Grid
from fertcast.reading.further import FurtherFile, Given, further_file
from fertcast.reading.layout.table import spelling_key
from fertcast.reading.sheets import only_grid
from fertcast.reading.vocabulary import fold
from fertcast.reading.wording import listing, quote

# Titles above a header are few.
_SEARCHED_ROWS = 50


def read_groups(given: Given) -> dict[str, list[str]]:
    """Each group's members, in the order given. Whether they are known populations is not checked here."""
    if isinstance(given, Mapping) and not isinstance(given.get("file"), str | os.PathLike | pd.DataFrame):
        return {_name(group): _members(group, members) for group, members in given.items()}
    file = further_file("groups", given)
    try:
        return _groups_in_file(file)
    except InputError as error:
        raise InputError(f"`groups` cannot be read from {file.name}: {error}") from None


def _name(name: Any) -> str:
    if isinstance(name, bool) or not isinstance(name, str | int):
        raise InputError(f"`groups` has {name!r} in place of a name. In YAML, put NO and the like in quotes.")
    return str(name)


def _members(group: Any, members: Any) -> list[str]:
    if isinstance(members, str | Mapping) or not hasattr(members, "__iter__") or not len(members := list(members)):
        raise InputError(f"`groups` gives {group} as {members!r}. List its members, as in {{{group}: [A, B]}}.")
    return [_name(member) for member in members]


def _groups_in_file(file: FurtherFile) -> dict[str, list[str]]:
    grid = only_grid(file)
    wanted = [file.columns.get(part, (part,))[0] for part in ("group", "member")] + list(file.where)
    header, places = _header(grid, wanted, file)
    groups: dict[str, list[str]] = {}
    spellings: dict[str, str] = {}
    group = ""
    for row in range(header + 1, len(grid.codes)):
        cells = grid.row(row)
        written, member, *labels = (cells[place] for place in places)
        # A group's name may be written once for all its members, as in merged cells.
        group = spellings.setdefault(spelling_key(written), written) or group
        chosen = all(fold(label) in map(fold, kept) for label, kept in zip(labels, file.where.values(), strict=True))
        if member and not group:
            raise InputError(f"{grid.place(row)} has the member {quote(member)}, but no group; fill it in")
        if member and chosen:
            groups.setdefault(group, []).append(member)
    if not groups:
        raise InputError("no row has both a group and a member; check the file, and `where`")
    return groups


def _header(grid: Grid, wanted: list[str], file: FurtherFile) -> tuple[int, list[int]]:
    """The first row that has all the wanted names, and their columns."""
    rows = [grid.row(row) for row in range(min(len(grid.codes), _SEARCHED_ROWS))]
    for number, row in enumerate(rows):
        names = [fold(cell) for cell in row]
        if all(fold(name) in names for name in wanted):
            return number, [names.index(fold(name)) for name in wanted]
    fullest = max(rows, key=lambda row: sum(map(bool, row)))
    raise InputError(
        f"it needs the columns {listing(wanted)}, but has {listing(filter(None, fullest), 20)}; "
        f"say which is which:{file.advice(columns={'group': UNKNOWN, 'member': UNKNOWN})}"
    )
