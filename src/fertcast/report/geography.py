"""Which populations are sums of others. Such a sum is never ranked or counted among the regions that it adds up."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from fertcast.notes import Kind, Note
from fertcast.report.tables import read_records
from fertcast.report.wording import counted


@dataclass(frozen=True)
class Geography:
    """`groups` lists the members of each group. A member may be a group itself.

    The `unsummable` have no births or no forecast, so no group could include them.
    """

    total: str | None = None
    groups: Mapping[str, Sequence[str]] = field(default_factory=dict)
    unsummable: Collection[str] = ()

    @classmethod
    def read(cls, total: str | None, groups_csv: Path | None, notes: Iterable[Note]) -> "Geography":
        groups: dict[str, list[str]] = {}
        for row in read_records(groups_csv) if groups_csv else []:
            groups.setdefault(row["group"], []).append(row["member"])
        unsummable = {
            note.population for note in notes if note.kind in (Kind.NO_BIRTHS, Kind.REFUSAL) and not note.model
        }
        return cls(total, groups, unsummable - set(groups))

    def is_sum(self, name: str) -> bool:
        return name == self.total or name in self.groups

    def region_count(self, name: str) -> int:
        """The number of smallest regions in a group."""
        return sum(map(self.region_count, self.groups[name])) if name in self.groups else 1

    def in_order(self, names: Collection[str]) -> list[str]:
        """The total, then the groups from the largest to the smallest, and then the regions by name."""
        return sorted(
            names, key=lambda name: (name != self.total, name not in self.groups, -self.region_count(name), name)
        )

    def outermost(self, names: Collection[str]) -> list[str]:
        """The populations that are part of no other. A report opens on these.

        One that is outside the groups only because it cannot be summed does not stand beside them, as an island
        without counts would beside the world.
        """
        if self.total is not None and self.total in names:
            return [self.total]
        members = {member for group in self.groups.values() for member in group}
        passed_over = members.union(self.unsummable) if self.groups else members
        return self.in_order([name for name in names if name not in passed_over])

    def whole(self, names: Collection[str]) -> str | None:
        """The total, or else a group that holds all the other populations, as the world does."""
        outermost = self.outermost(names)
        return outermost[0] if len(outermost) == 1 and self.is_sum(outermost[0]) else None

    def census(self, names: Collection[str]) -> str:
        """What the populations are, as in "21 regions, 8 groups and their total"."""
        has_total = self.total in names
        groups = sum(name in self.groups and name != self.total for name in names)
        regions = counted(len(names) - groups - has_total, "region" if has_total else "population")
        if groups and has_total:
            return f"{regions}, {counted(groups, 'group')} and their total"
        if groups:
            return f"{regions} and {counted(groups, 'group')}"
        return f"{regions} and their total" if has_total else regions
