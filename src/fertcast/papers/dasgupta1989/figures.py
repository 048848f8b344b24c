"""Das Gupta (1989), Figures 1-2, and the low, middle and high series."""

import textwrap
from collections.abc import Mapping

import pandas as pd
from matplotlib.figure import Figure

from fertcast.papers.dasgupta1989.tables import YEARS_DRAWN
from fertcast.papers.subject import Subject
from fertcast.report.plots.style import BLACK, BLUE, CAUTION, GREEN, GREY, ORANGE, legend_above, new_figure, whole_ticks

# Years shown: before the origin in Figures 1-2, and before and after it for the three series.
PAST_DRAWN, SERIES_PAST, SERIES_AHEAD = 56, 14, 114
TFR_LABEL = "TFR (births per woman)"
LATE_COHORTS = (
    "The paper's cohort curve starts in 1930. Ours starts in 1952, because older cohorts bore children before the "
    "rates begin in 1917."
)
SERIES_COLORS = {"low": ORANGE, "middle": BLUE, "high": GREEN}


def _period_and_cohort(subject: Subject, measures: pd.DataFrame, table_3: pd.DataFrame, measure: str) -> Figure:
    name, label = ("TFR", TFR_LABEL) if measure == "tfr" else ("mean age", "Mean age (years)")
    surface, origin = subject.surface, subject.surface.origin
    title = f"{surface.population}: Period and cohort {name}, projected from {origin}"
    source = f"{subject.source} {LATE_COHORTS}" if f"{measure}_published" in table_3 else subject.source
    figure, axes = new_figure(title, source, subject.data)
    first, last = max(origin - PAST_DRAWN, surface.years[0]), origin + YEARS_DRAWN
    measures, table_3 = (table[table["year"].between(first, last)] for table in (measures, table_3))
    axes.axvspan(origin + 0.5, last + 2, color=GREY, alpha=0.12, linewidth=0)
    warning = "".join(table_3["warning"].dropna().unique()) if "warning" in table_3 else ""
    note, color = textwrap.fill(f"Projected. {warning}" if warning else "Projected", 36), CAUTION if warning else GREY
    axes.text(origin + 2, 0.97, note, transform=axes.get_xaxis_transform(), va="top", color=color)
    curves = (
        (measure, "Period", BLUE, "-"),
        (f"cohort_{measure}", f"Cohort aged {surface.ages[-1]} in that year", ORANGE, "--"),
    )
    for column, curve, color, line in curves:
        axes.plot(measures["year"], measures[column], line, color=color, label=curve)
        if f"{column}_published" in table_3:
            axes.plot(table_3["year"], table_3[f"{column}_published"], "o", color=color, fillstyle="none")
    if f"{measure}_published" in table_3:
        axes.plot([], [], "o", color=BLACK, fillstyle="none", label="Printed in Table 3")
    if warning:
        # Headroom for the warning.
        low, high = axes.get_ylim()
        axes.set_ylim(low, high + 0.25 * (high - low))
    axes.set(xlabel="Year", ylabel=label, xlim=(first - 1, last + 2))
    legend_above(axes)
    return figure


def _low_middle_high(subject: Subject, windows: pd.DataFrame, series: pd.DataFrame) -> Figure:
    observed = subject.surface.between(subject.surface.origin - SERIES_PAST)
    title = f"{observed.population}: Low, middle and high series from different lengths of data"
    figure, (lengths, paths) = new_figure(title, subject.source, subject.data, columns=2, size=(9, 4.4), sharey=True)
    converged = windows["ultimate_tfr"].notna()
    lengths.plot(windows["window"], windows["ultimate_tfr"], "o", color=GREY, label="Ultimate TFR")
    if not converged.all():
        diverged, foot = windows.loc[~converged, "window"], lengths.get_xaxis_transform()
        lengths.plot(diverged, [0.03] * len(diverged), "x", color=BLACK, transform=foot, label="Does not converge")
    paths.plot(observed.years, observed.tfr, color=BLACK, label="Observed")
    shown = series[series["year"] <= observed.origin + SERIES_AHEAD]
    for (name, window), rows in shown.groupby(["series", "window"], sort=False):
        color, label = SERIES_COLORS[name], f"{name.capitalize()}: {window} years of data"
        paths.plot([observed.origin, *rows["year"]], [observed.tfr[-1], *rows["tfr"]], color=color, label=label)
        lengths.plot(window, windows.set_index("window").loc[window, "ultimate_tfr"], "o", color=color, ms=7)
    if not converged.any():
        message = "No length of data converges,\nso there are no series."
        lengths.text(0.5, 0.25, message, transform=lengths.transAxes, ha="center", color=GREY)
    lengths.margins(y=0.1)
    lengths.set(xlabel=f"Years of data, ending in {observed.origin}", ylabel=TFR_LABEL)
    paths.set_xlabel("Year")
    for axes in (lengths, paths):
        whole_ticks(axes.xaxis)
        legend_above(axes, columns=2)
    return figure


def draw_figures(subject: Subject, measures: pd.DataFrame, tables: Mapping[str, pd.DataFrame]) -> dict[str, Figure]:
    """`subject` has the observed rates, and `measures` each year's period and cohort TFR and mean age."""
    return {
        "figure-1": _period_and_cohort(subject, measures, tables["table-3"], "tfr"),
        "figure-2": _period_and_cohort(subject, measures, tables["table-3"], "mean_age"),
        "low-middle-high": _low_middle_high(subject, tables["windows"], tables["low-middle-high"]),
    }
