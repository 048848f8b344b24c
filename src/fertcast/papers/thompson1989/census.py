"""Section 5: the Census Bureau's projection of 1988, by the paper's steps and as a user's config file."""

from dataclasses import replace

import numpy as np
import pandas as pd

from fertcast.arrays import Bools, Floats
from fertcast.config.schema import load_yaml
from fertcast.config.settings import call_settings
from fertcast.errors import InputError
from fertcast.forecasting.assumptions.by_population import Assumptions
from fertcast.forecasting.news.preliminary import Preliminary
from fertcast.forecasting.pipeline import forecast_populations
from fertcast.forecasting.settings import Settings
from fertcast.models import gamma
from fertcast.models.log_series import remove_interventions, stable_phi, tfr_from_log
from fertcast.notes import why_nothing_was_forecast
from fertcast.papers.scorecard import paper_file
from fertcast.papers.thompson1989.estimation import fit_transfer_form
from fertcast.papers.thompson1989.printed import PAPER
from fertcast.rates.surface import Surface
from fertcast.rates.tilting import tilt_around_held
from fertcast.stats.gamma_curve import GammaCurves
from fertcast.stats.intervention import InterventionFit
from fertcast.stats.recursion import forecast_errors, forecast_levels

# The low and high series lie one standard error, the paper's 67% limits, from the middle one.
SIDES = {"low": -1, "middle": 0, "high": 1}


def census_settings(run: Settings) -> Settings:
    """What the Bureau knew and assumed, with the model that the run uses."""
    example = load_yaml(paper_file(PAPER, "census-1988.yaml").read_text(encoding="utf-8"))
    shared = {key: getattr(run, key) for key in ("intervention_years", "paths", "seed", "model_options")}
    return replace(call_settings(example, "census-1988.yaml"), **shared)


def _at_curve_ages(surface: Surface, settings: Settings) -> Surface:
    return surface.with_open_ages(*settings.estimation.options("gamma").section(gamma.GammaOptions).ages)


def configured_forecasts(surface: Surface, settings: Settings) -> pd.DataFrame:
    """What a user gets from these settings: the VAR, and a blend by period."""
    table, notes = forecast_populations(_at_curve_ages(surface, settings).to_frame(), settings.models, settings)
    if table.empty:
        raise InputError(f"With the Census Bureau's assumptions, {why_nothing_was_forecast(notes)}")
    return table


def transfer_forecasts(
    logs: Floats, equations: list[InterventionFit], preliminary: Floats, horizon: int
) -> tuple[Floats, Floats]:
    """T, M and S by equation 3.3, [year, series], and T's standard errors. Preliminary values of T count as data."""
    level, ahead = equations[0].noise, horizon - len(preliminary)
    phi = stable_phi(level)[0]
    later = forecast_levels(np.append(logs[:, 0], preliminary)[:, None], phi, ahead)
    future = np.vstack([preliminary[:, None], later])
    for equation in equations[1:]:
        noise = forecast_levels(equation.adjusted, stable_phi(equation.noise)[0], horizon)
        future = np.hstack([future, future @ equation.effects + noise])
    return future, np.append(np.zeros(len(preliminary)), forecast_errors(phi, level.sigma, ahead))


def _model_years(surface: Surface, curves: GammaCurves, settings: Settings, held: Bools) -> dict[str, Floats]:
    """Each series' bias-adjusted rates, [year, age], with the oldest ages held at their last rates."""
    fitting, assumed = settings.estimation.options("gamma"), Assumptions.of(settings, surface.population)
    options, floor = fitting.section(gamma.GammaOptions), assumed.tfr_floor
    logs = gamma.log_parameters(surface, curves, floor)
    logs = remove_interventions(logs, surface.years, gamma.SERIES, options.intervention_orders, fitting).adjusted
    future, errors = transfer_forecasts(
        logs,
        fit_transfer_form(logs, options.intervention_orders),
        np.log(np.array([tfr for _, tfr in Preliminary.of(settings, surface.population).tfr.items()]) - floor),
        settings.ultimate.model_years,
    )
    bias = gamma.biases(surface, curves, options)[-1] * options.bias
    rates = gamma.point_rates(surface.ages, curves.start[-1], future, bias, floor)
    fixed, free = surface.rates[-1] * held, rates * ~held
    free /= free.sum(axis=1, keepdims=True)
    tfrs = {name: tfr_from_log(future[:, 0] + side * errors, floor) for name, side in SIDES.items()}
    return {name: fixed + free * (tfr - fixed.sum())[:, None] for name, tfr in tfrs.items()}


def to_ultimate_cohort(modelled: Surface, ultimate: Floats, cohort: int, last_year: int) -> Surface:
    """Each age moves in a straight line from the last modelled year to the year in which `cohort` has that age."""
    ahead = np.arange(1, last_year - modelled.origin + 1)
    progress = np.minimum(ahead[:, None] / np.maximum(cohort + modelled.ages - modelled.origin, 1), 1)
    later = modelled.rates[-1] + progress * (ultimate - modelled.rates[-1])
    years = np.append(modelled.years, modelled.origin + ahead)
    return Surface(modelled.population, years, modelled.ages, np.vstack([modelled.rates, later]))


def census_variant(
    surface: Surface, curves: GammaCurves, settings: Settings, cohort: int | None = None
) -> pd.DataFrame:
    """The rates of the low, middle and high series. No seed enters.

    The ultimate pattern is that of women who complete their fertility after the ultimate year, unless the
    first such `cohort` is given.
    """
    surface = _at_curve_ages(surface, settings)
    ultimate, oldest = settings.ultimate, Assumptions.of(settings, surface.population).hold_from_age
    assert ultimate.year and oldest
    held = surface.ages >= oldest
    cohort = cohort or ultimate.year + 1 - int(surface.ages[-1])
    levels = {"low": ultimate.low_tfr, "middle": ultimate.tfr, "high": ultimate.high_tfr}
    tables = []
    for name, rates in _model_years(surface, curves, settings, held).items():
        modelled = Surface(name, surface.origin + np.arange(1, len(rates) + 1), surface.ages, rates)
        tfr = levels[name] or modelled.tfr[-1]
        pattern = tilt_around_held(rates[-1], surface.ages, held, tfr, ultimate.mean_age, ultimate.sd_age)
        tables.append(to_ultimate_cohort(modelled, pattern, cohort, ultimate.year).to_frame())
    return pd.concat(tables, ignore_index=True).rename(columns={"population": "series"})
