"""One population's sample paths under one model, as they pass from stage to stage.

A small array, such as the TFR by year, carries the point forecast as its path 0: its shape is [year, 1 + path]. The
large arrays by age keep the point and the paths apart, because the paths are held in single precision.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fertcast.arrays import TINY, Bools, Floats
from fertcast.forecasting.model_paths import first_years
from fertcast.forecasting.people.births import count_births
from fertcast.forecasting.people.persons import People, Persons
from fertcast.models.interface import Projection
from fertcast.notes import Note
from fertcast.rates.surface import Surface

# The plain forecast is the scenario without a name, and the middle variant is the one without a name.
PLAIN = MIDDLE = ""
LOW, HIGH = "low", "high"
VARIANTS = (MIDDLE, LOW, HIGH)


class Case(NamedTuple):
    """A model, under one scenario and in one variant."""

    model: str
    scenario: str = PLAIN
    variant: str = MIDDLE

    @property
    def label(self) -> str:
        """Its name in the column `model`, such as pooled-Recovery-low."""
        return "-".join(part for part in self if part)


@dataclass(frozen=True)
class Years:
    """How many years after the origin are needed, for each purpose."""

    shown: int
    # The years that are shown, and any later ones that have news or that an assumption needs.
    with_people: int
    # Those, and the years in which the youngest cohort that is reported completes its fertility.
    drawn: int
    # The years that count toward the cohorts' fertility.
    for_cohorts: int


@dataclass(frozen=True)
class Spared:
    """The part of a population's rates that adding up should leave alone.

    `firm` is a share of all its rates, as [year, 1 + path]: the whole in a year with a known figure, and otherwise
    the share that keeps the TFR at its floor. `assumed` marks the rates [year, age] that another assumption sets.
    """

    firm: Floats
    assumed: Bools

    def __or__(self, other: "Spared") -> "Spared":
        return Spared(np.maximum(self.firm, other.firm), self.assumed | other.assumed)


@dataclass(frozen=True)
class Forecast:
    """`drawn` has the rates of all the years that were drawn. `people` is None where there are no counts.

    `assumed_tfr` is the point forecast's TFR as the population's own assumptions left it, if they set it.
    """

    surface: Surface
    case: Case
    years: Years
    drawn: Projection
    people: People | None = None
    spared: Spared | None = None
    assumed_tfr: Floats | None = None
    notes: Sequence[Note] = ()

    @property
    def population(self) -> str:
        return self.surface.population

    @property
    def model(self) -> str:
        return self.case.label

    @property
    def rates(self) -> Projection:
        """The rates of the years that are shown."""
        return first_years(self.drawn, self.years.shown)


def with_point(point: Floats, paths: Floats) -> Floats:
    """One array, in which the point forecast is path 0."""
    return np.concatenate([point[..., None], paths], axis=-1)


def split_point(rates: Floats, notes: tuple[Note, ...] = ()) -> Projection:
    """The inverse of `with_point`, for rates [year, age, 1 + path]."""
    return Projection(rates[:, :, 0], rates[:, :, 1:], notes)


def tfr_of(rates: Projection) -> Floats:
    """[year, 1 + path]."""
    return with_point(rates.point.sum(axis=1), rates.paths.sum(axis=1, dtype=float))


def births_of(rates: Projection, people: People) -> Floats:
    """Women times rates, summed over ages, as [year, 1 + path]. It is NaN in a year that has no women."""
    return with_point(*count_births(people.women, first_years(rates, len(people.women.point))))


def on_closed_form(drawn: Projection) -> Projection:
    """Move each path's TFR to the exact quantile of its rank, so that the paths give the model's own limits."""
    if drawn.tfr_quantiles is not None:
        tfr = drawn.paths.sum(axis=1)
        count, exact = tfr.shape[1], np.empty_like(tfr)
        # The lowest and the highest path would have infinite quantiles.
        probabilities = np.linspace(0, 1, count).clip(0.25 / count, 1 - 0.25 / count)
        np.put_along_axis(exact, tfr.argsort(axis=1), drawn.tfr_quantiles(probabilities).T, axis=1)
        drawn.paths[...] *= (exact / np.maximum(tfr, TINY))[:, None]
    return drawn


def first_years_of_people(people: People, years: int) -> People:
    women, by_span = people.women, people.by_span
    return People(
        Persons(women.point[:years], women.paths[:years]),
        by_span and Persons(by_span.point[:years], by_span.paths[:years]),
    )


def extended(by_year: np.ndarray, years: int) -> np.ndarray:
    """The first so many years. Any that `by_year` lacks repeat its last."""
    return by_year[:years] if len(by_year) >= years else by_year[np.minimum(np.arange(years), len(by_year) - 1)]


def scaled(rates: Projection, factors: Floats) -> Projection:
    """The rates times `factors`, which are [year, age or 1, 1 + path]. Later years keep the last factors."""
    factors = extended(factors, len(rates.point))
    paths = rates.paths * factors[:, :, 1:].astype(rates.paths.dtype)
    return Projection(rates.point * factors[:, :, 0], paths, rates.notes)


def ratio(wanted: Floats, present: Floats) -> Floats:
    """The factor that takes `present` to `wanted`. It is 1 where there is nothing to scale, or nothing is known."""
    wanted, present = np.broadcast_arrays(wanted, present)
    return np.divide(wanted, present, out=np.ones(present.shape), where=(present > 0) & ~np.isnan(wanted))
