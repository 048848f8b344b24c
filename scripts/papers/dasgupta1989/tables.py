"""Das Gupta's projection, tables and scorecard: refitted if there are rates, and replayed if not."""

from pathlib import Path

from fertcast.files.tables import read_table, write_table
from fertcast.papers.dasgupta1989.comparison import paper_tables
from fertcast.papers.dasgupta1989.projection import refit, replay
from fertcast.papers.dasgupta1989.scorecard import paper_scorecard
from fertcast.rates.history import only_surface


def main(tables: list[Path], scorecard: Path, measures: Path, rates: Path | None = None) -> None:
    surface = only_surface(read_table(rates)) if rates else None
    projection = refit(surface) if surface else replay()
    if projection.warning:
        print(projection.warning)
    computed = paper_tables(projection, refitted=bool(surface))
    for path in tables:
        write_table(computed[path.stem], path, digits=6)
    write_table(paper_scorecard(projection, bool(surface), computed), scorecard)
    write_table(projection.measures.reset_index(), measures)
