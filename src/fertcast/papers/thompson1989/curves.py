"""Section 2 and the start of section 3: each year's curve, its logs and its biases, as tables."""

from dataclasses import asdict, fields

import numpy as np
import pandas as pd

from fertcast.models import gamma
from fertcast.models.log_series import step_covariance
from fertcast.rates.surface import Surface
from fertcast.stats.diagnostics import autocorrelations
from fertcast.stats.gamma_curve import GammaCurves

LETTERS = ["T", "M", "S"]
BIAS_LAGS = 5


def curve_table(surface: Surface, options: gamma.GammaOptions) -> pd.DataFrame:
    curves = gamma.fit_curves(surface, options)
    shape = {"alpha": curves.alpha, "beta": curves.beta}
    return pd.DataFrame({"year": surface.years, "tfr": surface.tfr, **shape, **asdict(curves)})


def curves_of(table: pd.DataFrame) -> GammaCurves:
    return GammaCurves(*(table[field.name].to_numpy() for field in fields(GammaCurves)))


def log_table(surface: Surface, curves: pd.DataFrame) -> pd.DataFrame:
    logs = gamma.log_parameters(surface, curves_of(curves))
    return pd.DataFrame({"year": surface.years, **dict(zip(LETTERS, logs.T, strict=True))})


def bias_table(surface: Surface, curves: pd.DataFrame, options: gamma.GammaOptions) -> pd.DataFrame:
    ages, shares = gamma.curve_shares(surface, options)
    table = Surface(surface.population, surface.years, ages, shares).to_frame().rename(columns={"rate": "share"})
    bias = gamma.biases(surface, curves_of(curves), options).ravel()
    return table.drop(columns="population").assign(curve=table["share"] - bias, bias=bias)


def bias_walk_table(bias: pd.DataFrame, intervention_years: list[int]) -> pd.DataFrame:
    """Each age's walk. A random walk suits levels whose autocorrelations persist and changes whose do not."""
    grid = bias.pivot(index="year", columns="age", values="bias")
    values = grid.to_numpy()
    covariance = step_covariance(values, grid.index.to_numpy(), intervention_years)
    table = {"age": grid.columns, "last_bias": values[-1], "step_sd": np.sqrt(np.diag(covariance))}
    for name, series in (("level", values), ("change", np.diff(values, axis=0))):
        table |= {f"{name}_acf{lag}": row for lag, row in enumerate(autocorrelations(series, BIAS_LAGS), start=1)}
    return pd.DataFrame(table).assign(two_standard_errors=2 / np.sqrt(len(values) - 1))
