"""PC-Axis (.px): statements of the form KEYWORD[language]("variable")="value","value"; and then the DATA.

The file's first language is read. pyaxis is not used, because it builds the whole cube before its size can be
checked, and does not read the sparse form with KEYS.
"""

import math
import re
from dataclasses import replace

import numpy as np
import pandas as pd

from fertcast.arrays import Ints
from fertcast.errors import InputError
from fertcast.notes import Note
from fertcast.reading import limits
from fertcast.reading.formats import cubes
from fertcast.reading.formats.decoding import as_utf8
from fertcast.reading.formats.grid import Grid
from fertcast.reading.wording import quote

# Any keyword may come first, so the format is known by one whole statement and the start of the next.
_KEYWORD = rb"[A-Z][A-Z0-9_-]++(?:\[[\w-]++])?(?:\([^)]*+\))?\s*+="
PC_AXIS_START = re.compile(rb"\s*+" + _KEYWORD + rb'\s*+(?:"|[\w(][^;\n]*+;\s*+' + _KEYWORD + rb")")
_KEY = re.compile(r'[\s;]*+([A-Z][A-Z0-9_-]*+)(\[[\w-]++])?(?:\(((?:"[^"]*+"|[\s,])*+)\))?\s*+=', re.IGNORECASE)
_VALUE = re.compile(r'(?:"[^"]*+"|[^";]++)*+')
_ITEM = re.compile(r'(?:"[^"]*+"\s*+)++')
_DATUM = re.compile(r'"[^"]*"|[^\s,;"]+')
_AGAIN = "so it is cut off or damaged; download it again"

Statements = dict[tuple[str, ...], str]


def pc_axis_grid(content: bytes) -> Grid:
    text, notes = _decoded(content)
    statements, data = _statements(text)
    names = [name for side in ("STUB", "HEADING") for name in _items(statements.get((side,), ""))]
    if not names:
        raise InputError(f"it has neither STUB nor HEADING, {_AGAIN}")
    labels = [_categories(statements, name) for name in names]
    sizes = [len(own) for own in labels]
    size = cubes.cube_size(sizes)
    limits.require(sum(map(data.count, " \t\n,")), limits.CELLS, "cells")
    tokens = _DATUM.findall(data)
    keyed = [name for name in names if ("KEYS", name) in statements]
    if keyed:
        tokens = _keyed(tokens, statements, keyed, labels)
    cubes.require_values(len(tokens), sizes)
    positions = np.arange(size)

    dimensions = []
    for name, own, codes in zip(names, labels, cubes.categories(positions, sizes), strict=True):
        role = "time" if ("TIMEVAL", name) in statements else "region" if ("MAP", name) in statements else ""
        dimensions += cubes.coded_dimension([name, role], own, _items(statements.get(("CODES", name), "")), codes)
        if any(("UNITS", label) in statements for label in own):
            units = ["".join(_items(statements.get(("UNITS", label), ""))) for label in own]
            dimensions.append(cubes.dimension(["unit"], units, codes))
    titles = _texts(statements, "TITLE", "CONTENTS", "DESCRIPTION") + _items(statements.get(("UNITS",), ""))
    return replace(
        cubes.cube_grid(_values(tokens), dimensions, titles, _texts(statements, "NOTE", "NOTEX")),
        notes=notes,
        dash_is_zero=True,
    )


def _decoded(content: bytes) -> tuple[str, list[Note]]:
    """UTF-8 is tried first, since files that were saved again in it keep their old CODEPAGE."""
    declared = re.search(rb'CODEPAGE ?= ?"([\w-]{1,20})"', content[:20_000])
    for page in ("utf-8-sig", declared[1].decode() if declared else "utf-8"):
        try:
            return content.decode(page), []
        except (UnicodeError, LookupError):
            continue
    content, notes = as_utf8(content)
    return content.decode(), notes


def _statements(text: str) -> tuple[Statements, str]:
    statements: Statements = {}
    place = 0
    while key := _KEY.match(text, place):
        if key[1].upper() == "DATA":
            return statements, text[key.end() :].rstrip("\x1a\0")
        value = _VALUE.match(text, key.end())
        assert value is not None
        if not key[2]:
            statements[key[1].upper(), *_items(key[3] or "")] = value[0]
        place = value.end()
    line = text.count("\n", 0, place) + 1
    raise InputError(f"it is a PC-Axis file whose statements end in line {line}, before any DATA, {_AGAIN}")


def _items(value: str) -> list[str]:
    """The texts between commas. A long one comes in several quoted pieces."""
    return ["".join(item.split('"')[1::2]).strip() for item in _ITEM.findall(value)]


def _texts(statements: Statements, *keywords: str) -> list[str]:
    return ["".join(_items(value)) for key, value in statements.items() if key[0] in keywords]


def _categories(statements: Statements, name: str) -> list[str]:
    if ("VALUES", name) in statements:
        return _items(statements["VALUES", name])
    times = statements.get(("TIMEVAL", name), "")
    if run := re.search(r'A1\s*,\s*"(\d{4})"?-"?(\d{4})"', times):
        return [str(year) for year in range(int(run[1]), int(run[2]) + 1)]
    if not times:
        raise InputError(f"it has no VALUES for {quote(name)}, {_AGAIN}")
    return _items(times)


def _keyed(tokens: list[str], statements: Statements, keyed: list[str], labels: list[list[str]]) -> list[str]:
    """All the values of the sparse form, whose rows start with their categories. A row that is left out is dashes."""
    across = int(np.prod([len(own) for own in labels[len(keyed) :]]))
    if len(tokens) % (len(keyed) + across):
        raise InputError(f"its rows of DATA do not each have {len(keyed)} keys and {across} values, {_AGAIN}")
    rows = np.array(tokens, object).reshape(-1, len(keyed) + across)
    starts: Ints = np.zeros(len(rows), np.int64)
    for column, (name, own) in enumerate(zip(keyed, labels, strict=False)):
        by_code = "CODES" in statements["KEYS", name].upper()
        keys = _items(statements.get(("CODES", name), "")) if by_code else own
        places = {key: place for place, key in enumerate(keys[: len(own)])}
        try:
            starts = starts * len(own) + np.array([places[key.strip('"').strip()] for key in rows[:, column]], int)
        except KeyError as error:
            raise InputError(f"its DATA name {error}, which is not in {quote(name)}, {_AGAIN}") from None
    if len(np.unique(starts)) < len(starts):
        raise InputError(f"two rows of its DATA have the same keys, {_AGAIN}")
    values = np.full((math.prod(map(len, labels[: len(keyed)])), across), "-", object)
    values[starts] = rows[:, len(keyed) :]
    return list(values.ravel())


def _values(tokens: list[str]) -> pd.Series:
    """A point is always the decimal mark here, so numbers are not left to be read as text."""
    codes, distinct = pd.factorize(np.array(tokens, object))
    texts = np.array([token.strip('"') for token in distinct], object)
    numbers = pd.to_numeric(pd.Series(texts), errors="coerce").to_numpy(float)
    return pd.Series(np.where(np.isnan(numbers), texts, numbers.astype(object))[codes], dtype=object)
