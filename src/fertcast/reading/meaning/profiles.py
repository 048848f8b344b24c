"""What the numbers under a label look like by age: the evidence that a name alone cannot give."""

from dataclasses import dataclass

import numpy as np

from fertcast.arrays import Bools, Floats
from fertcast.reading.formats.numerals import Mark
from fertcast.reading.layout.ages import Band
from fertcast.reading.layout.dating import Dated
from fertcast.reading.layout.table import Field
from fertcast.reading.vocabulary import Measure, measure_of

# The most that these ages can have, as a share of the highest value at 15-39. Real schedules stay far below.
_HIGHEST_SHARES = {"under 15": 0.5, "from 40": 0.95, "from 45": 0.6}
_FEWEST_BANDS = 5


@dataclass(frozen=True)
class Profiles:
    """`means[label, band]` are over all years and populations, and NaN where a label has no number."""

    bands: list[Band]
    means: Floats
    whole: Bools

    def ratio(self, label: int, others: list[int]) -> float:
        """A label's numbers over those of the `others`, at the ages that both have. NaN if there are none."""
        given = ~np.isnan(self.means[others])
        theirs = np.nansum(self.means[others], axis=0) / np.maximum(given.sum(axis=0), 1)
        both = given.any(axis=0) & ~np.isnan(self.means[label])
        return float(self.means[label, both].sum() / theirs[both].sum()) if theirs[both].sum() > 0 else np.nan

    def is_impossible(self, label: int) -> bool:
        return is_impossible(self.bands, self.means[label])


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
    return Profiles(dated.bands, means.reshape(size, -1), ~have(values != np.floor(values)))


def is_impossible(bands: list[Band], values: Floats) -> bool:
    """Whether no population could have this schedule: it does not fall off at the ends, or it merely counts.

    One with a zero at the usual ages may be a hamlet's, where a single birth makes a peak, and gets the doubt.
    """
    first, last = np.array([band[:2] for band in bands]).T
    given = ~np.isnan(values)
    main = values[given & (last >= 15) & (first < 50)]
    prime = given & (last >= 15) & (first < 40)
    if len(main) < _FEWEST_BANDS or not (prime & (first >= 25)).any():
        return False
    if is_a_count(main):
        return True
    if not main.all():
        return False
    ends = {"under 15": last < 15, "from 40": first >= 40, "from 45": first >= 45}
    peak = values[prime].max()
    return any(
        values[given & ages].mean() > _HIGHEST_SHARES[name] * peak
        for name, ages in ends.items()
        if (given & ages).any()
    )


def is_a_count(values: Floats) -> bool:
    """Whether the values go up or down in equal steps, as keys do."""
    steps = np.diff(values)
    return len(values) >= _FEWEST_BANDS and bool(steps[0]) and bool(np.allclose(steps, steps[0], rtol=1e-6, atol=0))
