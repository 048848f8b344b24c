"""Ages in labels: "15", "15 ans", "15-19세", "Y_GE50", "rate_15_19", "15 bis unter 20", "Under 20"."""

import re
from collections import Counter
from collections.abc import Sequence
from enum import IntEnum
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from fertcast.notes import Note
from fertcast.reading import vocabulary as words
from fertcast.reading.formats.numerals import Kind, parse_cell
from fertcast.reading.wording import information

OLDEST_LABEL = 120
WIDEST_GROUP = 10
_NOT_AGES = re.compile(r"\[note \d+\]|\(\d\)|\[\d\]|(?<= )\d\)|(?<!\d)10{1,3}[ ,.']?000(?!\d)")
_NUMERAL = re.compile(r"(?<!\d)\d{1,3}(?!\d)")
_PACKED_GROUP = re.compile(r"(?<!\d)([1-6][05])([1-6][49])(?!\d)")
_OPEN_ENDED = re.compile(r"y open|(?:y open: ?)?open-ended age class")
_YEAR_OF_LIFE = re.compile(
    r"(?:in )?(?:the )?([1-9]\d?)(?:st|nd|rd|th) year(?: of life)?|(?:im )?([1-9]\d?)\. lebensjahr"
)
_OPEN_WORDS = (words.AT_MOST, words.AT_LEAST, words.BELOW, words.ABOVE)


class End(IntEnum):
    CLOSED = 0
    BELOW = 1
    ABOVE = 2


class Band(NamedTuple):
    """The ages `first` to `last`. An open band has its one known bound in both."""

    first: int
    last: int
    open: End = End.CLOSED

    @property
    def width(self) -> int:
        return self.last - self.first + 1

    def __str__(self) -> str:
        if self.open:
            return f"{self.last} and under" if self.open == End.BELOW else f"{self.first} and over"
        return f"{self.first}-{self.last}" if self.width > 1 else str(self.first)


# Eurostat's Y_OPEN: all who are older than the last single age of their row.
OPEN_LAST_AGE = Band(OLDEST_LABEL, OLDEST_LABEL, End.ABOVE)


class AgeLabel(NamedTuple):
    band: Band
    rest: str = ""


@lru_cache(maxsize=50_000)
def parse_age(label: str) -> AgeLabel | None:
    """The band that one label names by itself, and what else it says."""
    cell = parse_cell(label)
    if cell.kind == Kind.NUMBER and 0 <= cell.value <= OLDEST_LABEL and "+" not in label[:1]:
        whole = cell.value.is_integer()
        return AgeLabel(Band(int(cell.value), int(cell.value))) if whole else None
    if cell.kind == Kind.NUMBER and not re.fullmatch(r"-[12]\d|\d{4}|\d\d[.,]\d\d", label):
        return None
    text = _NOT_AGES.sub(" ", words.PER.sub(" ", words.fold(label)))
    if re.search(r"\d{4}-\d\d-\d\d", text):
        return None
    if _OPEN_ENDED.fullmatch(text):
        return AgeLabel(OPEN_LAST_AGE)
    if year_of_life := _YEAR_OF_LIFE.fullmatch(text):
        age = int(year_of_life[1] or year_of_life[2]) - 1
        return AgeLabel(Band(age, age))
    # A spreadsheet makes a date of the group 10-14.
    text = re.sub(r"^(?:o[ck]t\W*14|14\W*o[ck]t)$", "10-14", text)
    text = _PACKED_GROUP.sub(lambda m: f"{m[1]}-{m[2]}" if int(m[2]) - int(m[1]) == 4 else m[0], text)
    numerals = [found for found in _NUMERAL.finditer(text) if int(found[0]) <= OLDEST_LABEL]
    for start, end in reversed(list(pairwise(numerals))):
        first, last, between = int(start[0]), int(end[0]), text[start.end() : end.start()]
        if first < last and len(between) <= 20 and (first >= 10 or _is_young_group(first, last, between)):
            exclusive = words.BELOW.search(between) and between.strip() not in ("do", "до")
            return AgeLabel(Band(first, last - bool(exclusive)), _rest(label, first, last))
    if not numerals or (cell.kind == Kind.NUMBER and cell.value > 0):
        return None
    age = int(max(reversed(numerals), key=lambda found: int(found[0]) >= 10)[0])
    return AgeLabel(_single_or_open(age, text), _rest(label, age))


def _is_young_group(first: int, last: int, between: str) -> bool:
    """Small numbers are more often those of tables and notes, so more is asked of them."""
    usual = first in (0, 1, 5) and last in (4, 5, 9, 10, 14, 19) and not re.search(r"[:.,()\d]", between)
    return (
        between.strip() in ("-", "to", "t", "–") or usual or (last == first + 1 and bool(words.BELOW.search(between)))
    )


def _single_or_open(age: int, text: str) -> Band:
    at_most, at_least, below, above = (pattern.search(text) for pattern in _OPEN_WORDS)
    if re.search(r"\d ?[-–~](?: ?\w{1,5})?$", text) and not re.search(r"-(?:\w{2,5})$", text):
        # "12-" is the youngest ages in some countries, and "45-" the oldest in others.
        at_most = at_least = re.match("", text)
    if age < 30 and (at_most or below):
        last = age if at_most else age - 1
        return Band(last, last, End.BELOW)
    if age >= 30 and (at_least or above):
        first = age if at_least else age + 1
        return Band(first, first, End.ABOVE)
    if at_least or above or at_most or below:
        # "18 and over" and "under 65" sum up other ages.
        return Band(0, OLDEST_LABEL)
    return Band(age, age)


def _rest(label: str, *ages: int) -> str:
    """The label without the words and signs that spell its ages."""
    if ages[0] < 10 or ages[-1] == 100:
        label = re.sub(
            r"(?<![\d,.])(?:[Yy]_?)?" + r"\D{1,12}?".join(f"0?{age}" for age in ages) + r"(?![\d,.])", " ", label
        )
    label = re.sub(r"(?<![\d,.])\d{1,3}\D{1,12}?\d{2,3}(?![\d,.])|(?<![\d,.])\d{2,4}(?![\d,.])", _gap, label)
    tokens = re.findall(r"[^\s_,:;()\[\]<>≤≥+=~–]+", re.sub("歳|세|岁|以上|以下|未満|이상|이하|미만", " ", label))
    return " ".join(token for token in tokens if not _spells_age(words.fold(token))).strip(" -.")


def _gap(found: re.Match[str]) -> str:
    return found[0] if found[0] in ("100", "1000") else " "


@lru_cache(maxsize=10_000)
def _spells_age(token: str) -> bool:
    phrases = (token, f"{token} than", f"{token} de", f"or {token}", f"and {token}", f"e {token}")
    patterns = (*_OPEN_WORDS, words.AGE_UNIT, words.AGE)
    return any(pattern.fullmatch(phrase) for pattern in patterns for phrase in phrases)


def are_halves_of_an_age(upper: str, lower: str) -> bool:
    """Whether two cells of a header make an open group only together, as "Under" above "20" do."""

    def is_open_group(label: str) -> bool:
        age = parse_age(label)
        # A digit that is left over is a footnote's.
        return bool(age and age.band.open and re.fullmatch(r"[\d,]{0,3}", age.rest))

    # A dash beside a number is a missing value, and no open end.
    has_words = bool(upper and lower) and any(letter.isalpha() for letter in upper + lower)
    return has_words and is_open_group(f"{upper} {lower}") and not is_open_group(upper) and not is_open_group(lower)


def fertile_bands(labels: Sequence[str]) -> int:
    """How many distinct bands at the main ages of childbearing the labels name."""
    bands = {age.band for label in labels if (age := parse_age(label))}
    return sum(15 <= band.first <= 49 and band.width <= WIDEST_GROUP + 1 for band in bands)


def _own_bands(labels: Sequence[str]) -> list[Band | None]:
    """The number in "AREA_KM2" or "Total_11" is no age: it lies beyond the real ones, and is worded otherwise."""
    ages = [parse_age(label) for label in labels]
    groups = [age.band for age in ages if age and 1 < age.band.width <= WIDEST_GROUP + 1]
    first, last = (min(groups).first - 1, max(groups).last + 1) if len(groups) >= 3 else (10, OLDEST_LABEL)
    real = [age for age in ages if age and (age.band.open or age.band.width > 1 or first <= age.band.first <= last)]
    wordings = {"", *(age.rest for age in real)}
    return [age.band if age and age.rest in wordings else None for age in ages]


def resolve_bands(labels: Sequence[str]) -> tuple[list[Band | None], list[Note]]:
    """Each label's band in the light of the others, and notes on what that took for granted."""
    if all(re.fullmatch(r"\d\d[.,]50*", label) for label in labels):
        labels = [label[:2] for label in labels]
    bands = _own_bands(labels)
    closed = sorted({band for band in bands if band and not band.open})
    groups = [band for band in closed if 1 < band.width <= WIDEST_GROUP + 1]
    singles = [band.first for band in closed if band.width == 1]
    changes: dict[Band, Band] = {}
    notes = []

    starts = {band.first for band in groups}
    if sum(band.last in starts for band in groups) > len(groups) / 2:
        changes = {band: Band(band.first, band.last - 1) for band in closed if band.width > 1}
        notes.append(
            information(f"The age groups share their bounds, so {groups[0]} was read as {changes[groups[0]]}.")
        )
        groups = [changes[band] for band in groups]
    steps = Counter(after - before for before, after in pairwise(singles))
    if not groups and steps[5] >= max(2, 0.6 * steps.total()):
        firsts = [age - age % 5 for age in singles] if len(steps) == 1 else singles
        for age, (first, following) in zip(singles, pairwise([*firsts, firsts[-1] + 5]), strict=True):
            changes[Band(age, age)] = Band(first, min(following - 1, first + 4))
        example = Band(singles[1], singles[1])
        notes.append(
            information(f"The ages step by five, so they were read as groups: {example} is {changes[example]}.")
        )
    elif groups and len(singles) <= 2 and groups[0].width > 1:
        # Beside groups, a lone age at either end is an open group in words that are not known.
        youngest, oldest = groups[0].first, max(band.last for band in groups)
        for lone, label in zip(bands, labels, strict=True):
            if lone and lone.width == 1 and not lone.open and not label.isdecimal():
                if lone.first in (youngest - 1, youngest):
                    changes[lone] = Band(youngest - 1, youngest - 1, End.BELOW)
                elif lone.first in (oldest, oldest + 1):
                    changes[lone] = Band(oldest + 1, oldest + 1, End.ABOVE)
    # "Over 50" after 45-49 leaves no hole at 50.
    ends = {changes.get(band, band).last for band in closed}
    for band in bands:
        if band and band.open == End.ABOVE and band.first - 2 == max(ends, default=0):
            changes[band] = Band(band.first - 1, band.first - 1, End.ABOVE)
    return [changes.get(band, band) if band else None for band in bands], notes


def starts_in_childhood(band: Band) -> bool:
    """Whether a group such as 0-19 is the youngest mothers', and means "under 20"."""
    return not band.open and band.first < 10 <= band.last < 25 and band.width > WIDEST_GROUP


def closed_band(band: Band, grouped: bool) -> Band:
    """The ages whose women are taken to be the denominator of an open band's rate."""
    if band.open == End.BELOW:
        if band.last >= 17 or (grouped and band.last >= 15):
            return Band(15, band.last)
        return Band(band.last - 4 if grouped and band.last == 14 else band.last, band.last)
    if band.open == End.ABOVE:
        wide = band.first <= 40 or (grouped and band.first % 5 == 0)
        return Band(band.first, band.first + 4 * wide)
    return band
