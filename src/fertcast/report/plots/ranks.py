"""Many populations in one panel: a row for each, with its last forecast value."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.ticker import LogLocator, NullLocator

from fertcast.report.colours import BLACK, BLUE
from fertcast.report.digest.dataset import Digest
from fertcast.report.digest.population import Population
from fertcast.report.plots import panels
from fertcast.report.plots.cautions import forecast_label
from fertcast.report.plots.fans import band_colour, legend_label, source_colour
from fertcast.report.wording import PROJECTED, describe

# Counts that differ by more than this factor are drawn on a log scale, or most rows would sit at zero.
WIDEST_LINEAR = 30


def _last_point(population: Population, measure: str) -> float:
    series = population.ahead(measure)
    return float(series.point[-1]) if series else -np.inf


def ranked(populations: Sequence[Population], measure: str) -> tuple[list[Population], str]:
    """From the highest last forecast to the lowest, as many as a figure has rows for, and a note on the others."""
    return panels.evenly_ranked(sorted(populations, key=lambda one: -_last_point(one, measure)))


def row_names(digest: Digest, rows: Sequence[Population]) -> list[str]:
    return [one.name + ("" if one.model == digest.models[0] else f" ({one.model})") for one in rows]


def _projected_by(source: str, population: Population, measure: str) -> float:
    """Another's projection of the last year of our forecast, or NaN."""
    ours, theirs = population.ahead(measure), population.others.get(measure, {}).get(source)
    return float(theirs.at(ours.last)[0]) if ours and theirs else np.nan


def draw_ranks(axes: Any, digest: Digest, rows: Sequence[Population], measure: str) -> None:
    place, nothing = np.arange(len(rows)), np.full(1 + 2 * len(digest.levels), np.nan)
    ahead = [one.ahead(measure) for one in rows]
    point, *limits = np.array([series.values[:, -1] if series else nothing for series in ahead]).T
    observed = [one.at_origin(measure) for one in rows]
    if np.isfinite(observed).any():
        projected = any(one.starts_from_projection for one in rows)
        label = PROJECTED if projected else digest.past_label
        origins = {one.origin for one in rows}
        label += f" {min(origins)}" if len(origins) == 1 else " at the origin"
        axes.plot(observed, place, "D", color=BLACK, mfc="white", zorder=4, label=label)
    ends = {series.last for series in ahead if series}
    axes.plot(point, place, "o", color=BLUE, markersize=5, zorder=3, label=forecast_label(rows))
    for rank, level in enumerate(digest.levels):
        style = {"color": band_colour(rank, len(digest.levels)), "lw": 6, "zorder": 2 - rank / 9}
        axes.hlines(place, *limits[2 * rank : 2 * rank + 2], label=f"{level}% interval", **style)
    for source in digest.sources:
        theirs = [_projected_by(source, one, measure) for one in rows]
        if np.isfinite(theirs).any():
            axes.plot(theirs, place, "x", color=source_colour(digest, source), zorder=5, label=legend_label(source))
    words, title = describe(measure), describe(measure).title
    if len(ends) == 1:
        title += f", born in {min(ends)}" if measure == "cohort_tfr" else f" in {min(ends)}"
    panels.head(axes, title, words.unit)
    if words.is_count:
        counts = point[np.isfinite(point)]
        if len(counts) and 0 < WIDEST_LINEAR * counts.min() < counts.max():
            axes.set(xscale="log", xlabel=f"{words.unit} (log scale)")
            steps = (1, 3) if counts.max() < 1000 * counts.min() else (1,)
            axes.xaxis.set(major_locator=LogLocator(subs=steps), minor_locator=NullLocator())
        else:
            axes.set_xlim(left=0)
        axes.xaxis.set_major_formatter(panels.short_count)
