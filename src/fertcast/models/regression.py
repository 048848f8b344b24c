"""Das Gupta (1989): each age's rate is regressed on past rates, and the regressions are applied repeatedly.

Nothing makes that recursion converge, and on most populations it does not. It is therefore tried first,
and faded out where it does not settle at plausible rates.
"""

from dataclasses import dataclass

import numpy as np

from fertcast.arrays import Bools, Floats
from fertcast.errors import InputError
from fertcast.models.interface import Fit, FitOptions, Model, Projection
from fertcast.notes import Kind, Note
from fertcast.rates.surface import Surface
from fertcast.stats.age_regressions import (
    COHORT_YEARS,
    continue_rates,
    fit_age_regressions,
    regression_variables,
)

FEWEST_POINTS = 10
TRIAL_YEARS = 200
# Settled: over the trial's last years, the rates' ranges add up to at most this share of the TFR.
SETTLED_YEARS, SETTLED_SHARE = 30, 0.02
# Plausible: the TFR within a factor of its recent range, and each rate within a factor of its own range
# in the window, give or take a share of the highest rate.
RECENT_YEARS, TFR_FACTOR = 10, 1.5
RATE_FACTOR, SLACK_BELOW, SLACK_ABOVE = 2.0, 0.005, 0.05
# Tried in this order. 1 is the paper's recursion, and 0 holds the first projected year.
FADES = np.array([1, 0.8, 0.5, 0])
LEAST_PERSISTENCE = 0.2


@dataclass(frozen=True)
class RegressionOptions:
    window: int = 38
    cohort_years: int = COHORT_YEARS


def fitted_window(surface: Surface, options: RegressionOptions) -> Surface:
    needed = options.cohort_years + FEWEST_POINTS
    if options.window < needed:
        raise InputError(
            f"regression.window is {options.window}, but cohort_years of {options.cohort_years} needs "
            f"{needed}; lengthen the window or lower regression.cohort_years"
        )
    if len(surface.years) < needed:
        raise InputError(
            f"the series is too short: regression needs {needed} consecutive years, and there are "
            f"{len(surface.years)} up to {surface.origin}; add earlier years or lower regression.cohort_years"
        )
    return surface.between(surface.origin - options.window + 1)


def _rate_limits(rates: Floats) -> tuple[Floats, Floats]:
    floor = rates.min(axis=0) / RATE_FACTOR - SLACK_BELOW * rates.max()
    return floor, rates.max(axis=0) * RATE_FACTOR + SLACK_ABOVE * rates.max()


def stray_tfrs(tfr: Floats, window: Surface) -> Bools:
    recent = window.tfr[-RECENT_YEARS:]
    return (tfr < recent.min() / TFR_FACTOR) | (tfr > recent.max() * TFR_FACTOR)


def divergence(trial: Floats, window: Surface) -> str:
    """Why a projection of `TRIAL_YEARS`, [year, age], has not settled at plausible rates. Empty if it has."""
    tfr = trial.sum(axis=1)
    floor, ceiling = _rate_limits(window.rates)
    stray_tfr = stray_tfrs(tfr, window)
    if stray_tfr.any():
        year = int(stray_tfr.argmax())
        return f"the TFR reaches {tfr[year]:.2f} in {window.origin + year + 1}"
    stray_rates = np.argwhere((trial < floor) | (trial >= ceiling))
    if len(stray_rates):
        year, age = stray_rates[0]
        return f"the rate at age {window.ages[age]} leaves its plausible range in {window.origin + year + 1}"
    if np.ptp(trial[-SETTLED_YEARS:], axis=0).sum() > SETTLED_SHARE * tfr[-1]:
        return f"the rates are still moving after {TRIAL_YEARS} years"
    return ""


def _persistence(rates: Floats) -> float:
    """The lasting share of a shock, √(1 + 2r), where r is the autocorrelation of the yearly changes.

    It is 1 for a random walk, and falls towards 0 as sampling noise, which never lasts, takes over.
    """
    changes = np.diff(rates, axis=0)
    size = (changes**2).sum()
    autocorrelation = (changes[1:] * changes[:-1]).sum() / size if size else 0
    return float(np.sqrt(max(1 + 2 * autocorrelation, LEAST_PERSISTENCE**2)))


def fit(surface: Surface, options: FitOptions) -> Fit:
    own = options.section(RegressionOptions)
    window = fitted_window(surface, own)
    regressions = fit_age_regressions(regression_variables(window.rates, own.cohort_years))
    ceiling = _rate_limits(window.rates)[1]
    no_shocks = np.zeros((TRIAL_YEARS, len(window.ages), len(FADES)))
    past = window.rates[-own.cohort_years :]
    trials = continue_rates(past, regressions.coefficients, no_shocks, ceiling, FADES)
    faults = [divergence(trial, window) for trial in np.moveaxis(trials, 2, 0)]
    fade = FADES[faults.index("") if "" in faults else -1]
    notes = []
    if fade < 1:
        remedy = f"each year's step is shrunk by a further factor of {fade:g}" if fade else "the rates are held"
        message = (
            f"The regressions of {window.years[0]}-{window.origin} do not converge to plausible rates "
            f"({faults[0]}), so after the first year {remedy}. Another regression.window may converge."
        )
        notes.append(Note.warning(Kind.MODEL, message))
    # Least squares leaves residuals smaller than the errors, by the degrees of freedom that it uses.
    points, terms = len(regressions.residuals), regressions.coefficients.shape[1]
    estimates = {
        "coefficients": regressions.coefficients,
        "residuals": regressions.residuals * np.sqrt(points / (points - terms)),
        "cohort_years": np.array(own.cohort_years),
        "ceiling": ceiling,
        "fade": np.array(fade),
        "persistence": np.array(_persistence(window.rates)),
    }
    return Fit(estimates, tuple(notes))


def project(surface: Surface, fit: Fit, horizon: int, paths: int, rng: np.random.Generator) -> Projection:
    """Paths resample whole years of residuals, which keeps the correlation between the ages."""
    coefficients, residuals, ceiling = (fit.estimates[key] for key in ("coefficients", "residuals", "ceiling"))
    past, fade = surface.rates[-int(fit.estimates["cohort_years"]) :], float(fit.estimates["fade"])
    point = continue_rates(past, coefficients, np.zeros((horizon, len(surface.ages), 1)), ceiling, fade)
    drawn = (rng.random((horizon, paths)) * len(residuals)).astype(int)
    shocks = np.ascontiguousarray(residuals.astype(np.float32)[drawn].transpose(0, 2, 1))
    if fade == 1:
        return Projection(point[:, :, 0], continue_rates(past, coefficients, shocks, ceiling))
    # A diverging recursion would blow the shocks up, so here they only accumulate around the point.
    lasting = float(fit.estimates["persistence"]) * (np.cumsum(shocks, axis=0) - shocks)
    return Projection(point[:, :, 0], np.maximum(point.astype(np.float32) + lasting + shocks, 0))


MODEL = Model(COHORT_YEARS + FEWEST_POINTS, fit, project, options=RegressionOptions)
