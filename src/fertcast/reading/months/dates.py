"""The period that a label names: "March", "2024M03", "31.3.2024", "2024 Q1", "Jan-Sep", "2024年3月" or "III"."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from fertcast.reading.layout.years import parse_year
from fertcast.reading.months.names import LONGEST_NAME_WORDS, Names, words_of
from fertcast.reading.vocabulary import fold

MONTH_WORD = re.compile(
    r"\b(?:months?|monthly|mon|mo|mm|monat\w*|mois|mensuel\w*|mes|meses|mese|mesi|maand\w*|manad\w*|maned\w*"
    r"|manudur|kuukau\w+|kuu|miesi\w+|mesi[ac]\w*|mesec|mjesec|menesis|menuo|honap|luna|ay|месяц\w*|месец|місяць"
    r"|μηνας)\b|月|월"
)
_QUARTER = (
    r"quarters?|quarterly|qtr|quartal\w*|vierteljahr|trim\w*|kvart\w+|kwarta\w+|nelj\w+|ctvrtleti|negyedev|ceyrek"
    r"|квартал\w*"
)
QUARTER_WORD = re.compile(rf"\b(?:{_QUARTER})\b|四半期|季|분기")
ROMAN = ["i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii"]
LONGEST_LABEL = 80
# The years 1990 to 2060, as a spreadsheet counts their days.
SPREADSHEET_DAYS = range(32_874, 58_807)

_YEAR = r"(?<!\d)(?:1[89]|20)\d\d"
_MONTH = r"(?:1[0-2]|0?[1-9])(?!\d)"
_NUMERAL = rf"(?:{_MONTH}|{'|'.join(reversed(ROMAN))})"
_YEAR_FIRST = re.compile(
    rf"({_YEAR})[-/.]({_MONTH})[-/.]\d\d?(?:[ t]\d\d:[\d:.+z]+)?|^({_YEAR})(0[1-9]|1[0-2])[0-3]\d$"
)
_YEAR_LAST = re.compile(rf"(?<!\d)(\d\d?)[-/.] ?(\d\d?)[-/.] ?({_YEAR})(?: \d\d?:[\d:]+)?")
_YEAR_AND_MONTH = re.compile(rf"^({_YEAR})(0[1-9]|1[0-2])(?!\d)")
_PLAIN_COUNT = re.compile(r"\d{3}|\d{5}|[3-9]\d{3,}")
_SHORT_YEAR = re.compile(r"(?<=[^\W\d]{3})\.?(?:-| ?')(\d\d)$")
_QUARTER_MARK = rf"(?:{_QUARTER}|q|k|t|kw|kv)"
_QUARTER_NUMBER = re.compile(
    rf"(?<![^\W\d]){_QUARTER_MARK}[ .-]?0?([1-4]|\biv|\bi{{1,3}})(?!\w)"
    rf"|(?<![\w/])([1-4]|iv\b|i{{1,3}}\b)(?:st|nd|rd|th|er|re|e|eme|o|°|:[ae])?[ .]*{_QUARTER_MARK}(?![^\W\d])"
    r"|(?<![\d/])([1-4])(?:/4(?!\d)| ?(?:四半期|季|분기))"
)
_MARKED_MONTH = re.compile(rf"(?<![^\W\d])mm? ?({_MONTH})|(?<!\d)({_MONTH}) ?(?:[月월]|[-–~〜](?= ?{_MONTH} ?[月월]))")
_NUMERALS = re.compile(rf"[ ./-]*({_NUMERAL})(?:\.? ?[-–] ?({_NUMERAL}))?[ ./-]*")
# Marks of a provisional or revised figure, a footnote's number, and the words for "year".
_DECORATION = re.compile(r"\([^)]{0,20}\)|\[[^]]{0,20}\]|[*†]|(?<= )\d\)|(?<![^\W\d])[per]\)?$|jj00|[年년]")


@dataclass(frozen=True)
class Date:
    """`month` is the first of `length` months, and is zero if the label names none. So is a missing `year`.

    A `numeral`, such as "3" or "III", may also stand for a quarter. `spanning` marks a label such as "Jan-Mar". `rest`
    has the label's other words.
    """

    year: int = 0
    month: int = 0
    length: int = 1
    numeral: bool = False
    spanning: bool = False
    rest: str = ""

    @property
    def is_year(self) -> bool:
        return bool(self.year) and not self.month


def parse_dates(labels: Sequence[str], names: Names) -> list[Date]:
    """The dates of the labels of one row or column."""
    if any(re.fullmatch(rf"{_YEAR}\.0\d", label) for label in labels):
        # A spreadsheet stores October 2024, written as 2024.10, as the number 2024.1.
        labels = [re.sub(rf"^({_YEAR})\.1$", r"\1.10", label) for label in labels]
    return [parse_date(label, names) for label in labels]


def parse_date(label: str, names: Names) -> Date:
    # Most cells are counts, which can be passed over quickly.
    label = _as_typed(label)
    if len(label) > LONGEST_LABEL or _PLAIN_COUNT.fullmatch(label):
        return Date()
    text, years, months = _without_full_dates(fold(label))
    text = _DECORATION.sub(" ", text).strip()
    text = _YEAR_AND_MONTH.sub(r"\1 m\2", text)
    years += map(int, re.findall(rf"{_YEAR}(?!\d)", text))
    text = re.sub(rf"{_YEAR}(?!\d)", " ", text).strip()
    if not years and not text.isascii() and (era := parse_year(label)):
        years, text = [era.year], re.sub(r"^\D*(\d+|元)", "", text)
    if len(set(years)) > 1:
        return Date()
    year = years[0] if years else 0

    if not months and (numerals := _NUMERALS.fullmatch(MONTH_WORD.sub("", text))):
        first, last = (_number(numeral) for numeral in (numerals[1], numerals[2] or numerals[1]))
        surely_months = numerals[1].startswith("0") or bool(MONTH_WORD.search(text))
        return replace(_covering(year, [(first, 1), (last, 1)]), numeral=not surely_months)
    periods = [(month, 1) for month in months]
    periods += [(3 * _number("".join(groups)) - 2, 3) for groups in _QUARTER_NUMBER.findall(text)]
    text = _QUARTER_NUMBER.sub(" ", text)
    periods += [(int("".join(groups)), 1) for groups in _MARKED_MONTH.findall(text)]
    named, others = _named_periods(words_of(_MARKED_MONTH.sub(" ", text)), names)
    if named and not year and (short_year := _SHORT_YEAR.search(text)):
        year = 2000 + int(short_year[1]) if int(short_year[1]) < 60 else 1900 + int(short_year[1])
    if not (periods := named or periods):
        return Date(year, rest=" ".join(others))
    date = _covering(year, periods)
    if QUARTER_WORD.search(text) and date.length == 1 and date.month % 3 == 0:
        # "March quarter" is the one that ends in March.
        date = replace(date, month=date.month - 2, length=3)
    words = [word for word in others if not word.isdecimal() and not (date.spanning and len(word) <= 3)]
    return replace(date, rest=QUARTER_WORD.sub("", " ".join(words)).strip())


def _as_typed(label: str) -> str:
    """Undo what programs do to a date: "3.0" is 3, and a spreadsheet's day 45352 is 2024-03-01."""
    if re.fullmatch(r"\d+\.0+|\d(\.\d+)?[eE]\+0\d", label):
        label = f"{float(label):.0f}"
    if re.fullmatch(r"\d{5}", label) and int(label) in SPREADSHEET_DAYS:
        day = np.datetime64("1899-12-30") + int(label)
        return str(day) if str(day).endswith("-01") else label
    return label


def _without_full_dates(text: str) -> tuple[str, list[int], list[int]]:
    """The rest of the text, and the year and the month of each date in it."""
    years, months = [], []
    for year, month, packed_year, packed_month in _YEAR_FIRST.findall(text):
        years.append(int(year or packed_year))
        months.append(int(month or packed_month))
    text = _YEAR_FIRST.sub(" ", text)
    for first, second, year in _YEAR_LAST.findall(text):
        # A month is dated by its first day or by a late one, which tells the day from the month in either order.
        low, high = sorted([int(first), int(second)])
        if high > 12 >= low or low == 1:
            years.append(int(year))
            months.append(low if high > 12 else high)
    return _YEAR_LAST.sub(" ", text), years, months


def _named_periods(words: list[str], names: Names) -> tuple[list[tuple[int, int]], list[str]]:
    """The periods that are named among the words, and the other words."""
    periods, others, start = [], [], 0
    while start < len(words):
        phrases = (words[start : start + count] for count in range(LONGEST_NAME_WORDS, 0, -1))
        if phrase := next((phrase for phrase in phrases if " ".join(phrase) in names), None):
            periods.append(names[" ".join(phrase)])
        else:
            others.append(words[start])
        start += len(phrase) if phrase else 1
    return periods, others


def _covering(year: int, periods: list[tuple[int, int]]) -> Date:
    """From the start of the first period to the end of the last. A span across New Year is no period."""
    (first, first_length), (last, last_length) = periods[0], periods[-1]
    length = last + last_length - first
    return Date(year, first, length, spanning=length > first_length) if length > 0 else Date()


def _number(numeral: str) -> int:
    return int(numeral) if numeral.isdecimal() else ROMAN.index(numeral) + 1
