"""The paper's tables beside the printed ones, and its scorecard."""

from pathlib import Path

from fertcast.files.tables import read_table, write_table
from fertcast.models.gamma import GammaOptions
from fertcast.papers.thompson1989.comparison import compared_tables
from fertcast.papers.thompson1989.results import read_results
from fertcast.papers.thompson1989.scorecard import scorecard as scored


def main(
    rates: Path, reading: Path, variant: Path, tables: list[Path], scorecard: Path, gamma: GammaOptions, **stages: Path
) -> None:
    results = read_results(rates, reading, gamma.ages, stages)
    made = compared_tables(results, read_table(variant), gamma)
    for path in tables:
        write_table(made[path.stem], path, digits=6)
    write_table(scored(results, made, gamma), scorecard, digits=8)
