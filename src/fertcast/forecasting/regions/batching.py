"""Divide a dataset's populations among jobs."""

import math
from collections.abc import Sequence

from fertcast.forecasting.regions.geography import Geography


def divide(populations: Sequence[str], geography: Geography, count: int) -> list[list[str]]:
    """The populations that each of `count` batches reports on. Results do not depend on the division.

    A group's job draws all its regions. So a group shares a batch with its regions wherever they fit into one, and no
    region is drawn twice. The groups that are too large for that have the last batch to themselves.
    """
    ordinary_batches = count - bool(geography.groups and count > 1)
    size = math.ceil(len(populations) / ordinary_batches)
    together: dict[str, tuple[str, ...]] = {name: (name,) for name in populations}
    too_large = []
    for group in sorted(geography.groups, key=lambda group: (len(geography.groups[group]), group)):
        joined = tuple(sorted({name for member in (group, *geography.groups[group]) for name in together[member]}))
        if len(joined) > size:
            too_large.append(group)
        else:
            together.update(dict.fromkeys(joined, joined))

    batches: list[list[str]] = [[] for _ in range(ordinary_batches)]
    placed = 0
    for names in sorted({together[name] for name in populations if name not in too_large}):
        batches[min((placed + len(names) // 2) // size, ordinary_batches - 1)] += names
        placed += len(names)
    return [sorted(batch) for batch in [*batches, too_large][:count]]
