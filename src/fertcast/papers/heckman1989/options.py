"""The `heckman` settings."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from fertcast.birth_process.hazard import NAMED_POWERS
from fertcast.errors import InputError


@dataclass(frozen=True)
class Options:
    """The keys of workflow/schema/70-heckman.yaml that shape the fit; the defaults are the paper's."""

    survey: str | None = None
    covariates: str | None = None
    traits: Sequence[str] = ()
    weights: bool = False
    cohorts: Sequence[Sequence[int]] = ((1936, 1940), (1941, 1945), (1946, 1950), (1951, 1955))
    start_age: int = 13
    duration: str | Sequence[float] = "weibull"
    stayers: bool = True
    mass_points: int = 1
    income_while_married: bool = True

    def __post_init__(self) -> None:
        spans = sorted(map(tuple, self.cohorts))
        if any(first > last for first, last in spans) or any(a[1] >= b[0] for a, b in pairwise(spans)):
            raise InputError(
                f"`heckman.cohorts` is {[list(span) for span in self.cohorts]}. Give each cohort as "
                "[first year of birth, last], and let no two overlap."
            )
        if isinstance(self.duration, str) and self.duration not in NAMED_POWERS:
            raise InputError(
                f"`heckman.duration` is {self.duration!r}. Use {', '.join(NAMED_POWERS)} or a list of powers."
            )

    @property
    def powers(self) -> tuple[float, ...]:
        """The λ of equation 1."""
        return NAMED_POWERS[self.duration] if isinstance(self.duration, str) else tuple(self.duration)
