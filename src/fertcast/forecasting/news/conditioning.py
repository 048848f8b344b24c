"""From a family's news and its forecast without news, to the shift of each of its populations' paths."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from fertcast.arrays import TINY, Floats
from fertcast.forecasting.assumptions.by_population import Assumptions
from fertcast.forecasting.fitting import Fitted
from fertcast.forecasting.forecast import Forecast, scaled, tfr_of
from fertcast.forecasting.model_paths import Sampling, factors_above_floor, own_generator, project_model
from fertcast.forecasting.news.gathering import Family
from fertcast.forecasting.news.observations import Observation
from fertcast.forecasting.news.preliminary import Surprise
from fertcast.forecasting.news.update import Equation, Errors, ScoreChange, update
from fertcast.forecasting.regions.departures import Departure
from fertcast.forecasting.regions.geography import Geography
from fertcast.forecasting.regions.sums import weighing_women
from fertcast.forecasting.settings import Settings
from fertcast.models.interface import Projection, path_generator
from fertcast.notes import Kind, Note

# A model's covariances are measured on so many paths of one fixed seed, which gives them to about 2%.
REFERENCE_PATHS, REFERENCE_SEED = 5000, 0
# Known figures may contradict each other, so each gets a trace of an error. A larger area's figure has the smaller
# one, and so it wins. A later step makes each figure exact, where it can be.
TRACE_FOR_REGION, TRACE_FOR_GROUP, TRACE_FOR_WHOLE = 1e-3, 1e-4, 1e-6
# At least this share of the variance of a population's months is its own, and not shared with other regions.
OWN_SHARE_OF_ERROR = 0.01


@dataclass(frozen=True)
class Shifts:
    """What the news does to ln TFR under one model, as [year, 1 + path].

    A population that the model draws has its shift in `drawn`. A region moves with its total, by the change in its own
    departure, and by `of_all_regions`, which keeps the regions adding up.
    """

    drawn: dict[str, Floats] = field(default_factory=dict)
    departures: Mapping[str, ScoreChange] = field(default_factory=dict)
    of_all_regions: Floats | None = None

    def of(self, population: str, departure: Departure | None, years: int) -> Floats | None:
        if population in self.drawn:
            return self.drawn[population][:years]
        if population not in self.departures:
            return None
        assert departure is not None and self.of_all_regions is not None
        return self.departures[population].shift(departure.future_level(years)[1]) + self.of_all_regions[:years]


def shifted(rates: Projection, shift: Floats | None, floor: float) -> Projection:
    """Move each path's ln TFR by `shift`. A fall slows down as it nears the floor."""
    if shift is None:
        return rates
    factors = factors_above_floor(shift, tfr_of(rates), floor) if floor else np.exp(shift)
    return scaled(rates, factors[:, None])


class Conditioning:
    """One family under one model. `see` takes each of its forecasts without news, and `shifts` then solves."""

    def __init__(self, family: Family, model: str, fitted: Fitted, geography: Geography, settings: Settings) -> None:
        self._family, self._model, self._fitted, self._geography = family, model, fitted, geography
        self._settings, self._news_years = settings, family.news_years
        self._births: dict[str, float] = {}
        self._surprises: list[Surprise] = []
        self._log_tfr: dict[str, Floats] = {}
        self.notes: list[Note] = []

    def see(self, forecast: Forecast) -> None:
        """Raises an `InputError` if a figure is impossible."""
        name, surface = forecast.population, forecast.surface
        last_women = self._fitted.last_women.get(name)
        if last_women is not None or (forecast.people and not np.isnan(forecast.people.women.point).all()):
            women = weighing_women(forecast, last_women, self._news_years)[0]
            self._births[name] = float(women.point[0] @ forecast.drawn.point[0])
        chance = self._fitted.departures[name].chance if name in self._fitted.departures else 0.0
        if name in self._family.months:
            # A path without births counts as half a birth.
            self._log_tfr[name] = np.log(np.maximum(tfr_of(forecast.drawn), chance / 2 + TINY))
        if figures := self._family.preliminary.get(name):
            assumptions = Assumptions.of(self._settings, name, is_group=name in self._geography.groups)
            lowest_tfr = max(assumptions.tfr_floor, surface.rates[-1, assumptions.held(surface.ages)].sum())
            surprises = [Surprise.of(forecast, figures, year, chance) for year in figures.years]
            self.notes += [note for one in surprises for note in one.check(lowest_tfr, name == self._geography.total)]
            self._surprises += surprises

    def _errors(self, years: int) -> dict[str, Errors]:
        """Those of each population that was seen and is no group."""
        fitted, errors, news_years = self._fitted, {}, self._news_years
        regions_report = self._family.reporting != [self._geography.total]
        for name in self._family.populations:
            if self._model in fitted.fits.get(name, ()):
                sampling = Sampling(years, REFERENCE_PATHS, REFERENCE_SEED)
                fit, estimation = fitted.fits[name][self._model], self._settings.estimation
                sample = project_model(fitted.surfaces[name], self._model, fit, estimation, sampling).paths
                errors[name] = Errors.of_sample(np.log(np.maximum(sample.sum(axis=1, dtype=float), TINY)), news_years)
            elif name in fitted.departures and regions_report:
                departure, last_tfr = fitted.departures[name], fitted.surfaces[name].tfr[-10:].mean()
                # Chance cannot be more than the TFR itself.
                noise = (departure.scatter + min(departure.chance / max(last_tfr, TINY), 1)) ** 0.5
                loadings = departure.future_level(years)[1][:, :news_years]
                noise = (noise**2 + fitted.starting_errors.get(name, 0) ** 2) ** 0.5
                errors[name] = Errors(loadings, np.full(news_years, noise), self._geography.neighbourhoods(name))
        return errors

    def _series_in(self, name: str, errors: Mapping[str, Errors]) -> dict[str, float]:
        """The weight of each series in a population's ln TFR."""
        total, births = self._geography.total, self._births
        if name == total:
            parts = [region for region in errors if region != total and region in births and total in births]
        else:
            parts = [region for region in self._geography.groups.get(name, ()) if region in errors and region in births]
        if name in self._geography.groups or name == total:
            whole = max(births.get(name, 0.0), sum(births[part] for part in parts), TINY)
            weights = {part: births[part] / whole for part in parts}
        else:
            weights = {name: 1.0}
        return weights | ({total: 1.0} if total else {})

    def _known_figures(self, errors: Mapping[str, Errors]) -> Iterator[Equation]:
        for surprise in self._surprises:
            name = surprise.population
            if name in self._geography.groups:
                trace = TRACE_FOR_GROUP
            else:
                trace = TRACE_FOR_REGION if name in self._fitted.departures else TRACE_FOR_WHOLE
            years = np.eye(self._news_years)[surprise.year - self._family.origin - 1]
            yield Equation(self._series_in(name, errors), years, surprise.log_gaps, trace)

    def _year_weights(self, observations: Sequence[Observation]) -> Floats:
        """[observation, news year]."""
        years = range(self._family.origin + 1, self._family.origin + 1 + self._news_years)
        return np.array([[one.weights.get(year, 0.0) for year in years] for one in observations])

    def _shared_error_of_months(self) -> Floats:
        """The errors [news year, shared score] that all regions' months have in common.

        What the rest of a year brings, it brings to all regions alike. The largest population's months have little
        other error, so theirs is taken as the common one. Without this, many regions would make the total too sure.
        """
        if self._geography.total is None or len(self._log_tfr) < 2:
            return np.zeros((self._news_years, 0))
        by_size = sorted(self._log_tfr, key=lambda name: (name != self._geography.total, -self._births.get(name, 0)))
        observations = self._family.months[by_size[0]]
        return np.linalg.pinv(self._year_weights(observations)) * [one.error for one in observations]

    def _months(self, errors: Mapping[str, Errors]) -> Iterator[Equation]:
        """Each path gets its own draw of the months' errors, and the point forecast gets none."""
        seed, paths = self._settings.seed, self._settings.paths
        common = self._shared_error_of_months()
        common_scores = path_generator(seed, self._family.origin, "months").standard_normal((common.shape[1], paths))
        for name, log_tfr in self._log_tfr.items():
            observations, rng = self._family.months[name], own_generator("months", self._fitted.surfaces[name], seed)
            for observation, years in zip(observations, self._year_weights(observations), strict=True):
                shared = years @ common
                most_shared = observation.error * (1 - OWN_SHARE_OF_ERROR) ** 0.5
                shared *= min(1, most_shared / max(float(np.linalg.norm(shared)), TINY))
                own_error = (observation.error**2 - shared @ shared) ** 0.5
                gaps = observation.value - years @ log_tfr
                gaps[1:] += own_error * rng.standard_normal(paths) + shared @ common_scores
                yield Equation(self._series_in(name, errors), years, gaps, own_error, dict(enumerate(shared)))

    def shifts(self, years: int, adding_up: Floats | None) -> Shifts:
        """`adding_up` has the factors [news year, 1 + path] that the regions' rates had in the forecasts seen."""
        errors, total = self._errors(years), self._geography.total
        equations = [*self._known_figures(errors), *self._months(errors)]
        equations = [equation for equation in equations if equation.series and equation.series.keys() <= errors.keys()]
        if not equations:
            return Shifts()
        changes = update(errors, equations)
        departures = {name: change for name, change in changes.items() if name in self._fitted.departures}
        drawn = {name: changes[name].shift(errors[name].loadings) for name in changes.keys() - departures.keys()}
        if not departures:
            return Shifts(drawn)

        assert total is not None
        mean_change = np.zeros(drawn[total].shape)
        for name, weight in self._series_in(total, errors).items():
            if name != total:
                mean_change += weight * changes[name].shift(errors[name].loadings)
        # The total takes in its regions' mean change. They are drawn on its paths, and must not get it a second time.
        of_all_regions = -mean_change
        if adding_up is not None:
            of_all_regions[: self._news_years] += np.log(adding_up[: self._news_years])
        return Shifts({total: drawn[total] + mean_change}, departures, of_all_regions)


def news_of_others(family: Family, population: str, refused: Collection[str]) -> list[Note]:
    """The note for a population that is moved by the news of others. The news of those `refused` moves nobody."""
    others = [name for name in family.reporting if name != population and name not in refused]
    if not others:
        return []
    listed = ", ".join(others[:3]) + (f" and {len(others) - 3:,} more" if len(others) > 3 else "")
    message = f"The forecast also takes account of the news from {listed}."
    return [Note.info(Kind.NEWS, message, year=family.origin + 1, source=others[0], detail=message)]
