"""Steps that the models of log series share: the TFR's transform, interventions and a stable VAR."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from fertcast.arrays import Bools, Floats, Ints
from fertcast.errors import InputError
from fertcast.models.interface import FitOptions
from fertcast.notes import Kind, Note
from fertcast.rates.history import spans
from fertcast.rates.surface import Surface
from fertcast.stats.intervention import InterventionFit, year_indicators
from fertcast.stats.outliers import Outlier, fit_with_outliers
from fertcast.stats.recursion import forecast_errors, forecast_levels
from fertcast.stats.var import VarFit, damp, largest_root

DAMPED_ROOT = 0.95
# Far paths of a noisy series are cut off here, above any TFR on record, so that exp cannot overflow.
PATH_TFR_CEILING = 20.0


def check_floor(surface: Surface, floor: float) -> None:
    below = surface.tfr <= floor
    if floor and below.any():
        raise InputError(
            f"the TFR is at or below the floor of {floor:g} in {spans(surface.years[below])}, so "
            f"ln(TFR - floor) does not exist; set tfr_floor below {surface.tfr.min():.3f}"
        )


def log_tfr(surface: Surface, floor: float = 0.0) -> Floats:
    """ln(TFR - floor). A year without births counts as half the lowest TFR of the others."""
    check_floor(surface, floor)
    tfr = surface.tfr
    return np.log(np.where(tfr > 0, tfr, tfr[tfr > 0].min() / 2) - floor)


def tfr_from_log(logs: Floats, floor: float = 0.0) -> Floats:
    return floor + np.exp(np.minimum(logs, np.log(PATH_TFR_CEILING)))


def relative_rates(surface: Surface) -> Floats:
    """Each year's rates as shares of its TFR. A year without births gets the average schedule."""
    rates = np.where(surface.tfr[:, None] > 0, surface.rates, surface.rates.mean(axis=0))
    return rates / rates.sum(axis=1, keepdims=True)


@dataclass(frozen=True)
class Interventions:
    """One univariate fit for each series. Its first effects belong to `years`, the rest to its outliers."""

    years: Ints
    fits: list[InterventionFit]
    outliers: list[list[Outlier]]
    notes: tuple[Note, ...]

    @property
    def adjusted(self) -> Floats:
        return np.hstack([fit.adjusted for fit in self.fits])


def estimable(marked: Ints, first_year: int, order: int) -> Bools:
    """A year that only ever serves as a lag has no residual from which to estimate its effect."""
    return marked > first_year + max(order, 1)


def _outlier_note(series_name: str, outlier: Outlier) -> Note:
    message = f"Adjusted {series_name} for the {outlier.kind} of {outlier.year} ({outlier.effect:+.3f})."
    return Note.info(Kind.SHOCK, message, year=outlier.year, key="outlier_threshold")


def remove_interventions(
    series: Floats, years: Ints, names: Sequence[str], orders: Sequence[int], options: FitOptions
) -> Interventions:
    """Take the marked years' effects, and outliers if asked, out of each column of `series`."""
    marked, indicators = year_indicators(years, options.intervention_years)
    notes = []
    if len(marked) and marked[-1] == years[-1]:
        message = (
            f"The origin {years[-1]} is an intervention year, so the forecast starts from the level "
            "that the model expects without the intervention."
        )
        notes.append(Note.info(Kind.SHOCK, message, year=int(years[-1]), key="intervention_years"))
    fits, outliers = [], []
    for name, values, order in zip(names, series.T, orders, strict=True):
        regressors = indicators * estimable(marked, years[0], order)
        fit, found = fit_with_outliers(
            values, years, regressors, order, options.outlier_threshold, options.last_year_may_be_outlier
        )
        fits.append(fit)
        outliers.append(found)
        notes += [_outlier_note(name, outlier) for outlier in found]
        if not fit.converged:
            notes.append(Note.warning(Kind.MODEL, f"The intervention model of {name} did not converge."))
    return Interventions(marked, fits, outliers, tuple(notes))


def step_covariance(walks: Floats, years: Ints, intervention_years: Sequence[int] | Ints) -> Floats:
    """Covariance of random walks' steps, leaving out those into and out of intervention years."""
    marked = np.isin(years, intervention_years)
    steps = np.diff(walks, axis=0)[~(marked[1:] | marked[:-1])]
    return steps.T @ steps / max(len(steps), 1)


def stable_phi(var: VarFit) -> tuple[Floats, tuple[Note, ...]]:
    """Φ to forecast with, damped if it is explosive, and notes on what is wrong with the fit."""
    notes = () if var.converged else (Note.warning(Kind.MODEL, "The vector autoregression did not converge."),)
    if not var.explosive:
        return var.phi, notes
    damped = Note.warning(
        Kind.MODEL,
        f"The vector autoregression is explosive (largest root {largest_root(var.phi):.2f}); "
        f"its roots were shrunk to at most {DAMPED_ROOT} for the forecast.",
    )
    return damp(var.phi, DAMPED_ROOT), (*notes, damped)


def lognormal_tfr(levels: Floats, phi: Floats, sigma: Floats, horizon: int, floor: float) -> Callable[[Floats], Floats]:
    """The TFR's exact quantiles, when ln(TFR - floor) is the VAR's first variable."""
    centre = forecast_levels(levels, phi, horizon)[:, 0]
    spread = forecast_errors(phi, sigma, horizon)[:, 0]

    def quantiles(probabilities: Floats) -> Floats:
        return tfr_from_log(centre + ndtri(probabilities)[:, None] * spread, floor)

    return quantiles
