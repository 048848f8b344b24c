"""What the figures of a dataset share: a grid of panels under a title and a legend, above notes and the source."""

import math
import textwrap
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path
from matplotlib.ticker import MaxNLocator
from matplotlib.transforms import offset_copy

from fertcast.report.colours import CAUTION, GREY
from fertcast.report.digest.dataset import Digest
from fertcast.report.plots.end_labels import end_labels
from fertcast.report.plots.labels import legible, short_label, without_shared_ending
from fertcast.report.plots.style import new_figure
from fertcast.report.wording import without_backticks

MOST_ROWS = 60
MOST_CAUTIONS = 4
LONGEST_SUBJECT = 80
# Lengths are in inches, and sizes of type in points.
WIDTH, EDGE = 9.6, 0.1
ABOVE_PANEL, BELOW_PANEL, BETWEEN_PANELS, AXIS_LABEL, LEGEND_KEY = 0.32, 0.48, 0.25, 0.22, 0.56
SMALL_TYPE = 8.5


def _width(text: str, size: float) -> float:
    return text_to_path.get_text_width_height_descent(text, FontProperties(size=size), ismath=False)[0] / 72


def _height(text: Any) -> float:
    return (text.get_text().count("\n") + 1) * text.get_size() * 1.35 / 72


class Sheet:
    """A figure whose panels are `panel_height` tall. Draw in `panels`, then call `finished`.

    The margins are reckoned from the texts. Matplotlib's own layout takes longer than all the drawing.
    """

    def __init__(
        self, digest: Digest, title: str, note: str, panel_height: float, count: int, columns: int, width: float = WIDTH
    ) -> None:
        subject = short_label(digest.subject, LONGEST_SUBJECT) if digest.subject else ""
        title = f"{subject}: {title}" if subject else title[0].upper() + title[1:]
        source = f"{digest.reading['source']} {note}".strip()
        self._rows, self._columns, self._panel_height = math.ceil(count / columns), columns, panel_height
        self.figure, grid = new_figure(
            title, source and legible(source), digest.reading["data"], self._rows, columns, (width, 6), squeeze=False
        )
        self.figure.set_layout_engine(None)
        self.panels: list[Any] = list(grid.flat[:count])
        for spare in grid.flat[count:]:
            spare.remove()
        for axes in self.panels:
            # The labels at the lines' ends need the panel's final height.
            axes.set_position((0, 0, 1, panel_height / self.figure.get_figheight()))
            axes.tick_params(length=0, labelsize=SMALL_TYPE)
            axes.spines["left"].set_visible(False)
            axes.spines["bottom"].set_color(GREY)
            axes.ticklabel_format(style="plain", useOffset=False)
            for axis in (axes.xaxis, axes.yaxis):
                axis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))

    def _gutter(self, axes: Any) -> float:
        """The room that a panel needs on its left. Fixing its labels' places spares a search at each drawing."""
        labels = axes.yaxis.get_major_formatter().format_ticks(axes.get_yticks()) if axes.axison else []
        longest = max(map(len, labels), default=0)
        ticks = 0.08 + max((_width(label, SMALL_TYPE) for label in labels if len(label) > 0.6 * longest), default=0)
        axes.yaxis.set_label_coords(0, 0.5, offset_copy(axes.transAxes, self.figure, x=-ticks - 0.03))
        axes.xaxis.set_label_coords(0.5, 0, offset_copy(axes.transAxes, self.figure, y=-0.24))
        return ticks + AXIS_LABEL * bool(axes.get_ylabel())

    def _legend(self, room: float) -> tuple[Any, float]:
        """One legend for all panels, and its height."""
        entries: dict[str, Any] = {}
        for axes in self.panels:
            for handle, label in zip(*axes.get_legend_handles_labels(), strict=True):
                entries.setdefault(label, handle)
        if not entries:
            return None, 0
        widths = [LEGEND_KEY + _width(label, SMALL_TYPE) for label in entries]
        for rows in range(1, len(widths) + 1):
            columns = math.ceil(len(widths) / rows)
            if sum(column.max() for column in np.array_split(widths, columns)) <= room:
                break
        options: dict[str, Any] = {"loc": "upper left", "borderaxespad": 0, "borderpad": 0, "columnspacing": 1.6}
        return self.figure.legend(entries.values(), entries, ncols=columns, **options), 0.2 * rows + 0.06

    def finished(self, cautions: Sequence[str] = ()) -> Figure:
        """`cautions` are the assumptions and warnings that a reader must see."""
        figure, width = self.figure, self.figure.get_figwidth()
        title, footer = figure.texts
        shown = list(dict.fromkeys(cautions))
        if len(shown) > MOST_CAUTIONS + 1:
            shown[MOST_CAUTIONS:] = [f"The notes have {len(shown) - MOST_CAUTIONS:,} more assumptions and warnings."]
        lines = "\n".join(textwrap.fill(legible(without_backticks(caution)), int(width * 14.5)) for caution in shown)
        caution = figure.text(0, 0, lines, size=SMALL_TYPE, color=CAUTION, va="bottom") if shown else None
        legend, legend_height = self._legend(width - 2 * EDGE)

        heading, footing = EDGE + _height(title) + 0.06, EDGE + _height(footer) + 0.04
        row_height = ABOVE_PANEL + self._panel_height + BELOW_PANEL
        bottom = footing + (_height(caution) + 0.04 if caution else 0)
        height = heading + legend_height + self._rows * row_height + bottom
        figure.set_figheight(height)
        title.set_position((EDGE / width, 1 - EDGE / height))
        footer.set_position((EDGE / width, EDGE / height))
        if caution:
            caution.set_position((EDGE / width, footing / height))
        if legend:
            legend.set_bbox_to_anchor((EDGE / width, 1 - heading / height))

        needs = [self._gutter(axes) for axes in self.panels]
        gutters = [max(needs[column :: self._columns]) for column in range(self._columns)]
        labels = {label for axes in self.panels for label in end_labels(axes)}
        between = max([BETWEEN_PANELS, *(_width(label, SMALL_TYPE) + EDGE for label in labels)])
        panel_width = (width - EDGE - sum(gutters)) / self._columns - between
        for place, axes in enumerate(self.panels):
            row, column = divmod(place, self._columns)
            left = EDGE + sum(gutters[: column + 1]) + column * (panel_width + between)
            low = bottom + (self._rows - 1 - row) * row_height + BELOW_PANEL
            axes.set_position((left / width, low / height, panel_width / width, self._panel_height / height))
        return figure


def short_count(count: float, _place: int | None = None) -> str:
    """A tick's label: 1,500,000 as "1.5M", and a billion as "1B", as on the page."""
    for size, letter in ((1e9, "B"), (1e6, "M"), (1e3, "k")):
        if abs(count) >= size:
            return f"{count / size:g}{letter}"
    return f"{count:g}"


def head(axes: Any, title: str, across: str = "", up: str = "") -> None:
    axes.set_title(title, loc="left", weight="bold", size=9.5)
    axes.set_xlabel(across, size=SMALL_TYPE)
    axes.set_ylabel(up, size=SMALL_TYPE)


def say(axes: Any, message: str) -> None:
    """A message in place of a panel that has nothing to show."""
    axes.set_axis_off()
    axes.text(0.5, 0.5, message, ha="center", va="center", color=GREY, transform=axes.transAxes)


def evenly_ranked(ranked: Sequence[Any], most: int = MOST_ROWS) -> tuple[list[Any], str]:
    """As many as a figure has rows for, from the first to the last, and a sentence if some are left out."""
    if len(ranked) <= most:
        return list(ranked), ""
    places = np.linspace(0, len(ranked) - 1, most).round().astype(int)
    return [
        ranked[place] for place in places
    ], f"Shown are {most} of {len(ranked):,} populations, evenly spaced in rank."


def height_for(rows: int) -> float:
    return 0.4 + 0.17 * max(rows, 6)


def row_panels(panels: Sequence[Any], names: Sequence[str]) -> None:
    """Name the rows on the first panel. Plain lines mark them on all, which is much quicker than ticks."""
    for axes in panels:
        axes.set(yticks=[], ylim=(len(names) - 0.4, -0.6))
        axes.grid(False, axis="y")
        axes.hlines(range(len(names)), 0, 1, transform=axes.get_yaxis_transform(), color="#e8e8e8", lw=0.8, zorder=0)
    panels[0].set_yticks(range(len(names)), [short_label(name) for name in without_shared_ending(names)])
