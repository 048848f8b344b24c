"""What an office knows or assumes beyond its rates (Thompson et al. 1989, section 5), for one population."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from fertcast.errors import InputError


@dataclass(frozen=True)
class Ultimate:
    """The config section `ultimate`."""

    year: int
    model_years: int = 6
    tfr: float | None = None
    low_tfr: float | None = None
    high_tfr: float | None = None
    mean_age: float | None = None
    sd_age: float | None = None
    variant_level: float = 67


@dataclass(frozen=True)
class Assumptions:
    tfr_floor: float = 0.0
    preliminary_tfr: Mapping[int, float] = field(default_factory=dict)
    preliminary_births: Mapping[int, float] = field(default_factory=dict)
    hold_from_age: int | None = None
    ultimate: Ultimate | None = None

    @classmethod
    def from_config(cls, config: Mapping[str, Any], population: str) -> "Assumptions":
        return cls(
            config["tfr_floor"],
            by_year(config, "preliminary_tfr", population),
            by_year(config, "preliminary_births", population),
            config["hold_from_age"],
            Ultimate(**config["ultimate"]) if config["ultimate"]["year"] is not None else None,
        )

    def years_needed(self, origin: int) -> int:
        """How far the model must run for these to be applied, however short the horizon."""
        last = max([origin, *self.preliminary_tfr, *self.preliminary_births])
        return max(last - origin, self.ultimate.model_years if self.ultimate else 0)


def named_populations(given: Mapping[str, Any]) -> list[str]:
    return [name for name, value in given.items() if isinstance(value, Mapping)]


def by_year(config: Mapping[str, Any], key: str, population: str) -> dict[int, float]:
    """A population's values from {year: value} or {population: {year: value}}."""
    given = config[key]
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


def check_populations(config: Mapping[str, Any], populations: list[str]) -> None:
    """Refuse preliminary values that fit no population, or that do not say which of several they are for."""
    for key in ("preliminary_tfr", "preliminary_births"):
        named = named_populations(config[key])
        for population in named or populations[:1]:
            by_year(config, key, population)
        unknown = sorted(set(named) - set(populations))
        choices = ", ".join(populations[:20])
        if unknown:
            raise InputError(f"`{key}` names {unknown[0]!r}, which is not in the data. Choose from {choices}.")
        if config[key] and not named and len(populations) > 1:
            raise InputError(
                f"`{key}` does not say which population it is for. "
                f"Write {{population: {{year: value}}}}, choosing from {choices}."
            )
