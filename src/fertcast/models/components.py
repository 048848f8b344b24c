"""Principal components of the log relative rates, forecast with ln TFR by a restricted VAR(3).

Bozik, J. E. and Bell, W. R. (1987). Forecasting Age Specific Fertility Using Principal Components.
Bureau of the Census, Statistical Research Division Report RR-87/19.
"""

from dataclasses import dataclass

import numpy as np

from fertcast.arrays import Bools, Floats, Ints
from fertcast.errors import InputError
from fertcast.models.interface import Fit, FitOptions, Model, Projection
from fertcast.models.log_series import (
    Interventions,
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
from fertcast.stats.components import Components, weighted_components
from fertcast.stats.lag_selection import significant_lags
from fertcast.stats.recursion import forecast_covariances, forecast_levels, matrix_root, simulate_levels
from fertcast.stats.var import fit_var, own_lags

VAR_ORDER = 3
# p of the paper's ARIMA(p,1,0) models of ln TFR, β1 and β2. Every later score has p = 1.
LEADING_ORDERS = (3, 3, 2)
MIN_YEARS = 20
# Held ages deserve a note once they have this share of the origin's births.
NOTABLE_SHARE = 0.01


@dataclass(frozen=True)
class ComponentsOptions:
    """The config section `components`. The defaults are the paper's."""

    count: int = 4
    ages: tuple[int, int] = (14, 46)
    weight: float = 4
    weighted_ages: tuple[int, int] = (18, 32)
    start: str = "fitted"

    def __post_init__(self) -> None:
        for key, (first, last) in (("ages", self.ages), ("weighted_ages", self.weighted_ages)):
            if first > last:
                raise InputError(f"components.{key} is [{first}, {last}]; put the younger age first")

    def weights(self, ages: Ints) -> Floats:
        """The diagonal of W, which multiplies the squared errors."""
        first, last = self.weighted_ages
        return np.where((ages >= first) & (ages <= last), self.weight**2, 1.0)


@dataclass(frozen=True)
class Decomposition:
    """`logs` is γ = ln(rate / TFR), [year, age], at the ages of the surface that are `modelled`."""

    modelled: Bools
    logs: Floats
    components: Components
    notes: tuple[Note, ...]


def decompose(surface: Surface, options: ComponentsOptions) -> Decomposition:
    """The weighted components of the log relative rates (section 3).

    An age is left out if it has births in under half as many years as the age that most often has them.
    Any other zero counts as half of its age's lowest share.
    """
    shares, ages = relative_rates(surface), surface.ages
    wanted = (ages >= options.ages[0]) & (ages <= options.ages[1])
    years_with_births = (shares > 0).sum(axis=0) * wanted
    if not years_with_births.any():
        raise InputError(f"there are no births at ages {options.ages[0]} to {options.ages[1]}; widen components.ages")
    modelled = years_with_births >= years_with_births.max() / 2
    inside = shares[:, modelled]
    lowest = np.where(inside > 0, inside, np.inf).min(axis=0)
    logs = np.log(np.where(inside > 0, inside, lowest / 2))
    components = weighted_components(logs, options.weights(ages[modelled]), options.count)

    messages = []
    if zeros := np.count_nonzero(inside == 0):
        messages.append(
            f"Zero rates ({zeros}, at ages {spans(ages[modelled][(inside == 0).any(axis=0)])}) count as "
            "half the lowest share of births seen at their age."
        )
    if (held := shares[-1, ~modelled].sum()) >= NOTABLE_SHARE:
        messages.append(
            f"Ages {spans(ages[~modelled])} are outside components.ages or mostly without births, "
            f"so they keep their share of the TFR in {surface.origin} ({held:.1%})."
        )
    if components.count < options.count:
        messages.append(f"The rates have only {components.count} of the {options.count} components asked for.")
    return Decomposition(modelled, logs, components, tuple(Note.info(Kind.MODEL, message) for message in messages))


def series_names(count: int) -> list[str]:
    return ["ln TFR", *(f"β{number}" for number in range(1, count + 1))]


def adjust_series(series: Floats, years: Ints, options: FitOptions) -> Interventions:
    """Take the intervention effects out of [ln TFR, β1, …], one series at a time (section 5.1)."""
    count = series.shape[1] - 1
    orders = (*LEADING_ORDERS, *[1] * count)[: count + 1]
    return remove_interventions(series, years, series_names(count), orders, options)


def free_coefficients(changes: Floats) -> Bools:
    """The significant ones among each series' own three lags and the other series' first.

    As in the paper's model, ln TFR depends on its own past alone, so noise at rare ages cannot move it.
    """
    candidates = own_lags([VAR_ORDER] * changes.shape[1])
    candidates[0, 1:] = True
    return significant_lags(changes, candidates)


def log_rate_forecast(
    levels: Floats, phi: Floats, sigma: Floats, loadings: Floats, horizon: int
) -> tuple[Floats, Floats]:
    """ln f = [1 Λ] (ln TFR, β)', [year, age], and its covariance Ω = [1 Λ] V [1 Λ]' (section 5.2)."""
    mapping = np.column_stack([np.ones(len(loadings)), loadings])
    omega = mapping @ forecast_covariances(phi, sigma, horizon) @ mapping.T
    return forecast_levels(levels, phi, horizon) @ mapping.T, omega


def _carried_misfit(parts: Decomposition, years: Ints, marked: Ints) -> dict[str, Floats]:
    """The origin's γ - Λβ, and the root of the covariance of its yearly steps outside the marked years."""
    misfit = parts.logs - parts.components.approximation()
    return {"misfit": misfit[-1], "misfit_root": matrix_root(step_covariance(misfit, years, marked))}


def fit(surface: Surface, options: FitOptions) -> Fit:
    own = options.section(ComponentsOptions)
    parts = decompose(surface, own)
    # Each further series adds a regressor to every equation, and a row to Σ.
    needed = MIN_YEARS + 2 * (parts.components.count - ComponentsOptions.count)
    if len(surface.years) < needed:
        raise InputError(
            f"the series is too short: {parts.components.count} components need {needed} consecutive years, "
            f"and there are {len(surface.years)}; lower components.count or add earlier years"
        )
    series = np.column_stack([log_tfr(surface, options.tfr_floor), parts.components.scores])
    interventions = adjust_series(series, surface.years, options)
    changes = np.diff(interventions.adjusted, axis=0)
    var = fit_var(changes, free_coefficients(changes))
    phi, flags = stable_phi(var)
    estimates = {
        "ages": surface.ages[parts.modelled],
        "loadings": parts.components.loadings,
        "levels": interventions.adjusted[-VAR_ORDER - 1 :],
        "phi": phi,
        "sigma": var.sigma,
        "tfr_floor": np.array(options.tfr_floor),
    }
    if own.start == "observed":
        estimates |= _carried_misfit(parts, surface.years, interventions.years)
    return Fit(estimates, parts.notes + interventions.notes + flags)


def _rates(surface: Surface, modelled: Bools, logs: Floats, tfr: Floats) -> Floats:
    """[year, age, path] that sum to `tfr`: exp(`logs`) shares out what the held ages leave."""
    origin_shares = relative_rates(surface)[-1].astype(logs.dtype)
    shape = np.exp(logs - logs.max(axis=1, keepdims=True))
    total = tfr[:, None, :].astype(logs.dtype)
    rates = origin_shares[:, None] * total
    rates[:, modelled] = shape * (origin_shares[modelled].sum() * total / shape.sum(axis=1, keepdims=True))
    return rates


def project(surface: Surface, fit: Fit, horizon: int, paths: int, rng: np.random.Generator) -> Projection:
    """Paths whose log rates have the covariance Ω, until each year is scaled to sum to its TFR."""
    estimates = fit.estimates
    levels, phi, sigma, loadings = (estimates[key] for key in ("levels", "phi", "sigma", "loadings"))
    floor, modelled = float(estimates["tfr_floor"]), np.isin(surface.ages, estimates["ages"])
    # One stream each, so that a longer horizon leaves the earlier draws alone.
    series_rng, misfit_rng = rng.spawn(2)
    centre = forecast_levels(levels, phi, horizon)[:, :, None]
    sample = simulate_levels(levels, phi, sigma, horizon, paths, series_rng)
    centre_logs, sample_logs = loadings @ centre[:, 1:], (loadings @ sample[:, 1:]).astype(np.float32)
    if "misfit" in estimates:
        steps = misfit_rng.standard_normal(sample_logs.shape, dtype=np.float32)
        centre_logs += estimates["misfit"][:, None]
        sample_logs += estimates["misfit"][:, None]
        sample_logs += estimates["misfit_root"].astype(np.float32) @ steps.cumsum(axis=0)
    return Projection(
        _rates(surface, modelled, centre_logs, tfr_from_log(centre[:, 0], floor))[:, :, 0],
        _rates(surface, modelled, sample_logs, tfr_from_log(sample[:, 0], floor)),
        tfr_quantiles=lognormal_tfr(levels, phi, sigma, horizon, floor),
    )


MODEL = Model(MIN_YEARS, fit, project, models_log_tfr=True, options=ComponentsOptions)
