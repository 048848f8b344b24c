"""What the figures of a dataset share."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from fertcast.report.digest.dataset import Digest
from fertcast.report.plots.labels import legible, short_label, without_shared_ending
from fertcast.report.plots.style import GREY, new_figure

MOST_ROWS = 50
WIDTH = 9.6


def dataset_figure(digest: Digest, title: str, note: str, height: float, **grid: Any) -> tuple[Figure, Any]:
    source = legible(f"{digest.reading['source']} {note}")
    return new_figure(
        f"{legible(digest.subject)}: {title}", source, digest.reading["data"], size=(WIDTH, height), **grid
    )


def say(axes: Any, message: str) -> None:
    """A message in place of a panel that has nothing to show."""
    axes.set_axis_off()
    axes.text(0.5, 0.5, message, ha="center", va="center", color=GREY, transform=axes.transAxes)


def evenly_ranked(ranked: Sequence[Any]) -> tuple[list[Any], str]:
    """As many as a figure has rows for, from the first to the last, and a sentence if some are left out."""
    if len(ranked) <= MOST_ROWS:
        return list(ranked), ""
    places = np.linspace(0, len(ranked) - 1, MOST_ROWS).round().astype(int)
    note = f"Shown are {MOST_ROWS} of {len(ranked):,} populations, evenly spaced in rank."
    return [ranked[place] for place in places], note


def height_for(rows: int) -> float:
    return 2.3 + 0.17 * max(rows, 6)


def name_rows(axes: Any, names: Sequence[str]) -> None:
    axes.set_yticks(range(len(names)), [short_label(name) for name in without_shared_ending(names)], size=8.5)
    axes.set_ylim(len(names) - 0.4, -0.6)
    axes.tick_params(axis="y", length=0)


def row_panels(panels: Sequence[Any], names: Sequence[str]) -> None:
    """Name the rows on the first panel. The others get plain lines, which are much quicker than ticks."""
    name_rows(panels[0], names)
    for axes in panels[1:]:
        axes.set(yticks=[], ylim=panels[0].get_ylim())
        across = axes.get_yaxis_transform()
        axes.hlines(range(len(names)), 0, 1, transform=across, color="#e8e8e8", linewidth=0.8, zorder=0)


def legend_beside(figure: Figure, *panels: Any) -> None:
    """One legend for all panels, where it cannot cover the data."""
    entries = {
        label: handle for axes in panels for handle, label in zip(*axes.get_legend_handles_labels(), strict=True)
    }
    figure.legend(entries.values(), entries, loc="outside right center")
