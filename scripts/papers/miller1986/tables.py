"""Miller's fit, tables and scorecard, from the series that the paper prints."""

from pathlib import Path

from fertcast.files.tables import write_table
from fertcast.papers.miller1986.model import VARIABLES, fit_bivariate
from fertcast.papers.miller1986.scorecard import paper_scorecard
from fertcast.papers.miller1986.tables import paper_tables
from fertcast.papers.us_data.united_states import miller_series


def main(tables: list[Path], scorecard: Path, series: Path) -> None:
    printed = miller_series()
    fit = fit_bivariate(printed)
    computed = paper_tables(fit, fit_bivariate(printed, restricted=False), printed.index[-1])
    for path in tables:
        write_table(computed[path.stem], path, digits=7)
    write_table(paper_scorecard(fit, computed), scorecard)
    printed[[f"{variable}_adjusted" for variable in VARIABLES]] = fit.adjusted
    write_table(printed.reset_index(), series)
