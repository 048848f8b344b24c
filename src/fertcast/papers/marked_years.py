"""How the papers' figures show the intervention years."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from fertcast.models.interface import WAR_YEARS
from fertcast.rates.history import spans
from fertcast.report.plots.style import GREY


def marked_label(years: Sequence[int]) -> str:
    return f"{'War' if set(years) <= set(WAR_YEARS) else 'Intervention'} years, {spans(np.array(years))}"


def shade_marked(axes: Any, years: Sequence[int]) -> None:
    """A band behind each run of these years, and one entry for the legend."""
    firsts, lasts = ([year for year in sorted(years) if year + step not in years] for step in (-1, 1))
    for first, last in zip(firsts, lasts, strict=True):
        label = marked_label(years) if first == firsts[0] else None
        axes.axvspan(first - 0.5, last + 0.5, color=GREY, alpha=0.15, linewidth=0, label=label)
