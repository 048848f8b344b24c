"""The dates of one woman's history, as months since January of year 0."""

import re
from datetime import date
from functools import cache
from typing import NamedTuple

UNKNOWN = "unknown"
# Twins can be born either side of a month's end; no live birth follows another delivery within five months.
LONGEST_TWIN_GAP, SHORTEST_INTERVAL = 1, 5
YOUNGEST_MOTHER, OLDEST_MOTHER, OLDEST_WOMAN = 8, 65, 120
_DATE = re.compile(r"([12]\d{3})(?:-(\d\d?)(?:-(\d\d?))?)?")


class ImpossibleHistory(ValueError):
    """Why one line cannot be a woman's history."""


class Months(NamedTuple):
    """The first and last month that a date can mean."""

    first: int
    last: int

    @property
    def middle(self) -> int:
        return (self.first + self.last) // 2


class History(NamedTuple):
    born: int
    interviewed: int
    deliveries: list[int]
    twins: int
    undated: int
    unknown_months: int


@cache
def parse_date(text: str) -> Months:
    match = _DATE.fullmatch(text)
    if not match:
        raise ImpossibleHistory(f"{text!r} is not a date such as 1958-03-21, 1958-03 or 1958")
    year, month, day = (int(part or 1) for part in match.groups())
    try:
        date(year, month, day)
    except ValueError:
        raise ImpossibleHistory(f"the calendar has no {text}") from None
    first = 12 * year + month - 1
    return Months(first, first if match[2] else first + 11)


def month_text(month: int) -> str:
    return f"{month // 12}-{month % 12 + 1:02d}"


def _without_twins(births: list[Months]) -> list[Months]:
    deliveries: list[Months] = []
    for birth in sorted(births, key=lambda months: months.middle):
        if not deliveries or any(
            abs(this - previous) > LONGEST_TWIN_GAP for this, previous in zip(birth, deliveries[-1], strict=True)
        ):
            deliveries.append(birth)
    return deliveries


def _placed(deliveries: list[Months], interviewed: int) -> list[int]:
    """Each delivery in the middle of the months that its neighbours and the interview leave open."""
    latest, limit = [], interviewed
    for delivery in reversed(deliveries):
        if delivery.first > interviewed:
            raise ImpossibleHistory(f"a birth in {month_text(delivery.first)} follows the interview")
        latest.append(min(delivery.last, limit))
        limit = latest[-1] - SHORTEST_INTERVAL
    months: list[int] = []
    for delivery, last in zip(deliveries, reversed(latest), strict=True):
        first = max(delivery.first, months[-1] + SHORTEST_INTERVAL) if months else delivery.first
        if first > last:
            raise ImpossibleHistory(
                f"two births around {month_text(first)} are less than {SHORTEST_INTERVAL} months apart, "
                "and too far apart for twins"
            )
        months.append(Months(first, last).middle)
    return months


def read_history(born: str, interviewed: str, births: list[str]) -> History:
    """Apply the rules of docs/birth-histories.md to one woman's cells."""
    given = [text for text in births if text]
    if given != births[: len(given)]:
        raise ImpossibleHistory(f"a birth follows an empty cell; write `{UNKNOWN}` for a birth without a date")
    dated = [parse_date(text) for text in given if text.lower() != UNKNOWN]
    own, interview = parse_date(born), parse_date(interviewed)
    if not 0 < interview.middle - own.middle <= 12 * OLDEST_WOMAN:
        raise ImpossibleHistory(f"a woman born in {born} cannot be interviewed in {interviewed}")
    deliveries = _placed(_without_twins(dated), interview.last)
    for month in deliveries:
        age = (month - own.middle) // 12
        if not YOUNGEST_MOTHER <= age <= OLDEST_MOTHER:
            raise ImpossibleHistory(f"the mother is aged {age} at the birth in {month_text(month)}")
    return History(
        born=own.middle,
        interviewed=max([interview.middle, *deliveries]),
        deliveries=deliveries,
        twins=len(dated) - len(deliveries),
        undated=len(given) - len(dated),
        unknown_months=sum(months.first != months.last for months in (own, interview, *dated)),
    )
