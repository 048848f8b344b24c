"""What the values measure: keeping the rates, or the births and women, from among other indicators."""

import numpy as np

from fertcast.arrays import Bools
from fertcast.reading import vocabulary as words
from fertcast.reading.layout.axes import Dated
from fertcast.reading.layout.table import Field, Position, Table
from fertcast.reading.vocabulary import Measure, measure_of, says
from fertcast.reading.wording import listing, quote

_MOST_LABELS = 2000
_PRECEDENCE = (
    Measure.RATE,
    Measure.OTHER_EVENTS,
    Measure.SHARE,
    Measure.BIRTHS,
    Measure.WOMEN,
    Measure.SUMMARY,
)
_PLAIN_RATE = ("rate", "asfr")


def _may_name_measures(field: Field) -> bool:
    is_place = field.is_named(words.PLACE) and words.fold(field.name) not in ("name", "code")
    return not is_place and not field.is_named(words.ATTRIBUTE) and len(field.labels) <= _MOST_LABELS


def offered_measures(table: Table) -> set[Measure]:
    """What the labels, or else the titles, say that a table holds."""
    labels = [label for field in table.fields if _may_name_measures(field) for label in field.labels]
    for texts in (labels, table.titles):
        if found := set(map(measure_of, texts)) - {Measure.UNKNOWN}:
            return found
    return {Measure.UNKNOWN}


def descriptions(table: Table) -> list[list[str]]:
    """The texts that describe every value, the nearest first: headers, labels, titles, footnotes."""
    headers: list[str] = []
    labels: list[str] = []
    for field in filter(_may_name_measures, table.fields):
        present = table.present(field)
        if len(present) == 1 or field.is_remainder or len(set(map(measure_of, present))) == 1:
            (headers if field.position == Position.HEADER else labels).extend(present[:50])
    return [headers, labels, table.titles, table.footnotes]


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


def select_measure(dated: Dated, wanted: Measure, notes: list[str]) -> tuple[Dated, Field | None]:
    """The cells of the wanted measure. Failing rates: those of births and women, and the field that parts them."""
    pairing = None
    for field in filter(_may_name_measures, dated.table.fields):
        present = dated.table.present(field)
        if len(present) < 2:
            continue
        by_measure: dict[Measure, list[str]] = {measure: [] for measure in Measure}
        for label in present:
            by_measure[measure_of(label)].append(label)
        women = by_measure[Measure.WOMEN]
        by_measure[Measure.WOMEN] = [label for label in women if says(words.FEMALE, label)] or women
        kept = by_measure[wanted]
        kept = [label for label in kept if words.fold(label) in _PLAIN_RATE] or kept
        if not kept and wanted == Measure.RATE and by_measure[Measure.BIRTHS] and women and pairing is None:
            kept, pairing = by_measure[Measure.BIRTHS] + by_measure[Measure.WOMEN], field
        if not kept or len(kept) == len(present):
            continue
        chosen = _with_continuations(dated, field, kept, by_measure[Measure.UNKNOWN] * (field is not pairing))
        dated = dated.keep(chosen)
        remaining = set(dated.table.present(field))
        if dropped := [label for label in present if label not in remaining]:
            notes.append(f"In {quote(field.name)}, {listing(kept, 3)} was read, and not {listing(dropped, 4)}.")
    return dated, pairing


def _with_continuations(dated: Dated, field: Field, kept: list[str], unknown: list[str]) -> Bools:
    """Labels that name no measure belong to the kept one if they only add other years or ages to it."""
    chosen = dated.table.has_label(field, kept)
    cells, codes = dated.cell_codes(), dated.table.codes(field)
    taken = np.bincount(cells[chosen], minlength=cells.max() + 1) > 0
    clashing = {field.labels[code] for code in np.unique(codes[taken[cells] & ~chosen])}
    if not clashing and field.position == Position.HEADING:
        return np.ones_like(chosen)
    return chosen | dated.table.has_label(field, [label for label in unknown if label not in clashing])
