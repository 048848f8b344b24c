"""From rates for age groups to smooth rates at single ages."""

from collections.abc import Sequence

import numpy as np

from fertcast.arrays import Floats, Ints

ROOT = 4
# The curve is tied to zero at these ages, or just outside the groups if they reach further.
FIRST_ZERO, LAST_ZERO = 13, 53
_STEPS = 15


def graduate(rates: Floats, groups: Sequence[tuple[int, int]]) -> tuple[Ints, Floats]:
    """The single ages of `groups` and their rates, which average to each group's rate.

    `rates` has one schedule a row and one group a column. A group is its first and last age; groups
    ascend and may leave holes. With f = max(u, 0)⁴, u is the curve of least roughness Σ (Δ²u)² among
    those with the same group means, and those means are iterated until f has the given ones. On the
    scale of the fourth root a fertility schedule is nearly a parabola, and zero needs no special case.
    """
    ages = np.concatenate([np.arange(first, last + 1) for first, last in groups])
    member = np.array([(ages >= first) & (ages <= last) for first, last in groups], float)
    average = (member / member.sum(axis=1, keepdims=True)).T
    basis = _smoothest_curves(ages, average)

    target = rates ** (1 / ROOT)
    means = target.copy()
    for _ in range(_STEPS):
        curve = np.maximum(means @ basis, 0) ** ROOT
        means += target - (curve @ average) ** (1 / ROOT)
    # Scaling removes what the iteration leaves; a group whose curve vanished is spread evenly.
    curve = np.where((curve @ average) @ member > 0, curve, 1.0)
    return ages, curve / ((curve @ average) @ member) * (rates @ member)


def _smoothest_curves(ages: Ints, average: Floats) -> Floats:
    """For each group, the least rough curve whose mean is one in that group and zero in the others."""
    first, last = min(FIRST_ZERO + 1, ages[0]), max(LAST_ZERO - 1, ages[-1])
    size, count = last - first + 1, average.shape[1]
    differences = np.diff(np.eye(size + 2), 2, axis=0)[:, 1:-1]
    constraints = np.zeros((size, count))
    constraints[ages - first] = average
    lagrange = np.block([[differences.T @ differences, constraints], [constraints.T, np.zeros((count, count))]])
    return np.linalg.solve(lagrange, np.eye(size + count)[:, size:])[ages - first].T
