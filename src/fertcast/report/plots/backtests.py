"""A dataset's backtest, by horizon and by population."""

from typing import Any

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullLocator

from fertcast.evaluation.ranking import rank_models
from fertcast.models.registry import MODELS
from fertcast.report.colours import GREY, model_colour
from fertcast.report.digest.backtests import EVERYONE
from fertcast.report.digest.dataset import Digest
from fertcast.report.digest.series import PER_THOUSAND
from fertcast.report.plots import panels
from fertcast.report.plots.style import whole_ticks
from fertcast.report.wording import NO_BACKTEST

MARKERS = "osD^vPX"
ERRORS = {
    "rate": ("Rates", "MAE, per 1,000 women", PER_THOUSAND),
    "tfr": ("TFR", "MAE, births per woman", 1),
    "mean_age": ("Mean age", "MAE, years", 1),
    "cohort_tfr_40": ("Cohort fertility at 40", "MAE, births per woman", 1),
}
# Ratios that span more than this factor are drawn on a log scale.
WIDEST_LINEAR = 6


def _style(model: str) -> dict[str, Any]:
    marker = MARKERS[list(MODELS).index(model) % len(MARKERS)]
    return {"color": model_colour(model), "marker": marker, "label": model}


def _without_scores(digest: Digest, title: str) -> Figure:
    sheet = panels.Sheet(digest, title, "", 1, 1, 1)
    panels.say(sheet.panels[0], f"{NO_BACKTEST} See notes.csv.")
    return sheet.finished()


def by_horizon(digest: Digest) -> Figure:
    title, scores = "errors of past forecasts, by horizon", digest.scores
    rows = scores[scores["scope"] == "by horizon"]
    if rows.empty:
        return _without_scores(digest, title)
    shown = [(measure, "mae", *labels) for measure, labels in ERRORS.items()]
    for level in digest.levels[:1]:
        for place, measure in ((2, "rate"), (5, "tfr")):
            heading = f"{ERRORS[measure][0]}: {level}% intervals"
            shown.insert(place, (measure, f"coverage{level}", heading, "Outcomes inside, %", 1))
    note = "MAE is the mean absolute error." + " Intervals should reach the dashed line." * bool(digest.levels)
    sheet = panels.Sheet(digest, title, f"{note} {digest.backtest_caveat}", 1.8, len(shown), len(shown) // 2)
    for axes, (measure, column, heading, unit, scale) in zip(sheet.panels, shown, strict=True):
        for model, curve in rows[rows["measure"] == measure].groupby("model", sort=False):
            axes.plot(curve["horizon"], curve[column] * scale, lw=1.3, markersize=3, **_style(model))
        panels.head(axes, heading, "Years ahead", unit)
        if not axes.lines:
            panels.say(axes, "Nothing could be scored.")
        elif column == "mae":
            axes.set_ylim(bottom=0)
        else:
            axes.axhline(float(digest.levels[0]), color=GREY, linestyle="--", linewidth=1)
            axes.set_ylim(-3, 103)
        whole_ticks(axes.xaxis, 4)
    return sheet.finished()


def _ratio_axis(axes: Any, ratios: pd.Series) -> None:
    positive = [1, *ratios[ratios > 0]]
    if max(positive) > WIDEST_LINEAR * min(positive) and not (ratios == 0).any():
        axes.set_xscale("log")
        steps = (1, 2, 5) if max(positive) < 100 * min(positive) else (1,)
        axes.xaxis.set(major_locator=LogLocator(subs=steps), minor_locator=NullLocator())
        axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))


def by_population(digest: Digest) -> Figure:
    """A row for each population that is no group, or for each model if there is only one population."""
    title, scores = "errors of past forecasts, over all horizons", digest.scores
    rows = scores[(scores["scope"] == "by population") & ~scores["population"].isin(digest.geography.groups)]
    if rows.empty:
        return _without_scores(digest, title)
    key = "population" if len(digest.populations) > 1 else "model"
    verdict = rank_models(scores[scores["population"].isna()])[EVERYONE]
    ratio = "shared_mae_ratio" if key == "model" and verdict.ratios else "mae_ratio"
    rates = rows[rows["measure"] == "rate"]
    leading = rates[ratio].where((rates["model"] == digest.models[0]) | (key == "model"))
    names, note = panels.evenly_ranked(list(leading.groupby(rates[key]).min().sort_values(kind="stable").index))
    rows = rows[rows[key].isin(names)]
    shown = [
        ("rate", ratio, "Rates" if ratio == "mae_ratio" else "Rates, on shared forecasts", 1.0),
        ("tfr", "mae_ratio", "TFR", 1.0),
    ]
    shown += [("tfr", f"coverage{level}", f"TFR: {level}% intervals", float(level)) for level in digest.levels[:1]]
    note = f"MAE is the mean absolute error; below 1, a model beats freezing the last rates. {note}"
    note = f"{verdict.sentence} {note} {digest.backtest_caveat}"
    sheet = panels.Sheet(digest, title, note, panels.height_for(len(names)), len(shown), len(shown))
    for axes, (measure, column, heading, target) in zip(sheet.panels, shown, strict=True):
        scored = rows[rows["measure"] == measure]
        for order, (model, part) in enumerate(scored.groupby("model", sort=False)):
            style = (
                _style(model) | {"markersize": 5, "zorder": 3 - order / 99} | ({"label": ""} if key == "model" else {})
            )
            axes.plot(part[column], part[key].map(names.index), linestyle="", **style)
        axes.axvline(target, color=GREY, linestyle="--", linewidth=1)
        if column.endswith("ratio"):
            panels.head(axes, heading, "MAE relative to freeze")
            _ratio_axis(axes, scored[column])
        else:
            panels.head(axes, heading, "Outcomes inside, %")
            axes.set_xlim(-4, 104)
    panels.row_panels(sheet.panels, names)
    return sheet.finished()
