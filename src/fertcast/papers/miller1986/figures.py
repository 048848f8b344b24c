"""Miller (1986), Figures 1-4 and the residuals."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from fertcast.papers.marked_years import marked_label, shade_marked
from fertcast.papers.subject import Subject
from fertcast.rates.surface import Surface
from fertcast.report.plots.style import BLACK, BLUE, GREY, ORANGE, legend_above, new_figure, whole_ticks

PRINTED_SOURCE = "U.S. white women, from Miller (1986), Appendix 2, with the mean age of 1956 corrected."
NAMES = {"tfr": "TFR", "mean_age": "mean age"}
LABELS = {"tfr": "TFR (births per woman)", "mean_age": "Mean age (years)"}
CHANGE_LABELS = {"tfr": "Change in TFR (births per woman)", "mean_age": "Change in mean age (years)"}
NewFigure = Callable[..., tuple[Figure, Any]]


def _surface(surface: Surface, new: NewFigure) -> Figure:
    """The paper's surface over birth cohort and age, and beside it the same rates by calendar year."""
    title = f"Fertility by birth cohort and age, {surface.years[0]}-{surface.origin}"
    figure, (placeholder, flat) = new(title, columns=2, size=(10, 4.6), width_ratios=(3, 2))
    solid = figure.add_subplot(placeholder.get_subplotspec(), projection="3d")
    placeholder.remove()
    ages, years = np.meshgrid(surface.ages, surface.years)
    rates = surface.rates * 10_000
    solid.plot_surface(years - ages, ages, rates, cmap="viridis", rstride=1, cstride=1, linewidth=0, vmin=0)
    solid.view_init(elev=35, azim=-115)
    solid.set_box_aspect((7, 4, 3), zoom=1.15)
    solid.set_title("By birth cohort")
    for axis in (solid.xaxis, solid.yaxis, solid.zaxis):
        whole_ticks(axis, 5)
    solid.set_xlabel("Woman's year of birth", labelpad=10)
    solid.set_ylabel("Age")

    mesh = flat.pcolormesh(years, ages, rates, vmin=0, rasterized=True)
    flat.set(title="By calendar year", xlabel="Year", ylabel="Age")
    whole_ticks(flat.xaxis, 5)
    figure.colorbar(mesh, ax=flat, label="Births per 10,000 women (colour and height)")
    return figure


def _levels(series: pd.DataFrame, marked: list[int], forecasts: pd.DataFrame, new: NewFigure) -> Figure:
    years = forecasts["year"]
    title = f"TFR and mean age at childbearing, {series.index[0]}-{series.index[-1]}, and forecasts to {years.max()}"
    figure, panels = new(title, rows=2, size=(7.2, 6), sharex=True)
    near_marked = series.index.isin([year + step for year in marked for step in (-1, 0, 1)])
    for axes, (variable, label) in zip(panels, LABELS.items(), strict=True):
        axes.plot(series[variable], color=BLACK, label="Observed")
        shade_marked(axes, marked)
        if marked:
            axes.plot(series[f"{variable}_adjusted"].where(near_marked), color=ORANGE, label="Without their effects")
        point, error = forecasts[variable], forecasts[f"{variable}_se"]
        axes.plot(years, point, color=BLUE, label="Forecast")
        band = {"color": BLUE, "alpha": 0.2, "linewidth": 0}
        axes.fill_between(years, point - error, point + error, **band, label="± 1 standard error")
        if (printed := forecasts.get(f"{variable}_se_published")) is not None:
            axes.plot(years, point + printed, ":", color=BLUE, label="± 1 printed standard error")
            axes.plot(years, point - printed, ":", color=BLUE)
        axes.set_ylabel(label)
    legend_above(panels[0])
    panels[1].set_xlabel("Year")
    whole_ticks(panels[1].xaxis, 10)
    return figure


def _by_year(axes: Any, values: pd.DataFrame, labels: dict[str, str], marked: list[int], y_label: str) -> None:
    axes.axhline(0, color=GREY, linewidth=0.8)
    for (column, label), color, line in zip(labels.items(), (BLUE, ORANGE), ("-", "--"), strict=True):
        axes.plot(values[column], line, color=color, label=label)
    shade_marked(axes, marked)
    axes.set(xlabel="Year", ylabel=y_label)
    whole_ticks(axes.xaxis, 8)
    legend_above(axes)


def _changes(changes: pd.DataFrame, marked: list[int], new: NewFigure) -> Figure:
    figure, axes = new("Yearly changes in the TFR and in the mean age at childbearing")
    _by_year(axes, changes, LABELS, marked, "Change from the year before")
    return figure


def _scatter(changes: pd.DataFrame, marked: list[int], new: NewFigure) -> Figure:
    figure, axes = new(f"Change in the mean age against change in the TFR, {changes.index[0]}-{changes.index[-1]}")
    groups = [(marked_label(marked), changes.loc[marked], ORANGE, "s")] if marked else []
    groups.append(("Other years" if marked else "All years", changes.drop(marked), BLUE, "o"))
    for name, rows, color, marker in groups:
        tfr, mean_age = rows["tfr"], rows["mean_age"]
        label = f"{name} (r = {tfr.corr(mean_age):.2f})" if len(rows) > 2 else name
        axes.plot(tfr, mean_age, marker, color=color, label=label)
    for year, tfr, mean_age in changes.loc[marked].itertuples():
        axes.annotate(year, (tfr, mean_age), xytext=(4, 3), textcoords="offset points", size=8, color=ORANGE)
    axes.margins(0.08)
    axes.set(xlabel=CHANGE_LABELS["tfr"], ylabel=CHANGE_LABELS["mean_age"])
    legend_above(axes)
    return figure


def _residuals(series: pd.DataFrame, correlations: pd.DataFrame, new: NewFigure) -> Figure:
    figure, (over_time, by_lag) = new("Residuals, and their correlations with earlier ones", rows=2, size=(7.2, 6))
    labels = {f"{variable}_residual": f"Residual of the {name}" for variable, name in NAMES.items()}
    residuals = series[list(labels)].dropna()
    _by_year(over_time, residuals / residuals.std(), labels, [], "Standard deviations")
    limit = correlations["limit"].iloc[0]
    by_lag.axhspan(-limit, limit, color=GREY, alpha=0.15, linewidth=0, label="± 2 standard errors")
    pairs = [(now, before) for now in NAMES for before in NAMES]
    for (now, before), marker in zip(pairs, "os^v", strict=True):
        label = f"{NAMES[now]} after {NAMES[before]}"
        by_lag.plot(correlations["lag"], correlations[f"{now}_after_{before}"], marker, label=label)
    by_lag.set(xlabel="Lag (years)", ylabel="Correlation")
    whole_ticks(by_lag.xaxis)
    legend_above(by_lag)
    return figure


def draw_figures(
    subject: Subject, series: pd.DataFrame, forecasts: pd.DataFrame, correlations: pd.DataFrame
) -> dict[str, Figure]:
    """Forecasts that have printed values beside them come from the paper's series, and not from `subject`."""

    def labelled(source: str, data: str, title: str, **layout: Any) -> tuple[Figure, Any]:
        return new_figure(f"{subject.surface.population}: {title}", source, data, **layout)

    of_rates = partial(labelled, subject.source, subject.data)
    new = partial(labelled, PRINTED_SOURCE, "original") if "tfr_published" in forecasts else of_rates
    series = series.set_index("year")
    marked, changes = list(series.index[series["marked"]]), series[list(LABELS)].diff().dropna()
    return {
        "figure-1": _surface(subject.surface.between(series.index[0], series.index[-1]), of_rates),
        "figure-2": _levels(series, marked, forecasts, new),
        "figure-3": _changes(changes, marked, new),
        "figure-4": _scatter(changes, marked, new),
        "residuals": _residuals(series, correlations, new),
    }
