"""From the groups that a user lists to each group's smallest regions."""

from collections.abc import Collection, Mapping, Sequence

from fertcast.errors import InputError
from fertcast.forecasting.named import check_named
from fertcast.reading.country_names import dataset_name


def smallest_members(
    listed: Mapping[str, Sequence[str]], populations: Sequence[str], total: str | None
) -> dict[str, tuple[str, ...]]:
    """Each group's smallest regions, in order of name. A member may be a population or another group.

    Unknown members, circles and a region that would be counted twice are refused by name.
    """
    resolved: dict[str, tuple[str, ...]] = {}
    known = {*populations, *listed}

    def resolve(group: str, inside: tuple[str, ...]) -> tuple[str, ...]:
        if group in inside:
            circle = " contains ".join((*inside[inside.index(group) :], group))
            raise InputError(f"`groups` runs in a circle: {circle}. Take one of these out of its group.")
        if group in resolved:
            return resolved[group]
        if not listed[group]:
            raise InputError(f"The group {group} in `groups` has no members. Add some, or take the group out.")
        reached_through: dict[str, str] = {}
        for member in listed[group]:
            if member == total:
                raise InputError(
                    f"The group {group} in `groups` has the total, {total}, as a member. List regions in its place."
                )
            if member not in known:
                check_named(f"groups.{group}", member, sorted(known))
            for region in resolve(member, (*inside, group)) if member in listed else (member,):
                if region in reached_through:
                    raise InputError(_counted_twice(group, region, reached_through[region], member))
                reached_through[region] = member
        resolved[group] = tuple(sorted(reached_through))
        return resolved[group]

    return {group: resolve(group, ()) for group in listed}


def complete_groups(listed: Mapping[str, Sequence[str]], populations: Collection[str]) -> dict[str, Sequence[str]]:
    """The groups whose members an earlier release of the data has. Without one of them, a group is another area."""
    known = [*populations, *listed]
    complete = {
        group: members for group, members in listed.items() if all(dataset_name(member, known) for member in members)
    }
    return complete if len(complete) == len(listed) else complete_groups(complete, populations)


def _counted_twice(group: str, region: str, first: str, second: str) -> str:
    ways = ["by name" if member == region else f"as part of {member}" for member in (first, second)]
    how = f", as it lists {first} twice" if first == second else f": {ways[0]}, and {ways[1]}"
    return f"The group {group} in `groups` would count {region} twice{how}. Take one of them out."
