"""The paper's tables for any rates. Rules choose the orders and zeros that its authors chose by inspection."""

import pandas as pd

from fertcast.papers.bozik1987.approximation import chosen_orders, table_1
from fertcast.papers.bozik1987.curves import curves_table
from fertcast.papers.bozik1987.forecasting import (
    SeriesModel,
    counts_inside,
    estimates_table,
    fit_series,
    forecast_table,
    univariate_table,
)
from fertcast.papers.bozik1987.study import HELD_OUT, Study


def analysis_tables(model: SeriesModel, horizon: int) -> dict[str, pd.DataFrame]:
    """Each table by its file's name. Unlike the paper's, the test's components have not seen the years held out."""
    study, surface = model.study, model.study.surface
    early = fit_series(Study.of(surface.between(last=surface.origin - HELD_OUT), study.options))
    held_out = forecast_table(early, HELD_OUT, surface)
    return {
        "table-1": table_1(study, chosen_orders(study)),
        "curves": curves_table(study, surface.origin),
        "univariate": univariate_table(model),
        "estimates": estimates_table(model),
        "forecasts": forecast_table(model, horizon, surface).drop(columns="observed"),
        "held-out": held_out,
        "coverage": pd.DataFrame([{"year": year, **counts_inside(rows)} for year, rows in held_out.groupby("year")]),
    }
