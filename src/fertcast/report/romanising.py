"""Latin spellings of labels, for readers and machines that lack the fonts."""

import unicodedata
from collections.abc import Callable
from itertools import groupby

from anyascii import anyascii


def respelt(label: str, can_show: Callable[[str], bool]) -> str:
    """The label on one line, with each stretch that cannot be shown in Latin letters: 전국 as Jeongug."""
    parts = []
    for shown, characters in groupby(" ".join(unicodedata.normalize("NFC", label).split()), can_show):
        text = "".join(characters)
        parts.append(text if shown else anyascii(text).capitalize())
    return "".join(parts).strip() or "?"


def _is_latin(character: str) -> bool:
    return not character.isalpha() or unicodedata.name(character, "").startswith("LATIN")


def romanised(label: str) -> str | None:
    """None for a label that is in Latin letters already."""
    return None if all(map(_is_latin, label)) else respelt(label, _is_latin)
