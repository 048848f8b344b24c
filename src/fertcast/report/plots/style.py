"""The one style of all figures."""

import textwrap
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import matplotlib as mpl
from matplotlib import rcsetup
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

# Okabe and Ito's palette, which stays distinct under the common kinds of colour blindness.
BLUE, ORANGE, GREEN, PINK, SKY, AMBER = "#0072B2", "#D55E00", "#009E73", "#CC79A7", "#56B4E9", "#E69F00"
BLACK, GREY = "#222222", "#777777"
PALETTE = (BLUE, ORANGE, GREEN, PINK, SKY, AMBER, BLACK)

DATA_CAPTIONS = {
    "original": "",
    "calibrated": "STAND-IN DATA (calibrated)",
    "reconstructed": "STAND-IN DATA (reconstructed)",
    "substitute": "STAND-IN DATA (substitute)",
    "simulated": "SIMULATED DATA",
    "printed-parameters": "REPLAYED FROM PRINTED PARAMETERS",
}

mpl.rcParams.update(
    {
        "axes.grid": True,
        "axes.axisbelow": True,
        "axes.prop_cycle": rcsetup.cycler(color=PALETTE),
        "axes.spines.right": False,
        "axes.spines.top": False,
        "axes.titlesize": 10,
        "font.size": 9.5,
        "grid.color": "#e8e8e8",
        "image.cmap": "viridis",
        "legend.fontsize": 8.5,
        "legend.frameon": False,
        "lines.linewidth": 1.6,
        "lines.markersize": 4,
        "svg.hashsalt": "fertcast",
        "text.parse_math": False,
    }
)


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
    figure = Figure(figsize=size, dpi=120, layout="constrained")
    figure.suptitle(textwrap.fill(title, int(size[0] * 10.5)), x=0.01, ha="left", size=11, weight="bold")
    flag = DATA_CAPTIONS[data]
    footer = textwrap.fill(f"{flag}. {source}" if flag else source, int(size[0] * 16.5))
    figure.supxlabel(footer, x=0.01, ha="left", size=7.5, color="#A34700" if flag else "#555555")
    return figure, figure.subplots(rows, columns, **subplot_options)


def whole_ticks(axis: Any, most: int = 6) -> None:
    axis.set_major_locator(MaxNLocator(most, integer=True, steps=[1, 2, 5, 10], min_n_ticks=1))


def legend_above(axes: Any, columns: int = 3) -> None:
    """A legend between the title and the axes, where it cannot cover the data."""
    axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=columns, borderaxespad=0.2)


def save_figures(figures: Mapping[str, Figure], paths: Iterable[Path]) -> None:
    """Write each path from the figure named by its stem, without dates, so that reruns are identical."""
    undated: dict[str, dict[str, None]] = {".pdf": {"CreationDate": None}, ".svg": {"Date": None}}
    for path in paths:
        figure = figures[path.stem]
        # Laid out once, here: `savefig` would draw the figure twice for each format.
        if engine := figure.get_layout_engine():
            engine.execute(figure)
        figure.set_layout_engine(None)
        figure.savefig(path, metadata=undated.get(path.suffix))
