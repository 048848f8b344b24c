"""Miller's fit and tables, on a user's rates."""

from pathlib import Path

import pandas as pd

from fertcast.files.tables import write_table
from fertcast.forecasting.settings import Settings
from fertcast.models.log_series import stable_phi
from fertcast.papers.miller1986.model import fit_bivariate
from fertcast.papers.miller1986.tables import computed_tables, series_table
from fertcast.papers.subject import read_subject


def main(rates: Path, reading: Path, tables: list[Path], series: Path, settings: Settings) -> None:
    surface = read_subject(rates, reading).surface
    observed = pd.DataFrame({"tfr": surface.tfr, "mean_age": surface.mean_age}, index=surface.years)
    model = fit_bivariate(observed, settings.intervention_years)
    print(*stable_phi(model.fit.noise)[1], sep="\n")
    computed = computed_tables(model, settings.years_after(surface.origin))
    for path in tables:
        write_table(computed[path.stem], path, digits=7)
    write_table(series_table(model), series)
