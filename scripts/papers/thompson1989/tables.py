"""The paper's tables and scorecard."""

from pathlib import Path

import pandas as pd

from fertcast.files.tables import read_table, write_table
from fertcast.papers.thompson1989 import scorecard as score
from fertcast.papers.thompson1989.tables import TABLES, Results
from fertcast.rates.history import only_surface


def main(
    rates: Path,
    estimates: list[Path],
    tables: list[Path],
    scorecard: Path,
    ages: list[int],
    data: str,
    **stages: Path,
) -> None:
    results = Results(
        only_surface(read_table(rates)).with_open_ages(*ages),
        estimates=pd.concat(map(read_table, estimates)),
        **{name: read_table(path) for name, path in stages.items()},
    )
    made = {name: make(results, data) for name, make in TABLES.items()}
    for path in tables:
        write_table(made[path.stem], path, digits=6)
    write_table(score.scorecard(results, made, data), scorecard, digits=8)
