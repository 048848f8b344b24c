"""Settings written out, so that a refusal can end with the line to paste."""

import json
import re
import shlex
from collections.abc import Mapping, Sequence
from typing import Any

from fertcast.errors import InputError
from fertcast.reading import vocabulary as words
from fertcast.reading.vocabulary import Measure, measure_of, says

# Stands in a line to paste where only the user knows what belongs there.
UNKNOWN = "?"


class LayoutError(InputError):
    """A refusal that `columns` may get round. The reader adds that setting, filled in from the file."""


def likely_choice(labels: Sequence[str]) -> str:
    """The one label that is known to be wanted, or else UNKNOWN, since a guess could lead to a wrong number.

    Known are the mothers beside the fathers, the main variant of a projection, and an estimate beside its limits.
    """
    mothers = [label for label in labels if says(words.MOTHER, label)]
    if len(mothers) == 1 and len(labels) == 2 and any(says(words.MALE, label) for label in labels):
        return mothers[0]
    main_variants = [label for label in labels if says(words.MAIN_VARIANT, label)]
    estimates = [label for label in labels if measure_of(label) != Measure.SUMMARY]
    return next((found[0] for found in (main_variants, estimates) if len(found) == 1), UNKNOWN)


def setting_lines(key: str, value: Any) -> str:
    """The lines that set `where`, `columns` or a sheet for the file of rates."""
    return f"\n  {key}: {as_json(value)}\n  or, for fertcast inspect or run: {as_flags(key, value)}"


def as_json(value: object) -> str:
    """JSON serves as YAML and as Python alike."""
    return json.dumps(_without_lists_of_one(value), ensure_ascii=False)


def as_flags(key: str, value: Any) -> str:
    if key == "where":
        return " ".join(f"--where {_argument(f'{column}={label}')}" for column in value for label in value[column])
    text = shlex.quote(as_json(value)) if isinstance(value, Mapping) else _argument(str(value))
    return f"--{key.replace('_', '-')} {text}"


def _without_lists_of_one(value: object) -> object:
    if isinstance(value, Mapping):
        return {key: _without_lists_of_one(inner) for key, inner in value.items()}
    return value[0] if isinstance(value, list | tuple) and len(value) == 1 else value


def _argument(text: str) -> str:
    return shlex.quote(text) if re.search(r'["$`\\!]', text) else f'"{text}"'
