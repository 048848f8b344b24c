"""What the values measure and whose they are, as far as the labels and titles say."""

import re

import numpy as np

from fertcast.reading import vocabulary as words
from fertcast.reading.formats.numerals import Kind, parse_cell
from fertcast.reading.layout.table import Field, Position, Table
from fertcast.reading.vocabulary import Measure, fold, measure_of, says

_MOST_LABELS = 2000
_PRECEDENCE = (
    Measure.RATE,
    Measure.OTHER_EVENTS,
    Measure.SHARE,
    Measure.BIRTHS,
    Measure.WOMEN,
    Measure.SUMMARY,
)
_THOUSANDS = re.compile(
    r"thousands|(?:\bin|\bx|×|\() ?1[ ,.]?000\b|\(?'000"
    r"|milliers|\bmiles\b|migliaia|milhares|\btusen|in tausend|千人|천 ?명"
)
_CODE = re.compile(r"[A-Z0-9_.\-, ]*\d[A-Z0-9_.\-, ]*|[A-Z_]{1,6}")


def may_name_measures(field: Field) -> bool:
    is_place = field.is_named(words.PLACE) and words.fold(field.name) not in ("name", "code")
    return not is_place and not field.is_named(words.ATTRIBUTE) and len(field.labels) <= _MOST_LABELS


def offered_measures(table: Table) -> set[Measure]:
    """What the labels, or else the titles, say that a table holds."""
    labels = [label for field in table.fields if may_name_measures(field) for label in field.labels]
    for texts in (labels, table.titles):
        if found := set(map(measure_of, texts)) - {Measure.UNKNOWN}:
            return found
    return {Measure.UNKNOWN}


def descriptions(table: Table) -> list[list[str]]:
    """The texts that describe every value, the nearest first: headers, labels, titles, footnotes."""
    headers: list[str] = []
    labels: list[str] = []
    for field in filter(may_name_measures, table.fields):
        present = table.present(field)
        if len(present) == 1 or field.is_remainder or len(set(map(measure_of, present))) == 1:
            (headers if field.position == Position.HEADER else labels).extend(present[:50])
    return [headers, labels, table.titles, table.footnotes]


def are_in_thousands(table: Table) -> bool:
    """Whether the headers, labels or titles say that the counts are in thousands."""
    return any(_THOUSANDS.search(fold(text)) for texts in descriptions(table)[:3] for text in texts)


def stated_measure(table: Table) -> Measure:
    """What all the values are said to be. "Women" alone may only say whose rates they are."""
    headers, labels, titles, _ = descriptions(table)
    above, beside, titled = (set(map(_claim, texts)) for texts in (headers, labels, titles))
    near = above | beside
    if Measure.OTHER_EVENTS in near | titled and not any(map(words.is_about_births, headers + labels + titles)):
        return Measure.OTHER_EVENTS
    if not _are_counts(table):
        if any(says(words.PER, title) for title in titles):
            near.discard(Measure.BIRTHS)
    elif Measure.BIRTHS in above and Measure.RATE not in above:
        return Measure.RATE if any(says(words.PER, label) for label in labels) else Measure.BIRTHS
    found = near if near - {Measure.UNKNOWN, Measure.WOMEN} else near | titled
    return next((measure for measure in _PRECEDENCE if measure in found), Measure.UNKNOWN)


def _claim(text: str) -> Measure:
    """A text that speaks of both rates and percentages leaves it to the numbers."""
    measure = measure_of(text)
    return Measure.UNKNOWN if measure == Measure.SHARE and words.names_a_rate(text) else measure


def _are_counts(table: Table) -> bool:
    values = table.grid.values[table.cells]
    return not (values != np.floor(values))[~np.isnan(values)].any()


def is_code(labels: list[str]) -> bool:
    return all(_CODE.fullmatch(label) or not label for label in labels[:200])


def place_field(table: Table) -> Field | None:
    """The column that names the populations: the finest of those called so, and names before codes."""
    places = {}
    for field in table.fields:
        # Numbers under "population" that differ from row to row are its size.
        if len(field.labels) > max(len(table.lines) / 2, 2) and _are_sizes(field):
            continue
        own = fold(field.name) == "population" and field.position == Position.COLUMN
        other = field.is_named(words.ATTRIBUTE) or field.is_named(words.AGE)
        named = field.is_named(words.PLACE) and not other and set(field.labels) - {"", ".", "-", "_Z"}
        if own or (named and not _lists_measures(field)):
            places[field] = (own, len(field.labels))
    most = max((count for _, count in places.values()), default=0)
    return max(
        places,
        key=lambda field: (
            places[field][0],
            places[field][1] >= most / 2,
            not is_code(field.labels),
            places[field][1],
        ),
        default=None,
    )


def _are_sizes(field: Field) -> bool:
    return words.names_people(field.name) and all(parse_cell(label).kind != Kind.TEXT for label in field.labels[:200])


def _lists_measures(field: Field) -> bool:
    """A column such as `name` may list indicators and not places."""
    labels = field.labels
    least = 0 if fold(field.name) in ("name", "code") else max(len(labels) / 2, 2)
    return len(labels) <= 20 and sum(measure_of(label) in (Measure.RATE, Measure.BIRTHS) for label in labels) > least
