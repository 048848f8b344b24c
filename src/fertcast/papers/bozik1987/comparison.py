"""The paper's own choices of years, orders and zeros, and its printed numbers beside the computed ones."""

from dataclasses import replace

import numpy as np
import pandas as pd

from fertcast.arrays import Floats
from fertcast.models.components import VAR_ORDER, ComponentsOptions, series_names
from fertcast.papers.bozik1987.approximation import table_1
from fertcast.papers.bozik1987.curves import curves_table
from fertcast.papers.bozik1987.forecasting import (
    SeriesModel,
    counts_inside,
    estimates_table,
    fit_series,
    forecast_table,
    univariate_table,
)
from fertcast.papers.bozik1987.study import ORIGIN, PAPER, Study
from fertcast.papers.scorecard import printed_table
from fertcast.papers.side_by_side import beside_printed
from fertcast.rates.tilting import tilt

HORIZON = 10
NAMES = series_names(ComponentsOptions.count)
# For age 46, whose row is not in the scan: the order of most other ages.
USUAL_ORDER = 1
# A component's sign is arbitrary. Each takes the one that gives this (equation, variable) of Φ1 its
# printed sign; the other series of the pair is ln TFR or has been signed before.
SIGNED_BY = {"β2": ("β2", "ln TFR"), "β1": ("β2", "β1"), "β3": ("β3", "β2"), "β4": ("β4", "ln TFR")}
# In years. NCHS's white rates of 1980 have a mean age 0.05 above Miller's.
MEAN_AGE_SHIFTS = (-0.04, 0.0, 0.04, 0.08)


def _position(lag: str | int, equation: str, variable: str) -> tuple[int, int, int]:
    return int(lag) - 1, NAMES.index(equation), NAMES.index(variable)


def _printed_phi() -> Floats:
    phi = np.zeros((VAR_ORDER, len(NAMES), len(NAMES)))
    for row in printed_table(PAPER, "estimates.csv").itertuples():
        phi[_position(row.lag, row.equation, row.variable)] = float(row.estimate)
    return phi


def _printed_signs(phi: Floats) -> Floats:
    agreement, signs = phi * _printed_phi(), np.ones(len(NAMES))
    for name, pair in SIGNED_BY.items():
        lag, equation, variable = _position(1, *pair)
        if agreement[lag, equation, variable] * signs[equation] * signs[variable] < 0:
            signs[NAMES.index(name)] = -1
    return signs[1:]


def paper_models(study: Study) -> tuple[SeriesModel, SeriesModel]:
    """The VAR with the printed zeros on all years (section 5.1), and on those up to 1980 (section 5.2)."""
    free = _printed_phi() != 0
    signs = _printed_signs(fit_series(study, free=free).var.phi)
    return fit_series(study, None, free, signs), fit_series(study, ORIGIN, free, signs)


def paper_table_1(study: Study) -> pd.DataFrame:
    """The orders are the printed ones, which the authors chose by inspection."""
    printed = printed_table(PAPER, "table-1.csv").astype(float).set_index("age").reindex(study.ages)
    orders = printed.pop("order").fillna(USUAL_ORDER).astype(int).tolist()
    return beside_printed(table_1(study, orders), printed.reset_index(), ["age"])


def _estimates(whole: SeriesModel, early: SeriesModel) -> pd.DataFrame:
    keys, values = ["lag", "equation", "variable"], {"estimate": float, "standard_error": float}
    table = beside_printed(estimates_table(whole), printed_table(PAPER, "estimates.csv").astype(values), keys)
    return table.merge(estimates_table(early), on=keys, suffixes=("", f"_to_{ORIGIN}"))


def _coverage(early: SeriesModel) -> pd.DataFrame:
    """All steps again, with the origin's schedule tilted to another mean age and its TFR kept."""
    surface, rows = early.study.surface, []
    year = ORIGIN - surface.years[0]
    for shift in MEAN_AGE_SHIFTS:
        rates, mean_age = surface.rates.copy(), surface.mean_age[year] + shift
        rates[year] = surface.tfr[year] * tilt(rates[year], surface.ages, mean_age)
        model = fit_series(Study.of(replace(surface, rates=rates), early.study.options), ORIGIN, early.var.free)
        counts = counts_inside(forecast_table(model, HORIZON, surface))
        rows.append({"shift": shift, f"mean_age_{ORIGIN}": mean_age, **counts})
    return pd.DataFrame(rows)


def paper_tables(whole: SeriesModel, early: SeriesModel) -> dict[str, pd.DataFrame]:
    """Each table by its file's name, from the two `paper_models`."""
    return {
        "table-1": paper_table_1(whole.study),
        "curves": curves_table(whole.study, ORIGIN),
        "univariate": univariate_table(whole),
        "estimates": _estimates(whole, early),
        "forecasts": forecast_table(early, HORIZON, whole.study.surface),
        "coverage": _coverage(early),
    }
