"""Bozik and Bell's components, models and forecasts, on a user's rates."""

from pathlib import Path

from fertcast.files.tables import write_table
from fertcast.forecasting.settings import Settings
from fertcast.models.components import ComponentsOptions
from fertcast.models.interface import FitOptions
from fertcast.papers.bozik1987.analysis import analysis_tables
from fertcast.papers.bozik1987.approximation import fitted_shares
from fertcast.papers.bozik1987.forecasting import fit_series
from fertcast.papers.bozik1987.study import Study
from fertcast.papers.subject import read_subject


def main(
    rates: Path, reading: Path, tables: list[Path], shares: Path, settings: Settings, components: ComponentsOptions
) -> None:
    surface = read_subject(rates, reading).surface
    model = fit_series(Study.of(surface, FitOptions(settings.intervention_years, own=components)))
    print(*model.notes, sep="\n")
    made = analysis_tables(model, settings.years_after(surface.origin))
    for path in tables:
        write_table(made[path.stem], path, digits=6)
    write_table(fitted_shares(model.study), shares)
