"""Bozik and Bell (1987): the components, their models and forecasts, and the scorecard."""

from pathlib import Path

from fertcast.files.tables import write_table
from fertcast.papers.bozik1987.approximation import fitted_shares
from fertcast.papers.bozik1987.comparison import paper_models, paper_tables
from fertcast.papers.bozik1987.scorecard import paper_scorecard
from fertcast.papers.bozik1987.study import paper_study
from fertcast.papers.subject import read_subject


def main(rates: Path, reading: Path, tables: list[Path], shares: Path, scorecard: Path) -> None:
    white = read_subject(rates, reading)
    study = paper_study(white.surface)
    whole, early = paper_models(study)
    print(*dict.fromkeys(whole.notes + early.notes), sep="\n")
    made = paper_tables(whole, early)
    for path in tables:
        write_table(made[path.stem].assign(data=white.data), path, digits=6)
    write_table(fitted_shares(study).assign(data=white.data), shares)
    write_table(paper_scorecard(made, white.data), scorecard)
