"""How the populations of a dataset relate to each other."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property


@dataclass(frozen=True)
class Geography:
    """The total, the groups, and the years in which each of the smallest regions existed.

    `groups` has each group's smallest regions, with any groups among its members resolved. `listed_members` has the
    members as the user listed them. `abolished` has the last year of each region that no longer exists.
    `merged` has the regions whose past is part of their successor's series too, each with that successor.
    """

    total: str | None = None
    groups: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    listed_members: Mapping[str, Sequence[str]] = field(default_factory=dict)
    first_years: Mapping[str, int] = field(default_factory=dict)
    abolished: Mapping[str, int] = field(default_factory=dict)
    merged: Mapping[str, str] = field(default_factory=dict)

    @property
    def areas(self) -> dict[str, tuple[str, ...]]:
        """The groups and the total, each with its smallest regions."""
        return dict(self.groups) | ({self.total: tuple(self.first_years)} if self.total else {})

    def exists(self, region: str, year: int) -> bool:
        return self.first_years.get(region, year) <= year <= self.abolished.get(region, year)

    def members(self, group: str, year: int) -> list[str]:
        """The group's smallest regions that exist in that year."""
        return [region for region in self.groups[group] if self.exists(region, year)]

    @cached_property
    def _groups_by_region(self) -> dict[str, tuple[str, ...]]:
        containing: dict[str, list[str]] = {}
        for group in sorted(self.groups, key=lambda group: (-len(self.groups[group]), group)):
            for region in self.groups[group]:
                containing.setdefault(region, []).append(group)
        return {region: tuple(groups) for region, groups in containing.items()}

    def groups_of(self, region: str) -> tuple[str, ...]:
        """The groups that a smallest region belongs to, the largest first."""
        return self._groups_by_region.get(region, ())

    def neighbourhoods(self, region: str) -> tuple[str, ...]:
        """The groups in which a region has neighbours. One that holds it alone, or every region, has none."""
        return tuple(group for group in self.groups_of(region) if 1 < len(self.groups[group]) < len(self.first_years))

    def smallest(self, names: Iterable[str]) -> list[str]:
        """The populations that must be drawn for these, with the total first.

        A group's regions follow each other, so that its sum is soon complete and its memory free again.
        """
        drawn = {region for name in names for region in self.groups.get(name, (name,))}
        return sorted(drawn, key=lambda region: (region != self.total, self.groups_of(region), region))

    def with_parts(self, names: Iterable[str]) -> list[str]:
        """These populations, and all whose data their forecasts need: their smallest regions, and the total."""
        names = list(names)
        return sorted({*names, *self.smallest(names), *([self.total] if self.total else [])})
