"""Which cells a new release changed, and how far that moved the forecast of the TFR."""

from typing import Any

import numpy as np
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure

from fertcast.report.digest.dataset import Digest
from fertcast.report.digest.series import Json
from fertcast.report.plots import panels
from fertcast.report.plots.style import BLACK, BLUE, GREY, ORANGE, SKY, whole_ticks

CHANGE_COLOURS = {"added": SKY, "removed": GREY, "revised": ORANGE}
PARTS = {"due_to_revisions": ("Due to revised values", ORANGE), "due_to_new_years": ("Due to new years", SKY)}
NOTHING_TO_COMPARE = "No forecast can be compared\n(see notes.csv)."
CELL_CORNERS = np.array([(-0.5, -0.5), (0.5, -0.5), (0.5, 0.5), (-0.5, 0.5)])


def _changed_cells(axes: Any, digest: Digest) -> None:
    axes.set_title("Rates that changed" + " anywhere" * (len(digest.rows) > 1), loc="left")
    if not digest.changed:
        return panels.say(axes, "No rate changed.")
    for change, colour in CHANGE_COLOURS.items():
        if cells := sorted(digest.changed.get(change, ())):
            squares = list(np.array(cells)[:, None] + CELL_CORNERS)
            axes.add_collection(PolyCollection(squares, color=colour, lw=0.3, label=f"Rate {change}"))
    axes.autoscale_view()
    axes.set(xlabel="Year", ylabel="Age")
    whole_ticks(axes.xaxis, 4)
    whole_ticks(axes.yaxis)


def _stacked_parts(draw: Any, places: Any, moves: Json) -> None:
    """Bars from zero: parts of the same sign are stacked, and opposite ones point apart."""
    revisions, new_years = (np.nan_to_num(np.array(moves[part], dtype=float)) for part in PARTS)
    starts = 0, np.where(revisions * new_years > 0, revisions, 0)
    for values, start, (label, colour) in zip((revisions, new_years), starts, PARTS.values(), strict=True):
        draw(places, values, 0.7, start, color=colour, label=label)


def _one_population(digest: Digest, title: str) -> Figure:
    figure, (cells, forecasts, parts) = panels.dataset_figure(digest, title, "", 3.9, columns=3)
    _changed_cells(cells, digest)
    compared = (digest.first[0]["revision"] or {}).get("moves", {})
    if model := next(iter(compared), None):
        moves = compared[model]
        years = moves["first"] + np.arange(len(moves["current"]))
        forecasts.plot(years, moves["previous"], ".--", color=GREY, label="Previous forecast")
        forecasts.plot(years, moves["current"], ".-", color=BLUE, label="Current forecast")
        _stacked_parts(parts.bar, years, moves)
        parts.plot(years, moves["difference"], ".", color=BLACK, label="Whole move")
        parts.axhline(0, color=BLACK, linewidth=0.8)
        parts.use_sticky_edges = False
        for axes, heading in ((forecasts, f"TFR, by {model}"), (parts, "Move of the TFR")):
            axes.set_title(heading, loc="left")
            axes.set(xlabel="Year", ylabel="Births per woman")
            whole_ticks(axes.xaxis, 4)
    else:
        panels.say(forecasts, NOTHING_TO_COMPARE)
        parts.set_axis_off()
    if model or digest.changed:
        panels.legend_beside(figure, cells, forecasts, parts)
    return figure


def _many_populations(digest: Digest, title: str) -> Figure:
    compared = [row for row in digest.rows if row["move"] and row["model"] == digest.models[0]]
    rows, note = panels.evenly_ranked(sorted(compared, key=lambda row: -row["move"]["difference"]))
    note = f"The move is that of the forecast's last year. {note}"
    figure, (cells, parts) = panels.dataset_figure(digest, title, note, panels.height_for(len(rows)), columns=2)
    _changed_cells(cells, digest)
    if rows:
        moves = {key: [row["move"][key] for row in rows] for key in rows[0]["move"]}
        _stacked_parts(parts.barh, range(len(rows)), moves)
        parts.plot(moves["difference"], range(len(rows)), ".", color=BLACK, label="Whole move")
        parts.axvline(0, color=BLACK, linewidth=0.8)
        parts.use_sticky_edges = False
        parts.set_title(f"Move of the TFR, by {digest.models[0]}", loc="left")
        parts.set_xlabel("Births per woman")
        parts.locator_params(axis="x", nbins=5)
        panels.name_rows(parts, [row["name"] for row in rows])
    else:
        panels.say(parts, NOTHING_TO_COMPARE)
    if rows or digest.changed:
        panels.legend_beside(figure, cells, parts)
    return figure


def revision_figure(digest: Digest) -> Figure:
    draw = _one_population if len(digest.rows) == 1 else _many_populations
    return draw(digest, "what the new release changed")
