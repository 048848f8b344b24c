"""Das Gupta's Figures 1-2, and the low, middle and high series."""

from pathlib import Path

from fertcast.files.tables import read_table
from fertcast.papers.dasgupta1989.figures import paper_figures
from fertcast.report.plots.style import save_figures


def main(measures: Path, tables: list[Path], figures: list[Path]) -> None:
    by_name = {path.stem: read_table(path) for path in tables}
    save_figures(paper_figures(read_table(measures), by_name), figures)
