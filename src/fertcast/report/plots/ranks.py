"""Many populations in one panel: a row for each, with its last forecast value."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.ticker import EngFormatter

from fertcast.report.digest.dataset import Digest
from fertcast.report.digest.population import Population
from fertcast.report.digest.series import MEASURES
from fertcast.report.plots import panels
from fertcast.report.plots.fans import COUNTS, band_colour, forecast_label, source_colour
from fertcast.report.plots.labels import short_label
from fertcast.report.plots.style import BLACK, BLUE


def _last_point(population: Population, measure: str) -> float:
    series = population.ahead(measure)
    return float(series.point[-1]) if series else -np.inf


def ranked(populations: Sequence[Population], measure: str) -> tuple[list[Population], str]:
    """From the highest last forecast to the lowest, as many as a figure has rows for, and a note on the others."""
    return panels.evenly_ranked(sorted(populations, key=lambda one: -_last_point(one, measure)))


def row_names(digest: Digest, rows: Sequence[Population]) -> list[str]:
    return [one.name + ("" if one.model == digest.models[0] else f" ({one.model})") for one in rows]


def _shared(years: set[int], otherwise: str) -> str:
    return f" {min(years)}" if len(years) == 1 else otherwise


def draw_ranks(axes: Any, digest: Digest, rows: Sequence[Population], measure: str) -> None:
    place, nothing = np.arange(len(rows)), np.full(1 + 2 * len(digest.levels), np.nan)
    ahead = [one.ahead(measure) for one in rows]
    point, *limits = np.array([series.values[:, -1] if series else nothing for series in ahead]).T
    observed = [one.at_origin(measure) for one in rows]
    if np.isfinite(observed).any():
        projected = any(one.starts_from_projection for one in rows)
        label = "Projected in the file" if projected else digest.past_label
        label += _shared({one.origin for one in rows}, " at the origin")
        axes.plot(observed, place, "D", color=BLACK, mfc="white", zorder=4, label=label)
    ends = {series.last for series in ahead if series}
    axes.plot(point, place, "o", color=BLUE, markersize=5, zorder=3, label=forecast_label(rows))
    for rank, level in enumerate(digest.levels):
        style = {"color": band_colour(rank, len(digest.levels)), "lw": 6, "zorder": 2 - rank / 9}
        axes.hlines(place, *limits[2 * rank : 2 * rank + 2], label=f"{level}% interval", **style)
    for source in digest.sources if measure == "tfr" else ():
        theirs = [
            one.others[source].at(series.last)[0] if series and source in one.others else np.nan
            for one, series in zip(rows, ahead, strict=True)
        ]
        if np.isfinite(theirs).any():
            axes.plot(
                theirs, place, "x", color=source_colour(digest, source), zorder=5, label=short_label(source).lstrip("_")
            )
    title, _, unit = MEASURES[measure]
    when = _shared(ends, "")
    panels.head(axes, title + (when and f"{', born' * (measure == 'cohort_tfr')} in{when}"), unit)
    if measure in COUNTS:
        axes.set_xlim(left=0)
        axes.xaxis.set_major_formatter(EngFormatter(sep=""))
