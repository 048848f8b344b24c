"""Labels to the right of a panel, each at the end of its line."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.text import Annotation

from fertcast.arrays import Floats
from fertcast.report.plots.labels import short_label

# In points.
TYPE_SIZE, LINE_HEIGHT = 8.5, 11
LONGEST = 20


def moved_apart(heights: Floats, gap: float) -> Floats:
    """Rising heights, moved so that neighbours are `gap` apart. Labels that crowd each other stay centred."""
    steps = gap * np.arange(len(heights))
    pushed_up = np.maximum.accumulate(heights - steps)
    pushed_down = np.minimum.accumulate((heights - steps)[::-1])[::-1]
    return (pushed_up + pushed_down) / 2 + steps


def label_line_ends(axes: Any, lines: Sequence[tuple[str, Any]]) -> None:
    """`lines` pairs each label with its line. Call this when everything is drawn, as it needs the panel's range."""
    # The labels would cross a frame on the right.
    axes.spines["right"].set_visible(False)
    low, high = axes.get_ylim()
    panel_points = axes.bbox.height / axes.figure.dpi * 72
    rising = sorted(lines, key=lambda labelled: labelled[1].get_ydata()[-1])
    ends = np.array([line.get_ydata()[-1] for _, line in rising])
    for (label, line), height in zip(rising, moved_apart(ends, (high - low) * LINE_HEIGHT / panel_points), strict=True):
        axes.annotate(
            short_label(label, LONGEST),
            (line.get_xdata()[-1], height),
            xytext=(4, 0),
            textcoords="offset points",
            va="center",
            size=TYPE_SIZE,
            color=line.get_color(),
            annotation_clip=False,
        )


def end_labels(axes: Any) -> list[str]:
    return [text.get_text() for text in axes.texts if isinstance(text, Annotation)]
