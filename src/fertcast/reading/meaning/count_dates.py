"""When in the year a file's people were counted: at its start, in its middle or at its end."""

import re
from collections import Counter
from dataclasses import dataclass

from fertcast.notes import Note
from fertcast.reading import vocabulary as words
from fertcast.reading.layout.dating import Dated
from fertcast.reading.layout.days import Day, day_in
from fertcast.reading.layout.table import Field
from fertcast.reading.layout.years import parse_year
from fertcast.reading.meaning.measures import descriptions
from fertcast.reading.request import Request
from fertcast.reading.vocabulary import fold
from fertcast.reading.wording import caution, information, listing, quote

_IN_WORDS = {
    "start": "the start of the year (1 January)",
    "middle": "the middle of the year (1 July, or the year's mean)",
    "end": "the end of the year (31 December)",
}
_EXACT_DAYS = (Day(1, 1), Day(6, 30), Day(7, 1), Day(12, 31))
# The Human Mortality Database counts people on 1 January, which its files do not say. They are known by their title,
# or by years such as 1975- and 1975+: the counts before and after a change of territory.
_MORTALITY_DATABASE = re.compile(r"population size.*methods protocol")
_TERRITORY = re.compile(r"\d{4}[+-]")


@dataclass(frozen=True)
class CountDate:
    """`when` is start, middle or end. `evidence` completes the sentence "..., as <evidence>"."""

    when: str
    evidence: str

    @property
    def in_words(self) -> str:
        return _IN_WORDS[self.when]

    def note(self) -> Note:
        return information(f"The counts are of {self.in_words}, as {self.evidence}.")


def _nearest(day: Day) -> str:
    """Counts of 1 April to 1 October are nearer to the middle of the year than to either end."""
    return "start" if day < Day(4, 1) else "middle" if day <= Day(10, 1) else "end"


def changes_territory(year: Field) -> bool:
    return any(map(_TERRITORY.fullmatch, year.labels))


def with_days_for_quarters(year: Field, notes: list[Note]) -> Field:
    """People are counted on a day, so in a file of quarters or months alone, each stands for one of its days."""
    days = [_day_of_part(label) for label in year.labels]
    whole_years = [period for label in year.labels if (period := parse_year(label)) and period.length]
    if whole_years or not any(days):
        return year
    example = next(f"{quote(label)} as {day}" for label, day in zip(year.labels, days, strict=True) if day)
    notes.append(caution(f"The counts are by quarter or month. Each was read as one day, such as {example}."))
    return year.relabelled([day or label for label, day in zip(year.labels, days, strict=True)])


def _day_of_part(label: str) -> str | None:
    """A quarter's first day, or the day of a month that is nearest to the start, middle or end of the year."""
    if quarter := re.fullmatch(r"(\d{4})[- ]?[QK]([1-4])", label):
        return f"{quarter[1]}-{3 * int(quarter[2]) - 2:02}-01"
    if month := re.fullmatch(r"(\d{4})(?:[- ]?M|-)(0[1-9]|1[012])", label):
        day = {"06": "30", "12": "31"}.get(month[2], "01")
        return f"{month[1]}-{month[2]}-{day}"
    return None


def with_one_count_a_year(dated: Dated, request: Request, notes: list[Note]) -> Dated:
    """Where a year has several counts, keep those of one day and of one territory."""
    field = dated.axes.year
    labels = dated.table.present(field)
    kept_mark, other_mark = "-+" if request.old_territory else "+-"
    if twins := [label for label in labels if label.endswith(other_mark) and label[:-1] + kept_mark in labels]:
        dated = dated.keep(~dated.table.has_label(field, twins), "counts before a change of territory")
        notes.append(information(f"The territory changed at {listing(twins)}. Each year is read with its own."))

    days = {label: day for label in labels if (day := day_in(label))}
    counts = {(period.year, day) for label, day in days.items() if (period := parse_year(label))}
    if len(counts) == len({year for year, _ in counts}):
        return dated
    years_with = Counter(day for _, day in counts)

    def merit(day: Day) -> tuple[bool, bool, int, bool]:
        # Births are divided by the count in the middle of the year, and forecasts start from its turn.
        suits = (_nearest(day) == "middle") == request.is_exposure
        return _nearest(day) == request.date, day in _EXACT_DAYS, years_with[day], suits

    best = max(sorted(years_with), key=merit)
    others = [label for label, day in days.items() if day != best]
    notes.append(
        information(f"A year has several counts, so {listing(others, 3)} went unused; `date` chooses another day.")
    )
    return dated.keep(~dated.table.has_label(field, others), "counts on other days of the year")


def count_date(dated: Dated, request: Request, notes: list[Note]) -> CountDate | None:
    """The date that the options give, or else the one that the file states nearest to its numbers."""
    if request.date:
        return CountDate(request.date, "`date` says")
    headers, labels, titles, footnotes = descriptions(dated.table)
    year = dated.axes.year
    if request.further is None:
        # In a table of births and women, only the women's own labels are about the women.
        return _date_in_words([*headers, *labels])
    years = dated.table.present(year)
    stated = _date_in_words([*headers, *labels])
    if stated and stated.when == "middle":
        # The year's mean may be listed under its first or last day.
        return stated
    about_people = [text for text in footnotes if words.names_people(text)]
    stated = _date_of_years(years, notes) or stated
    for texts in ([year.name, *year.aliases], titles, about_people):
        stated = stated or _date_in_words(texts)
    if not stated and (changes_territory(year) or _MORTALITY_DATABASE.search(fold(" ".join(titles)))):
        return CountDate("start", "in all population files of the Human Mortality Database")
    return stated


def _date_of_years(labels: list[str], notes: list[Note]) -> CountDate | None:
    whens = {label: _nearest(day) for label in labels if (day := day_in(label, month_will_do=True))}
    if len(whens) <= len(labels) / 2:
        return None
    usual = Counter(whens.values()).most_common(1)[0][0]
    if odd := [label for label, when in whens.items() if when != usual]:
        notes.append(
            caution(
                f"The counts of {listing(odd, 3)} were taken to be of {_IN_WORDS[usual]}, as most others are. "
                "If that is too far off, leave those years out with `where`."
            )
        )
    example = next(label for label, when in whens.items() if when == usual)
    return CountDate(usual, f"the file says ({quote(example)})")


def _date_in_words(texts: list[str]) -> CountDate | None:
    """The date that these texts give, unless they give several."""
    stated: dict[str, str] = {}
    for text in texts:
        # What follows "Last updated" or "age on" is the date of something else.
        subject = words.AGE_REACHED.sub("", words.PUBLICATION.split(fold(text))[0])
        whens = [when for when, phrases in words.TIMES_OF_YEAR.items() if phrases.search(subject)]
        if not whens and (day := day_in(subject)):
            whens = [_nearest(day)]
        stated |= dict.fromkeys(whens, text)
    if len(stated) != 1:
        return None
    ((when, text),) = stated.items()
    return CountDate(when, f"the file says ({quote(text)})")
