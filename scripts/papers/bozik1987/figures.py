"""Bozik and Bell (1987): Figures 1-17."""

from pathlib import Path

from fertcast.files.tables import read_table
from fertcast.papers.bozik1987.figures import draw_figures
from fertcast.rates.history import only_surface
from fertcast.report.plots.style import save_figures


def main(rates: Path, shares: Path, curves: Path, forecasts: Path, figures: list[Path], data: str) -> None:
    surface = only_surface(read_table(rates))
    drawn = draw_figures(surface, read_table(shares), read_table(curves), read_table(forecasts), data)
    save_figures(drawn, figures)
