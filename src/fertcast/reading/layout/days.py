"""Days of the year in labels and titles: "2020-07-01", "31.12.", "1 January", "1 de julio de 2022", "10月1日"."""

import re
from functools import lru_cache
from typing import NamedTuple

from fertcast.reading.vocabulary import fold

# Each month's name in the languages of the vocabulary, without accents, and as it is declined in a date.
_MONTH_NAMES = (
    r"jan(?:uar[yi]?|vier|eiro|ner|uara|uarja)?|enero|gen(?:naio|er)|tammikuu\w*|stycz\w+|led(?:en|na)|ianuarie|январ\w",
    r"feb(?:ruar[yi]?|rero|braio)?|fev(?:rier|ereiro)",
    r"mar(?:ch|s|z|zo|co|ts)?|maart",
    r"apr(?:ile?)?|a[vb]ril",
    r"ma[iyj]o?|maggio|mei",
    r"jun(?:e|io?|ho)?|juin|giugno|kesakuu\w*|czerw\w+|cerv(?:en|na)|июн\w",
    r"jul(?:y|io?|ho|ija)?|juillet|luglio|heinakuu\w*|lip(?:iec|ca)|cervenc?e\w?|iulie|июл\w",
    r"aug(?:ust(?:i|us)?)?|aout|agosto",
    r"sep(?:t|tember|tembre|tiembre)?|set(?:tembre|embro)",
    r"o[ck]t(?:ober|obre|ubre)?|ottobre|outubro",
    r"nov(?:ember|embre|iembre|embro)?",
    r"de[cz](?:ember|embre|embro)?|dic(?:iembre|embre)?|des(?:ember)?|joulukuu\w*|grud\w+|prosin\w+|декабр\w",
)
_MONTH = rf"(?<![^\W\d])(?:{'|'.join(_MONTH_NAMES)})(?![^\W\d])"
_DAY_NUMBER = r"(?<![\d.,-])(?P<day>\d\d?)(?!\d)"
_FORMS = tuple(
    re.compile(form)
    for form in (
        r"\d{4}[-/.] ?(?P<month>\d\d?)[-/.] ?(?P<day>\d\d?)(?!\d)",
        rf"{_DAY_NUMBER}[-/.] ?(?P<month>\d\d?|i|vii?|xii)[-/.] ?\d{{4}}",
        # Without a year, only the usual days can be told from a table's number.
        r"(?<![\d.,])(?<!table )(?P<day>0?1|3[01])\. ?(?P<month>0?[167]|12)(?:\.(?!\d)|(?<=31\.12)(?![\d.]))",
        r"(?<![\d.,])(?P<day>1|3[01]) (?P<month>i|vii?|xii)\b",
        rf"{_DAY_NUMBER}(?:st|nd|rd|th|er|o|°|\.|:a|:e)?[ -]?(?:of |de |di |d')?(?P<month>{_MONTH})",
        rf"(?P<month>{_MONTH})\.? ?(?P<day>\d\d?)(?!\d)",
        r"(?P<month>\d\d?) ?[月월] ?(?P<day>\d\d?) ?[日일]",
    )
)
_ROMAN = {"i": 1, "vi": 6, "vii": 7, "xii": 12}


class Day(NamedTuple):
    month: int
    day: int


def names_months(text: str) -> bool:
    """Whether the text is no more than a month or a run of months, as "March" and "Jan-Jun" are."""
    return bool(re.fullmatch(rf"{_MONTH}\.?(?: ?(?:[-–]|to) ?{_MONTH}\.?)?(?: de)?", fold(text)))


def _month_number(text: str) -> int:
    if text.isdecimal():
        return int(text)
    return _ROMAN.get(text) or next(number for number, names in enumerate(_MONTH_NAMES, 1) if re.fullmatch(names, text))


@lru_cache(maxsize=10_000)
def day_in(text: str, month_will_do: bool = False) -> Day | None:
    """The one day of the year that the text names. If `month_will_do`, "June 2020" counts as the middle of June."""
    plain = fold(text)
    days = {Day(_month_number(found["month"]), int(found["day"])) for form in _FORMS for found in form.finditer(plain)}
    # Americans write the month first. 01/07 and 07/01 both mean 1 July, since nobody counts people on 7 January.
    days = {Day(day.day, day.month) if day.month > 12 or day in ((1, 4), (1, 7), (1, 10)) else day for day in days}
    if not days and month_will_do:
        days = {Day(_month_number(name), 15) for name in re.findall(_MONTH, plain)}
    return days.pop() if len(days) == 1 and min(days).month <= 12 else None
