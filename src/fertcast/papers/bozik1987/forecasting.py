"""The time series models of section 5, and their forecasts from 1980."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from fertcast.arrays import Floats, Ints
from fertcast.models.components import VAR_ORDER, adjust_series, log_rate_forecast, series_names
from fertcast.models.interface import FitOptions
from fertcast.models.log_series import Interventions, log_tfr, stable_phi
from fertcast.papers.bozik1987.study import ORIGIN, PAPER, Study
from fertcast.papers.scorecard import printed_table
from fertcast.stats.var import VarFit, fit_var

COUNT = 4
HORIZON = 10
NAMES = series_names(COUNT)
OUTLIER_THRESHOLD = 3.5
# A component's sign is arbitrary. Each takes the one that gives this (equation, variable) of Φ1 its
# printed sign; the other series of the pair is ln TFR or has been signed before.
SIGNED_BY = {"β2": ("β2", "ln TFR"), "β1": ("β2", "β1"), "β3": ("β3", "β2"), "β4": ("β4", "ln TFR")}


@dataclass(frozen=True)
class SeriesModel:
    """`series` is [year, (ln TFR, β1, …, β4)] up to the origin, before the war's effects are taken out."""

    years: Ints
    series: Floats
    loadings: Floats
    war: Interventions
    var: VarFit
    forecast_phi: Floats
    notes: tuple[str, ...]


def _position(lag: str | int, equation: str, variable: str) -> tuple[int, int, int]:
    return int(lag) - 1, NAMES.index(equation), NAMES.index(variable)


def _printed_phi() -> Floats:
    phi = np.zeros((VAR_ORDER, len(NAMES), len(NAMES)))
    for row in printed_table(PAPER, "estimates.csv").itertuples():
        phi[_position(row.lag, row.equation, row.variable)] = float(row.estimate)
    return phi


def _fit(years: Ints, series: Floats, loadings: Floats) -> SeriesModel:
    war = adjust_series(series, years, FitOptions())
    var = fit_var(np.diff(war.adjusted, axis=0), _printed_phi() != 0)
    phi, flags = stable_phi(var)
    return SeriesModel(years, series, loadings, war, var, phi, war.notes + flags)


def _printed_signs(phi: Floats) -> Floats:
    agreement, signs = phi * _printed_phi(), np.ones(len(NAMES))
    for name, pair in SIGNED_BY.items():
        lag, equation, variable = _position(1, *pair)
        if agreement[lag, equation, variable] * signs[equation] * signs[variable] < 0:
            signs[NAMES.index(name)] = -1
    return signs


def fit_series(study: Study) -> SeriesModel:
    """The VAR with the paper's zeros, on the years up to 1980, with the components signed as the paper's."""
    known, components = study.surface.years <= ORIGIN, study.parts.components
    years, loadings = study.surface.years[known], components.loadings[:, :COUNT]
    series = np.column_stack([log_tfr(study.surface), components.scores[:, :COUNT]])[known]
    signs = _printed_signs(_fit(years, series, loadings).var.phi)
    return _fit(years, series * signs, loadings * signs[1:])


def univariate_table(model: SeriesModel) -> pd.DataFrame:
    """As in the paper, outliers are looked for but stay in the series."""
    search = adjust_series(model.series, model.years, FitOptions(outlier_threshold=OUTLIER_THRESHOLD))
    rows: list[tuple[object, ...]] = []
    for name, fit, outliers in zip(NAMES, model.war.fits, search.outliers, strict=True):
        terms = [f"lag {lag + 1}" for lag in range(len(fit.noise.phi))]
        terms += [f"war effect {year}" for year in model.war.years]
        estimates = np.append(fit.noise.phi, fit.effects)
        errors = np.append(fit.noise.standard_errors, fit.standard_errors)
        rows += [(name, *row) for row in zip(terms, estimates, errors, strict=True)]
        rows.append((name, "residual standard deviation", np.sqrt(fit.noise.sigma.item()), np.nan))
        rows += [(name, f"{o.kind} {o.year} (not adjusted)", o.effect, np.nan) for o in outliers]
    return pd.DataFrame(rows, columns=["series", "term", "estimate", "standard_error"])


def estimates_table(model: SeriesModel) -> pd.DataFrame:
    printed = printed_table(PAPER, "estimates.csv")
    table = printed[["lag", "equation", "variable"]].astype({"lag": int})
    positions = [_position(*row) for row in table.itertuples(index=False)]
    for name, values in (("estimate", model.var.phi), ("standard_error", model.var.standard_errors)):
        table[name] = [values[position] for position in positions]
        table[f"{name}_published"] = printed[name].astype(float)
    return table


def forecast_table(study: Study, model: SeriesModel) -> pd.DataFrame:
    """Limits of one standard error in the logs. The rates are exp(ln TFR + Λβ), not scaled to the TFR."""
    # A row of zeros in Λ gives ln TFR itself.
    loadings = np.vstack([np.zeros(COUNT), model.loadings])
    logs, omega = log_rate_forecast(model.war.adjusted, model.forecast_phi, model.var.sigma, loadings, HORIZON)
    errors = np.sqrt(np.diagonal(omega, axis1=1, axis2=2))
    followed = np.column_stack([study.surface.tfr, study.surface.rates[:, study.parts.modelled]])
    observed = np.full(logs.shape, np.nan)
    observed[: study.surface.origin - ORIGIN] = followed[study.surface.years > ORIGIN]
    return pd.DataFrame(
        {
            "year": np.repeat(ORIGIN + np.arange(1, HORIZON + 1), len(loadings)),
            "measure": ["tfr", *["rate"] * len(study.ages)] * HORIZON,
            "age": pd.array([None, *study.ages] * HORIZON, dtype="Int64"),
            "point": np.exp(logs).ravel(),
            "lo67": np.exp(logs - errors).ravel(),
            "hi67": np.exp(logs + errors).ravel(),
            "observed": observed.ravel(),
        }
    )
