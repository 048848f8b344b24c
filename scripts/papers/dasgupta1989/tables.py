"""Das Gupta's projection, tables and scorecard, on Heuser's rates or else on reconstructed ones."""

from pathlib import Path

from fertcast.files.tables import read_table, write_table
from fertcast.papers.dasgupta1989.comparison import paper_subject, paper_tables
from fertcast.papers.dasgupta1989.projection import refit
from fertcast.papers.dasgupta1989.scorecard import paper_scorecard
from fertcast.rates.history import only_surface


def main(tables: list[Path], scorecard: Path, measures: Path, rates: Path | None = None) -> None:
    subject = paper_subject(only_surface(read_table(rates)) if rates else None)
    projection = refit(subject.surface)
    if projection.warning:
        print(projection.warning)
    computed = paper_tables(projection, subject.data)
    for path in tables:
        write_table(computed[path.stem], path, digits=6)
    write_table(paper_scorecard(projection, subject.data, computed), scorecard)
    write_table(projection.measures.reset_index(), measures)
