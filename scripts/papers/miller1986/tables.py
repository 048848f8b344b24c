"""Miller's fit, tables and scorecard, from the series that the paper prints."""

from pathlib import Path

from fertcast.files.tables import write_table
from fertcast.papers.miller1986.comparison import paper_tables
from fertcast.papers.miller1986.model import fit_bivariate
from fertcast.papers.miller1986.scorecard import paper_scorecard
from fertcast.papers.miller1986.tables import series_table
from fertcast.papers.us_data.united_states import miller_series


def main(tables: list[Path], scorecard: Path, series: Path) -> None:
    model = fit_bivariate(miller_series())
    computed = paper_tables(model)
    for path in tables:
        write_table(computed[path.stem], path, digits=7)
    write_table(paper_scorecard(model.fit, computed), scorecard)
    write_table(series_table(model), series)
