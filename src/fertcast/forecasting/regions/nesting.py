"""Find the populations whose counts are the sums of others', such as provinces beside their districts."""

from collections.abc import Sequence

import numpy as np

from fertcast.arrays import TINY, Floats, Ints

# A sum may miss by this share of its counts. Offices round to as much as tens, which on counts in the thousands
# comes to a quarter of this. Two places of the same size differ by several per cent.
ROUNDING = 0.002
# The search weighs so many possible parts at once, against so many counts, in so many rounds. That keeps it quick.
MOST_PARTS, MOST_CELLS, MOST_ROUNDS = 100, 300, 5


def _is_sum(whole: Floats, parts: Floats) -> bool:
    return bool(np.abs(parts.sum(axis=0) - whole).sum() <= ROUNDING * whole.sum())


def _run_of_rows(whole: Floats, counts: Floats, rows: Ints) -> Ints | None:
    """The first so many of `rows`, if they add up to `whole`."""
    sizes = np.cumsum(counts[rows].sum(axis=1))
    run = rows[: int(np.abs(sizes - whole.sum()).argmin()) + 1] if len(rows) else rows
    return run if len(run) and _is_sum(whole, counts[run]) else None


def _weighed_parts(row: int, counts: Floats, peculiar: Floats, rows: Ints) -> Ints | None:
    """Least squares with weights that are not negative gives each part the weight 1, and any other row none.

    A part's peculiarities show in its whole. So the rows are weighed whose own are most like those that are still
    unexplained, for as long as that explains most of them.
    """
    # Imported here, as most datasets never need it.
    from scipy.optimize import nnls

    whole, kept, unexplained = counts[row], rows[:0], peculiar[row]
    for _ in range(MOST_ROUNDS):
        others = np.setdiff1d(rows, kept)
        likeness = peculiar[others] @ unexplained / np.maximum(np.linalg.norm(peculiar[others], axis=1), TINY)
        weighed = np.r_[kept, others[np.argsort(-likeness)[:MOST_PARTS]]]
        sizes = counts[weighed].sum(axis=1)
        weights = nnls((counts[weighed] / sizes[:, None]).T, whole, maxiter=50 * len(weighed))[0] / sizes
        parts = weighed[weights > 0.5]
        if len(parts) and _is_sum(whole, counts[parts]):
            return parts
        before, unexplained = unexplained, peculiar[row] - weights @ peculiar[weighed]
        if len(weighed) == len(rows) or np.linalg.norm(unexplained) > np.linalg.norm(before) / 2:
            break
        kept = weighed[weights > 0.25]
    return None


def find_sums(names: Sequence[str], counts: Floats) -> dict[str, list[str]]:
    """Each population that is a sum of others, with its smallest parts.

    `counts` is [population, cell], in the order of `names`. Its cells are numbers of women and births by year and
    age, which no two places share.
    """
    spread_cells = np.linspace(0, counts.shape[1] - 1, min(counts.shape[1], MOST_CELLS)).astype(int)
    counts = counts[:, spread_cells]
    sizes = counts.sum(axis=1)
    # What sets each population's counts apart from the usual pattern. These add up as the counts do.
    usual = counts.sum(axis=0) / sizes.sum()
    peculiar = (counts - np.outer(sizes, usual)) / np.sqrt(usual + TINY)

    is_smallest = np.zeros(len(names), bool)
    sums = {}
    for row in np.argsort(sizes, kind="stable"):
        whole = counts[row]
        rows = np.flatnonzero(is_smallest)
        rows = rows[np.maximum(counts[rows] - whole, 0).sum(axis=1) <= ROUNDING * sizes[row]]
        parts = None
        if len(rows) and sizes[rows].sum() >= (1 - ROUNDING) * sizes[row]:
            # With codes such as 01, 0114 and 0115, the parts follow their whole in the order of names.
            parts = _run_of_rows(whole, counts, rows[rows > row])
            if parts is None:
                parts = _run_of_rows(whole, counts, rows)
            if parts is None:
                parts = _weighed_parts(row, counts, peculiar, rows)
        if parts is None:
            is_smallest[row] = sizes[row] > 0
        else:
            sums[names[row]] = sorted(names[part] for part in parts)
    return sums
