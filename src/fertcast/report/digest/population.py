"""All that is shown of one population."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from fertcast.rates.history import History
from fertcast.report.digest.past import Past, past_of
from fertcast.report.digest.revisions import Revision
from fertcast.report.digest.series import ByAge, Series, limit_columns
from fertcast.report.digest.streams import Columns, runs
from fertcast.report.notes import ReportedNote, assumed_from, cautions_on

BY_AGE = ("rate", "women")


@dataclass(frozen=True)
class Forecast:
    """One model's forecast, by measure."""

    origin: int
    series: dict[str, Series]
    by_age: dict[str, ByAge]


@dataclass(frozen=True)
class Population:
    """`forecasts` are by model, the headline one first. `others` are others' projections of the TFR, by source."""

    name: str
    past: Past
    rates: ByAge | None
    forecasts: dict[str, Forecast]
    notes: Sequence[ReportedNote] = ()
    others: dict[str, Series] = field(default_factory=dict)
    revision: Revision | None = None

    @property
    def model(self) -> str:
        """The first model that gave a forecast, or "" if none did."""
        return next(iter(self.forecasts), "")

    @property
    def origin(self) -> int:
        return self.forecasts[self.model].origin

    @property
    def starts_from_projection(self) -> bool:
        return self.origin > (self.past.last_observed or self.origin)

    def ahead(self, measure: str) -> Series | None:
        """The headline model's forecast."""
        return self.forecasts[self.model].series.get(measure) if self.forecasts else None

    def at_origin(self, measure: str) -> float:
        """The value that the forecast starts from, or NaN if the rates do not give it."""
        known = (
            part[measure].at(self.origin)[0] for part in (self.past.observed, self.past.projected) if measure in part
        )
        return next((float(value) for value in known if np.isfinite(value)), np.nan)

    def cautions(self, model: str) -> list[ReportedNote]:
        return cautions_on(self.notes, model)

    def assumed_from(self, model: str) -> int | None:
        return assumed_from(self.notes, model)


def _forecast(rows: Columns, levels: Sequence[str], with_ages: bool) -> Forecast:
    forecast = Forecast(int(rows["origin"][0]), {}, {})
    for measure, part in runs(rows, "measure"):
        if with_ages or measure not in BY_AGE:
            values = np.array([part[column] for column in ("point", *limit_columns(levels))])
            if measure in BY_AGE:
                forecast.by_age[measure] = ByAge.scattered(part["year"], part["age"], values, levels)
            else:
                forecast.series[measure] = Series.scattered(part["year"], values, levels)
    return forecast


def population_of(
    name: str,
    rates: Columns | None,
    forecasts: Columns | None,
    levels: Sequence[str],
    last_observed: int | None,
    with_ages: bool = True,
) -> Population:
    """From its rows of rates.csv and forecasts.csv."""
    past, grid = Past(), None
    if rates:
        history = History.from_cells(name, rates["year"].astype(int), rates["age"].astype(int), rates["rate"])
        past = past_of(history, last_observed)
        grid = ByAge(int(history.years[0]), int(history.ages[0]), history.rates[None]) if with_ages else None
    models = (
        {model: _forecast(rows, levels, with_ages) for model, rows in runs(forecasts, "model")} if forecasts else {}
    )
    return Population(name, past, grid, models)
