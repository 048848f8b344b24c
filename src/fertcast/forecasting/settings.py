"""What a dataset is forecast with. Each field is the config key of its name, and the schema has the defaults."""

from collections.abc import Mapping
from dataclasses import dataclass

from fertcast.forecasting.model_paths import Estimation, Sampling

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
class Backtest:
    origins: tuple[int, ...] | None
    horizon: int


@dataclass(frozen=True)
class Settings:
    """`model_options` holds the section of each model that has one, as that model's own class."""

    models: str | tuple[str, ...]
    origin: int | None
    horizon: int
    levels: tuple[float, ...]
    paths: int
    seed: int
    intervention_years: tuple[int, ...]
    tfr_floor: float
    outlier_threshold: float | None
    preliminary_tfr: ByYear
    preliminary_births: ByYear
    hold_from_age: int | None
    ultimate: Ultimate
    women: str | None
    backtest: Backtest
    model_options: Mapping[str, object]

    @property
    def estimation(self) -> Estimation:
        return Estimation(self.intervention_years, self.tfr_floor, self.outlier_threshold, self.model_options)

    def sampling(self, years: int) -> Sampling:
        return Sampling(years, self.paths, self.seed)
