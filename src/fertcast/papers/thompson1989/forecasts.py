"""Sections 4 and 5: forecasts of the curve's parameters and of the rates, and the Census Bureau's variant."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from fertcast.config.schema import load_yaml
from fertcast.config.settings import call_settings
from fertcast.errors import InputError
from fertcast.forecasting.measures import summarise
from fertcast.forecasting.model_paths import Estimation, project_model
from fertcast.forecasting.notes import refusal
from fertcast.forecasting.populations import ForecastTable, forecast_populations
from fertcast.forecasting.settings import Settings
from fertcast.models import gamma
from fertcast.models.log_series import stable_phi
from fertcast.papers.scorecard import paper_file
from fertcast.papers.thompson1989.estimation import adjusted_logs
from fertcast.rates.surface import Surface
from fertcast.stats.recursion import forecast_errors, forecast_levels
from fertcast.stats.var import VarFit

LAST_YEAR = 2020
REPLACEMENT = 2.1
# The paper's limits lie one and two standard errors from the forecast.
STANDARD_ERRORS = {67: 1, 95: 2}
PARAMETERS = ("tfr", "mean_age", "sd_age")
UNADJUSTED = "gamma without bias adjustment"


def parameter_forecasts(adjusted: pd.DataFrame, fits: Mapping[int, VarFit]) -> pd.DataFrame:
    """TFR, MACB and SDACB by equations 4.2 and 4.3."""
    tables = []
    for origin, var in fits.items():
        phi, horizon = stable_phi(var)[0], LAST_YEAR - origin
        logs = forecast_levels(adjusted_logs(adjusted, origin), phi, horizon).T.ravel()
        errors = forecast_errors(phi, var.sigma, horizon).T.ravel()
        table = {
            "origin": origin,
            "parameter": np.repeat(PARAMETERS, horizon),
            "year": np.tile(np.arange(origin, LAST_YEAR) + 1, len(PARAMETERS)),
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
            settings.sampling(LAST_YEAR - origin),
        )
        past = biases.loc[:origin].to_numpy()
        for label, carried in (("gamma", past), (UNADJUSTED, np.zeros_like(past))):
            fit = gamma.assemble_fit(known, starts[origin], adjusted_logs(adjusted, origin), var, carried, options)
            table.add(
                known,
                label,
                summarise(known, project_model(known, "gamma", fit, estimation, sampling), levels),
            )
    return table.to_frame()


def census_forecasts(surface: Surface, settings: Settings) -> pd.DataFrame:
    """The worked example of section 5, run exactly as a user would run its config file."""
    example = load_yaml(paper_file("thompson1989", "census-1988.yaml").read_text(encoding="utf-8"))
    shared = {key: getattr(settings, key) for key in ("intervention_years", "paths", "seed", "model_options")}
    complete = replace(call_settings(example, "census-1988.yaml"), **shared)
    options = complete.estimation.options("gamma").section(gamma.GammaOptions)
    grouped = surface.with_open_ages(*options.ages)
    table, notes = forecast_populations(grouped.to_frame(), complete.models, complete)
    if table.empty:
        raise InputError(f"With the Census Bureau's assumptions, {refusal(notes)}")
    return table


def series_of(forecasts: pd.DataFrame, model: str, origin: int, measure: str) -> pd.DataFrame:
    """One measure's rows, indexed by year."""
    wanted = (forecasts["model"] == model) & (forecasts["origin"] == origin) & (forecasts["measure"] == measure)
    return forecasts[wanted].set_index("year")


def parameter_of(parameters: pd.DataFrame, origin: int, parameter: str) -> pd.DataFrame:
    return parameters[(parameters["origin"] == origin) & (parameters["parameter"] == parameter)].set_index("year")
