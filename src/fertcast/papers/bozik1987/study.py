"""The paper's years and its decomposition, on which every table rests."""

from dataclasses import dataclass

from fertcast.arrays import Ints
from fertcast.errors import InputError
from fertcast.models.components import MIN_YEARS, ComponentsOptions, Decomposition, decompose
from fertcast.rates.history import spans
from fertcast.rates.surface import Surface

PAPER = "bozik1987"
FIRST_YEAR, ORIGIN, LAST_YEAR = 1921, 1980, 1984
COUNTS = (4, 8, 12)


@dataclass(frozen=True)
class Study:
    """The components come from all the years, also from those after the origin, as in section 4."""

    surface: Surface
    parts: Decomposition

    @property
    def ages(self) -> Ints:
        return self.surface.ages[self.parts.modelled]


def prepare(surface: Surface) -> Study:
    if surface.origin < ORIGIN or surface.years[0] > ORIGIN - MIN_YEARS + 1:
        raise InputError(
            f"white_rates covers {spans(surface.years)}, but Bozik and Bell's forecasts need at least "
            f"{ORIGIN - MIN_YEARS + 1}-{ORIGIN}; give the rates of {FIRST_YEAR}-{LAST_YEAR}"
        )
    surface = surface.between(FIRST_YEAR, LAST_YEAR)
    parts = decompose(surface, ComponentsOptions(count=max(COUNTS)))
    if parts.components.count < min(COUNTS):
        raise InputError(
            f"the schedules in white_rates vary too little for {min(COUNTS)} components; "
            "give each year's own rates by single age"
        )
    return Study(surface, parts)
