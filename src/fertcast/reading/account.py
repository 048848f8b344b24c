"""Where every number of a table went: used, taken as a label, or left out for a named reason."""

from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, replace

from fertcast.reading.wording import counted, listing

# Pairs of what became of some numbers, and how many they are.
Tally = tuple[tuple[str, int], ...]


@dataclass(frozen=True)
class Account:
    """`numbers` counts the table's numeric cells. The parts are counted apart from it, and must add up to it.

    `labels` are the numbers in headers and headings, and `columns` those in each column of labels.
    """

    numbers: int
    labels: int
    columns: Tally = ()
    left_out: Tally = ()
    used: Tally = ()

    def without(self, reason: str, count: int) -> "Account":
        return replace(self, left_out=(*self.left_out, (reason, count))) if count else self

    def with_use(self, reason: str, count: int) -> "Account":
        """So many of the numbers that were left out for this reason are used after all."""
        left_out = [(why, number - count if why == reason else number) for why, number in self.left_out]
        used = (*self.used, (f"in {reason}", count)) if count else self.used
        return replace(self, used=used, left_out=tuple(entry for entry in left_out if entry[1]))

    def with_labels(self, needed: Collection[str]) -> "Account":
        """A column of numbers counts as labels only if something was told by it."""
        idle = [(name, count) for name, count in self.columns if name not in needed]
        reason = f"in columns that were not needed ({listing(name for name, _ in idle)})"
        own = replace(self, columns=tuple(column for column in self.columns if column not in idle))
        return own.without(reason, sum(count for _, count in idle))

    @property
    def unexplained(self) -> int:
        return self.numbers - self.labels - sum(count for _, count in (*self.columns, *self.used, *self.left_out))

    def lines(self, whose: str) -> list[str]:
        reasons: Counter[str] = Counter()
        for reason, count in self.left_out:
            reasons[reason] += count
        labels = self.labels + sum(count for _, count in self.columns)
        parts = [f"{count:,} {what}" for what, count in self.used] + [counted(labels, "label")]
        return [
            f"{whose} has {counted(self.numbers, 'number')}: {', '.join(parts)}, {reasons.total():,} left out.",
            *(f"{count:,} left out: {reason}." for reason, count in reasons.items()),
            *[f"{self.unexplained:,} are not accounted for, which is a fault in fertcast."] * bool(self.unexplained),
        ]
