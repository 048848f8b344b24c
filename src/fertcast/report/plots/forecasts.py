"""A dataset's figures by name, and the one of its forecast."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from fertcast.report.digest.dataset import Digest
from fertcast.report.digest.series import Json
from fertcast.report.plots import panels
from fertcast.report.plots.backtests import by_horizon, by_population
from fertcast.report.plots.labels import use_fonts_for
from fertcast.report.plots.revisions import revision_figure
from fertcast.report.plots.style import BLACK, BLUE, ORANGE, whole_ticks

SHOWN_YEARS = 60
TITLES = {
    "tfr": ("Total fertility rate", "Year", "Births per woman"),
    "schedule": ("Age schedule", "Age", "Births per 1,000 women"),
    "mean_age": ("Mean age at childbearing", "Year", "Years of age"),
    "cohort_tfr": ("Completed cohort fertility", "Year of birth", "Births per woman"),
}


def _points(series: Json) -> tuple[np.ndarray, np.ndarray]:
    return series["first"] + np.arange(len(series["point"])), np.array(series["point"], dtype=float)


def _band_colour(rank: int, count: int) -> tuple[float, ...]:
    """Paler for wider intervals, and opaque so that the legend matches."""
    strength = 0.42 - 0.26 * rank / max(count - 1, 1)
    return tuple(1 - strength * (1 - int(BLUE[place : place + 2], 16) / 255) for place in (1, 3, 5))


def _fan(axes: Any, observed: Json | None, forecast: Json | None, levels: list[str]) -> None:
    if observed:
        x, y = (values[-SHOWN_YEARS:] for values in _points(observed))
        axes.plot(x, y, color=BLACK, marker=".", markersize=2.5, label="Observed", zorder=3)
    if forecast:
        x, y = _points(forecast)
        axes.plot(x, y, color=BLUE, marker="o" if len(x) == 1 else "", label="Forecast")
        edges = x if len(x) > 1 else x[0] + np.array([-0.4, 0.4])
        for rank, level in enumerate(levels):
            colour, limits = _band_colour(rank, len(levels)), forecast["limits"][2 * rank : 2 * rank + 2]
            axes.fill_between(edges, *limits, color=colour, lw=0, zorder=1 - rank / 9, label=f"{level}% interval")
    if not (observed or forecast):
        panels.say(axes, "No cohort is complete in these years.")


def _one_population(digest: Digest) -> Figure:
    (outline, detail), row = digest.first, digest.rows[0]
    model, year = row["model"], row["year"]
    title = f"forecast from {row['origin']} by the model {model}"
    figure, grid = panels.dataset_figure(digest, title, "", 6.2, rows=2, columns=2)
    ahead = detail["forecasts"][model]
    series = {measure: (detail[measure], ahead.get(measure)) for measure in ("mean_age", "cohort_tfr")}
    series["tfr"] = outline["tfr"], outline["forecasts"][model]
    series["schedule"] = detail["schedule"], ahead["schedules"][str(year)]
    for axes, (measure, (title, across, up)) in zip(grid.flat, TITLES.items(), strict=True):
        _fan(axes, *series[measure], digest.levels)
        years = f" in {row['origin']} and {year}" if measure == "schedule" else ""
        axes.set_title(title + years, loc="left")
        axes.set(xlabel=across, ylabel=up)
        whole_ticks(axes.xaxis)
    for variant, dashes in (("high", "--"), ("low", ":")):
        if found := outline["forecasts"].get(f"{model}-{variant}"):
            grid[0, 0].plot(*_points(found), dashes, color=ORANGE, label=f"{variant.capitalize()} variant")
    panels.legend_beside(figure, grid[0, 0])
    return figure


def _year_label(rows: list[Json], key: str, otherwise: str) -> str:
    years = {row[key] for row in rows}
    return str(years.pop()) if len(years) == 1 else otherwise


def _many_populations(digest: Digest) -> Figure:
    forecast = [row for row in digest.rows if row["model"]]
    rows, note = panels.evenly_ranked(sorted(forecast, key=lambda row: -row["tfr_ahead"][0]))
    if len(origins := {row["origin"] for row in rows}) > 1:
        note += f" The origins run from {min(origins)} to {max(origins)}."
    if refused := len(digest.rows) - len(forecast):
        note += f" Populations without a forecast: {refused:,} (see notes.csv)."
    model, horizon = digest.models[0], rows[0]["year"] - rows[0]["origin"]
    title = f"forecasts at a horizon of {horizon} by the model {model}"
    figure, pair = panels.dataset_figure(digest, title, note, panels.height_for(len(rows)), columns=2)
    now, then = _year_label(rows, "origin", "at the origin"), _year_label(rows, "year", "")
    place = np.arange(len(rows))
    for axes, measure in zip(pair, ("tfr", "mean_age"), strict=True):
        point, *limits = np.array([row[f"{measure}_ahead"] for row in rows], dtype=float).T
        observed = np.array([row[measure] for row in rows], dtype=float)
        axes.plot(observed, place, "D", color=BLACK, mfc="white", zorder=4, label=f"Observed {now}")
        axes.plot(point, place, "o", color=BLUE, markersize=5, zorder=3, label=f"Forecast {then}")
        for rank, level in enumerate(digest.levels):
            style = {"color": _band_colour(rank, len(digest.levels)), "lw": 6, "zorder": 2 - rank / 9}
            axes.hlines(place, *limits[2 * rank : 2 * rank + 2], label=f"{level}% interval", **style)
        axes.set_title(TITLES[measure][0], loc="left")
        axes.set_xlabel(TITLES[measure][2])
    panels.row_panels(pair, [row["name"] + ("" if row["model"] == model else f" ({row['model']})") for row in rows])
    panels.legend_beside(figure, pair[0])
    return figure


def dataset_figures(digest: Digest) -> dict[str, Figure]:
    use_fonts_for([digest.name, digest.reading["source"], *(row["name"] for row in digest.rows)])
    figures = {
        "forecast": _one_population(digest) if len(digest.rows) == 1 else _many_populations(digest),
        "backtest-horizon": by_horizon(digest),
        "backtest-population": by_population(digest),
    }
    return figures | ({"revision": revision_figure(digest)} if digest.revised else {})
