"""Das Gupta's regressions, projection and tables, on a user's rates."""

from pathlib import Path

from fertcast.files.tables import write_table
from fertcast.models.regression import RegressionOptions, fitted_window
from fertcast.papers.dasgupta1989.projection import refit
from fertcast.papers.dasgupta1989.tables import analysis_tables, measures_table
from fertcast.papers.subject import read_subject


def main(rates: Path, reading: Path, tables: list[Path], measures: Path, regression: RegressionOptions) -> None:
    surface = read_subject(rates, reading).surface
    first_year = int(fitted_window(surface, regression).years[0])
    projection = refit(surface, first_year, surface.origin, regression.cohort_years)
    print(projection.warning)
    computed = analysis_tables(projection)
    for path in tables:
        write_table(computed[path.stem], path, digits=6)
    write_table(measures_table(projection), measures)
