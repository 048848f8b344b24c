"""The stages of a forecast, in order. The Python functions, the workflow's rules and the backtests all call this.

    fit → draw paths → regions → news → assumptions → people and births → sums → measures

`forecast_dataset` runs them all. `Pass` takes populations from their fits to their sums, one at a time, so that only
one population's paths are in memory. The paths are seeded, and drawing them again gives the same paths.

Two things need all populations at once: the update for news, and making regions add up. `reconcile` therefore goes
through the stages beforehand, and keeps only the shifts and factors that it finds. With those, any batch of
populations can be forecast by itself.
"""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import pandas as pd

from fertcast.arrays import Floats
from fertcast.errors import InputError
from fertcast.forecasting.assumptions.adjustments import apply_assumptions, spared_rates
from fertcast.forecasting.dataset import Dataset
from fertcast.forecasting.fitting import Fitted, fit_populations
from fertcast.forecasting.forecast import (
    MIDDLE,
    Case,
    Forecast,
    Years,
    on_closed_form,
    scaled,
)
from fertcast.forecasting.model_paths import above_floor, first_years, own_generator, project_model, with_starting_error
from fertcast.forecasting.news.conditioning import Conditioning, Shifts, shifted
from fertcast.forecasting.news.gathering import Family, News, gather_news
from fertcast.forecasting.news.preliminary import with_known_figures
from fertcast.forecasting.output.forecast_notes import notes_on
from fertcast.forecasting.output.measures import measure
from fertcast.forecasting.output.table import ForecastTable
from fertcast.forecasting.people.counts import Counts, Outlook
from fertcast.forecasting.people.persons import People
from fertcast.forecasting.plan import Plan
from fertcast.forecasting.regions.balancing import Balances, Balancing
from fertcast.forecasting.regions.geography import Geography
from fertcast.forecasting.regions.paths import (
    DeparturePaths,
    TotalPaths,
    draw_departure,
    neighbourhood_scores,
    project_region,
)
from fertcast.forecasting.regions.sums import OpenGroup, in_rounds
from fertcast.forecasting.settings import FEWEST_PATHS, Settings
from fertcast.models.interface import Projection
from fertcast.models.log_series import check_floor
from fertcast.notes import Kind, Note, in_order
from fertcast.rates.surface import Surface

# Years times paths of all the cases of a total or a group that are held at once. That takes about 200 MB.
MOST_YEARS_OF_PATHS = 100_000


@dataclass(frozen=True)
class Reconciled:
    """What `reconcile` found for some of the models. Left empty, it changes nothing."""

    models: Sequence[str]
    families: Mapping[str, Family] = field(default_factory=dict)
    shifts: dict[tuple[str, str], Shifts] = field(default_factory=dict)
    balances: Balances = field(default_factory=Balances)
    # Why news could not be used, by population and model.
    refusals: dict[tuple[str, str], Note] = field(default_factory=dict)
    notes: list[Note] = field(default_factory=list)


@dataclass(frozen=True)
class _Population:
    """What one population's forecasts have in common, whatever the model. Only a region has a `departure`."""

    surface: Surface
    years: Years
    outlook: Outlook
    departure: DeparturePaths | None

    @property
    def name(self) -> str:
        return self.surface.population


@dataclass(frozen=True)
class Pass:
    """One visit to the sample paths."""

    fitted: Fitted
    counts: Counts
    plan: Plan
    reconciled: Reconciled
    # The standard scores that each group's regions share, once they have been drawn.
    _neighbourhoods: dict[str, Floats] = field(default_factory=dict, init=False)

    def forecasts(self, names: Collection[str]) -> Iterator[Forecast | Note]:
        """Each of these populations in each case, or why it has no forecast. The total comes first.

        Each smallest population goes through `_stages`, and is then added to the sums of its groups.
        """
        geography = self.plan.geography
        wanted = {name for name in names if name in self.fitted.surfaces}
        groups = [self._open_group(name) for name in sorted(wanted & geography.groups.keys())]
        wanted -= geography.groups.keys()
        for open_groups in in_rounds(groups, geography, _most_years(self.fitted, self.plan.settings)):
            members = {member for group in open_groups for member in group.members}
            for name in geography.smallest(wanted | members):
                containing = [group for group in open_groups if name in group.members]
                for model, forecasts in self._by_model(name):
                    if name in wanted:
                        yield from forecasts
                    for group in containing:
                        group.add(name, model, forecasts, self.fitted.last_women.get(name))
                for group in containing:
                    yield from group.outcomes_after(name)
            # A further round is only for groups.
            wanted = set()

    def _stages(self, population: _Population, model: str) -> list[Forecast]:
        """Draw paths → regions → news → assumptions → people and births, for a population that is no group."""
        name, forecasts = population.name, []
        drawn = None if population.departure else self._draw_paths(population, model)
        for scenario in self.plan.scenarios:
            variants: dict[str, Projection] = {}
            starts = {MIDDLE: drawn} if drawn else self._on_total(population, model, scenario)
            for variant_of_total, rates in starts.items():
                rates = self._with_news(population, model, scenario, rates)
                assumptions, news_years = self.plan.assumptions(name, scenario), self.plan.news_years(name)
                for variant, assumed in apply_assumptions(population.surface, rates, assumptions, news_years).items():
                    # A variant is either the population's own, or the one of its total that it was drawn on.
                    variants[variant_of_total if variant == MIDDLE else variant] = assumed
            for variant in self.plan.variants(name, scenario):
                rates = variants.get(variant, variants[MIDDLE])
                forecasts.append(self._with_people(population, Case(model, scenario, variant), rates))
        return forecasts

    def _draw_paths(self, population: _Population, model: str) -> Projection:
        settings, fit = self.plan.settings, self.fitted.fits[population.name][model]
        sampling = settings.sampling(population.years.drawn)
        return on_closed_form(project_model(population.surface, model, fit, settings.estimation, sampling))

    def _on_total(self, region: _Population, model: str, scenario: str) -> dict[str, Projection]:
        """A region on each variant of its total. One that sets its own level needs only the middle variant."""
        assert region.departure is not None
        totals = self._total_paths[model]
        if self.plan.assumptions(region.name, scenario).sets_level:
            variants = [MIDDLE]
        else:
            variants = [case.variant for case in totals if case.scenario == scenario]
        starts = {
            variant: project_region(region.departure, totals[Case(model, scenario, variant)]) for variant in variants
        }
        if size := self.fitted.starting_errors.get(region.name):
            seed = self.plan.settings.seed
            return {
                variant: with_starting_error(rates, size, region.surface, 0, seed) for variant, rates in starts.items()
            }
        return starts

    def _with_news(self, population: _Population, model: str, scenario: str, rates: Projection) -> Projection:
        """The floor comes first, as the news must respect it. The model itself has applied that of its fit."""
        name, surface = population.name, population.surface
        floor = self.plan.assumptions(name, scenario).tfr_floor
        if floor > (0 if population.departure else self.plan.settings.estimation.floor(name)):
            check_floor(surface, floor)
            rates = above_floor(rates, float(surface.tfr[-1]), floor)
        if shifts := self.reconciled.shifts.get((name, model)):
            rates = shifted(rates, shifts.of(name, self.fitted.departures.get(name), len(rates.point)), floor)
        needs_women = self.plan.preliminary(name).births
        people = population.outlook.project(first_years(rates, population.years.with_people)) if needs_women else None
        return self._with_known_figures(population, scenario, rates, people)

    def _with_known_figures(
        self, population: _Population, scenario: str, rates: Projection, people: People | None
    ) -> Projection:
        surface = population.surface
        held = self.plan.assumptions(population.name, scenario).held(surface.ages)
        return with_known_figures(rates, surface.origin, self.plan.preliminary(population.name), held, people)

    def _with_people(self, population: _Population, case: Case, rates: Projection) -> Forecast:
        """People and births, and around them the factors that make a region add up with the others."""
        name, surface, plan, balances = population.name, population.surface, self.plan, self.reconciled.balances
        assumptions, is_total = plan.assumptions(name, case.scenario), name == plan.geography.total

        def with_spared(forecast: Forecast) -> Forecast:
            spared = spared_rates(surface, forecast.drawn, assumptions, plan.preliminary(name), plan.news_years(name))
            return replace(forecast, spared=spared)

        assumed_tfr = rates.point.sum(axis=1) if assumptions.sets_level else None
        forecast = Forecast(
            surface, case, population.years, rates, assumed_tfr=assumed_tfr, notes=population.outlook.notes
        )
        if not is_total and case in balances.before_people:
            forecast = with_spared(forecast)
            for balance in balances.before_people[case]:
                forecast = balance.applied(forecast)

        people = population.outlook.project(first_years(forecast.drawn, population.years.with_people))
        if people and not is_total and case in balances.people:
            people = balances.people[case].applied(people)
        # Variants and the scaling of the women may have moved a known figure.
        rates = self._with_known_figures(population, case.scenario, forecast.drawn, people)
        forecast = with_spared(replace(forecast, drawn=rates, people=people))

        for balance in () if is_total else balances.after_people.get(case, ()):
            forecast = balance.applied(forecast)
        return forecast

    # The rest of this class keeps what several populations share, and turns faults into notes.

    def _population(self, surface: Surface) -> _Population:
        name, settings, years = surface.population, self.plan.settings, self.plan.years(surface)
        if name not in self.fitted.departures:
            return _Population(surface, years, self.counts.outlook(surface, years.with_people, settings), None)
        neighbourhoods = [self._neighbourhood(group) for group in self.plan.geography.neighbourhoods(name)]
        rng = own_generator("departure", surface, settings.seed)
        departure = draw_departure(self.fitted.departures[name], years.drawn, settings.paths, rng, neighbourhoods)
        outlook = self.counts.outlook(surface, years.with_people, settings, self._total.outlook)
        return _Population(surface, years, outlook, departure)

    def _neighbourhood(self, group: str) -> Floats:
        if group not in self._neighbourhoods:
            total, settings = self._total, self.plan.settings
            scores = neighbourhood_scores(group, total.surface.origin, settings.seed, total.years.drawn, settings.paths)
            self._neighbourhoods[group] = scores
        return self._neighbourhoods[group]

    @cached_property
    def _total(self) -> _Population:
        assert self.plan.geography.total is not None
        return self._population(self.fitted.surfaces[self.plan.geography.total])

    @cached_property
    def _total_by_model(self) -> dict[str, Sequence[Forecast | Note]]:
        return {model: self._outcomes(self._total, model) for model in self.reconciled.models}

    @cached_property
    def _total_paths(self) -> dict[str, dict[Case, TotalPaths]]:
        return {
            model: {total.case: TotalPaths.of(total.drawn) for total in outcomes if isinstance(total, Forecast)}
            for model, outcomes in self._total_by_model.items()
        }

    def total_forecasts(self, model: str) -> list[Forecast | Note]:
        """The total, after it has given way to its regions wherever it must."""
        factors = self.reconciled.balances.of_total
        return [
            replace(total, drawn=scaled(total.drawn, factors[total.case]))
            if isinstance(total, Forecast) and total.case in factors
            else total
            for total in self._total_by_model[model]
        ]

    def _outcomes(self, population: _Population, model: str) -> Sequence[Forecast | Note]:
        """The forecasts under one model, or why there are none. A model that could not be fitted has its note."""
        name, total = population.name, self.plan.geography.total
        if (name, model) in self.reconciled.refusals:
            return [self.reconciled.refusals[name, model]]
        if population.departure is None and model not in self.fitted.fits[name]:
            return []
        if population.departure and not self._total_paths[model]:
            return [Note.refusal(name, model, f"its total {total} cannot be forecast", total or "")]
        try:
            return self._stages(population, model)
        except InputError as error:
            return [Note.refusal(name, model, error)]

    def _by_model(self, name: str) -> Iterator[tuple[str, Sequence[Forecast | Note]]]:
        models, is_total = self.reconciled.models, name == self.plan.geography.total
        try:
            if name not in self.fitted.surfaces:
                raise InputError("its rates cannot be used")
            population = self._total if is_total else self._population(self.fitted.surfaces[name])
        except InputError as error:
            yield from ((model, [Note.refusal(name, model, error)]) for model in models)
            return
        for model in models:
            yield model, self.total_forecasts(model) if is_total else self._outcomes(population, model)

    def _open_group(self, name: str) -> OpenGroup:
        surface, models = self.fitted.surfaces[name], self.reconciled.models
        refusals = self.reconciled.refusals | self.reconciled.balances.refusals
        return OpenGroup(
            surface,
            self.plan.geography.members(name, surface.origin),
            [case for model in models for case in self.plan.cases(name, model)],
            self.plan.settings.paths,
            {model: refusals[name, model] for model in models if (name, model) in refusals},
        )


def _most_years(fitted: Fitted, settings: Settings) -> int:
    if settings.until is None:
        return settings.horizon
    return max([1, *(settings.until - surface.origin for surface in fitted.surfaces.values())])


def _models_at_once(fitted: Fitted, geography: Geography, settings: Settings) -> Iterator[Sequence[str]]:
    """Models that are drawn together share each region's departure and people, but their sums must fit in memory."""
    size = len(fitted.models)
    if geography.total or geography.groups:
        size = max(
            MOST_YEARS_OF_PATHS // (_most_years(fitted, settings) * settings.paths * settings.cases_per_model), 1
        )
    for first in range(0, len(fitted.models), size):
        yield fitted.models[first : first + size]


def _add_up(fitted: Fitted, counts: Counts, plan: Plan, reconciled: Reconciled) -> None:
    """Visit the regions until `reconciled` has all the factors that make them add up."""

    def visit(names: Sequence[str]) -> Iterator[Forecast | Note]:
        return Pass(fitted, counts, plan, reconciled).forecasts(names)

    Balancing(reconciled.balances, visit, fitted, plan, counts.adds_up).run(has_counts=counts.what is not None)


def _condition(family: Family, fitted: Fitted, counts: Counts, plan: Plan, reconciled: Reconciled) -> None:
    """Forecast the years that have news without it, and find the shifts that close the gaps to the news."""
    geography, settings = plan.geography, plan.settings.without_news().without_levels_assumed()
    if not family.preliminary:
        # Months tell the change since the origin, and nothing about the error of the origin's own level.
        settings = replace(settings, data_quality="registered")
    without_news = Plan(replace(settings, horizon=family.news_years, until=None), geography)
    regions_report = geography.total is not None and family.reporting != [geography.total]
    preview = Reconciled(reconciled.models)
    if regions_report:
        _add_up(fitted, counts, without_news, preview)
    names = family.populations if regions_report or geography.total is None else family.reporting

    def refuse(model: str, error: InputError) -> None:
        for name in family.populations:
            source = "" if name in family.reporting else family.reporting[0]
            reconciled.refusals[name, model] = Note.refusal(name, model, error, source)

    updates = {model: Conditioning(family, model, fitted, geography, settings) for model in reconciled.models}
    for forecast in Pass(fitted, counts, without_news, preview).forecasts(names):
        if isinstance(forecast, Forecast) and forecast.case.model in updates:
            try:
                updates[forecast.case.model].see(forecast)
            except InputError as error:
                name, model = forecast.population, forecast.case.model
                if name == geography.total:
                    refuse(model, error)
                    del updates[model]
                else:
                    # One region's faulty figure costs no other its forecast.
                    refusals = reconciled.balances.refusals if name in geography.groups else reconciled.refusals
                    refusals[name, model] = Note.refusal(name, model, error)
    for model, conditioning in updates.items():
        try:
            years = max(replace(plan, run_on=True).years(fitted.surfaces[name]).drawn for name in family.populations)
            shifts = conditioning.shifts(years, preview.balances.factors_to_total(Case(model)))
        except InputError as error:
            refuse(model, error)
            continue
        reconciled.shifts.update({(name, model): shifts for name in family.populations})
        reconciled.notes.extend(note.about(note.population, model) for note in conditioning.notes)


def reconcile(fitted: Fitted, dataset: Dataset, settings: Settings, news: News) -> Iterator[Reconciled]:
    """The earlier visits, for a few models at a time. `fitted` and `dataset` must hold all the populations."""
    families = {name: family for family in news.families for name in family.populations}
    plan = Plan(settings, dataset.geography, families)
    for models in _models_at_once(fitted, dataset.geography, settings):
        reconciled = Reconciled(models, families)
        for family in news.families:
            _condition(family, fitted, dataset.counts, plan, reconciled)
        _add_up(fitted, dataset.counts, plan, reconciled)
        reconciled.notes.extend(reconciled.balances.notes)
        yield reconciled


def unreconciled(fitted: Fitted, geography: Geography, settings: Settings) -> list[Reconciled]:
    """In place of `reconcile`, where there is no news and nothing is made to add up."""
    return [Reconciled(models) for models in _models_at_once(fitted, geography, settings)]


def finished_forecasts(
    fitted: Fitted, dataset: Dataset, settings: Settings, reconciled: Iterable[Reconciled], names: Collection[str]
) -> Iterator[Forecast | Note]:
    """The last visit: the forecasts of the populations `names` as they are reported, and all the notes on them."""
    names = set(names)
    for part in reconciled:
        plan = Plan(settings, dataset.geography, part.families, run_on=True)
        visit = Pass(fitted, dataset.counts, plan, part)
        yield from (note for note in part.notes if note.population in names)
        refused = [*part.refusals, *part.balances.refusals]
        yield from notes_on(visit.forecasts(names), plan, part.balances, refused, visit.total_forecasts)


def measures_table(
    outcomes: Iterable[Forecast | Note], dataset: Dataset, settings: Settings
) -> tuple[pd.DataFrame, list[Note]]:
    """The rows of forecasts.csv, and the notes."""
    table, notes = ForecastTable(settings.levels), []
    for outcome in outcomes:
        if isinstance(outcome, Note):
            notes.append(outcome)
        else:
            table.add(outcome.surface, outcome.model, measure(outcome, dataset.counts.spans, settings.levels))
    return table.to_frame(), in_order(notes)


def all_forecasts(dataset: Dataset, models: Sequence[str], settings: Settings) -> Iterator[Forecast | Note]:
    """Every stage but the measures, for all the populations at once."""
    fitted, notes = fit_populations(dataset, dataset.histories, models, settings)
    news = gather_news(fitted, dataset, settings)
    yield from (*notes, *news.notes)
    reconciled = reconcile(fitted, dataset, settings, news)
    yield from finished_forecasts(fitted, dataset, settings, reconciled, dataset.histories)


def forecast_dataset(dataset: Dataset, models: Sequence[str], settings: Settings) -> tuple[pd.DataFrame, list[Note]]:
    """Every stage: the rows of forecasts.csv, and the notes."""
    return measures_table(all_forecasts(dataset, models, with_paths_needed(settings)), dataset, settings)


def forecast_populations(
    rates: pd.DataFrame, models: Sequence[str], settings: Settings, counts: Counts | None = None
) -> tuple[pd.DataFrame, list[Note]]:
    """`forecast_dataset`, for rates that have no groups and no changes of borders."""
    return forecast_dataset(Dataset.of(rates, Geography(settings.total), counts), models, settings)


def with_paths_needed(settings: Settings) -> Settings:
    """Without intervals a few paths will do, unless a low or a high variant follows a limit of the paths."""
    needs_paths = settings.levels or settings.cases_per_model > 1 + len(settings.scenarios)
    return settings if needs_paths else replace(settings, paths=FEWEST_PATHS)


def past_forecasts(
    dataset: Dataset, names: Collection[str], models: Sequence[str], origin: int, horizon: int, settings: Settings
) -> Iterator[Forecast | Note]:
    """For a backtest: each population's forecast under each model from a past origin, or why there is none.

    The regions are not made to add up, so a batch needs no other.
    """
    settings, geography = settings.for_backtest(origin, horizon), dataset.geography
    fitted, notes = fit_populations(dataset, set(geography.with_parts(names)), models, settings)
    for note in notes:
        if note.kind == Kind.REFUSAL and note.population in names:
            yield from (replace(note, model=model) for model in models if note.model in ("", model))
    for part in unreconciled(fitted, geography, settings):
        yield from Pass(fitted, dataset.counts, Plan(settings, geography), part).forecasts(names)
