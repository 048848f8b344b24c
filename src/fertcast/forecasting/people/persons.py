"""What the projection of people gives: numbers of persons in the point forecast and in each sample path."""

from dataclasses import dataclass

from fertcast.arrays import Floats


@dataclass(frozen=True)
class Persons:
    """`point` is [year, age or span], and `paths` is [year, age or span, path].

    Numbers that are the same in every path, as given `women` are, have a single path.
    """

    point: Floats
    paths: Floats


@dataclass(frozen=True)
class People:
    """One population's future people, from the year after the origin.

    `women` is the mean number during each year, at the ages of the rates. It is NaN in a year that given `women`
    lack. `by_span` is both sexes in the spans of `AgeSpans`, on the day of each year on which they are counted.
    It is None without counts of both sexes.
    """

    women: Persons
    by_span: Persons | None = None
