"""The paper's tables on a user's rates."""

from pathlib import Path

from fertcast.files.tables import write_table
from fertcast.models.gamma import GammaOptions
from fertcast.papers.thompson1989.results import read_results
from fertcast.papers.thompson1989.tables import TABLES


def main(rates: Path, reading: Path, tables: list[Path], gamma: GammaOptions, **stages: Path) -> None:
    results = read_results(rates, reading, gamma.ages, stages)
    for path in tables:
        write_table(TABLES[path.stem](results), path, digits=6)
