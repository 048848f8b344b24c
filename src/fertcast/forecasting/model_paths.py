"""The two stages that every forecast of one population passes through: fit, then project."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from fertcast.errors import InputError
from fertcast.models.interface import WAR_YEARS, Fit, FitOptions, Projection, path_generator
from fertcast.models.log_series import check_floor, log_tfr, remove_interventions
from fertcast.models.registry import load_model
from fertcast.rates.surface import Schedules, Surface

FEWEST_AGES = 10
OUTLIER_ORDER, FEWEST_YEARS_FOR_OUTLIERS = 1, 10
# "registered", "estimated", the TFR's relative standard error at the origin, or None to tell from the data.
DataQuality = str | float | None


@dataclass(frozen=True)
class Estimation:
    """The config keys that fits depend on. `sections` holds each model's own."""

    intervention_years: tuple[int, ...] = WAR_YEARS
    tfr_floor: float | Mapping[str, float] = 0.0
    outlier_threshold: float | None = None
    sections: Mapping[str, object] = field(default_factory=dict)
    data_quality: DataQuality | Mapping[str, DataQuality] = None

    def floor(self, population: str) -> float:
        return self.tfr_floor.get(population, 0.0) if isinstance(self.tfr_floor, Mapping) else self.tfr_floor

    def options(self, model: str, population: str = "") -> FitOptions:
        section = self.sections.get(model)
        return FitOptions(self.intervention_years, self.floor(population), self.outlier_threshold, section)


@dataclass(frozen=True)
class Sampling:
    horizon: int = 15
    paths: int = 1000
    seed: int = 0


def _rescaled(surface: Surface, fit: Fit) -> Surface:
    scale = fit.estimates.get("outlier_scale")
    if scale is None:
        return surface
    observed = surface.observed
    if observed:
        factors = np.interp(observed.years, surface.years, scale)
        observed = Schedules(observed.years, observed.rates * factors[:, None])
    return replace(surface, rates=surface.rates * scale[:, None], observed=observed)


def fit_model(surface: Surface, name: str, estimation: Estimation) -> Fit:
    """Fit a model to all of `surface`. Raises `InputError` with the reason when that cannot be done."""
    model, options = load_model(name), estimation.options(name, surface.population)
    if len(surface.years) < model.min_years:
        raise InputError(
            f"the series is too short: {name} needs {model.min_years} consecutive years, and there are "
            f"{len(surface.years)} up to {surface.origin}; {surface.remedy_for_length}"
        )
    if len(surface.ages) < FEWEST_AGES:
        raise InputError(f"there are only {len(surface.ages)} ages; give the rates at all childbearing ages")
    if not surface.rates.any():
        raise InputError("every rate is zero; check the file's values")
    check_floor(surface, options.tfr_floor)

    cleaning = Fit({})
    try:
        if options.outlier_threshold and not model.models_log_tfr and len(surface.years) >= FEWEST_YEARS_FOR_OUTLIERS:
            logs = log_tfr(surface)
            found = remove_interventions(logs[:, None], surface.years, ["ln TFR"], [OUTLIER_ORDER], options)
            cleaning = Fit({"outlier_scale": np.exp(found.adjusted[:, 0] - logs)}, found.notes)
        fit = model.fit(_rescaled(surface, cleaning), options)
    except np.linalg.LinAlgError as error:
        raise InputError(f"the fit failed ({error}); try another model") from error
    # In the layout that JSON gives back, so that a stored fit projects to the very same numbers.
    estimates = {key: np.array(value, order="C") for key, value in fit.estimates.items()}
    return Fit({**estimates, **cleaning.estimates}, cleaning.notes + fit.notes)


def above_floor(projection: Projection, last_tfr: float, floor: float) -> Projection:
    """Read each change in ln TFR as the change in ln(TFR - floor) that has the same size at the origin."""

    def lift(rates: np.ndarray) -> np.ndarray:
        tfr = np.maximum(rates.sum(axis=1, keepdims=True), 1e-9)
        growth = np.log(tfr / last_tfr) * last_tfr / (last_tfr - floor)
        # Above the origin's TFR the floor is no constraint.
        lifted = np.where(growth < 0, floor + (last_tfr - floor) * np.exp(np.minimum(growth, 0)), tfr)
        return rates * (lifted / tfr)

    return Projection(lift(projection.point), lift(projection.paths), projection.notes)


def project_model(surface: Surface, name: str, fit: Fit, estimation: Estimation, sampling: Sampling) -> Projection:
    """Sample paths seeded by the population's name, so they do not depend on what else is forecast."""
    model = load_model(name)
    rng = path_generator(sampling.seed, surface.origin, surface.population)
    projection = model.project(_rescaled(surface, fit), fit, sampling.horizon, sampling.paths, rng)
    if not (np.isfinite(projection.point).all() and np.isfinite(projection.paths).all()):
        raise InputError("the forecast is not finite; try another model or a shorter horizon")
    if (floor := estimation.floor(surface.population)) and not model.models_log_tfr:
        return above_floor(projection, float(surface.tfr[-1]), floor)
    return projection


def own_generator(purpose: str, surface: Surface, seed: int) -> np.random.Generator:
    """A stream for a later step, which leaves the model's paths as they are without that step."""
    return path_generator(seed, surface.origin, f"{purpose}:{surface.population}")


def first_years(projection: Projection, years: int) -> Projection:
    quantiles = projection.tfr_quantiles
    cut = None if quantiles is None else lambda probabilities: quantiles(probabilities)[:, :years]
    return Projection(projection.point[:years], projection.paths[:years], projection.notes, cut)
