"""Estimate and remove the effects of the intervention years."""

from pathlib import Path

from fertcast.files.tables import read_table, write_table
from fertcast.models.gamma import GammaOptions
from fertcast.models.interface import FitOptions
from fertcast.papers.thompson1989.estimation import remove_war


def main(logs: Path, adjusted: Path, effects: Path, years: list[int], gamma: GammaOptions) -> None:
    series, estimates = remove_war(read_table(logs), FitOptions(tuple(years), own=gamma))
    write_table(series, adjusted)
    write_table(estimates, effects)
