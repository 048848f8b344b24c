"""All regions against their total, and births by region."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from fertcast.report.colours import BLUE, GREY, SKY
from fertcast.report.digest.dataset import Digest
from fertcast.report.digest.population import Population
from fertcast.report.plots import panels
from fertcast.report.plots.cautions import cautions, forecast_label
from fertcast.report.plots.fans import draw_past, legend_label
from fertcast.report.plots.forecasts import forecast_title
from fertcast.report.plots.ranks import draw_ranks, ranked, row_names
from fertcast.report.plots.style import whole_ticks
from fertcast.report.wording import describe

SHOWN_YEARS = 40


def _draw_courses(axes: Any, digest: Digest, total: Population, regions: Sequence[Population]) -> None:
    first, name = total.origin - SHOWN_YEARS + 1, legend_label(total.name, 20)
    past = [one.past.observed["tfr"].between(first) for one in regions if "tfr" in one.past.observed]
    for lines, colour, label in (
        (past, GREY, "Regions"),
        ([one.ahead("tfr") for one in regions], SKY, "Regions, forecast"),
    ):
        courses = [np.column_stack([series.places, series.point]) for series in lines if series]
        axes.add_collection(LineCollection(courses, colors=colour, linewidths=0.7, alpha=0.6, label=label))
    if "tfr" in total.past.observed and (observed := total.past.observed["tfr"].between(first)):
        draw_past(axes, observed, name)
    ahead = total.forecasts[total.model].series["tfr"]
    axes.plot(ahead.places, ahead.point, color=BLUE, lw=2.2, label=f"{name}, {forecast_label([total]).lower()}")
    words = describe("tfr")
    panels.head(axes, words.title, words.across, words.unit)
    whole_ticks(axes.xaxis, 5)


def regions_figure(digest: Digest) -> Figure:
    """Groups are left out: only the smallest regions are ranked."""
    total, regions = digest.populations[0], [one for one in digest.regions if one.forecasts]
    measures = ["births", "tfr"] if any(one.ahead("births") for one in regions) else ["tfr"]
    rows, note = ranked(regions, measures[0])
    if not (rows and total.forecasts):
        sheet = panels.Sheet(digest, "the regions against the whole", "", 1, 1, 1)
        panels.say(sheet.panels[0], "No region has a forecast (see notes.csv).")
        return sheet.finished()
    title = f"the regions against the whole, {forecast_title(digest, [total])}"
    count = 1 + len(measures)
    sheet = panels.Sheet(digest, title, note, max(panels.height_for(len(rows)), 3), count, count, 6 + 2 * count)
    courses, *ranks = sheet.panels
    _draw_courses(courses, digest, total, rows)
    for axes, measure in zip(ranks, measures, strict=True):
        draw_ranks(axes, digest, rows, measure)
    ranks[-1].axvline(total.forecasts[total.model].series["tfr"].point[-1], color=BLUE, lw=1.2)
    panels.row_panels(ranks, row_names(digest, rows))
    return sheet.finished(cautions(digest, [total, *rows]))
