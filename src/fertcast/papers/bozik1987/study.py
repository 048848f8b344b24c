"""The years of a study and their decomposition, on which every table rests."""

from dataclasses import dataclass, replace

import numpy as np

from fertcast.arrays import Bools, Ints
from fertcast.errors import InputError
from fertcast.models.components import MIN_YEARS, ComponentsOptions, Decomposition, decompose
from fertcast.models.interface import FitOptions
from fertcast.rates.history import spans
from fertcast.rates.surface import Surface

PAPER = "bozik1987"
FIRST_YEAR, ORIGIN, LAST_YEAR = 1921, 1980, 1984
HELD_OUT = LAST_YEAR - ORIGIN
COUNTS = (4, 8, 12)
FEWEST_ORDINARY_YEARS = 14


@dataclass(frozen=True)
class Study:
    """`parts` has enough components for Table 1, from all the years of `surface`."""

    surface: Surface
    parts: Decomposition
    options: FitOptions

    @classmethod
    def of(cls, surface: Surface, options: FitOptions) -> "Study":
        own = options.section(ComponentsOptions)
        ordinary = np.count_nonzero(~np.isin(surface.years, options.intervention_years))
        if ordinary < FEWEST_ORDINARY_YEARS:
            raise InputError(
                f"`intervention_years` leaves {ordinary} other years up to {surface.origin}, and Bozik and Bell's "
                f"models need {FEWEST_ORDINARY_YEARS}; mark fewer years"
            )
        parts = decompose(surface, replace(own, count=max(*COUNTS, own.count)))
        if parts.components.count < max(min(COUNTS), own.count):
            raise InputError(
                f"the schedules of {surface.population} vary too little for {max(min(COUNTS), own.count)} components; "
                "give each year's own rates by single age"
            )
        return cls(surface, parts, options)

    @property
    def ages(self) -> Ints:
        return self.surface.ages[self.parts.modelled]

    @property
    def marked(self) -> Bools:
        """Which years are intervention years."""
        return np.isin(self.surface.years, self.options.intervention_years)

    @property
    def count(self) -> int:
        """How many components are forecast."""
        return self.options.section(ComponentsOptions).count


def paper_study(white: Surface) -> Study:
    if white.origin < ORIGIN or white.years[0] > ORIGIN - MIN_YEARS + 1:
        raise InputError(
            f"white_rates covers {spans(white.years)}, but Bozik and Bell's forecasts need at least "
            f"{ORIGIN - MIN_YEARS + 1}-{ORIGIN}; give the rates of {FIRST_YEAR}-{LAST_YEAR}"
        )
    return Study.of(white.between(FIRST_YEAR, LAST_YEAR), FitOptions())
