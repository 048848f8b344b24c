"""Figures 1-17 of Bozik and Bell (1987), drawn from the paper's tables."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from fertcast.models.interface import WAR_YEARS
from fertcast.papers.bozik1987.study import COUNTS, FIRST_YEAR, LAST_YEAR, ORIGIN
from fertcast.papers.us_data.united_states import WHITE_SOURCES
from fertcast.rates.surface import Surface
from fertcast.report.plots.style import BLACK, BLUE, GREEN, GREY, ORANGE, PINK, legend_above, new_figure

SHAPE_YEARS = (1921, 1940, 1960, 1980, 1984)
FITTED_AGE = 25
FORECAST_AGES = (15, 20, 25, 30, 35, 40)
AGE, RATE, SHARE = "Age of mother", "Births per 1,000 women", "Share of the TFR (%)"
FITS = {
    "gamma": ("Gamma", ORANGE),
    "double_exponential": ("Double exponential", GREEN),
    "components_4": ("4 components", BLUE),
    "components_8": ("8 components", PINK),
}
OBSERVED: dict[str, Any] = {
    "color": BLACK,
    "marker": "o",
    "markersize": 3,
    "linestyle": "",
    "label": "Observed",
}


@dataclass(frozen=True)
class Canvas:
    """Figures with fixed margins: solving the layout of each would double the time that they take."""

    data: str

    def new(self, title: str, x_label: str, y_label: str, columns: int = 1) -> tuple[Figure, Any]:
        figure, axes = new_figure(title, WHITE_SOURCES[self.data], self.data, columns=columns)
        figure.set_layout_engine(None)
        figure.subplots_adjust(left=0.1, right=0.98, bottom=0.18, top=0.85, wspace=0.3)
        for panel in figure.axes:
            panel.set(xlabel=x_label, ylabel=y_label)
        return figure, axes


def _shapes(canvas: Canvas, shares: pd.DataFrame) -> Figure:
    figure, axes = canvas.new("Relative fertility rates by age, in selected years", AGE, SHARE)
    for year, rows in shares[shares["year"].isin(SHAPE_YEARS)].groupby("year"):
        axes.plot(rows["age"], 100 * rows["observed"], label=str(year))
    legend_above(axes, len(SHAPE_YEARS))
    return figure


def _curves(canvas: Canvas, curves: pd.DataFrame, title: str, fits: list[str]) -> Figure:
    figure, (rates, errors) = canvas.new(title, AGE, RATE, columns=2)
    rates.plot(curves["age"], 1000 * curves["observed"], zorder=3, **OBSERVED)
    errors.axhline(0, color=GREY, linewidth=0.8)
    for fit in fits:
        label, color = FITS[fit]
        rates.plot(curves["age"], 1000 * curves[fit], color=color, label=label)
        errors.plot(curves["age"], 1000 * (curves[fit] - curves["observed"]), color=color)
    errors.set_ylabel("Fitted less observed, per 1,000 women")
    legend_above(rates, 4)
    return figure


def _fit_over_time(canvas: Canvas, shares: pd.DataFrame, count: int) -> Figure:
    title = f"Relative rate at age {FITTED_AGE}, and its fit by {count} principal components"
    figure, axes = canvas.new(title, "Year", SHARE)
    rows = shares[shares["age"] == FITTED_AGE]
    axes.plot(rows["year"], 100 * rows["observed"], zorder=3, **OBSERVED)
    axes.plot(rows["year"], 100 * rows[f"components_{count}"], label=f"{count} components")
    axes.axvspan(WAR_YEARS[0] - 0.5, WAR_YEARS[-1] + 0.5, color=GREY, alpha=0.15, lw=0, label="War years")
    legend_above(axes)
    return figure


def _draw_forecast(axes: Any, rows: pd.DataFrame, along: str, scale: float) -> None:
    x, (point, low, high) = rows[along].to_numpy(int), scale * rows[["point", "lo67", "hi67"]].to_numpy().T
    axes.plot(x, point, color=BLUE, label=f"Forecast from {ORIGIN}")
    axes.fill_between(x, low, high, color=BLUE, alpha=0.2, lw=0, label="67% interval")
    legend_above(axes)


def _tfr_forecast(canvas: Canvas, surface: Surface, forecasts: pd.DataFrame) -> Figure:
    figure, axes = canvas.new(f"Total fertility rate, and its forecast from {ORIGIN}", "Year", "Births per woman")
    axes.plot(surface.years, surface.tfr, zorder=3, **OBSERVED)
    _draw_forecast(axes, forecasts[forecasts["measure"] == "tfr"], "year", 1)
    return figure


def _age_forecast(canvas: Canvas, surface: Surface, rates: pd.DataFrame, age: int) -> Figure:
    figure, axes = canvas.new(f"Fertility rate at age {age}, and its forecast from {ORIGIN}", "Year", RATE)
    observed = surface.rates[:, age - surface.ages[0]] if age in surface.ages else surface.tfr * np.nan
    axes.plot(surface.years, 1000 * observed, zorder=3, **OBSERVED)
    _draw_forecast(axes, rates[rates["age"] == age], "year", 1000)
    return figure


def _year_forecast(canvas: Canvas, rates: pd.DataFrame, year: int) -> Figure:
    figure, axes = canvas.new(f"Fertility rates in {year}, as forecast from {ORIGIN}", AGE, RATE)
    rows = rates[rates["year"] == year]
    if rows["observed"].notna().any():
        axes.plot(rows["age"].to_numpy(int), 1000 * rows["observed"], zorder=3, **OBSERVED)
    _draw_forecast(axes, rows, "age", 1000)
    return figure


def draw_figures(
    surface: Surface, shares: pd.DataFrame, curves: pd.DataFrame, forecasts: pd.DataFrame, data: str
) -> dict[str, Figure]:
    canvas, surface = Canvas(data), surface.between(FIRST_YEAR, LAST_YEAR)
    rates = forecasts[forecasts["measure"] == "rate"]
    rivals, counts = ["gamma", "double_exponential", "components_4"], ["components_4", "components_8"]
    figures = [
        _shapes(canvas, shares),
        _curves(canvas, curves, f"Fertility rates in {ORIGIN}: two curves against principal components", rivals),
        _curves(canvas, curves, f"Fertility rates in {ORIGIN}, fitted by 4 and 8 principal components", counts),
        *(_fit_over_time(canvas, shares, count) for count in COUNTS),
        _tfr_forecast(canvas, surface, forecasts),
        *(_age_forecast(canvas, surface, rates, age) for age in FORECAST_AGES),
        *(_year_forecast(canvas, rates, year) for year in range(ORIGIN + 1, LAST_YEAR + 1)),
    ]
    return {f"figure-{number}": figure for number, figure in enumerate(figures, start=1)}
