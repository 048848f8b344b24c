"""What one cell holds: a number (with any flag), a mark for a missing value, or text."""

import math
import re
import unicodedata
from enum import IntEnum
from typing import NamedTuple


class Kind(IntEnum):
    EMPTY = 0
    NUMBER = 1
    MISSING = 2
    TEXT = 3


class Mark(IntEnum):
    """What a number shows of its file's decimal mark. `1.234` and `1,234` leave it open."""

    NONE = 0
    POINT = 1
    COMMA = 2
    OPEN_POINT = 3
    OPEN_COMMA = 4


class Cell(NamedTuple):
    kind: Kind
    value: float = math.nan
    mark: Mark = Mark.NONE


SUPERSCRIPTS = re.compile("[¹²³⁰-⁾ᵃ-ᶻ]")
_FLAG = r"(?:[*†‡#]+|[(\[][a-z0-9 ,]{1,12}[)\]]|(?<= )\d\)|[bcdefinprsuv]{1,3}|[@|][a-z]{1,2})"
_NUMBER = re.compile(rf"(?:[*(\[]|[pre] )? ?([+-]?(?:\d[\d.,' ]*?|[.,]\d+)(?:e[+-]?\d+)?)[)\]]?(?: ?{_FLAG}){{0,3}}")
_MISSING = re.compile(
    r"(?:[-.:…–—―‐·・/*_?x]+|\[[a-z]\]|\([a-z.-]\)|n[./]? ?[adp]\.?|nan|null|none|<na>|[cfs]|#[a-z/0]+[!?]?"
    r"|not (?:available|applicable|reported|stated)|no data|missing|suppressed|confidential|unreliable)"
    rf"(?: ?{_FLAG}){{0,2}}|(?::|\.\.+) ?[a-z]{{1,3}}(?: ?[@|][a-z]{{1,2}})?"
)
# Intervals and ordinals, whose brackets and letters would pass for flags.
_LABEL = re.compile(r"\[\d\d, ?\d\d[)\]]|\(\d\d, ?\d\d]|2nd|3rd")
_SPACED = re.compile(r"[+-]?\d{1,3}(?:[ ']\d{3})+(?:[.,]\d+)?")
_FORMS = (
    (re.compile(r"[+-]?[1-9]\d{0,2}\.\d{3}"), "", Mark.OPEN_POINT),
    (re.compile(r"[+-]?[1-9]\d{0,2},\d{3}"), "", Mark.OPEN_COMMA),
    (re.compile(r"[+-]?\d+(?:e[+-]?\d+)?"), "", Mark.NONE),
    (re.compile(r"[+-]?\d*\.\d*(?:e[+-]?\d+)?"), "", Mark.POINT),
    (re.compile(r"[+-]?\d*,\d+(?:e[+-]?\d+)?"), "", Mark.COMMA),
    (re.compile(r"[+-]?[1-9]\d{0,2}(?:,\d\d)*(?:,\d{3})+(?:\.\d+)?"), ",", Mark.POINT),
    (re.compile(r"[+-]?[1-9]\d{0,2}(?:\.\d{3})+(?:,\d+)?"), ".", Mark.COMMA),
)


def parse_cell(text: str) -> Cell:
    """A number whose mark is open is given as a decimal, to be corrected once the whole table is known."""
    if not text:
        return Cell(Kind.EMPTY)
    if len(text) > 40 or _LABEL.fullmatch(text):
        return Cell(Kind.TEXT)
    if not text.isascii():
        text = unicodedata.normalize("NFKC", SUPERSCRIPTS.sub("", text)).strip()
        text = text.replace("−", "-").replace("’", "'").replace("٫", ".")
        text = re.sub(r"^[–‐](?=\d)", "-", text)
    text = text.lower()
    if found := _NUMBER.fullmatch(text):
        digits = found[1].strip()
        spaced = bool(_SPACED.fullmatch(digits))
        if spaced:
            digits = digits.replace(" ", "").replace("'", "")
        for pattern, thousands, mark in _FORMS:
            if pattern.fullmatch(digits):
                plain = digits.replace(thousands, "") if thousands else digits
                return Cell(Kind.NUMBER, float(plain.replace(",", ".")), mark)
    if text.lstrip("+-") in ("inf", "infinity", "∞"):
        return Cell(Kind.NUMBER, math.inf)
    return Cell(Kind.MISSING if _MISSING.fullmatch(text) else Kind.TEXT)
