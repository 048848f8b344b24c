"""What the steps leave behind, as the tables and figures read it."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from fertcast.arrays import Floats
from fertcast.files.tables import read_table
from fertcast.papers.subject import Subject, read_subject
from fertcast.rates.surface import Surface

ADJUSTED, UNADJUSTED = "gamma", "gamma without bias adjustment"
PARAMETERS = ("tfr", "mean_age", "sd_age")
REPLACEMENT = 2.1


@dataclass(frozen=True)
class Results:
    """`surface` has the curve's ages. The tables are the files in a dataset's folder gamma/."""

    subject: Subject
    surface: Surface
    curves: pd.DataFrame
    adjusted: pd.DataFrame
    effects: pd.DataFrame
    stepwise: pd.DataFrame
    correlations: pd.DataFrame
    estimates: pd.DataFrame
    walks: pd.DataFrame
    parameters: pd.DataFrame
    forecasts: pd.DataFrame

    @property
    def origin(self) -> int:
        return self.surface.origin

    @property
    def early_origin(self) -> int:
        return int(self.parameters["origin"].min())

    def observed_rates(self, year: int) -> Floats:
        return self.surface.rates[year - self.surface.years[0]]

    def parameter(self, origin: int, name: str) -> pd.DataFrame:
        """The forecasts of the TFR, or of the curve's mean age or spread, by year."""
        table = self.parameters
        return table[(table["origin"] == origin) & (table["parameter"] == name)].set_index("year")

    def forecast(self, origin: int, measure: str, model: str = ADJUSTED) -> pd.DataFrame:
        """The forecasts of the rates, or of a measure of them, by year."""
        table = self.forecasts
        wanted = (table["model"] == model) & (table["origin"] == origin) & (table["measure"] == measure)
        return table[wanted].set_index("year")

    def rate_errors(self, year: int, model: str) -> Floats:
        """By age: the forecast from the early origin, less what was observed."""
        points = self.forecast(self.early_origin, "rate", model).loc[year, "point"]
        return np.asarray(points) - self.observed_rates(year)

    def continued(self, measure: str, future: pd.Series) -> pd.Series:
        """A measure's observed value at the origin, and then `future`."""
        return pd.concat([pd.Series({self.origin: getattr(self.surface, measure)[-1]}), future])


def read_results(rates: Path, reading: Path, ages: Sequence[int], stages: dict[str, Path]) -> Results:
    subject = read_subject(rates, reading)
    tables = {name: read_table(path) for name, path in stages.items()}
    return Results(subject, subject.surface.with_open_ages(*ages), **tables)
