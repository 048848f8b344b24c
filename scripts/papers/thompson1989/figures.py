"""The paper's figures. Only its reproduction has the Census Bureau's variant, and printed forecasts to show."""

from pathlib import Path

from fertcast.files.tables import read_table
from fertcast.models.gamma import GammaOptions
from fertcast.papers.thompson1989.figures import ThompsonFigures
from fertcast.papers.thompson1989.printed import printed_forecasts
from fertcast.papers.thompson1989.results import read_results
from fertcast.report.plots.style import save_figures


def main(
    rates: Path,
    reading: Path,
    figures: list[Path],
    gamma: GammaOptions,
    years: list[int],
    variant: Path | None = None,
    **stages: Path,
) -> None:
    results = read_results(rates, reading, gamma.ages, stages)
    if variant:
        save_figures(ThompsonFigures(results, years, printed_forecasts()).draw(read_table(variant)), figures)
    else:
        save_figures(ThompsonFigures(results, years).draw(), figures)
