"""Find the populations whose counts are the sums of others', such as provinces beside their districts."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from fertcast.arrays import TINY, Floats, Ints
from fertcast.forecasting.regions.observed_sums import Counted

# A sum may miss by this share of its counts, besides what the rounding of the counts explains. Two places of the same
# size differ by several per cent.
MISMATCH = 0.002
# Counts are taken to be rounded if all are multiples of at least this.
SMALLEST_ROUNDING = 5
# The search weighs so many possible parts at once, against so many counts, in so many rounds. That keeps it quick.
MOST_PARTS, MOST_CELLS, MOST_ROUNDS = 100, 300, 5
# It compares so many years at a time, in so many periods that have different populations.
COMPARED_YEARS, MOST_PERIODS = 5, 8
# With rounded women, a sum's births or rates must match its parts' this closely. Chance alone sets two places further
# apart, unless they have more than about 10,000 births at each age.
BIRTHS_MISMATCH = 0.01
# Regions that match their total's counts this closely hold no sum of each other.
CLOSE_MATCH = 0.0005


@dataclass(frozen=True)
class _Search:
    """`counts` is [population, cell], and they are rounded to multiples of `unit`, or not at all if that is zero.

    `peculiar` is what sets each population's counts apart from the usual pattern. It adds up as the counts do.
    """

    counts: Floats
    peculiar: Floats
    unit: float
    births_agree: Callable[[int, Ints], bool] | None

    def allowed_miss(self, row: int, parts: int) -> float:
        # One rounding error has a standard deviation of 0.29 units, and only half of the cells are rounded women.
        by_rounding = 0.29 * self.unit * (parts + 1) ** 0.5 * self.counts.shape[1]
        return float(MISMATCH * self.counts[row].sum() + by_rounding)

    def is_sum(self, row: int, parts: Ints) -> bool:
        miss = np.abs(self.counts[parts].sum(axis=0) - self.counts[row]).sum()
        if not len(parts) or miss > self.allowed_miss(row, len(parts)):
            return False
        return self.births_agree is None or self.births_agree(row, parts)

    def run_of_rows(self, row: int, rows: Ints) -> Ints | None:
        """The first so many of `rows`, if they add up to `row`."""
        if not len(rows):
            return None
        sizes = np.cumsum(self.counts[rows].sum(axis=1))
        run = rows[: int(np.abs(sizes - self.counts[row].sum()).argmin()) + 1]
        return run if self.is_sum(row, run) else None

    def weighed_parts(self, row: int, rows: Ints) -> Ints | None:
        """Least squares with weights that are not negative gives each part the weight 1, and any other row none.

        A part's peculiarities show in its whole. So the rows are weighed whose own are most like those that are still
        unexplained, for as long as that explains most of them.
        """
        # Imported here, as most datasets never need it.
        from scipy.optimize import nnls

        counts, peculiar = self.counts, self.peculiar
        kept, unexplained = rows[:0], peculiar[row]
        for _ in range(MOST_ROUNDS):
            others = np.setdiff1d(rows, kept)
            likeness = peculiar[others] @ unexplained / np.maximum(np.linalg.norm(peculiar[others], axis=1), TINY)
            weighed = np.r_[kept, others[np.argsort(-likeness)[:MOST_PARTS]]]
            sizes = counts[weighed].sum(axis=1)
            weights = nnls((counts[weighed] / sizes[:, None]).T, counts[row], maxiter=50 * len(weighed))[0] / sizes
            if self.is_sum(row, weighed[weights > 0.5]):
                return weighed[weights > 0.5]
            before, unexplained = unexplained, peculiar[row] - weights @ peculiar[weighed]
            if len(weighed) == len(rows) or np.linalg.norm(unexplained) > np.linalg.norm(before) / 2:
                break
            kept = weighed[weights > 0.25]
        return None

    def parts(self, row: int, rows: Ints) -> Ints | None:
        """Those of `rows` that add up to `row`, if any do."""
        whole = self.counts[row]
        rows = rows[np.maximum(self.counts[rows] - whole, 0).sum(axis=1) <= self.allowed_miss(row, 1)]
        if not len(rows) or self.counts[rows].sum() < whole.sum() - self.allowed_miss(row, len(rows)):
            return None
        # With codes such as 01, 0114 and 0115, the parts follow their whole in the order of names.
        for in_order in (rows[rows > row], rows):
            if (run := self.run_of_rows(row, in_order)) is not None:
                return run
        return self.weighed_parts(row, rows)


def _births_agree(births: Floats, women: Floats, row: int, parts: Ints) -> bool:
    """Rounded women cannot tell two places of one size apart, but the chance in their births can.

    If the rates were made from the rounded women, the births add up. Otherwise, the rate is the mean of the parts'.
    """
    summed = births[parts].sum(axis=0)
    at_mean_rates = summed * women[row] / np.maximum(women[parts].sum(axis=0), TINY)
    miss = min(np.abs(expected - births[row]).sum() for expected in (summed, at_mean_rates))
    return bool(miss <= BIRTHS_MISMATCH * births[row].sum())


def find_sums(
    names: Sequence[str], counts: Floats, unit: float = 0, births_agree: Callable[[int, Ints], bool] | None = None
) -> dict[str, list[str]]:
    """Each population that is a sum of others, with its smallest parts.

    `counts` is [population, cell], in the order of `names`. Its cells are numbers of women and births by year and
    age, which no two places share.
    """
    spread_cells = np.linspace(0, counts.shape[1] - 1, min(counts.shape[1], MOST_CELLS)).astype(int)
    counts = counts[:, spread_cells]
    sizes = counts.sum(axis=1)
    usual = counts.sum(axis=0) / sizes.sum()
    search = _Search(counts, (counts - np.outer(sizes, usual)) / np.sqrt(usual + TINY), unit, births_agree)
    is_smallest = np.zeros(len(names), bool)
    sums = {}
    for row in np.argsort(sizes, kind="stable").tolist():
        parts = search.parts(row, np.flatnonzero(is_smallest))
        if parts is None:
            is_smallest[row] = sizes[row] > 0
        else:
            sums[names[row]] = sorted(names[part] for part in parts)
    return sums


def _periods(populations: Mapping[str, Counted]) -> Iterator[tuple[list[str], Ints]]:
    """Sets of populations that all have rates in the same years, with the last of those years. The latest come first.

    A set is passed over if all its populations have been compared already.
    """
    present: dict[int, list[str]] = {}
    for name, one in populations.items():
        for year in one.years_with_women.tolist():
            present.setdefault(year, []).append(name)
    compared: list[set[str]] = []
    for year in sorted(present, reverse=True):
        names = set(present[year])
        if len(compared) < MOST_PERIODS and not any(names <= earlier for earlier in compared):
            compared.append(names)
            years = [other for other in sorted(present) if names.issubset(present[other])]
            yield present[year], np.array(years[-COMPARED_YEARS:])
            if len(compared) == 1 and len(years) > 1:
                # A district may have changed its province within those years.
                yield present[year], np.array(years[-1:])


def _rounding_unit(women: Floats) -> float:
    """The step in which these numbers come, if they are rounded. A mean of two counts comes in half steps."""
    doubled = 2 * women[women > 0]
    if not len(doubled) or not np.allclose(doubled, doubled.round(), rtol=0, atol=1e-6):
        return 0.0
    step = int(np.gcd.reduce(doubled.round().astype(int)))
    return step / 2 if step >= SMALLEST_ROUNDING else 0.0


def sums_in_counts(populations: Mapping[str, Counted], total: Counted | None) -> dict[str, list[str]]:
    """The populations that are sums of others in some years, each with all the smallest parts that it has had."""
    sums: dict[str, set[str]] = {}
    compared_with: dict[str, set[str]] = {}
    for names, years in _periods(populations):
        ages = populations[names[0]].history.ages
        births_and_women = np.nan_to_num([populations[name].at(years, ages) for name in names])
        if len(names) < 2 or (total and births_and_women.sum() <= (1 + CLOSE_MATCH) * np.nansum(total.at(years, ages))):
            continue
        cells = births_and_women.reshape(len(names), -1)
        births, women = births_and_women[:, 0], births_and_women[:, 1]
        unit = _rounding_unit(women)
        births_agree = partial(_births_agree, births, women) if unit else None
        for whole, parts in find_sums(names, cells[:, cells.any(axis=0)], unit, births_agree).items():
            # Of two equal populations, either could be taken for the sum of the other.
            if not any(whole in sums.get(part, ()) for part in parts):
                # A part that lasted into a later period, and was not in the sum then, has left it.
                sums.setdefault(whole, set()).update(set(parts) - compared_with.get(whole, set()))
                compared_with.setdefault(whole, set()).update(names)

    def smallest(name: str) -> set[str]:
        return set().union(*map(smallest, sums[name])) if name in sums else {name}

    return {whole: sorted(smallest(whole)) for whole in sorted(sums)}
