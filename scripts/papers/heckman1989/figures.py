"""Observed and predicted birth rates by cohort, and those of a scenario."""

from pathlib import Path

from fertcast.files.tables import read_json, read_table
from fertcast.papers.heckman1989.figures import annual_rates_figure, scenario_figure
from fertcast.report.plots.style import save_figures


def main(estimates: Path, annual: Path, reading: Path, figures: list[Path], projected: Path | None = None) -> None:
    fits, source = read_table(estimates), read_json(reading)["source"]
    drawn = {"figure-1": annual_rates_figure(read_table(annual), fits, source)}
    if projected:
        drawn["scenario"] = scenario_figure(read_table(projected), fits, source)
    save_figures(drawn, figures)
