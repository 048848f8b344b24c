"""Miller's Figures 1-4."""

from pathlib import Path

from fertcast.files.tables import read_table
from fertcast.papers.miller1986.figures import paper_figures
from fertcast.rates.history import only_surface
from fertcast.report.plots.style import save_figures


def main(rates: Path, series: Path, forecasts: Path, figures: list[Path], data: str) -> None:
    surface = only_surface(read_table(rates))
    drawn = paper_figures(surface, data, read_table(series), read_table(forecasts))
    save_figures(drawn, figures)
