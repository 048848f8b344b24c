"""Miller's Figures 1-4 and the residuals, for the paper's series or a user's."""

from pathlib import Path

from fertcast.files.tables import read_table
from fertcast.papers.miller1986.figures import draw_figures
from fertcast.papers.subject import read_subject
from fertcast.report.plots.style import save_figures


def main(rates: Path, reading: Path, series: Path, forecasts: Path, correlations: Path, figures: list[Path]) -> None:
    tables = map(read_table, (series, forecasts, correlations))
    save_figures(draw_figures(read_subject(rates, reading), *tables), figures)
