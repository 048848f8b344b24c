"""The one style of all figures."""

import io
import textwrap
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import matplotlib as mpl
from matplotlib import rcsetup
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from matplotlib.transforms import Bbox
from PIL import Image

from fertcast.report.colours import AMBER, BLACK, BLUE, CAUTION, GREEN, GREY, ORANGE, PALETTE, PINK, SKY
from fertcast.report.wording import DATA_LABELS, without_backticks

# The papers' figures take their colours from here too.
__all__ = ["AMBER", "BLACK", "BLUE", "CAUTION", "GREEN", "GREY", "ORANGE", "PALETTE", "PINK", "SKY"]
__all__ += ["legend_above", "new_figure", "save_figures", "whole_ticks"]

STYLE: dict[Any, Any] = {
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.prop_cycle": rcsetup.cycler(color=PALETTE),
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlesize": 10,
    # A fixed place spares a search for one at every drawing.
    "axes.titley": 1.0,
    "font.size": 9.5,
    "grid.color": "#e8e8e8",
    "image.cmap": "viridis",
    "legend.fontsize": 8.5,
    "legend.frameon": False,
    "lines.linewidth": 1.6,
    "lines.markersize": 4,
    "svg.hashsalt": "fertcast",
    "text.hinting": "no_hinting",
    "text.parse_math": False,
}


class QuickAxes(Axes):
    """Axes whose labels are measured once. Matplotlib measures them in each of two passes, and again to draw."""

    _measured: tuple[Any, Any] | None = None

    def get_tightbbox(self, *arguments: Any, for_layout_only: bool = False, **options: Any) -> Any:
        if not for_layout_only or self.get_aspect() != "auto":
            return super().get_tightbbox(*arguments, for_layout_only=for_layout_only, **options)
        ticks = list(self.get_yticks())
        if not self._measured or self._measured[0] != ticks:
            whole: Any = super().get_tightbbox(*arguments, for_layout_only=True, **options)
            self._measured = ticks, whole.get_points() - self.bbox.get_points()
        return Bbox(self.bbox.get_points() + self._measured[1])


class StyledFigure(Figure):
    def _repr_png_(self) -> bytes:
        """What a notebook shows, although pyplot does not know of the figure."""
        picture = io.BytesIO()
        self.savefig(picture, format="png")
        return picture.getvalue()


def new_figure(
    title: str,
    source: str,
    data: str = "original",
    rows: int = 1,
    columns: int = 1,
    size: tuple[float, float] = (7.2, 4.5),
    **subplot_options: Any,
) -> tuple[Figure, Any]:
    """A figure and its axes, with a footer that names the `source` and flags a stand-in."""
    mpl.rcParams.update(STYLE)
    figure = StyledFigure(figsize=size, dpi=120, layout="constrained")
    FigureCanvasAgg(figure)
    figure.suptitle(textwrap.fill(title, int(size[0] * 10.5)), x=0.01, ha="left", size=11, weight="bold")
    flag, source = "" if data == "original" else DATA_LABELS[data].upper(), without_backticks(source)
    footer = textwrap.fill(f"{flag}. {source}" if flag else source, int(size[0] * 16.5))
    figure.supxlabel(footer, x=0.01, ha="left", size=7.5, color=CAUTION if flag else "#555555")
    grid = figure.subplots(rows, columns, **{"subplot_kw": {"axes_class": QuickAxes}, **subplot_options})
    for axes in figure.axes:
        for spine in axes.spines.values():
            spine.set_in_layout(False)
    return figure, grid


def whole_ticks(axis: Any, most: int = 6) -> None:
    axis.set_major_locator(MaxNLocator(most, integer=True, steps=[1, 2, 5, 10], min_n_ticks=1))


def legend_above(axes: Any, columns: int = 3) -> None:
    """A legend between the title and the axes, where it cannot cover the data."""
    axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=columns, borderaxespad=0.2)


def _save_png(figure: Figure, path: Path) -> None:
    """Without its unused transparency, a lightly compressed picture is as small as `savefig`'s, in half the time."""
    canvas = figure.canvas if isinstance(figure.canvas, FigureCanvasAgg) else FigureCanvasAgg(figure)
    canvas.draw()
    picture = Image.frombuffer("RGBA", canvas.get_width_height(), canvas.buffer_rgba()).convert("RGB")
    picture.save(path, "png", compress_level=1, dpi=(figure.dpi, figure.dpi))


def save_figures(figures: Mapping[str, Figure], paths: Iterable[Path]) -> None:
    """Write each path from the figure named by its stem, without dates, so that reruns are identical."""
    undated: dict[str, dict[str, None]] = {".pdf": {"CreationDate": None}, ".svg": {"Date": None}}
    for path in paths:
        figure = figures[path.stem]
        # Laid out once, here: `savefig` would draw the figure twice for each format.
        if engine := figure.get_layout_engine():
            engine.execute(figure)
        figure.set_layout_engine(None)
        if path.suffix == ".png":
            _save_png(figure, path)
        else:
            figure.savefig(path, metadata=undated[path.suffix])
