"""The birth process's annual rates, one panel a cohort."""

from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from fertcast.report.plots.style import BLACK, BLUE, ORANGE, new_figure, whole_ticks

Lines = dict[str, dict[str, Any]]


def _by_cohort(title: str, source: str, rates: pd.DataFrame, estimates: pd.DataFrame, lines: Lines) -> Figure:
    cohorts = rates.groupby("cohort", sort=False)
    columns = min(len(cohorts), 2)
    rows = -(-len(cohorts) // columns)
    size = (7.6, 1.6 + 2.2 * rows)
    figure, grid = new_figure(title, source, rates["data"].iloc[0], rows, columns, size, sharey=True, squeeze=False)
    # A fit that failed has no standard errors.
    failed = estimates.loc[(estimates["term"] == "constant") & estimates["se"].isna()]
    for axes, (cohort, table) in zip(grid.flat, cohorts, strict=False):
        for column, look in lines.items():
            axes.plot(table["year"], 1000 * table[column], **look)
        births = ", ".join(failed.loc[failed["cohort"] == cohort, "birth"].astype(str))
        axes.set_title(f"Women born in {cohort}" + (f" (no fit for birth {births})" if births else ""), loc="left")
        whole_ticks(axes.xaxis)
        axes.ticklabel_format(useOffset=False)
    for axes in grid.flat[len(cohorts) :]:
        axes.remove()
    for axes in grid[:, 0]:
        axes.set_ylabel("Births per 1,000 women")
    first = grid[0, 0]
    # Headroom for the legend.
    first.set_ylim(0, max(1.0, 1000 * rates[list(lines)].max(axis=None)) * (1.05 + 0.15 * len(lines)))
    first.legend(loc="upper right", frameon=True)
    return figure


def annual_rates_figure(annual: pd.DataFrame, estimates: pd.DataFrame, source: str) -> Figure:
    lines: Lines = {
        "observed": {"label": "Observed", "color": BLACK, "marker": "o", "linestyle": "none"},
        "predicted": {"label": "Birth process, by recursion", "color": BLUE},
        "monte_carlo": {"label": "Birth process, by Monte Carlo", "color": ORANGE, "linestyle": ":"},
    }
    title = "First to third births by calendar year, observed and predicted"
    return _by_cohort(
        title, f"{source} This figure is ours: Heckman and Walker (1989) have none.", annual, estimates, lines
    )


def scenario_figure(rates: pd.DataFrame, estimates: pd.DataFrame, source: str) -> Figure:
    lines: Lines = {
        "baseline": {"label": "Covariates as fitted", "color": BLUE},
        "scenario": {"label": "Scenario", "color": ORANGE, "linestyle": "--"},
    }
    title = f"First to third births by calendar year, predicted under {rates['file'].iloc[0]}"
    return _by_cohort(title, source, rates, estimates, lines)
