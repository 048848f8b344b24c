"""What a dataset is forecast with. Each field is the config key of its name, and the schema has the defaults."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Literal, Self

from fertcast.errors import InputError
from fertcast.forecasting.model_paths import DataQuality, Estimation, Sampling

# The schema's limits on `horizon` and `paths`.
LONGEST_RUN = 200
FEWEST_PATHS = 100

# {year: value}, or {population: {year: value}}.
ByYear = Mapping[str, float | Mapping[str, float]]
BY_YEAR_KEYS = ("preliminary_tfr", "preliminary_births", "tfr_path")
BY_POPULATION_KEYS = ("tfr_floor", "hold_from_age", "data_quality")


@dataclass(frozen=True)
class Ultimate:
    """The schedule that the rates move to. It is off while `year` is None."""

    year: int | None
    model_years: int
    tfr: float | None
    low_tfr: float | None
    high_tfr: float | None
    mean_age: float | None
    sd_age: float | None
    variant_level: float


@dataclass(frozen=True)
class Ultimates(Ultimate):
    """The section `ultimate`: one schedule for the populations that are not named, and those of the named ones."""

    populations: Mapping[str, Ultimate]


NO_ULTIMATE = Ultimates(None, 0, None, None, None, None, None, 0, {})


@dataclass(frozen=True)
class AssumptionKeys:
    """The keys that set assumptions, either for the plain forecast or for one scenario."""

    tfr_floor: float | Mapping[str, float]
    hold_from_age: int | Mapping[str, int] | None
    ultimate: Ultimates
    tfr_path: ByYear

    def named_populations(self) -> dict[str, list[str]]:
        """The populations that each key names."""
        # A job is given only the keys that it uses, so any of them may be absent here.
        named = {"ultimate": list(self.ultimate.populations)} if isinstance(self.ultimate, Ultimates) else {}
        for key in (*BY_YEAR_KEYS, *BY_POPULATION_KEYS):
            given = getattr(self, key, None)
            if isinstance(given, Mapping):
                named[key] = [name for name in given if key in BY_POPULATION_KEYS or isinstance(given[name], Mapping)]
        return named

    def respelled(self, spellings: Mapping[str, str]) -> Self:
        """The same keys, with each population that they name spelt as the dataset spells it."""

        def renamed(given: Mapping[str, Any]) -> dict[str, Any]:
            return {spellings.get(name, name): value for name, value in given.items()}

        changes: dict[str, Any] = {}
        for key in AssumptionKeys.named_populations(self):
            given = getattr(self, key)
            changes[key] = (
                replace(given, populations=renamed(given.populations)) if key == "ultimate" else renamed(given)
            )
        return replace(self, **changes)


@dataclass(frozen=True)
class Backtest:
    origins: tuple[int, ...] | None
    horizon: int


@dataclass(frozen=True)
class Settings(AssumptionKeys):
    """`model_options` holds the section of each model that has one, as that model's own class."""

    models: str | tuple[str, ...]
    origin: int | None
    horizon: int
    until: int | None
    first_year: int | None
    total: str | None
    levels: tuple[float, ...]
    paths: int
    save_paths: int
    seed: int
    data_quality: DataQuality | Mapping[str, DataQuality]
    intervention_years: tuple[int, ...]
    outlier_threshold: float | None
    preliminary_tfr: ByYear
    preliminary_births: ByYear
    scenarios: Mapping[str, AssumptionKeys]
    females_date: Literal["end", "start", "middle"] | None
    age_groups: tuple[str, ...]
    backtest: Backtest
    model_options: Mapping[str, object]
    # No config key. In a backtest, nothing that is dated after the origin may be used.
    backtesting: bool = False

    @property
    def estimation(self) -> Estimation:
        return Estimation(
            self.intervention_years, self.tfr_floor, self.outlier_threshold, self.model_options, self.data_quality
        )

    def sampling(self, years: int) -> Sampling:
        return Sampling(years, self.paths, self.seed)

    def years_after(self, origin: int) -> int:
        """How many years to forecast."""
        if self.until is None:
            return self.horizon
        if not origin < self.until <= origin + LONGEST_RUN:
            raise InputError(
                f"`until` is {self.until} and the rates end in {origin}; "
                f"choose a year from {origin + 1} to {origin + LONGEST_RUN}, or an earlier `origin`"
            )
        return self.until - origin

    @property
    def cases_per_model(self) -> int:
        """The most forecasts that one model can give for one population, counting scenarios and variants."""
        plain = [self.ultimate, *self.ultimate.populations.values()]
        count = 0
        for keys in (self, *self.scenarios.values()):
            ultimates = [*plain, keys.ultimate, *keys.ultimate.populations.values()]
            count += 1 + any(one.low_tfr for one in ultimates) + any(one.high_tfr for one in ultimates)
        return count

    def named_populations(self) -> dict[str, list[str]]:
        named = super().named_populations() | {"total": [self.total] if self.total else []}
        for scenario, keys in self._given_scenarios.items():
            named |= {f"scenarios.{scenario}.{key}": names for key, names in keys.named_populations().items()}
        return named

    def respelled(self, spellings: Mapping[str, str]) -> Self:
        if not spellings:
            return self
        scenarios = {name: scenario.respelled(spellings) for name, scenario in self._given_scenarios.items()}
        total = self.total and spellings.get(self.total, self.total)
        return replace(super().respelled(spellings), total=total, scenarios=scenarios)

    @property
    def _given_scenarios(self) -> Mapping[str, AssumptionKeys]:
        return self.scenarios if isinstance(self.scenarios, Mapping) else {}

    def without_news(self) -> "Settings":
        return replace(self, preliminary_tfr={}, preliminary_births={})

    def without_levels_assumed(self) -> "Settings":
        """Without the assumptions that set the TFR. The floor and the held ages stay."""
        return replace(self, ultimate=NO_ULTIMATE, tfr_path={}, scenarios={})

    def for_backtest(self, origin: int, horizon: int) -> "Settings":
        """A backtest uses no news, and no assumption but `tfr_floor`, which is part of the models' fits.

        It is scored against the same release that it starts from, so its starting level has no error.
        """
        plain = self.without_news().without_levels_assumed()
        return replace(
            plain,
            origin=origin,
            horizon=horizon,
            until=None,
            hold_from_age=None,
            data_quality="registered",
            backtesting=True,
        )


def values_by_year(given: ByYear, key: str, population: str, takes_unnamed: bool) -> dict[int, float]:
    """One population's values from {population: {year: value}}, or from {year: value} if it takes those."""
    if isinstance(next(iter(given.values()), None), Mapping):
        values: Any = given.get(population, {})
    else:
        values = given if takes_unnamed else {}
    try:
        parsed = {int(year): float(value) for year, value in values.items()}
    except (TypeError, ValueError):
        parsed = None
    # A village may have a year without births, but no TFR can be assumed to be zero.
    zero_is_possible = key == "preliminary_births"
    if parsed is None or not all(
        0 < value < float("inf") or (value == 0 and zero_is_possible) for value in parsed.values()
    ):
        shown = {name: dict(value) if isinstance(value, Mapping) else value for name, value in given.items()}
        raise InputError(
            f"`{key}` is {shown}. Give positive numbers as {{year: value}} or {{population: {{year: value}}}}."
        )
    return dict(sorted(parsed.items()))
