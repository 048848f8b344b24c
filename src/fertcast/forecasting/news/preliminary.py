"""Preliminary TFRs and births, which count as known and hold exactly in every path."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from fertcast.arrays import TINY, Bools, Floats
from fertcast.errors import InputError
from fertcast.forecasting.forecast import Forecast, births_of, split_point, tfr_of, with_point
from fertcast.forecasting.people.persons import People
from fertcast.forecasting.settings import Settings, values_by_year
from fertcast.models.interface import Projection
from fertcast.notes import Kind, Note
from fertcast.rates.checks import HIGHEST_TFR

# A figure this many standard deviations from the forecast is doubted. Normal errors go that far once in 2,000 times.
DOUBTFUL = 3.5
# A figure is refused if it lies twice as far, and also beyond this factor from the forecast. No country's TFR has
# changed by more than a factor of 1.92 in one year, or of 2.29 in five.
IMPOSSIBLE_FACTOR = 2.5
# Below about this many births, chance is too skewed for a logarithm, and a village may have none at all.
FEW_BIRTHS = 20


@dataclass(frozen=True)
class Preliminary:
    """One population's figures by year."""

    tfr: Mapping[int, float] = field(default_factory=dict)
    births: Mapping[int, float] = field(default_factory=dict)

    @classmethod
    def of(cls, settings: Settings, population: str) -> "Preliminary":
        """Figures that name no population are the total's, or the only population's."""
        takes_unnamed = settings.total in (None, population)
        return cls(
            values_by_year(settings.preliminary_tfr, "preliminary_tfr", population, takes_unnamed),
            values_by_year(settings.preliminary_births, "preliminary_births", population, takes_unnamed),
        )

    @property
    def years(self) -> list[int]:
        return sorted({*self.tfr, *self.births})

    def after(self, origin: int) -> "Preliminary":
        """Without the figures of years that the rates have since reached."""
        return Preliminary(
            *({year: given[year] for year in given if year > origin} for given in (self.tfr, self.births))
        )

    def in_years(self, origin: int, years: int) -> Bools:
        """Which of so many years after the origin have a figure."""
        return np.isin(origin + 1 + np.arange(years), self.years)


def with_known_figures(
    rates: Projection, origin: int, preliminary: Preliminary, held: Bools, people: People | None
) -> Projection:
    """Scale each known year's rates, but for the `held` ages, so that every path has the known figure."""
    if not preliminary.years:
        return rates
    cells = with_point(rates.point, rates.paths)
    for year in preliminary.years:
        step = year - origin - 1
        weights: Floats
        if year in preliminary.tfr:
            figure, weights = preliminary.tfr[year], np.ones((len(held), 1))
        else:
            assert people is not None
            women = people.women
            figure = preliminary.births[year]
            weights = with_point(women.point[step], np.broadcast_to(women.paths[step], rates.paths[step].shape))
        schedules = cells[step]
        # A path in which a village has no births borrows the point forecast's pattern by age.
        empty = (weights * schedules)[~held].sum(axis=0) == 0
        schedules[np.ix_(~held, empty)] = schedules[~held, :1]
        terms = weights * schedules
        schedules[~held] *= np.maximum(figure - terms[held].sum(axis=0), 0) / np.maximum(terms[~held].sum(axis=0), TINY)
    return split_point(cells, rates.notes)


@dataclass(frozen=True)
class Surprise:
    """One known figure against the forecast without news. `expected` is that forecast, as [1 + path]."""

    population: str
    year: int
    key: str
    figure: float
    expected: Floats
    point_tfr: float
    # FEW_BIRTHS, in the figure's own unit.
    offset: float

    @classmethod
    def of(cls, forecast: Forecast, preliminary: Preliminary, year: int, chance: float) -> "Surprise":
        """`chance` is what one birth adds to the population's TFR."""
        name, step = forecast.population, year - forecast.surface.origin - 1
        tfr = tfr_of(forecast.drawn)[step]
        if year in preliminary.tfr and year in preliminary.births:
            raise InputError(f"{name} has both a preliminary TFR and preliminary births for {year}; keep one")
        if year in preliminary.tfr:
            return cls(name, year, "preliminary_tfr", preliminary.tfr[year], tfr, tfr[0], FEW_BIRTHS * chance + TINY)
        if forecast.people is None or np.isnan(forecast.people.women.point[step]).any():
            raise InputError(
                f"the preliminary births of {name} in {year} need that year's women; add them to the counts"
            )
        births = births_of(forecast.drawn, forecast.people)[step]
        return cls(name, year, "preliminary_births", preliminary.births[year], births, tfr[0], FEW_BIRTHS)

    @property
    def log_gaps(self) -> Floats:
        """ln(figure / forecast), as [1 + path]. For very few births it turns into figure / forecast - 1."""
        gaps = np.log((self.figure + self.offset) / (self.expected + self.offset))
        return np.asarray(gaps * (1 + self.offset / max(self.expected[0], TINY)))

    def _shown(self, value: float) -> str:
        return f"{value:.3g}" if self.key == "preliminary_tfr" else f"{value:,.0f}"

    def check(self, lowest_tfr: float, is_total: bool) -> list[Note]:
        """Refuse a figure that is impossible, and warn of one that is far outside the model's interval."""
        gaps = self.log_gaps
        distance = abs(gaps[0]) / max(float(gaps[1:].std()), TINY)
        tfr = self.point_tfr * self.figure / max(self.expected[0], TINY)
        beyond_any_change = abs(gaps[0]) > np.log(IMPOSSIBLE_FACTOR) and distance > 2 * DOUBTFUL
        if beyond_any_change or tfr >= HIGHEST_TFR or (lowest_tfr and tfr <= lowest_tfr):
            whose = " and whether it is a region's, which is written {region: {year: value}}" if is_total else ""
            floor = f", and `tfr_floor` and the held ages need more than {lowest_tfr:.3g}" if lowest_tfr else ""
            raise InputError(
                f"`{self.key}` gives {self.population} a TFR of {tfr:.3g} in {self.year}, where the model expects "
                f"{self.point_tfr:.3g}{floor}; check its unit{whose}. Give part of a year as `monthly_births`"
            )
        # A model may see almost no spread in a smooth series, and a few per cent are then still no reason for doubt.
        if distance <= DOUBTFUL or abs(gaps[0]) < 0.05:
            return []
        low, high = np.quantile(self.expected[1:], [0.025, 0.975])
        message = (
            f"`{self.key}` has {self._shown(self.figure)} for {self.year}, far outside the model's own 95% interval "
            f"of {self._shown(low)} to {self._shown(high)}. It is used as given. If it covers only part of the year, "
            "give the months as `monthly_births` instead."
        )
        return [Note.warning(Kind.NEWS, message, self.population, year=self.year, key=self.key, detail=message)]
