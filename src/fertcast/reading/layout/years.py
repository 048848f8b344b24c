"""Calendar years in labels: "2020", "2020p", "2020 [YR2020]", "31.12.2020", "2019/20", "令和2年"."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from fertcast.rates.checks import FIRST_YEAR, LAST_YEAR
from fertcast.reading.formats.numerals import SUPERSCRIPTS, Kind, parse_cell

_YEAR = r"(?<![\d.,])(1[6-9]\d\d|2[0-2]\d\d)(?:\d\))?(?!\d)"
_DATE = re.compile(rf"{_YEAR}[-/.]\d\d?[-/.]\d\d?(?:[ T][\d:]+)?|\d\d?[-/.]\d\d?[-/.](\d{{4}})(?!\d)")
_PERIOD = re.compile(rf"{_YEAR} ?(?:[-–/~]|to|à|bis) ?(\d{{4}}|\d\d)(?![\d-])")
_PART_OF_YEAR = re.compile(rf"{_YEAR}[- ]?(?:[QMK]|KW|MM)\d\d?(?!\d)|^Q\d[- ](\d{{4}})")
# A month such as 2022.01 looks like a count with decimals, so it is known only among years.
YEAR_AND_MONTH = re.compile(r"(?:19|20)\d\d\.(?:0[1-9]|1[012]?)")
_ERAS = {"明治": 1867, "大正": 1911, "昭和": 1925, "平成": 1988, "令和": 2018, "民國": 1911}
_ERA_YEAR = re.compile(rf"({'|'.join(_ERAS)}) ?(\d{{1,3}}|元)")
_DECORATION = re.compile(r"\[[^]]*\]|\([^)]{0,12}\)|[*†]|JJ00|^(?:YR?|X|[Yy]ear)_?(?= |$)|[年년]度?")


class Period(NamedTuple):
    """`length` is in years: 0 for a month or quarter. `rest` is what else the label says."""

    year: int
    length: int = 1
    straddles: bool = False
    rest: str = ""


@lru_cache(maxsize=50_000)
def parse_year(label: str) -> Period | None:
    cell = parse_cell(label)
    if cell.kind == Kind.NUMBER:
        if cell.value.is_integer() and FIRST_YEAR <= cell.value <= LAST_YEAR:
            return Period(int(cell.value))
        if not label.endswith(")"):
            return None
    text = unicodedata.normalize("NFKC", SUPERSCRIPTS.sub("", label[:200]))
    if found := _DATE.search(text):
        year = int(found[1] or found[2])
        return Period(year, rest=_rest(text, found)) if FIRST_YEAR <= year <= LAST_YEAR else None
    if found := _PART_OF_YEAR.search(text):
        return Period(int(found[1] or found[2]), 0)
    if found := _PERIOD.search(text):
        first, last = int(found[1]), int(found[2])
        after = last - first if last > 99 else (last - first) % 100
        length = 1 if after in (0, 1) else after if 0 < after < 30 or last > 99 else 0
        return Period(first, length, after == 1, _rest(text, found))
    if found := re.search(_YEAR, text):
        return Period(int(found[1]), rest=_rest(_ERA_YEAR.sub(lambda era: " " * len(era[0]), text), found))
    if found := _ERA_YEAR.search(text):
        return Period(_ERAS[found[1]] + int(found[2].replace("元", "1")), rest=_rest(text, found))
    return None


def _rest(text: str, found: re.Match[str]) -> str:
    rest = f"{text[: found.start()]} {text[found.end() :]}".strip()
    ages = re.search(r"\d\d ?[-–] ?\d\d|1[ ,.]?000", rest)
    return " ".join((rest if ages else _DECORATION.sub(" ", rest)).split()).strip(" _,;:/|.")
