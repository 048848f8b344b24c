"""Das Gupta's Figures 1-2, and the low, middle and high series."""

from pathlib import Path

from fertcast.files.tables import read_table
from fertcast.papers.dasgupta1989.comparison import paper_subject
from fertcast.papers.dasgupta1989.figures import draw_figures
from fertcast.papers.subject import read_subject
from fertcast.rates.history import only_surface
from fertcast.report.plots.style import save_figures


def main(
    measures: Path, tables: list[Path], figures: list[Path], rates: Path | None = None, reading: Path | None = None
) -> None:
    """A user's rates come with their `reading`; without one, these are the paper's figures."""
    if rates and reading:
        subject = read_subject(rates, reading)
    else:
        subject = paper_subject(only_surface(read_table(rates)) if rates else None)
    by_name = {path.stem: read_table(path) for path in tables}
    save_figures(draw_figures(subject, read_table(measures), by_name), figures)
