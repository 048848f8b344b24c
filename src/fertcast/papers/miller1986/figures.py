"""Miller (1986), Figures 1-4."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from fertcast.models.interface import WAR_YEARS
from fertcast.papers.us_data.united_states import WHITE_SOURCES
from fertcast.rates.surface import Surface
from fertcast.report.plots.style import BLACK, BLUE, GREY, ORANGE, legend_above, new_figure

SOURCE = "U.S. white women, from Miller (1986), Appendix 2, with the mean age of 1956 corrected."
LABELS = {"tfr": "TFR (births per woman)", "mean_age": "Mean age (years)"}
CHANGE_LABELS = {"tfr": "Change in TFR (births per woman)", "mean_age": "Change in mean age (years)"}
WAR = "War years, 1942-47"


def _shade_war(axes: Any) -> None:
    axes.axvspan(WAR_YEARS[0] - 0.5, WAR_YEARS[-1] + 0.5, color=GREY, alpha=0.15, linewidth=0, label=WAR)


def _surface(surface: Surface, data: str) -> Figure:
    title = f"Fertility of U.S. white women by age, {surface.years[0]}-{surface.origin}"
    figure, (placeholder, flat) = new_figure(title, WHITE_SOURCES[data], data, columns=2, size=(10, 4.6))
    solid = figure.add_subplot(placeholder.get_subplotspec(), projection="3d")
    placeholder.remove()
    ages, years = np.meshgrid(surface.ages, surface.years)
    rates = surface.rates * 10_000
    solid.plot_surface(years, ages, rates, cmap="viridis", rstride=1, cstride=1, linewidth=0, vmin=0)
    solid.view_init(elev=28, azim=-35)
    solid.set_box_aspect((5, 4, 3), zoom=0.95)
    solid.set(title="By calendar year", xticks=surface.years[surface.years % 20 == 0], yticks=[20, 30, 40, 50])
    solid.set_xlabel("Year", labelpad=10)
    solid.set_ylabel("Age")

    # Cell corners, since each age's row is shifted against the last.
    corner_ages, corner_years = np.meshgrid(
        np.append(surface.ages, surface.ages[-1] + 1), np.append(surface.years, surface.origin + 1)
    )
    mesh = flat.pcolormesh(corner_years - corner_ages, corner_ages, rates, vmin=0, rasterized=True)
    flat.set(title="By birth cohort", xlabel="Woman's year of birth", ylabel="Age")
    figure.colorbar(mesh, ax=flat, label="Births per 10,000 women (colour and height)")
    return figure


def _levels(series: pd.DataFrame, forecasts: pd.DataFrame) -> Figure:
    title = "TFR and mean age at childbearing, 1921-80, with forecasts to 1994"
    figure, panels = new_figure(title, SOURCE, rows=2, size=(7.2, 6), sharex=True)
    around_war = series[series["year"].between(WAR_YEARS[0] - 1, WAR_YEARS[-1] + 1)]
    for axes, (variable, label) in zip(panels, LABELS.items(), strict=True):
        axes.plot(series["year"], series[variable], color=BLACK, label="Observed")
        adjusted = around_war[f"{variable}_adjusted"]
        axes.plot(around_war["year"], adjusted, color=ORANGE, label="Without the war effects")
        _shade_war(axes)
        years, point = forecasts["year"], forecasts[variable]
        error, printed = forecasts[f"{variable}_se"], forecasts[f"{variable}_se_published"]
        axes.plot(years, point, color=BLUE, label="Forecast")
        band = {"color": BLUE, "alpha": 0.2, "linewidth": 0}
        axes.fill_between(years, point - error, point + error, **band, label="± 1 standard error")
        axes.plot(years, point + printed, ":", color=BLUE, label="± 1 printed standard error")
        axes.plot(years, point - printed, ":", color=BLUE)
        axes.set_ylabel(label)
    legend_above(panels[0])
    panels[1].set_xlabel("Year")
    return figure


def _changes(changes: pd.DataFrame) -> Figure:
    figure, axes = new_figure("Yearly changes in the TFR and in the mean age at childbearing", SOURCE)
    axes.axhline(0, color=GREY, linewidth=0.8)
    for (variable, label), color, line in zip(LABELS.items(), (BLUE, ORANGE), ("-", "--"), strict=True):
        axes.plot(changes.index, changes[variable], line, color=color, label=label)
    _shade_war(axes)
    axes.set(xlabel="Year", ylabel="Change from the year before")
    legend_above(axes)
    return figure


def _scatter(changes: pd.DataFrame) -> Figure:
    figure, axes = new_figure("Change in the mean age against change in the TFR, 1922-80", SOURCE)
    in_war = changes.index.isin(WAR_YEARS)
    for name, years, color, marker in ((WAR, in_war, ORANGE, "s"), ("Other years", ~in_war, BLUE, "o")):
        tfr, mean_age = changes.loc[years, "tfr"], changes.loc[years, "mean_age"]
        axes.plot(tfr, mean_age, marker, color=color, label=f"{name} (r = {tfr.corr(mean_age):.2f})")
    for year, tfr, mean_age in changes.loc[in_war, list(LABELS)].itertuples():
        axes.annotate(year, (tfr, mean_age), xytext=(4, 3), textcoords="offset points", size=8, color=ORANGE)
    axes.margins(0.08)
    axes.set(xlabel=CHANGE_LABELS["tfr"], ylabel=CHANGE_LABELS["mean_age"])
    legend_above(axes)
    return figure


def paper_figures(surface: Surface, data: str, series: pd.DataFrame, forecasts: pd.DataFrame) -> dict[str, Figure]:
    """`data` labels `surface`, which only Figure 1 uses."""
    changes = series.set_index("year").diff().dropna()
    return {
        "figure-1": _surface(surface.between(series["year"].min(), series["year"].max()), data),
        "figure-2": _levels(series, forecasts),
        "figure-3": _changes(changes),
        "figure-4": _scatter(changes),
    }
