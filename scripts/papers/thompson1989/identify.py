"""Stepwise autoregressions and cross-correlations."""

from pathlib import Path

from fertcast.files.tables import read_table, write_table
from fertcast.papers.thompson1989.estimation import identify


def main(adjusted: Path, stepwise: Path, correlations: Path, years: list[int]) -> None:
    for table, path in zip(identify(read_table(adjusted), years), (stepwise, correlations), strict=True):
        write_table(table, path)
