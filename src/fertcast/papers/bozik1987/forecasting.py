"""The time series models of section 5, and their forecasts."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from fertcast.arrays import Bools, Floats, Ints
from fertcast.models.components import adjust_series, free_coefficients, log_rate_forecast, series_names
from fertcast.models.interface import WAR_YEARS
from fertcast.models.log_series import Interventions, log_tfr, stable_phi
from fertcast.notes import Note
from fertcast.papers.bozik1987.study import Study
from fertcast.rates.surface import Surface
from fertcast.stats.var import VarFit, fit_var

# The paper gives no threshold. This is the one that we use for the Census variant of Thompson et al.
OUTLIER_THRESHOLD = 3.5
# Ends the term of an outlier in the table of univariate models.
OUTLIER_MARK = " (not adjusted)"


@dataclass(frozen=True)
class SeriesModel:
    """`series` is [year, (ln TFR, β1, …)] up to the origin, before the marked years' effects are taken out."""

    study: Study
    years: Ints
    series: Floats
    loadings: Floats
    war: Interventions
    var: VarFit

    @property
    def names(self) -> list[str]:
        return series_names(self.study.count)

    @property
    def notes(self) -> tuple[Note, ...]:
        return self.study.parts.notes + self.war.notes + stable_phi(self.var)[1]


def fit_series(
    study: Study, origin: int | None = None, free: Bools | None = None, signs: Floats | float = 1.0
) -> SeriesModel:
    """The VAR up to `origin`, with the `free` coefficients or else the significant ones.

    `signs` multiply the components, whose own signs are arbitrary.
    """
    known, components = study.surface.years <= (origin or study.surface.origin), study.parts.components
    years, loadings = study.surface.years[known], components.loadings[:, : study.count] * signs
    series = np.column_stack([log_tfr(study.surface), components.scores[:, : study.count] * signs])[known]
    war = adjust_series(series, years, study.options)
    changes = np.diff(war.adjusted, axis=0)
    var = fit_var(changes, free_coefficients(changes) if free is None else free)
    return SeriesModel(study, years, series, loadings, war, var)


def univariate_table(model: SeriesModel) -> pd.DataFrame:
    """As in the paper, outliers are looked for but stay in the series."""
    searching = replace(model.study.options, outlier_threshold=OUTLIER_THRESHOLD)
    search = adjust_series(model.series, model.years, searching)
    rows: list[tuple[object, ...]] = []
    for name, fit, outliers in zip(model.names, model.war.fits, search.outliers, strict=True):
        terms = [f"lag {lag + 1}" for lag in range(len(fit.noise.phi))]
        terms += [f"{'war effect' if year in WAR_YEARS else 'effect'} {year}" for year in model.war.years]
        estimates = np.append(fit.noise.phi, fit.effects)
        errors = np.append(fit.noise.standard_errors, fit.standard_errors)
        # A marked year among the first few has no effect to estimate.
        unknown = np.append(np.zeros(len(fit.noise.phi), bool), fit.effects == 0)
        rows += [(name, *row) for row in zip(terms, estimates, np.where(unknown, np.nan, errors), strict=True)]
        rows.append((name, "residual standard deviation", np.sqrt(fit.noise.sigma.item()), np.nan))
        rows += [(name, f"{outlier.kind} {outlier.year}{OUTLIER_MARK}", outlier.effect, np.nan) for outlier in outliers]
    return pd.DataFrame(rows, columns=["series", "term", "estimate", "standard_error"])


def estimates_table(model: SeriesModel) -> pd.DataFrame:
    """The coefficients that are not set to zero."""
    var, names = model.var, np.array(model.names)
    lag, equation, variable = np.nonzero(var.free)
    positions = {"lag": lag + 1, "equation": names[equation], "variable": names[variable]}
    return pd.DataFrame({**positions, "estimate": var.phi[var.free], "standard_error": var.standard_errors[var.free]})


def forecast_table(model: SeriesModel, horizon: int, outcome: Surface) -> pd.DataFrame:
    """Limits of one standard error in the logs. The rates are exp(ln TFR + Λβ), not scaled to the TFR."""
    # A row of zeros in Λ gives ln TFR itself.
    loadings, origin = np.vstack([np.zeros(model.study.count), model.loadings]), model.years[-1]
    logs, omega = log_rate_forecast(model.war.adjusted, stable_phi(model.var)[0], model.var.sigma, loadings, horizon)
    errors = np.sqrt(np.diagonal(omega, axis1=1, axis2=2))
    followed = np.column_stack([outcome.tfr, outcome.rates[:, model.study.parts.modelled]])[outcome.years > origin]
    observed = np.full(logs.shape, np.nan)
    observed[: len(followed)] = followed[:horizon]
    return pd.DataFrame(
        {
            "year": np.repeat(origin + np.arange(1, horizon + 1), len(loadings)),
            "measure": ["tfr", *["rate"] * len(model.study.ages)] * horizon,
            "age": pd.array([None, *model.study.ages] * horizon, dtype="Int64"),
            "point": np.exp(logs).ravel(),
            "lo67": np.exp(logs - errors).ravel(),
            "hi67": np.exp(logs + errors).ravel(),
            "observed": observed.ravel(),
        }
    )


def counts_inside(forecasts: pd.DataFrame) -> dict[str, int]:
    """How many of the observed rates and TFRs lie within their limits, and of how many."""
    counts = {}
    for measure in ("rate", "tfr"):
        rows = forecasts[forecasts["measure"] == measure].dropna(subset="observed")
        counts[f"{measure}s_inside"] = int(rows["observed"].between(rows["lo67"], rows["hi67"]).sum())
        counts[f"{measure}s"] = len(rows)
    return counts
