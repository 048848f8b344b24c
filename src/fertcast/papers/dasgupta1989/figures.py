"""Das Gupta (1989), Figures 1-2, and the low, middle and high series."""

from collections.abc import Mapping

import pandas as pd
from matplotlib.figure import Figure

from fertcast.papers.dasgupta1989.projection import ORIGIN
from fertcast.report.plots.style import BLACK, BLUE, GREEN, GREY, ORANGE, legend_above, new_figure

FIRST_SHOWN, LAST_SHOWN = 1930, 2030
LAST_SERIES_YEAR = 2100
SOURCES = {
    "original": "All U.S. women: Heuser (NCHS) for 1917-80, and Das Gupta (1989) for 1981-86.",
    "printed-parameters": "All U.S. women: coefficients and rates from Das Gupta (1989), Tables 2 and 3. "
    "Lines are missing where they need Heuser's rates (--config download=true).",
}
TFR_LABEL = "TFR (births per woman)"
SERIES_COLORS = {"low": ORANGE, "middle": BLUE, "high": GREEN}


def _period_and_cohort(
    measures: pd.DataFrame, printed: pd.DataFrame, measure: str, name: str, label: str, data: str
) -> Figure:
    title = f"Period and cohort {name}, observed to {ORIGIN} and projected"
    figure, axes = new_figure(title, SOURCES[data], data)
    measures, printed = (table[table["year"].between(FIRST_SHOWN, LAST_SHOWN)] for table in (measures, printed))
    axes.axvspan(ORIGIN + 0.5, LAST_SHOWN + 2, color=GREY, alpha=0.12, linewidth=0)
    axes.text(ORIGIN + 2, 0.97, "Projected", transform=axes.get_xaxis_transform(), va="top", color=GREY)
    curves = (
        (measure, "Period", BLUE, "-"),
        (f"cohort_{measure}", "Cohort aged 49 in that year", ORANGE, "--"),
    )
    for column, curve, color, line in curves:
        axes.plot(measures["year"], measures[column], line, color=color, label=curve)
        axes.plot(printed["year"], printed[f"{column}_published"], "o", color=color, fillstyle="none")
    axes.plot([], [], "o", color=BLACK, fillstyle="none", label="Printed in Table 3")
    axes.set(xlabel="Year", ylabel=label, xlim=(FIRST_SHOWN, LAST_SHOWN + 2))
    legend_above(axes)
    return figure


def _low_middle_high(measures: pd.DataFrame, windows: pd.DataFrame, series: pd.DataFrame, data: str) -> Figure:
    title = "Low, middle and high series from different lengths of data"
    figure, (lengths, paths) = new_figure(title, SOURCES[data], data, columns=2, size=(9, 4.4), sharey=True)
    converged = windows["ultimate_tfr"].notna()
    lengths.plot(windows["window"], windows["ultimate_tfr"], "o", color=GREY, label="Ultimate TFR")
    if not converged.all():
        diverged, foot = windows.loc[~converged, "window"], lengths.get_xaxis_transform()
        lengths.plot(diverged, [0.03] * len(diverged), "x", color=BLACK, transform=foot, label="Does not converge")
    observed = measures[measures["year"].between(ORIGIN - 14, ORIGIN)]
    paths.plot(observed["year"], observed["tfr"], color=BLACK, label="Observed")
    for (name, window), rows in series.groupby(["series", "window"], sort=False):
        shown = pd.concat([observed.tail(1), rows[rows["year"] <= LAST_SERIES_YEAR]])
        color = SERIES_COLORS[name]
        paths.plot(shown["year"], shown["tfr"], color=color, label=f"{name.capitalize()}: {window} years of data")
        lengths.plot(window, windows.set_index("window").loc[window, "ultimate_tfr"], "o", color=color, ms=7)
    if len(windows) == 1:
        message = "Other lengths, and so the low and high series,\nneed a refit on Heuser's rates."
        lengths.text(0.5, 0.25, message, transform=lengths.transAxes, ha="center", color=GREY)
        lengths.set_xticks(windows["window"])
    lengths.margins(y=0.1)
    lengths.set(xlabel=f"Years of data, ending in {ORIGIN}", ylabel=TFR_LABEL)
    paths.set_xlabel("Year")
    for axes in (lengths, paths):
        legend_above(axes, columns=2)
    return figure


def paper_figures(measures: pd.DataFrame, tables: Mapping[str, pd.DataFrame]) -> dict[str, Figure]:
    """`measures` has each year's period and cohort TFR and mean age; `tables` are the paper's, by name."""
    printed, data = tables["table-3"], tables["windows"]["data"].iloc[0]
    return {
        "figure-1": _period_and_cohort(measures, printed, "tfr", "TFR", TFR_LABEL, data),
        "figure-2": _period_and_cohort(
            measures, printed, "mean_age", "mean age at childbearing", "Mean age (years)", data
        ),
        "low-middle-high": _low_middle_high(measures, tables["windows"], tables["low-middle-high"], data),
    }
