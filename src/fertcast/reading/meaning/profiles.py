"""What the numbers under a label look like by age: the evidence that a name alone cannot give."""

from dataclasses import dataclass

import numpy as np

from fertcast.arrays import Bools, Floats
from fertcast.reading.formats.numerals import Mark
from fertcast.reading.layout.ages import Band
from fertcast.reading.layout.dating import Dated
from fertcast.reading.layout.table import Field
from fertcast.reading.vocabulary import Measure, measure_of

_FEWEST_BANDS = 5


@dataclass(frozen=True)
class Profiles:
    """`means[label, band]` are over all years and populations, and NaN where a label has no number."""

    means: Floats
    whole: Bools
    impossible: Bools

    def ratio(self, label: int, others: list[int]) -> float:
        """A label's numbers over those of the `others`, at the ages that both have. NaN if there are none."""
        given = ~np.isnan(self.means[others])
        theirs = np.nansum(self.means[others], axis=0) / np.maximum(given.sum(axis=0), 1)
        both = given.any(axis=0) & ~np.isnan(self.means[label])
        return float(self.means[label, both].sum() / theirs[both].sum()) if theirs[both].sum() > 0 else np.nan


def profiles(dated: Dated, field: Field) -> Profiles:
    table, size = dated.table, len(field.labels)
    numeric = table.numeric & np.isfinite(table.values)
    labels, values, marks = table.codes(field)[numeric], table.values[numeric], table.grid.marks[table.cells][numeric]

    def have(cells: Bools) -> Bools:
        return np.bincount(labels[cells], minlength=size) > 0

    counts = np.array([measure_of(label) in (Measure.BIRTHS, Measure.WOMEN) for label in field.labels])
    for undecided, decided in ((Mark.OPEN_POINT, Mark.POINT), (Mark.OPEN_COMMA, Mark.COMMA)):
        if (cells := marks == undecided).any():
            thousands = ~have(marks == decided) & (counts | have((marks == Mark.NONE) & (values > 0)))
            values = np.where(cells & thousands[labels], np.round(values * 1000), values)
    places, length = labels.astype(np.int64) * len(dated.bands) + dated.band_codes[numeric], size * len(dated.bands)
    number = np.bincount(places, minlength=length)
    means = np.bincount(places, values, minlength=length) / np.where(number, number, np.nan)
    means = means.reshape(size, -1)
    return Profiles(means, ~have(values != np.floor(values)), are_impossible(dated.bands, means))


def are_impossible(bands: list[Band], values: Floats) -> Bools:
    """Which rows no population could have as its schedule: they do not fall off at the ends, or merely count.

    One with a zero at the usual ages may be a hamlet's, where a single birth makes a peak, and gets the doubt.
    """
    first, last = np.array([band[:2] for band in bands]).T
    given, known = ~np.isnan(values), np.nan_to_num(values)
    main, prime = (last >= 15) & (first < 50), (last >= 15) & (first < 40)
    enough = (given[:, main].sum(axis=1) >= _FEWEST_BANDS) & given[:, prime & (first >= 25)].any(axis=1)
    peak = known[:, prime].max(axis=1, initial=0)
    high = np.zeros(len(values), bool)
    # The most that the ends can have, as a share of the peak. Real schedules stay far below.
    for ages, share in ((last < 15, 0.5), (first >= 40, 0.95), (first >= 45, 0.6)):
        high |= known[:, ages].sum(axis=1) > share * peak * given[:, ages].sum(axis=1)
    return enough & ((high & (values[:, main] != 0).all(axis=1)) | are_counts(values[:, main]))


def are_counts(values: Floats) -> Bools:
    """Which rows go up or down in equal steps, as keys do."""
    steps = np.diff(values, axis=1)
    first = np.take_along_axis(steps, (~np.isnan(steps)).argmax(axis=1)[:, None], axis=1) if steps.size else steps
    return (np.isclose(steps, first, rtol=1e-6, atol=0) & (steps != 0)).sum(axis=1) >= np.maximum(
        (~np.isnan(values)).sum(axis=1) - 1, _FEWEST_BANDS - 1
    )
