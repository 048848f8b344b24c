"""Bozik and Bell's Figures 1-17, for the paper's rates or a user's."""

from pathlib import Path

from fertcast.files.tables import read_table
from fertcast.papers.bozik1987.figures import draw_figures
from fertcast.papers.subject import read_subject
from fertcast.report.plots.style import save_figures


def main(rates: Path, reading: Path, shares: Path, curves: Path, forecasts: list[Path], figures: list[Path]) -> None:
    tables = read_table(shares), read_table(curves), [read_table(path) for path in forecasts]
    for number, figure in enumerate(draw_figures(read_subject(rates, reading), *tables), start=1):
        name = f"figure-{number}"
        save_figures({name: figure}, [path for path in figures if path.stem == name])
