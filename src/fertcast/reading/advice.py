"""Settings written out, so that a refusal can end with the line to paste."""

import json
import re
import shlex
from collections.abc import Mapping, Sequence

from fertcast.errors import InputError


class LayoutError(InputError):
    """A refusal that `columns` may get round. The reader adds that setting, filled in from the file."""


def sheet_lines(key: str, name: str) -> str:
    return _lines(key, name, f"--{key.replace('_', '-')} {_argument(name)}")


def where_lines(where: Mapping[str, Sequence[str]]) -> str:
    flags = [f"--where {_argument(f'{column}={value}')}" for column, values in where.items() for value in values]
    return _lines("where", {name: own[0] if len(own) == 1 else own for name, own in where.items()}, " ".join(flags))


def columns_lines(columns: Mapping[str, Sequence[str]]) -> str:
    return _lines("columns", columns, f"--columns {shlex.quote(json.dumps(columns, ensure_ascii=False))}")


def _lines(key: str, value: object, flags: str) -> str:
    """JSON serves as YAML and as Python alike."""
    return f"\n  {key}: {json.dumps(value, ensure_ascii=False)}\n  or, for fertcast inspect or run: {flags}"


def _argument(text: str) -> str:
    return shlex.quote(text) if re.search(r'["$`\\!]', text) else f'"{text}"'
