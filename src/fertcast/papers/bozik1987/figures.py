"""Figures 1-17 of Bozik and Bell (1987), drawn from the paper's tables."""

import textwrap
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from fertcast.papers.bozik1987.study import COUNTS, HELD_OUT
from fertcast.papers.marked_years import shade_marked
from fertcast.papers.subject import Subject
from fertcast.rates.surface import Surface
from fertcast.report.plots.style import BLACK, BLUE, GREEN, GREY, ORANGE, PINK, legend_above, new_figure, whole_ticks

SHAPES_SHOWN = 5
TITLE_WIDTH = 75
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


class Canvas:
    """One figure with fixed margins, wiped and drawn again: new axes, ticks and layouts would take most of the time."""

    def __init__(self, subject: Subject, columns: int = 1) -> None:
        self._population = subject.surface.population
        self._figure, self._axes = new_figure("", subject.source, subject.data, columns=columns)
        self._figure.set_layout_engine(None)
        for panel in self._figure.axes:
            whole_ticks(panel.xaxis, 8 // columns)
            panel.locator_params(axis="y", nbins=6)

    def new(self, title: str, x_label: str, y_label: str) -> tuple[Figure, Any]:
        figure = self._figure
        figure.texts[0].set_text(textwrap.fill(f"{self._population}: {title}", TITLE_WIDTH))
        above, below = figure.get_suptitle().count("\n"), figure.get_supxlabel().count("\n")
        figure.subplots_adjust(left=0.1, right=0.98, bottom=0.15 + 0.03 * below, top=0.86 - 0.045 * above, wspace=0.3)
        for panel in figure.axes:
            for artist in (*panel.lines, *panel.collections, *panel.patches):
                artist.remove()
            panel.relim()
            panel.set(xlabel=x_label, ylabel=y_label, prop_cycle=None)
        return figure, self._axes


def _shapes(canvas: Canvas, shares: pd.DataFrame) -> Figure:
    figure, axes = canvas.new("Relative fertility rates by age, in selected years", AGE, SHARE)
    shown = np.linspace(shares["year"].min(), shares["year"].max(), SHAPES_SHOWN).round()
    for year, rows in shares[shares["year"].isin(shown)].groupby("year"):
        axes.plot(rows["age"], 100 * rows["observed"], label=str(year))
    legend_above(axes, SHAPES_SHOWN)
    return figure


def _curves(canvas: Canvas, curves: pd.DataFrame, title: str, fits: list[str]) -> Figure:
    figure, (rates, errors) = canvas.new(title, AGE, RATE)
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
    title = f"Relative rate at age {FITTED_AGE}, fitted by {count} components"
    figure, axes = canvas.new(title, "Year", SHARE)
    rows = shares[shares["age"] == FITTED_AGE]
    axes.plot(rows["year"], 100 * rows["observed"], zorder=3, **OBSERVED)
    axes.plot(rows["year"], 100 * rows[f"components_{count}"], label=f"{count} components")
    shade_marked(axes, list(rows.loc[rows["marked"], "year"]))
    legend_above(axes)
    return figure


def _origin(forecast: pd.DataFrame) -> int:
    return int(forecast["year"].min()) - 1


def _draw_forecast(axes: Any, x: pd.Series, rows: pd.DataFrame, origin: int, scale: float, color: str) -> None:
    point, low, high = scale * rows[["point", "lo67", "hi67"]].to_numpy().T
    axes.plot(x.to_numpy(int), point, color=color, label=f"Forecast from {origin} (67% limits)")
    axes.fill_between(x.to_numpy(int), low, high, color=color, alpha=0.2, lw=0)


def _over_time(canvas: Canvas, surface: Surface, forecasts: list[pd.DataFrame], age: int | None) -> Figure:
    """The rate at one age, or without one the TFR."""
    if age is None:
        name, label, scale, observed = "Total fertility rate", "Births per woman", 1, surface.tfr
    else:
        name, label, scale = f"Fertility rate at age {age}", RATE, 1000
        observed = surface.rates[:, age - surface.ages[0]] if age in surface.ages else surface.tfr * np.nan
    figure, axes = canvas.new(f"{name}, observed and forecast", "Year", label)
    axes.plot(surface.years, scale * observed, zorder=3, **OBSERVED)
    for forecast, color in zip(forecasts, (BLUE, ORANGE), strict=False):
        rows = forecast[forecast["measure"] == "tfr" if age is None else forecast["age"] == age]
        _draw_forecast(axes, rows["year"], rows, _origin(forecast), scale, color)
    legend_above(axes)
    return figure


def _over_ages(canvas: Canvas, forecast: pd.DataFrame, ahead: int, color: str) -> Figure:
    origin = _origin(forecast)
    figure, axes = canvas.new(f"Fertility rates in {origin + ahead}, as forecast from {origin}", AGE, RATE)
    rows = forecast[(forecast["measure"] == "rate") & (forecast["year"] == origin + ahead)]
    if rows["observed"].notna().any():
        axes.plot(rows["age"].to_numpy(int), 1000 * rows["observed"], zorder=3, **OBSERVED)
    _draw_forecast(axes, rows["age"], rows, origin, 1000, color)
    legend_above(axes)
    return figure


def draw_figures(
    subject: Subject, shares: pd.DataFrame, curves: pd.DataFrame, forecasts: list[pd.DataFrame]
) -> Iterator[Figure]:
    """Figures 1-17 in turn. Each must be saved before the next is drawn over it.

    The first of `forecasts` starts from the year of the `curves`, and the last has observed values beside it.
    """
    canvas, pair = Canvas(subject), Canvas(subject, columns=2)
    surface = subject.surface.between(shares["year"].min(), shares["year"].max())
    rivals, counts = ["gamma", "double_exponential", "components_4"], ["components_4", "components_8"]
    year, color = _origin(forecasts[0]), BLUE if len(forecasts) == 1 else ORANGE
    yield _shapes(canvas, shares)
    yield _curves(pair, curves, f"Rates in {year}, fitted by two curves and by components", rivals)
    yield _curves(pair, curves, f"Rates in {year}, fitted by 4 and 8 components", counts)
    yield from (_fit_over_time(canvas, shares, count) for count in COUNTS)
    yield from (_over_time(canvas, surface, forecasts, age) for age in (None, *FORECAST_AGES))
    yield from (_over_ages(canvas, forecasts[-1], ahead, color) for ahead in range(1, HELD_OUT + 1))
