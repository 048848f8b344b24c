"""The groups of ages that are reported from `people`. The config's checks import this, so it needs no numpy."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from fertcast.errors import InputError

if TYPE_CHECKING:
    from fertcast.arrays import Floats

# Nobody has lived longer, so a higher number is a slip, such as a year.
HIGHEST_AGE = 125
_GROUP = re.compile(r"([0-9]+)\s*(?:[-–]\s*([0-9]+)|(\+))?")


@dataclass(frozen=True)
class AgeGroup:
    """The completed ages from `first` to `last`, both included. `last` is None for an open group such as 65+."""

    first: int
    last: int | None

    @classmethod
    def parse(cls, given: str | int) -> "AgeGroup":
        match = _GROUP.fullmatch(str(given).strip())
        if not match:
            raise InputError(
                f"`age_groups` has {given!r}, which is no group of ages. Write one age, a span or an open group, "
                "as in [6, 0-5, 65+]."
            )
        first, last = int(match[1]), int(match[2] or match[1])
        if last < first:
            raise InputError(f"`age_groups` has {given!r}, which ends before it starts. Write {last}-{first}.")
        if last > HIGHEST_AGE:
            raise InputError(
                f"`age_groups` has {given!r}, but ages end at {HIGHEST_AGE}. Give ages in years, "
                "and write the oldest as an open group, such as 85+."
            )
        return cls(first, None if match[3] else last)

    @property
    def edges(self) -> list[int]:
        """The first age inside the group, and the first one above it if there is any."""
        return [self.first] if self.last is None else [self.first, self.last + 1]

    def __str__(self) -> str:
        if self.last is None:
            return f"{self.first}+"
        return f"{self.first}" if self.first == self.last else f"{self.first}-{self.last}"


class AgeSpans:
    """The spans into which some groups cut all ages, so that each group is a sum of neighbouring spans.

    The groups 0-5 and 3-17 give the spans 0-2, 3-5, 6-17 and 18+, whose `first_ages` are 0, 3, 6 and 18.
    Sample paths are kept by span, which takes far less memory than by single age.
    """

    def __init__(self, age_groups: Sequence[str | int] = ()) -> None:
        self.groups = list(dict.fromkeys(AgeGroup.parse(given) for given in age_groups))
        self.first_ages = sorted({0, *(edge for group in self.groups for edge in group.edges)})

    def __len__(self) -> int:
        return len(self.first_ages)

    @property
    def names(self) -> list[str]:
        """The names of the measures, with all ages first."""
        return ["people", *(f"people_{group}" for group in self.groups)]

    def measures(self, by_span: "Floats") -> "dict[str, Floats]":
        """Each measure by its name, from an array whose axis 1 is the spans. That axis is summed away."""
        sums = []
        for group in [AgeGroup(0, None), *self.groups]:
            start = self.first_ages.index(group.first)
            stop = None if group.last is None else self.first_ages.index(group.last + 1)
            sums.append(by_span[:, start:stop].sum(axis=1, dtype=float))
        return dict(zip(self.names, sums, strict=True))

    def check_open_age(self, open_age: int, population: str) -> None:
        """Refuse a group that would split the oldest people, who are counted together from `open_age` on."""
        for group in self.groups:
            if group.edges[-1] > open_age:
                raise InputError(
                    f"`age_groups` has {group}, but `people` counts everyone aged {open_age} and over together in "
                    f"{population}. End the group by age {open_age - 1}, or write {min(group.first, open_age)}+."
                )
