"""Gamma curves, a restricted VAR of their parameters, and a random walk for each age's bias.

Thompson, Bell, Long and Miller (1989). The workflow runs each function below as a rule of its own
for the paper, and `MODEL` chains the same functions.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import repeat

import numpy as np

from fertcast.arrays import Bools, Floats, Ints
from fertcast.errors import InputError
from fertcast.models.interface import Fit, FitOptions, Model, Projection
from fertcast.models.log_series import (
    log_tfr,
    lognormal_tfr,
    relative_rates,
    remove_interventions,
    stable_phi,
    step_covariance,
    tfr_from_log,
)
from fertcast.notes import Kind, Note
from fertcast.rates.history import spans
from fertcast.rates.surface import Surface
from fertcast.stats.gamma_curve import MEAN_ABOVE_START, SD_BOUNDS, GammaCurves, fit_gamma, log_density_factors
from fertcast.stats.recursion import forecast_levels, matrix_root, simulate_levels
from fertcast.stats.var import VarFit, fit_var, own_lags

SERIES = ("ln TFR", "ln mean age", "ln SD of age")
FEWEST_CURVE_AGES = 5


@dataclass(frozen=True)
class GammaOptions:
    """The config section `gamma`; the defaults are the paper's."""

    ages: Sequence[int] = (14, 45)
    weight: float = 4
    weighted_ages: Sequence[int] = (18, 32)
    start_bounds: Sequence[float] = (0, 14)
    intervention_orders: Sequence[int] = (3, 2, 2)
    var_orders: Sequence[int] = (3, 1, 1)
    cross_lags: int = 1
    bias: bool = True


def curve_shares(surface: Surface, options: GammaOptions) -> tuple[Ints, Floats]:
    """The curve's ages, whose first and last are open, and each year's shares of births R at them."""
    grouped = surface.with_open_ages(*options.ages)
    if len(grouped.ages) < FEWEST_CURVE_AGES:
        raise InputError(f"gamma.ages leaves only the ages {spans(grouped.ages)} to fit; widen it")
    return grouped.ages, relative_rates(grouped)


def fit_curves(surface: Surface, options: GammaOptions) -> GammaCurves:
    ages, shares = curve_shares(surface, options)
    first, last = options.weighted_ages
    weights = np.where((ages >= first) & (ages <= last), float(options.weight), 1.0)
    return fit_gamma(shares, ages + 0.5, weights, (options.start_bounds[0], options.start_bounds[1]))


def log_parameters(surface: Surface, curves: GammaCurves, floor: float = 0.0) -> Floats:
    """T, M and S of section 3, [year, series]."""
    return np.column_stack([log_tfr(surface, floor), np.log(curves.mean_age), np.log(curves.sd_age)])


def var_pattern(orders: Sequence[int], cross_lags: int) -> Bools:
    """Which coefficients are free: each series' own lags, and the first `cross_lags` of the others."""
    own = own_lags(tuple(orders))
    free = np.zeros((max(len(own), cross_lags), *own.shape[1:]), dtype=bool)
    free[:cross_lags] = ~np.eye(len(orders), dtype=bool)
    free[: len(own)] |= own
    return free


def fit_parameter_var(adjusted: Floats, options: GammaOptions) -> VarFit:
    """Equation 3.1, on the changes of the adjusted logs."""
    return fit_var(np.diff(adjusted, axis=0), var_pattern(options.var_orders, options.cross_lags))


def biases(surface: Surface, curves: GammaCurves, options: GammaOptions) -> Floats:
    """b = R - γ (eq. 4.4), [year, age]."""
    ages, shares = curve_shares(surface, options)
    return shares - curves.at(ages + 0.5)


def assemble_fit(
    surface: Surface,
    start: float,
    adjusted: Floats,
    var: VarFit,
    bias: Floats,
    options: FitOptions,
    notes: tuple[Note, ...] = (),
) -> Fit:
    """What the forecast needs from the stages. A0 is held at its last value, as in the paper."""
    own = options.section(GammaOptions)
    phi, flags = stable_phi(var)
    bias = bias * own.bias
    estimates = {
        "ages": np.array(own.ages),
        "floor": np.array(options.tfr_floor),
        "start": np.array(start),
        "levels": adjusted[-len(phi) - 1 :],
        "phi": phi,
        "sigma": var.sigma,
        "bias": bias[-1],
        "bias_covariance": step_covariance(bias, surface.years, options.intervention_years),
    }
    return Fit(estimates, notes + flags)


def fit(surface: Surface, options: FitOptions) -> Fit:
    own = options.section(GammaOptions)
    curves = fit_curves(surface, own)
    logs = log_parameters(surface, curves, options.tfr_floor)
    removed = remove_interventions(logs, surface.years, SERIES, own.intervention_orders, options)
    notes = removed.notes
    if not curves.converged.all():
        message = f"The gamma curve did not converge in {spans(surface.years[~curves.converged])}."
        notes += (Note.warning(Kind.MODEL, message),)
    var = fit_parameter_var(removed.adjusted, own)
    bias = biases(surface, curves, own)
    return assemble_fit(surface, curves.start[-1], removed.adjusted, var, bias, options, notes)


def _split_open_ages(surface: Surface, first: int, last: int) -> Floats:
    """[age, curve's age]: each age's share of the curve's age that holds it, in the last year."""
    groups = np.clip(surface.ages, first, last)
    weights = (surface.rates[-1] + 1e-15 * (groups == surface.ages))[:, None] * (groups[:, None] == np.unique(groups))
    return weights / weights.sum(axis=0)


def _yearly_rates(
    ages: Ints, start: float, logs: Floats, biases: Iterable[Floats], floor: float, precision: type[np.floating]
) -> Iterator[Floats]:
    """F = TFR · (γ + b) (eq. 4.4), with γ + b kept from going negative and scaled to sum to one.

    `logs` is [year, series, path]. A year's rates, [age, path], are few enough to stay in the processor's cache.
    """
    mean = np.exp(np.clip(logs[:, 1], *np.log(np.add(max(start, 0), MEAN_ABOVE_START))))
    sd = np.exp(np.clip(logs[:, 2], *np.log(SD_BOUNDS)))
    factors = log_density_factors(ages + 0.5, start, mean, sd)
    of_age, of_curves = (part.astype(precision) for part in factors)
    for of_curve, tfr, bias in zip(of_curves, tfr_from_log(logs[:, 0], floor).astype(precision), biases, strict=False):
        shares = np.exp(of_age @ of_curve)
        shares += bias
        np.maximum(shares, 0, out=shares)
        totals = shares.sum(axis=0)
        if not totals.all():
            shares += totals == 0
            totals = shares.sum(axis=0)
        shares *= tfr / totals
        yield shares


def point_rates(ages: Ints, start: float, logs: Floats, bias: Floats, floor: float = 0.0) -> Floats:
    """[year, age], from one forecast of T, M and S, [year, series], and each age's lasting bias."""
    return np.hstack(list(_yearly_rates(ages, start, logs[:, :, None], repeat(bias[:, None]), floor, np.float64))).T


def _bias_walks(last: Floats, covariance: Floats, paths: int, rng: np.random.Generator) -> Iterator[Floats]:
    """Each year's biases, [age, path]. Half the walks mirror the others, since drawing is what takes the time."""
    root, drawn = matrix_root(covariance).astype(np.float32), (paths + 1) // 2
    walks = np.repeat(last.astype(np.float32)[:, None], paths, axis=1)
    while True:
        steps = root @ rng.standard_normal((len(last), drawn), dtype=np.float32)
        walks[:, :drawn] += steps
        walks[:, drawn:] -= steps[:, : paths - drawn]
        yield walks


def project(surface: Surface, fit: Fit, horizon: int, paths: int, rng: np.random.Generator) -> Projection:
    known = fit.estimates
    start, floor = float(known["start"]), float(known["floor"])
    ages, split = np.unique(np.clip(surface.ages, *known["ages"])), _split_open_ages(surface, *known["ages"])
    var = known["levels"], known["phi"], known["sigma"]
    for_parameters, for_bias = rng.spawn(2)
    logs = simulate_levels(*var, horizon, paths, for_parameters)
    walks = _bias_walks(known["bias"], known["bias_covariance"], paths, for_bias)
    sampled = np.empty((horizon, len(split), paths), dtype=np.float32)
    for year, rates in enumerate(_yearly_rates(ages, start, logs, walks, floor, np.float32)):
        np.matmul(split.astype(np.float32), rates, out=sampled[year])
    return Projection(
        point_rates(ages, start, forecast_levels(*var[:2], horizon), known["bias"], floor) @ split.T,
        sampled,
        tfr_quantiles=lognormal_tfr(*var, horizon, floor),
    )


MODEL = Model(min_years=20, fit=fit, project=project, models_log_tfr=True, options=GammaOptions)
