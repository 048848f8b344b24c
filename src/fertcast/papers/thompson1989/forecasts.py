"""Section 4: forecasts of the curve's parameters, and of the rates."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from fertcast.forecasting.model_paths import Estimation, project_model
from fertcast.forecasting.output.measures import summarise
from fertcast.forecasting.output.table import ForecastTable
from fertcast.forecasting.settings import Settings
from fertcast.models import gamma
from fertcast.models.log_series import stable_phi
from fertcast.papers.thompson1989.estimation import adjusted_logs
from fertcast.papers.thompson1989.results import ADJUSTED, PARAMETERS, UNADJUSTED
from fertcast.rates.surface import Surface
from fertcast.stats.recursion import forecast_errors, forecast_levels
from fertcast.stats.var import VarFit

# The paper's limits lie one and two standard errors from the forecast.
STANDARD_ERRORS = {67: 1, 95: 2}


def parameter_forecasts(adjusted: pd.DataFrame, fits: Mapping[int, VarFit], last_year: int) -> pd.DataFrame:
    """TFR, MACB and SDACB by equations 4.2 and 4.3."""
    tables = []
    for origin, var in fits.items():
        phi, horizon = stable_phi(var)[0], last_year - origin
        logs = forecast_levels(adjusted_logs(adjusted, origin), phi, horizon).T.ravel()
        errors = forecast_errors(phi, var.sigma, horizon).T.ravel()
        table = {
            "origin": origin,
            "parameter": np.repeat(PARAMETERS, horizon),
            "year": np.tile(np.arange(origin, last_year) + 1, len(PARAMETERS)),
            "point": np.exp(logs),
            "log_standard_error": errors,
        }
        for level, width in STANDARD_ERRORS.items():
            table |= {
                f"lo{level}": np.exp(logs - width * errors),
                f"hi{level}": np.exp(logs + width * errors),
            }
        tables.append(pd.DataFrame(table))
    return pd.concat(tables, ignore_index=True)


def rate_forecasts(
    surface: Surface,
    curves: pd.DataFrame,
    adjusted: pd.DataFrame,
    fits: Mapping[int, VarFit],
    bias: pd.DataFrame,
    settings: Settings,
    last_year: int,
) -> pd.DataFrame:
    """Rates at the curve's ages with and without bias adjustment, and their moments (5.1)."""
    estimation, levels = Estimation(settings.intervention_years, sections=settings.model_options), list(STANDARD_ERRORS)
    options = estimation.options("gamma")
    grouped = surface.with_open_ages(*options.section(gamma.GammaOptions).ages)
    starts, biases = curves.set_index("year")["start"], bias.pivot(index="year", columns="age", values="bias")
    table = ForecastTable(levels)
    for origin, var in fits.items():
        known, sampling = (
            grouped.between(last=origin),
            settings.sampling(last_year - origin),
        )
        past = biases.loc[:origin].to_numpy()
        for label, carried in ((ADJUSTED, past), (UNADJUSTED, np.zeros_like(past))):
            fit = gamma.assemble_fit(known, starts[origin], adjusted_logs(adjusted, origin), var, carried, options)
            table.add(
                known,
                label,
                summarise(known, project_model(known, "gamma", fit, estimation, sampling), levels),
            )
    return table.to_frame()
