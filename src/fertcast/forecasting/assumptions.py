"""What an office knows or assumes beyond its rates (Thompson et al. 1989, section 5), for one population."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

from fertcast.errors import InputError
from fertcast.forecasting.settings import ByYear, Settings, Ultimate


@dataclass(frozen=True)
class Assumptions:
    tfr_floor: float = 0.0
    preliminary_tfr: Mapping[int, float] = field(default_factory=dict)
    preliminary_births: Mapping[int, float] = field(default_factory=dict)
    hold_from_age: int | None = None
    ultimate: Ultimate | None = None

    @classmethod
    def of(cls, settings: Settings, population: str) -> "Assumptions":
        return cls(
            settings.tfr_floor,
            by_year(settings, "preliminary_tfr", population),
            by_year(settings, "preliminary_births", population),
            settings.hold_from_age,
            settings.ultimate if settings.ultimate.year is not None else None,
        )

    def years_needed(self, origin: int) -> int:
        """How far the model must run for these to be applied, however short the horizon."""
        last = max([origin, *self.preliminary_tfr, *self.preliminary_births])
        return max(last - origin, self.ultimate.model_years if self.ultimate else 0)


def named_populations(given: ByYear) -> list[str]:
    return [name for name, value in given.items() if isinstance(value, Mapping)]


def by_year(settings: Settings, key: str, population: str) -> dict[int, float]:
    """A population's values from {year: value} or {population: {year: value}}."""
    given = getattr(settings, key)
    named = named_populations(given)
    try:
        values = given.get(population, {}) if named and len(named) == len(given) else given
        parsed = {int(year): float(value) for year, value in values.items()}
    except (TypeError, ValueError):
        parsed = None
    if parsed is None or not all(0 < value < math.inf for value in parsed.values()):
        raise InputError(
            f"`{key}` is {given}. Give positive numbers as {{year: value}} or {{population: {{year: value}}}}."
        )
    return parsed


def check_populations(settings: Settings, populations: list[str]) -> None:
    """Refuse preliminary values that fit no population, or that do not say which of several they are for."""
    for key in ("preliminary_tfr", "preliminary_births"):
        named = named_populations(getattr(settings, key))
        for population in named or populations[:1]:
            by_year(settings, key, population)
        unknown = sorted(set(named) - set(populations))
        choices = ", ".join(populations[:20])
        if unknown:
            raise InputError(f"`{key}` names {unknown[0]!r}, which is not in the data. Choose from {choices}.")
        if getattr(settings, key) and not named and len(populations) > 1:
            raise InputError(
                f"`{key}` does not say which population it is for. "
                f"Write {{population: {{year: value}}}}, choosing from {choices}."
            )
