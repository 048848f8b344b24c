"""The paper's ten figures."""

from pathlib import Path

from fertcast.data.files import read_table
from fertcast.data.history import only_surface
from fertcast.report.style import save_figures
from fertcast.report.thompson1989_figures import ThompsonFigures


def main(rates: Path, figures: list[Path], ages: list[int], years: list[int], data: str, **stages: Path) -> None:
    surface = only_surface(read_table(rates)).with_open_ages(*ages)
    tables = {name: read_table(path) for name, path in stages.items()}
    save_figures(ThompsonFigures(surface, intervention_years=years, data=data, **tables).draw(), figures)
