"""The paper's ten figures."""

from pathlib import Path

from fertcast.files.tables import read_table
from fertcast.papers.thompson1989.figures import ThompsonFigures
from fertcast.rates.history import only_surface
from fertcast.report.plots.style import save_figures


def main(rates: Path, figures: list[Path], ages: list[int], years: list[int], data: str, **stages: Path) -> None:
    surface = only_surface(read_table(rates)).with_open_ages(*ages)
    tables = {name: read_table(path) for name, path in stages.items()}
    save_figures(ThompsonFigures(surface, intervention_years=years, data=data, **tables).draw(), figures)
