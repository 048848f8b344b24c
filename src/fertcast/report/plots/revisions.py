"""Which cells a new release changed, and how far that moved the forecast of births, or else of the TFR."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure

from fertcast.arrays import Floats
from fertcast.report.colours import BLACK, BLUE, CHANGE_COLOURS, GREY
from fertcast.report.digest.dataset import Digest
from fertcast.report.digest.population import Population
from fertcast.report.plots import panels
from fertcast.report.plots.cautions import cautions
from fertcast.report.plots.style import whole_ticks
from fertcast.report.wording import describe

PARTS = {
    "due_to_revisions": ("Due to revised values", CHANGE_COLOURS["revised"]),
    "due_to_new_years": ("Due to new years", CHANGE_COLOURS["added"]),
}
TITLE = "what the new release changed"
NOTHING_TO_COMPARE = "No forecast can be compared\n(see notes.csv)."
CELL_CORNERS = np.array([(-0.5, -0.5), (0.5, -0.5), (0.5, 0.5), (-0.5, 0.5)])


def _changed_cells(axes: Any, digest: Digest) -> None:
    heading = "Rates that changed anywhere" if len(digest.populations) > 1 else "Rates that changed"
    panels.head(axes, heading, "Year", "Age")
    changed = [one.revision.changed for one in digest.populations if one.revision]
    if not any(changed):
        return panels.say(axes, "No rate changed.")
    for change, colour in CHANGE_COLOURS.items():
        if cells := [by_change[change] for by_change in changed if change in by_change]:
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


def _outcome(population: Population) -> str:
    """How the previous forecast did, and how far the new one moved."""
    return " ".join(population.revision.opening(population.model)) if population.revision else ""


def _one_population(digest: Digest) -> Figure:
    population = digest.populations[0]
    sheet = panels.Sheet(digest, TITLE, _outcome(population), 2.5, 3, 3)
    cells, forecasts, parts = sheet.panels
    _changed_cells(cells, digest)
    if not (population.revision and population.revision.moves):
        panels.say(forecasts, NOTHING_TO_COMPARE)
        parts.set_axis_off()
        return sheet.finished()
    model, by_measure = next(iter(population.revision.moves.items()))
    measure, moves = next(iter(by_measure.items()))
    years, words = moves["year"], describe(measure)
    forecasts.plot(years, moves["previous"], ".--", color=GREY, label="Previous forecast")
    forecasts.plot(years, moves["current"], ".-", color=BLUE, label="Current forecast")
    _stacked_parts(parts.bar, years, moves)
    parts.plot(years, moves["difference"], ".", color=BLACK, label="Whole move")
    parts.axhline(0, color=BLACK, linewidth=0.8)
    parts.use_sticky_edges = False
    for axes, heading in ((forecasts, f"{words.title}, by {model}"), (parts, f"Move of the {words.name}")):
        panels.head(axes, heading, "Year", words.unit)
        whole_ticks(axes.xaxis, 4)
    return sheet.finished(cautions(digest, [population]))


def _many_populations(digest: Digest) -> Figure:
    model = digest.models[0]
    last_moves = {one.name: one.revision.last_moves(model) for one in digest.regions if one.revision}
    measure = "births" if any("births" in moves for moves in last_moves.values()) else "tfr"
    compared = {name: moves[measure] for name, moves in last_moves.items() if measure in moves}
    names, left_out = panels.evenly_ranked(sorted(compared, key=lambda name: -compared[name].difference))
    note = f"The move is that of the forecast's last year. {left_out}"
    if digest.total and (outcome := _outcome(digest.populations[0])):
        note = f"{digest.total}, {outcome} {note}"
    sheet = panels.Sheet(digest, TITLE, note, panels.height_for(len(names)), 2, 2)
    cells, parts = sheet.panels
    _changed_cells(cells, digest)
    if not names:
        panels.say(parts, NOTHING_TO_COMPARE)
        return sheet.finished()
    moves = {part: np.array([getattr(compared[name], part) for name in names]) for part in (*PARTS, "difference")}
    _stacked_parts(parts.barh, range(len(names)), moves)
    parts.plot(moves["difference"], range(len(names)), ".", color=BLACK, label="Whole move")
    parts.axvline(0, color=BLACK, linewidth=0.8)
    parts.use_sticky_edges = False
    panels.head(parts, f"Move of the {describe(measure).name}, by {model}", describe(measure).unit)
    panels.row_panels([parts], names)
    return sheet.finished(cautions(digest, [one for one in digest.populations if one.name in (digest.total, *names)]))


def revision_figure(digest: Digest) -> Figure:
    return _one_population(digest) if len(digest.populations) == 1 else _many_populations(digest)
