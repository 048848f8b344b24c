"""The two stages that every forecast of one population passes through: `fit_model`, and then `project_model`.

What all models have in common is done here: unusual years, a shock in the last year, the floor under the TFR, and
the error of the starting level.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from fertcast.arrays import TINY, Floats
from fertcast.errors import InputError
from fertcast.forecasting.news.starting_level import DataQuality, laplace_shifts, starting_error
from fertcast.models.interface import WAR_YEARS, Fit, FitOptions, Model, Projection, path_generator
from fertcast.models.log_series import check_floor
from fertcast.models.registry import load_model
from fertcast.models.shocks import COMPARED_CHANGES, return_shifts, shock_in_last_year
from fertcast.models.unusual_years import without_named_years, without_outliers
from fertcast.notes import Kind, Note
from fertcast.rates.history import spans
from fertcast.rates.surface import Surface

# With fewer ages than this, the rates cannot be a whole schedule.
FEWEST_AGES = 10
# Multiples of these two numbers, modulo one, cover the unit square evenly. They are 1/ρ and 1/ρ², where ρ³ = ρ + 1.
STEP_FOR_START, STEP_FOR_RETURN = 0.7548776662466927, 0.5698402909980532


@dataclass(frozen=True)
class Estimation:
    """The config keys that fits depend on. `sections` holds the config section of each model that has one."""

    intervention_years: tuple[int, ...] = WAR_YEARS
    tfr_floor: float | Mapping[str, float] = 0.0
    outlier_threshold: float | None = None
    sections: Mapping[str, object] = field(default_factory=dict)
    data_quality: DataQuality | Mapping[str, DataQuality] = None

    def floor(self, population: str) -> float:
        return self.tfr_floor.get(population, 0.0) if isinstance(self.tfr_floor, Mapping) else self.tfr_floor

    def quality(self, population: str) -> DataQuality:
        return self.data_quality.get(population) if isinstance(self.data_quality, Mapping) else self.data_quality

    def options(self, model: str, population: str = "") -> FitOptions:
        floor, section = self.floor(population), self.sections.get(model)
        return FitOptions(
            self.intervention_years, floor, self.outlier_threshold, section, last_year_may_be_outlier=True
        )


@dataclass(frozen=True)
class Sampling:
    """How many years ahead and how many paths are drawn, and from which seed."""

    horizon: int = 15
    paths: int = 1000
    seed: int = 0


def _check_usable(surface: Surface, name: str, model: Model) -> None:
    if len(surface.years) < model.min_years:
        raise InputError(
            f"the series is too short: {name} needs {model.min_years} consecutive years, and there are "
            f"{len(surface.years)} up to {surface.origin}; {surface.remedy_for_length}"
        )
    if len(surface.ages) < FEWEST_AGES:
        raise InputError(f"there are only {len(surface.ages)} ages; give the rates at all childbearing ages")
    if not surface.rates.any():
        raise InputError("every rate is zero; check the file's values")


def _intervention_years(surface: Surface, model: Model, given: tuple[int, ...]) -> tuple[tuple[int, ...], list[Note]]:
    """The years that this model treats as unusual, and a note on what becomes of the default ones.

    The default years are those that the papers chose for the United States, so only the papers' models use them.
    """
    if set(given) != set(WAR_YEARS):
        return given, []
    war_years = [year for year in WAR_YEARS if surface.years[0] <= year <= surface.origin]
    if not war_years:
        return (), []
    if model.models_log_tfr:
        message = (
            f"The effects of {spans(war_years)} were estimated and removed, because `intervention_years` has the "
            "war years by default. If they were ordinary years here, set `intervention_years: []`."
        )
        return given, [Note.info(Kind.MODEL, message, key="intervention_years")]
    message = (
        f"The rates of {spans(war_years)} are used as they are. This model leaves out the `intervention_years` "
        "only if they differ from the default."
    )
    are_recent = war_years[-1] >= surface.origin - COMPARED_CHANGES
    return (), [Note.info(Kind.MODEL, message, key="intervention_years")] if are_recent else []


def fit_model(surface: Surface, name: str, estimation: Estimation) -> Fit:
    """Fit a model to all of `surface`. Raises `InputError` with the reason when that cannot be done.

    Beside the model's own estimates, the fit may hold these for `project_model`:

        ordinary_years, ordinary_rates    the series that the model saw, if unusual years were taken out of it
        other_tfr                         a second level that the TFR may go to, after a shock in the last year
        starting_error                    the standard error of the log TFR at the origin
    """
    model, options = load_model(name), estimation.options(name, surface.population)
    _check_usable(surface, name, model)
    check_floor(surface, options.tfr_floor)
    intervention_years, notes = _intervention_years(surface, model, options.intervention_years)

    ordinary = surface
    try:
        if not model.models_log_tfr:
            ordinary, notes_on_named_years = without_named_years(surface, intervention_years)
            _check_usable(ordinary, name, model)
            ordinary, notes_on_outliers = without_outliers(ordinary, options.outlier_threshold)
            notes += [*notes_on_named_years, *notes_on_outliers]
        fit = model.fit(ordinary, options)
    except np.linalg.LinAlgError as error:
        raise InputError(f"the fit failed ({error}); try another model") from error
    notes += fit.notes

    estimates: dict[str, np.ndarray | float] = dict(fit.estimates)
    if ordinary is not surface:
        estimates |= {"ordinary_years": ordinary.years, "ordinary_rates": ordinary.rates}
    if any(note.key == "outlier_threshold" and note.year == surface.origin for note in notes):
        # The last year was taken out as an outlier, but it may be the first year of a lasting change.
        estimates["other_tfr"] = surface.tfr[-1]
    elif shock := shock_in_last_year(surface, intervention_years):
        estimates["other_tfr"] = shock.expected_tfr
        notes.append(shock.warning())
    if start := starting_error(surface, estimation.quality(surface.population)):
        estimates["starting_error"] = start.size
        notes.append(start.note)
    # JSON gives arrays back in C order. With the same order here, a stored fit projects to the very same numbers.
    return Fit({key: np.array(value, order="C") for key, value in estimates.items()}, tuple(notes))


def project_model(surface: Surface, name: str, fit: Fit, estimation: Estimation, sampling: Sampling) -> Projection:
    """The point forecast and the sample paths, from the year after the surface's origin on.

    The paths are seeded by the population's name, so they do not depend on what else is forecast.
    """
    model, estimates = load_model(name), fit.estimates
    ordinary = surface
    if "ordinary_years" in estimates:
        ordinary = replace(surface, years=estimates["ordinary_years"], rates=estimates["ordinary_rates"], observed=None)
    # If the last years were left out, the model forecasts them too, and they are dropped from its result.
    left_out = surface.origin - ordinary.origin
    rng = path_generator(sampling.seed, surface.origin, surface.population)
    projection = _years_of(model.project(ordinary, fit, left_out + sampling.horizon, sampling.paths, rng), left_out)
    if not (np.isfinite(projection.point).all() and np.isfinite(projection.paths).all()):
        raise InputError("the forecast is not finite; try another model or a shorter horizon")

    floor = estimation.floor(surface.population)
    if floor and not model.models_log_tfr:
        projection = above_floor(projection, float(ordinary.tfr[-1]), floor)
    if "other_tfr" in estimates:
        probabilities = _probabilities(projection, STEP_FOR_RETURN, own_generator("return", surface, sampling.seed))
        shifts = return_shifts(float(projection.point[0].sum()), float(estimates["other_tfr"]), probabilities)
        projection = _shift_in_place(projection, shifts, floor)
    if "starting_error" in estimates:
        size = float(estimates["starting_error"])
        projection = _shift_in_place(projection, _starting_shifts(projection, size, surface, sampling.seed), floor)
    return projection


def with_starting_error(projection: Projection, size: float, surface: Surface, floor: float, seed: int) -> Projection:
    """A copy of a region's projection in which each path has a starting error of this size."""
    copy = replace(projection, paths=projection.paths.copy())
    return _shift_in_place(copy, _starting_shifts(projection, size, surface, seed), floor)


def _starting_shifts(projection: Projection, size: float, surface: Surface, seed: int) -> Floats:
    rng = own_generator("starting level", surface, seed)
    return laplace_shifts(size, _probabilities(projection, STEP_FOR_START, rng))


def _probabilities(projection: Projection, step: float, rng: np.random.Generator) -> Floats:
    """A probability for each path, from which a further error of that path is made.

    The probabilities are evenly spaced, and are dealt out so that low and high paths alike get the whole range.
    The further error is then unrelated to the model's, and the limits move less with the seed than random draws would.
    """
    first_tfr = projection.paths[0].sum(axis=0)
    count = len(first_tfr)
    scattered = (rng.random() + step * np.arange(count)) % 1
    probabilities = np.empty(count)
    probabilities[np.argsort(first_tfr)] = (np.argsort(np.argsort(scattered)) + 0.5) / count
    return probabilities


def factors_above_floor(shifts: Floats, tfr: Floats, floor: float) -> Floats:
    """The factors that add `shifts` to ln TFR. A fall is read as one in ln(TFR - floor), which keeps the floor."""
    room = np.maximum(tfr - floor, TINY)
    lowered_tfr = tfr + room * np.expm1(np.minimum(shifts, 0) * tfr / room)
    return np.where(shifts < 0, lowered_tfr / np.maximum(tfr, TINY), np.exp(shifts))


def _shift_in_place(projection: Projection, shifts: Floats, floor: float) -> Projection:
    """Add `shifts[path]` to the paths' log TFR in every year. A fall slows down as it nears the floor.

    The model's closed form for the TFR's quantiles does not hold for the shifted paths, so it is dropped.
    """
    factors = np.exp(shifts)
    if floor:
        factors = factors_above_floor(shifts, projection.paths.sum(axis=1, keepdims=True, dtype=float), floor)
    projection.paths[...] *= factors.astype(projection.paths.dtype)
    return replace(projection, tfr_quantiles=None)


def above_floor(projection: Projection, last_tfr: float, floor: float) -> Projection:
    """Keep the TFR above a floor, for a model that knows nothing of one.

    A fall in ln TFR is read as the fall in ln(TFR - floor) that has the same size at the origin. A rise is left alone.
    """

    def lifted(rates: Floats) -> Floats:
        tfr = np.maximum(rates.sum(axis=1, keepdims=True), TINY)
        change = np.log(tfr / last_tfr) * last_tfr / (last_tfr - floor)
        lifted_tfr = np.where(change < 0, floor + (last_tfr - floor) * np.exp(np.minimum(change, 0)), tfr)
        return rates * (lifted_tfr / tfr)

    return Projection(lifted(projection.point), lifted(projection.paths), projection.notes)


def own_generator(purpose: str, surface: Surface, seed: int) -> np.random.Generator:
    """A separate stream of random numbers for a later step. The model's paths are the same with or without it."""
    return path_generator(seed, surface.origin, f"{purpose}:{surface.population}")


def _years_of(projection: Projection, start: int, stop: int | None = None) -> Projection:
    years, all_quantiles = slice(start, stop), projection.tfr_quantiles
    quantiles = None if all_quantiles is None else lambda probabilities: all_quantiles(probabilities)[:, years]
    return Projection(projection.point[years], projection.paths[years], projection.notes, quantiles)


def first_years(projection: Projection, years: int) -> Projection:
    """The same projection, cut off after so many years."""
    return _years_of(projection, 0, years)
