"""All that is shown of one population."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from fertcast.rates.history import History
from fertcast.report.digest.months import Months, NewsEffect
from fertcast.report.digest.past import Past, past_of
from fertcast.report.digest.revisions import Revision
from fertcast.report.digest.series import ByAge, Series, limit_columns
from fertcast.report.digest.streams import Columns, runs
from fertcast.report.notes import ReportedNote, assumed_from, cautions_on
from fertcast.report.wording import is_measure

BY_AGE = ("rate", "women")
# A population that is not shown in detail keeps only these, which the figures and tables of all populations need.
BRIEF_MEASURES = ("births", "tfr", "mean_age")


@dataclass(frozen=True)
class Forecast:
    """One model's forecast, by measure."""

    origin: int
    series: dict[str, Series]
    by_age: dict[str, ByAge]


@dataclass(frozen=True)
class Population:
    """`forecasts` are by model, the headline one first. `rates` are None unless it is shown in detail.

    `others` are others' projections, by measure and source. `news` is by model and measure.
    """

    name: str
    past: Past
    rates: ByAge | None
    forecasts: dict[str, Forecast]
    notes: Sequence[ReportedNote] = ()
    others: dict[str, dict[str, Series]] = field(default_factory=dict)
    revision: Revision | None = None
    months: Months | None = None
    news: dict[str, dict[str, NewsEffect]] = field(default_factory=dict)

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
        """The value that the forecast starts from, or NaN if it is not known."""
        for past in (self.past.observed, self.past.projected):
            if measure in past and np.isfinite(value := past[measure].at(self.origin)[0]):
                return float(value)
        return np.nan

    def cautions(self, model: str) -> list[ReportedNote]:
        return cautions_on(self.notes, model)

    def assumed_from(self, model: str) -> int | None:
        return assumed_from(self.notes, model)


def _forecast(rows: Columns, levels: Sequence[str], in_detail: bool) -> Forecast:
    forecast = Forecast(int(rows["origin"][0]), {}, {})
    for measure, part in runs(rows, "measure"):
        if measure in BRIEF_MEASURES or (in_detail and is_measure(measure)):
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
    in_detail: bool = True,
) -> Population:
    """A population from its rows of rates.csv and forecasts.csv."""
    past, grid = Past(), None
    if rates:
        history = History.from_cells(name, rates["year"].astype(int), rates["age"].astype(int), rates["rate"])
        past = past_of(history, last_observed)
        grid = ByAge(int(history.years[0]), int(history.ages[0]), history.rates[None]) if in_detail else None
    by_model = runs(forecasts, "model") if forecasts else ()
    return Population(name, past, grid, {model: _forecast(rows, levels, in_detail) for model, rows in by_model})
