"""What a dataset is forecast with. Each field is the config key of its name, and the schema has the defaults."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Literal

from fertcast.errors import InputError
from fertcast.forecasting.model_paths import DataQuality, Estimation, Sampling

LONGEST_RUN = 200
FEWEST_PATHS = 100

# {year: value}, or {population: {year: value}}.
ByYear = Mapping[str, float | Mapping[str, float]]


@dataclass(frozen=True)
class Ultimate:
    """Off while `year` is None."""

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
    """The section `ultimate`: one for the populations that are not named, and those of the named ones."""

    populations: Mapping[str, Ultimate]

    @property
    def variants(self) -> int:
        """The most that any population can have, with the middle one."""
        every = [self, *self.populations.values()]
        return 1 + any(own.low_tfr for own in every) + any(own.high_tfr for own in every)


@dataclass(frozen=True)
class Backtest:
    origins: tuple[int, ...] | None
    horizon: int


@dataclass(frozen=True)
class Settings:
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
    tfr_floor: float | Mapping[str, float]
    outlier_threshold: float | None
    preliminary_tfr: ByYear
    preliminary_births: ByYear
    hold_from_age: int | Mapping[str, int] | None
    ultimate: Ultimates
    women: str | None
    females: str | None
    females_date: Literal["end", "start", "middle"]
    age_groups: tuple[str, ...]
    backtest: Backtest
    model_options: Mapping[str, object]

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

    def without_assumptions(self) -> "Settings":
        """But for `tfr_floor`, which is part of the models' fits."""
        none = Ultimates(None, 0, None, None, None, None, None, 0, {})
        return replace(
            self,
            data_quality="registered",
            preliminary_tfr={},
            preliminary_births={},
            hold_from_age=None,
            ultimate=none,
        )
