"""Which cells a new release changed, and how far that moved the forecast of the TFR."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure

from fertcast.arrays import Floats
from fertcast.report.digest.dataset import Digest
from fertcast.report.plots import panels
from fertcast.report.plots.fans import cautions
from fertcast.report.plots.style import BLACK, BLUE, GREY, ORANGE, SKY, whole_ticks

CHANGE_COLOURS = {"added": SKY, "removed": GREY, "revised": ORANGE}
PARTS = {"due_to_revisions": ("Due to revised values", ORANGE), "due_to_new_years": ("Due to new years", SKY)}
NOTHING_TO_COMPARE = "No forecast can be compared\n(see notes.csv)."
CELL_CORNERS = np.array([(-0.5, -0.5), (0.5, -0.5), (0.5, 0.5), (-0.5, 0.5)])


def _changed_cells(axes: Any, digest: Digest) -> None:
    panels.head(axes, "Rates that changed" + " anywhere" * (len(digest.populations) > 1), "Year", "Age")
    changed = [one.revision.changed for one in digest.populations if one.revision]
    if not any(changed):
        return panels.say(axes, "No rate changed.")
    for change, colour in CHANGE_COLOURS.items():
        if cells := [found[change] for found in changed if change in found]:
            squares = list(np.unique(np.concatenate(cells), axis=0)[:, None] + CELL_CORNERS)
            axes.add_collection(PolyCollection(squares, color=colour, lw=0.3, label=f"Rate {change}"))
    axes.autoscale_view()
    whole_ticks(axes.xaxis, 4)
    whole_ticks(axes.yaxis)


def _stacked_parts(draw: Any, places: Any, moves: Mapping[str, Floats]) -> None:
    """Bars from zero: parts of the same sign are stacked, and opposite ones point apart."""
    revisions, new_years = (np.nan_to_num(moves[part]) for part in PARTS)
    starts = 0, np.where(revisions * new_years > 0, revisions, 0)
    for values, start, (label, colour) in zip((revisions, new_years), starts, PARTS.values(), strict=True):
        draw(places, values, 0.7, start, color=colour, label=label)


def _one_population(digest: Digest, title: str) -> Figure:
    sheet = panels.Sheet(digest, title, "", 2.5, 3, 3)
    (cells, forecasts, parts), revision = sheet.panels, digest.populations[0].revision
    _changed_cells(cells, digest)
    if not (revision and revision.moves):
        panels.say(forecasts, NOTHING_TO_COMPARE)
        parts.set_axis_off()
        return sheet.finished()
    model, series = next(iter(revision.moves.items()))
    years, moves = series["current"].places, {part: values.point for part, values in series.items()}
    forecasts.plot(years, moves["previous"], ".--", color=GREY, label="Previous forecast")
    forecasts.plot(years, moves["current"], ".-", color=BLUE, label="Current forecast")
    _stacked_parts(parts.bar, years, moves)
    parts.plot(years, moves["difference"], ".", color=BLACK, label="Whole move")
    parts.axhline(0, color=BLACK, linewidth=0.8)
    parts.use_sticky_edges = False
    for axes, heading in ((forecasts, f"TFR, by {model}"), (parts, "Move of the TFR")):
        panels.head(axes, heading, "Year", "Births per woman")
        whole_ticks(axes.xaxis, 4)
    return sheet.finished(cautions(digest.populations))


def _many_populations(digest: Digest, title: str) -> Figure:
    model = digest.models[0]
    compared = {
        one.name: {part: series.point[-1] for part, series in one.revision.moves[model].items()}
        for one in digest.populations
        if one.revision and model in one.revision.moves
    }
    names, note = panels.evenly_ranked(sorted(compared, key=lambda name: -compared[name]["difference"]))
    note = f"The move is that of the forecast's last year. {note}"
    sheet = panels.Sheet(digest, title, note, panels.height_for(len(names)), 2, 2)
    cells, parts = sheet.panels
    _changed_cells(cells, digest)
    if not names:
        panels.say(parts, NOTHING_TO_COMPARE)
        return sheet.finished()
    moves = {part: np.array([compared[name][part] for name in names]) for part in (*PARTS, "difference")}
    _stacked_parts(parts.barh, range(len(names)), moves)
    parts.plot(moves["difference"], range(len(names)), ".", color=BLACK, label="Whole move")
    parts.axvline(0, color=BLACK, linewidth=0.8)
    parts.use_sticky_edges = False
    panels.head(parts, f"Move of the TFR, by {model}", "Births per woman")
    panels.row_panels([parts], names)
    return sheet.finished(cautions([one for one in digest.populations if one.name in names]))


def revision_figure(digest: Digest) -> Figure:
    draw = _one_population if len(digest.populations) == 1 else _many_populations
    return draw(digest, "what the new release changed")
