"""The assumptions that apply to one population (Thompson et al. 1989, section 5)."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from fertcast.arrays import Bools, Ints
from fertcast.errors import InputError
from fertcast.forecasting.forecast import HIGH, LOW, MIDDLE, PLAIN
from fertcast.forecasting.settings import AssumptionKeys, Settings, Ultimate, values_by_year


@dataclass(frozen=True)
class Assumptions:
    tfr_floor: float = 0.0
    hold_from_age: int | None = None
    ultimate: Ultimate | None = None
    tfr_path: Mapping[int, float] = field(default_factory=dict)

    @classmethod
    def of(cls, settings: Settings, population: str, scenario: str = PLAIN, is_group: bool = False) -> "Assumptions":
        """The assumptions of one population in the plain forecast, or in a scenario.

        An assumption that names no population applies to the total, or to every population if there is no total. Held
        ages are the exception: each region keeps its own rates at those ages. A group takes only what names it.

        A scenario keeps what it does not set itself. `ultimate` and `tfr_path` both decide the TFR, so a scenario
        that sets either one replaces both.
        """
        takes_unnamed = settings.total in (None, population) and not is_group
        plain = cls._from_keys(settings, population, takes_unnamed, is_group)
        if scenario == PLAIN:
            return plain
        changes = cls._from_keys(settings.scenarios[scenario], population, takes_unnamed, is_group)
        if 0 < changes.tfr_floor < plain.tfr_floor:
            raise InputError(
                f"the scenario {scenario} cannot lower `tfr_floor`, which is part of the models' fits; "
                "give the higher floor in a scenario instead"
            )
        level = changes if changes.sets_level else plain
        return cls(
            changes.tfr_floor or plain.tfr_floor,
            changes.hold_from_age or plain.hold_from_age,
            level.ultimate,
            level.tfr_path,
        )

    @classmethod
    def _from_keys(cls, keys: AssumptionKeys, population: str, takes_unnamed: bool, is_group: bool) -> "Assumptions":
        if isinstance(keys.tfr_floor, Mapping):
            floor = keys.tfr_floor.get(population, 0.0)
        else:
            floor = keys.tfr_floor if takes_unnamed else 0.0
        if isinstance(keys.hold_from_age, Mapping):
            held = keys.hold_from_age.get(population)
        else:
            held = None if is_group else keys.hold_from_age
        ultimate = keys.ultimate.populations.get(population, keys.ultimate if takes_unnamed else None)
        if ultimate and ultimate.year is None:
            ultimate = None
        path = values_by_year(keys.tfr_path, "tfr_path", population, takes_unnamed)
        if path and ultimate and (ultimate.tfr or ultimate.low_tfr or ultimate.high_tfr):
            raise InputError(
                f"`tfr_path` and `ultimate` both set the TFR of {population}. Keep one, or move one into `scenarios`."
            )
        return cls(floor, held, ultimate, path)

    def __bool__(self) -> bool:
        return bool(self.tfr_floor or self.hold_from_age or self.sets_level)

    @property
    def sets_level(self) -> bool:
        """Whether the point forecast of the TFR is assumed."""
        return bool(self.ultimate or self.tfr_path)

    @property
    def variants(self) -> set[str]:
        ultimate = self.ultimate
        extremes = {LOW: ultimate.low_tfr, HIGH: ultimate.high_tfr} if ultimate else {}
        return {MIDDLE, *(variant for variant, tfr in extremes.items() if tfr)}

    def held(self, ages: Ints) -> Bools:
        return ages >= (self.hold_from_age or np.inf)

    def model_years(self, origin: int, news_years: int) -> int:
        """How many years follow the model and the news before `ultimate` or `tfr_path` takes over.

        News about a year that `tfr_path` itself gives, or about a later one, does not delay the path.
        """
        later = [year for year in self.tfr_path if year > origin]
        if later:
            return min(news_years, later[0] - origin - 1)
        return max(news_years, self.ultimate.model_years if self.ultimate and not self.tfr_path else 0)
