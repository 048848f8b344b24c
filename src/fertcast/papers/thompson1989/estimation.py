"""Section 3: war effects, identification, the restricted VAR and its two simpler forms."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import compress
from typing import Any

import numpy as np
import pandas as pd

from fertcast.arrays import Floats
from fertcast.errors import InputError
from fertcast.models import gamma
from fertcast.models.interface import FitOptions
from fertcast.models.log_series import estimable, remove_interventions
from fertcast.papers.thompson1989.curves import LETTERS
from fertcast.rates.history import spans
from fertcast.stats import diagnostics
from fertcast.stats.intervention import InterventionFit, fit_intervention, year_indicators
from fertcast.stats.var import VarFit, largest_root, own_lags

# The paper forecasts from its last year, 1984, and to test itself from four years before.
HELD_OUT = 4
HIGHEST_ORDER = 6
CORRELATION_LAGS = 8
PORTMANTEAU_LAGS = 12
OUTLYING_RESIDUAL = 3
LEAST_VARIATION = 1e-6
ESTIMATE_COLUMNS = ["origin", "model", "term", "estimate", "standard_error"]

Term = tuple[str, float, float]


def at_origin(table: pd.DataFrame, origin: int) -> pd.DataFrame:
    return table[table["origin"] == origin]


def adjusted_logs(adjusted: pd.DataFrame, origin: int) -> Floats:
    return np.ascontiguousarray(at_origin(adjusted, origin)[LETTERS])


def _last_origin(adjusted: pd.DataFrame) -> int:
    return int(adjusted["origin"].max())


def _effect_count(adjusted: pd.DataFrame, intervention_years: Sequence[int]) -> int:
    return len(year_indicators(np.unique(adjusted["year"]), intervention_years)[0])


def _own_lag_terms(letter: str, noise: VarFit) -> Iterator[Term]:
    for lag in np.flatnonzero(noise.free):
        yield f"{letter}: AR({lag + 1})", noise.phi[lag, 0, 0], noise.standard_errors[lag, 0, 0]


def _check_variation(logs: pd.DataFrame) -> None:
    """Rates made from one fixed age pattern would give tables of rounding error."""
    for letter, name in zip(LETTERS, gamma.SERIES, strict=True):
        if np.ptp(logs[letter].to_numpy()) < LEAST_VARIATION:
            raise InputError(
                f"{name} is the same in every year of {spans(logs['year'].to_numpy())}, so Thompson's autoregression "
                "cannot be estimated. Use rates observed by age in each year, or take thompson1989 out of `analyse`."
            )


def remove_war(logs: pd.DataFrame, options: FitOptions) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The adjusted logs and the univariate estimates, from the data up to each origin."""
    orders = options.section(gamma.GammaOptions).intervention_orders
    series, rows = [], []
    last = int(logs["year"].max())
    for origin in (last - HELD_OUT, last):
        known = logs[logs["year"] <= origin]
        _check_variation(known)
        removed = remove_interventions(known[LETTERS].to_numpy(), known["year"].to_numpy(), LETTERS, orders, options)
        series.append(known.assign(**dict(zip(LETTERS, removed.adjusted.T, strict=True)), origin=origin))
        for letter, order, fit in zip(LETTERS, orders, removed.fits, strict=True):
            names = [f"{letter}: effect of {year}" for year in removed.years]
            effects = zip(names, fit.effects[:, 0], fit.standard_errors[:, 0], strict=True)
            estimated = compress(effects, estimable(removed.years, known["year"].min(), order))
            rows += [(origin, "war", *term) for term in (*estimated, *_own_lag_terms(letter, fit.noise))]
            rows.append((origin, "war", f"{letter}: converged", float(fit.converged), np.nan))
    return pd.concat(series)[["origin", "year", *LETTERS]], pd.DataFrame(rows, columns=ESTIMATE_COLUMNS)


def stepwise_table(changes: Floats, effect_count: int) -> pd.DataFrame:
    """Table 1. `effect_count` is the number of intervention effects that were estimated from each series."""
    # A short series stops at the order that leaves two residuals for each coefficient, or AIC would pick the last.
    highest = int(np.clip((len(changes) - effect_count) // (2 * len(LETTERS) + 1), 1, HIGHEST_ORDER))
    determinants = diagnostics.stepwise_determinants(changes, highest)
    chi_square, aic = diagnostics.stepwise_statistics(determinants, len(LETTERS), len(changes) - highest, effect_count)
    return pd.DataFrame(
        {"order": range(highest + 1), "determinant": determinants, "chi_square": chi_square, "aic": aic}
    )


def identify(adjusted: pd.DataFrame, intervention_years: Sequence[int]) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The stepwise fits of Table 1 and the cross-correlations of Figure 8."""
    changes = np.diff(adjusted_logs(adjusted, _last_origin(adjusted)), axis=0)
    # The paper does not say that it centres them, but only then does its first determinant follow.
    stepwise = stepwise_table(changes - changes.mean(axis=0), _effect_count(adjusted, intervention_years))
    cells = pd.MultiIndex.from_product(
        [range(1, CORRELATION_LAGS + 1), LETTERS, LETTERS], names=["lag", "series", "earlier_series"]
    )
    correlations = diagnostics.cross_correlations(changes, CORRELATION_LAGS).ravel()
    table = pd.DataFrame({"correlation": correlations, "t": correlations * np.sqrt(len(changes))}, index=cells)
    return stepwise, table.reset_index()


def _var_terms(var: VarFit) -> Iterator[Term]:
    for lag, row, column in np.argwhere(var.free):
        place = lag, row, column
        yield f"Phi{lag + 1}({row + 1},{column + 1})", var.phi[place], var.standard_errors[place]
    for row, column in zip(*np.tril_indices(len(var.sigma)), strict=True):
        yield f"Sigma({row + 1},{column + 1}) x 10^4", var.sigma[row, column] * 1e4, np.nan
    for row, column in zip(*np.tril_indices(len(var.sigma), -1), strict=True):
        yield f"C({row + 1},{column + 1})", var.correlations[row, column], np.nan
    yield "largest root", largest_root(var.phi), np.nan
    yield "explosive", float(var.explosive), np.nan
    yield "converged", float(var.converged), np.nan


def fit_transfer_form(logs: Floats, orders: Sequence[int]) -> list[InterventionFit]:
    """Equation 3.3: each series on the same year's values of those before it, with ARIMA errors."""
    return [
        fit_intervention(logs[:, place : place + 1], logs[:, :place], own_lags([order]))
        for place, order in enumerate(orders)
    ]


def _transfer_terms(logs: Floats, orders: Sequence[int]) -> Iterator[Term]:
    for place, (letter, fit) in enumerate(zip(LETTERS, fit_transfer_form(logs, orders), strict=True)):
        names = [f"{letter}: on {earlier}" for earlier in LETTERS[:place]]
        yield from zip(names, fit.effects[:, 0], fit.standard_errors[:, 0], strict=True)
        yield from _own_lag_terms(letter, fit.noise)


def _checks(var: VarFit, diagonal: VarFit, options: gamma.GammaOptions, spent: int) -> Iterator[Term]:
    size = len(LETTERS)
    residual_degrees = len(var.residuals) - spent - size * options.cross_lags
    dropped = (size - 1) * options.cross_lags
    tests = {
        "Q, diagonal against full": diagnostics.restriction_test(var.sigma, diagonal.sigma, residual_degrees, dropped),
        "portmanteau": diagnostics.portmanteau(var.residuals, PORTMANTEAU_LAGS, int(var.free.sum())),
    }
    for place, letter in enumerate(LETTERS):
        residuals, own = var.residuals[:, [place]], int(var.free[:, place, place].sum())
        tests[f"Ljung-Box, {letter}"] = diagnostics.portmanteau(residuals, PORTMANTEAU_LAGS, own)
    for name, test in tests.items():
        yield name, test.chi_square, np.nan
        yield f"{name}: degrees of freedom", test.degrees_of_freedom, np.nan
        yield f"{name}: p", test.p_value, np.nan


def standardised_residuals(var: VarFit, origin: int) -> pd.DataFrame:
    """Each year's residuals in standard deviations, and whether any of them is an outlier."""
    residuals = pd.DataFrame(var.residuals / np.sqrt(np.diag(var.sigma)), columns=LETTERS)
    residuals["outlier"] = (residuals.abs() > OUTLYING_RESIDUAL).any(axis=1)
    residuals.insert(0, "year", np.arange(origin - len(residuals), origin) + 1)
    return residuals


def estimate(
    adjusted: pd.DataFrame, options: gamma.GammaOptions, intervention_years: Sequence[int]
) -> tuple[dict[int, VarFit], pd.DataFrame, pd.DataFrame]:
    """The VAR at each origin, every estimate and check as one table, and the standardised residuals."""
    origins, last = adjusted["origin"].unique().tolist(), _last_origin(adjusted)
    fits = {origin: gamma.fit_parameter_var(adjusted_logs(adjusted, origin), options) for origin in origins}
    logs, var = adjusted_logs(adjusted, last), fits[last]
    # Dropping the first years that its shorter lags would allow keeps the two models on the same residuals.
    diagonal = gamma.fit_parameter_var(
        logs[len(var.phi) - len(own_lags(tuple(options.var_orders))) :], replace(options, cross_lags=0)
    )
    blocks = [
        *((origin, "var", _var_terms(fit)) for origin, fit in fits.items()),
        (last, "diagonal", _var_terms(diagonal)),
        (last, "transfer", _transfer_terms(logs, options.intervention_orders)),
        (last, "checks", _checks(var, diagonal, options, _effect_count(adjusted, intervention_years))),
    ]
    table = pd.DataFrame(
        [(origin, model, *term) for origin, model, terms in blocks for term in terms],
        columns=ESTIMATE_COLUMNS,
    )
    return fits, table.assign(t=table["estimate"] / table["standard_error"]), standardised_residuals(var, last)


def stored_vars(stored: Mapping[str, Mapping[str, Any]]) -> dict[int, VarFit]:
    """The fits, from the JSON of their fields."""
    fits = {}
    for origin, fields in stored.items():
        arrays = {name: np.array(value) for name, value in fields.items() if name != "converged"}
        fits[int(origin)] = VarFit(**arrays, converged=fields["converged"])
    return fits
