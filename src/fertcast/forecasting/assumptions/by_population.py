"""What an office knows or assumes beyond its rates (Thompson et al. 1989, section 5), for one population."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from fertcast.errors import InputError
from fertcast.forecasting.regions.scaling import Fixed
from fertcast.forecasting.regions.totals import check_named
from fertcast.forecasting.settings import ByYear, Settings, Ultimate
from fertcast.notes import Kind, Note
from fertcast.rates.surface import Surface

# Starts every note on a number that was set and not forecast.
ASSUMED = "Assumption: "
FOR_TOTAL = "for the total, "
PRELIMINARY_KEYS = ("preliminary_tfr", "preliminary_births")


def assumed_from(message: str) -> int:
    """The first year that rests on the assumption in a note."""
    return int(re.findall(rf"{ASSUMED}from (\d+)", message)[0])


def assumption_note(year: int, clause: str, key: str = "", total: str = "") -> Note:
    whose = f"{FOR_TOTAL}{total}, " if total else ""
    message = f"{ASSUMED}from {year}, {whose}{clause}."
    return Note.info(Kind.ASSUMPTION, message, year=year, key=key, source=total, detail=message.removeprefix(ASSUMED))


def weightiest_first(sentences: Sequence[Note]) -> list[Note]:
    """An ultimate schedule decides the last year's figure, so it is the one shown where only one has room."""
    return sorted(sentences, key=lambda sentence: sentence.key != "ultimate")


def _ultimate_clause(ultimate: Ultimate, origin: int, kept: int, suffix: str) -> tuple[int, str]:
    variant = {"-low": ultimate.low_tfr, "-high": ultimate.high_tfr}.get(suffix)
    targets = {"a TFR": variant or ultimate.tfr, "a mean age": ultimate.mean_age, "a spread of ages": ultimate.sd_age}
    reached = " and ".join(f"{name} of {value:g}" for name, value in targets.items() if value)
    if not reached:
        return origin + kept + 1, f"the rates stay as in {origin + kept} (`ultimate`)"
    clause = f"the rates move to {reached} in {ultimate.year}, which `ultimate` sets and no model forecast"
    if variant and kept:
        side = "lower" if suffix == "-low" else "upper"
        return (
            origin + 1,
            f"the TFR follows its {side} {ultimate.variant_level:g}% limit to {origin + kept}; then {clause}",
        )
    return origin + kept + 1, clause


@dataclass(frozen=True)
class Assumptions:
    tfr_floor: float = 0.0
    preliminary_tfr: Mapping[int, float] = field(default_factory=dict)
    preliminary_births: Mapping[int, float] = field(default_factory=dict)
    hold_from_age: int | None = None
    ultimate: Ultimate | None = None

    @classmethod
    def of(cls, settings: Settings, population: str) -> "Assumptions":
        """Those that name the population, or none. With a total, the latter are its own, but for held ages."""
        shared = settings.total in (None, population)
        floor, held = settings.tfr_floor, settings.hold_from_age
        ultimate = settings.ultimate.populations.get(population, settings.ultimate if shared else None)
        return cls(
            floor.get(population, 0) if isinstance(floor, Mapping) else floor * shared,
            _by_year(settings, "preliminary_tfr", population, shared),
            _by_year(settings, "preliminary_births", population, shared),
            held.get(population) if isinstance(held, Mapping) else held,
            ultimate if ultimate and ultimate.year is not None else None,
        )

    def years_needed(self, origin: int) -> int:
        """How far the model must run for these to be applied, however short the horizon."""
        last = max([origin, *self.preliminary_tfr, *self.preliminary_births])
        return max(last - origin, self.ultimate.model_years if self.ultimate else 0)

    def passed_on(self, own: "Assumptions") -> "Assumptions":
        """Those of a total that reach a region with these of its `own`."""
        held = None if own.hold_from_age == self.hold_from_age else self.hold_from_age
        replaced = self.ultimate and own.ultimate and own.ultimate.model_years <= self.ultimate.model_years
        return replace(self, hold_from_age=held, ultimate=None if replaced else self.ultimate)

    def fixed(self, surface: Surface, years: int) -> Fixed:
        """What these set, or keep above a floor."""
        ahead = np.arange(1, years + 1)
        whole = np.isin(surface.origin + ahead, [*self.preliminary_tfr, *self.preliminary_births])
        if self.ultimate:
            whole |= ahead > self.years_needed(surface.origin)
        rates = (whole | bool(self.tfr_floor))[:, None] | (surface.ages >= (self.hold_from_age or np.inf))
        return Fixed(rates, np.isin(surface.origin + ahead, list(self.preliminary_births)))

    def sentences(self, origin: int, suffix: str = "", total: str = "") -> list[Note]:
        """One note for each assumption behind a variant. A region names the `total` that they were made for."""
        clauses = []
        if self.tfr_floor:
            clauses.append((origin + 1, f"the TFR stays above {self.tfr_floor:g} (`tfr_floor`)", "tfr_floor"))
        if self.hold_from_age:
            held = f"the rates at ages {self.hold_from_age} and over stay as in {origin} (`hold_from_age`)"
            clauses.append((origin + 1, held, "hold_from_age"))
        known = [(year, f"TFR of {tfr:g}") for year, tfr in self.preliminary_tfr.items()]
        known += [(year, f"{births:,.0f} births") for year, births in self.preliminary_births.items()]
        if known := sorted(figure for figure in known if figure[0] > origin):
            figures = " and ".join(f"{figure} in {year}" for year, figure in known)
            clauses.append((origin + 1, f"the forecast takes the preliminary {figures} as known", "preliminary"))
        if self.ultimate:
            clauses.append((*_ultimate_clause(self.ultimate, origin, self.years_needed(origin), suffix), "ultimate"))
        return [assumption_note(year, clause, key, total) for year, clause, key in clauses]


def _named_in(given: ByYear) -> list[str]:
    return [name for name, value in given.items() if isinstance(value, Mapping)]


def _by_year(settings: Settings, key: str, population: str, shared: bool) -> dict[int, float]:
    """A population's values from {population: {year: value}}, or if `shared` from {year: value}."""
    given = getattr(settings, key)
    if isinstance(next(iter(given.values()), None), Mapping):
        values = given.get(population, {})
    else:
        values = given if shared else {}
    try:
        parsed = {int(year): float(value) for year, value in values.items()}
    except (TypeError, ValueError):
        parsed = None
    if parsed is None or not all(0 < value < math.inf for value in parsed.values()):
        shown = {name: dict(value) if isinstance(value, Mapping) else value for name, value in given.items()}
        raise InputError(
            f"`{key}` is {shown}. Give positive numbers as {{year: value}} or {{population: {{year: value}}}}."
        )
    return parsed


def _named(settings: Settings) -> dict[str, list[str]]:
    """The populations that each key names."""
    named = {key: _named_in(getattr(settings, key)) for key in PRELIMINARY_KEYS}
    for key in ("tfr_floor", "hold_from_age"):
        named[key] = list(given) if isinstance(given := getattr(settings, key), Mapping) else []
    return named | {
        "ultimate": list(settings.ultimate.populations),
        "total": [settings.total] if settings.total else [],
    }


def years_needed(settings: Settings, surface: Surface) -> int:
    """How far a population's model must run: for a total, far enough for its regions' assumptions too."""
    names = {surface.population}.union(*(_named(settings).values() if settings.total else ()))
    return max(Assumptions.of(settings, name).years_needed(surface.origin) for name in names)


def check_populations(settings: Settings, populations: Sequence[str]) -> None:
    """Refuse names that fit no population, and preliminary values that do not say which of several they are for."""
    named = _named(settings)
    for key, names in named.items():
        for name in names:
            check_named(key, name, populations)
    for key in PRELIMINARY_KEYS:
        if 0 < len(named[key]) < len(getattr(settings, key)):
            raise InputError(f"`{key}` mixes years and populations. Write {{population: {{year: value}}}} for each.")
        for population in named[key] or populations[:1]:
            _by_year(settings, key, population, shared=True)
        if getattr(settings, key) and not named[key] and len(populations) > 1 and not settings.total:
            raise InputError(
                f"`{key}` does not say which population it is for. "
                f"Write {{population: {{year: value}}}}, choosing from {', '.join(populations[:20])}."
            )
