"""Bozik and Bell's Figures 1-17, for the paper's rates or a user's."""

from pathlib import Path

from fertcast.files.tables import read_table
from fertcast.papers.bozik1987.figures import draw_figures
from fertcast.papers.subject import read_subject
from fertcast.report.plots.style import save_figures


def main(rates: Path, reading: Path, shares: Path, curves: Path, forecasts: list[Path], figures: list[Path]) -> None:
    tables = read_table(shares), read_table(curves), [read_table(path) for path in forecasts]
    save_figures(draw_figures(read_subject(rates, reading), *tables), figures)
