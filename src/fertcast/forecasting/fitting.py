"""The first stage of a forecast: each population's usable years, and what the models learn from them.

With `total`, the models are fitted to the total alone, and each region gets its departure from it. A group is never
fitted, as it is the sum of its regions.
"""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from fertcast.arrays import Floats
from fertcast.errors import InputError
from fertcast.forecasting.dataset import Dataset
from fertcast.forecasting.model_paths import fit_model
from fertcast.forecasting.news.starting_level import starting_error
from fertcast.forecasting.regions.departures import Departure
from fertcast.forecasting.regions.placing import place_region, shock_of_region
from fertcast.forecasting.settings import Settings
from fertcast.models.interface import Fit
from fertcast.notes import Kind, Level, Note
from fertcast.rates.grids import cells_at
from fertcast.rates.history import History
from fertcast.rates.surface import Surface


@dataclass(frozen=True)
class Fitted:
    """All that forecasts need from the rates, whatever the horizon. Each mapping is by population.

    A population without a surface could not be used, and one that lacks a model among its `fits` could not be fitted
    by that model. `last_women` are the numbers of women by age behind the last rates, where the file has them.
    """

    models: Sequence[str]
    surfaces: dict[str, Surface] = field(default_factory=dict)
    fits: dict[str, dict[str, Fit]] = field(default_factory=dict)
    departures: dict[str, Departure] = field(default_factory=dict)
    last_women: dict[str, Floats] = field(default_factory=dict)
    # The standard error of a region's own starting level.
    starting_errors: dict[str, float] = field(default_factory=dict)

    @classmethod
    def joined(cls, batches: Iterable["Fitted"]) -> "Fitted":
        batches = list(batches)
        whole = cls(batches[0].models)
        for batch in batches:
            whole.surfaces.update(batch.surfaces)
            whole.fits.update(batch.fits)
            whole.departures.update(batch.departures)
            whole.last_women.update(batch.last_women)
            whole.starting_errors.update(batch.starting_errors)
        return whole


def _since(history: History, first_year: int | None) -> History:
    if first_year is None or first_year <= history.years[0]:
        return history
    kept = history.years >= first_year
    if not kept.any():
        raise InputError(f"its rates end in {history.years[-1]}, before `first_year`; choose an earlier one")
    women = None if history.women is None else history.women[kept]
    return replace(history, years=history.years[kept], rates=history.rates[kept], women=women)


def _keep(fitted: Fitted, surface: Surface, history: History) -> None:
    fitted.surfaces[surface.population] = surface
    if history.women is not None:
        women = cells_at(history.women, history.years[0], history.ages[0], surface.years, surface.ages)
        counted = np.flatnonzero(np.nansum(women, axis=1))
        if len(counted):
            fitted.last_women[surface.population] = np.nan_to_num(women[counted[-1]])


def _is_on_the_data(note: Note) -> bool:
    """Every model finds the same shock in the last year and the same starting error, and one note will do."""
    return note.kind == Kind.STARTING_LEVEL or (note.kind == Kind.SHOCK and note.level == Level.WARNING)


def _fit_alone(history: History, models: Sequence[str], fitted: Fitted, settings: Settings) -> list[Note]:
    """Add a population that the models forecast. A model that cannot be fitted gets a note, and stops nothing."""
    name = history.population
    surface, remarks = _since(history, settings.first_year).surface(settings.origin)
    _keep(fitted, surface, history)
    notes, fits = [Note.info(Kind.DATA, remark, name) for remark in remarks], fitted.fits.setdefault(name, {})
    for model in models:
        try:
            fits[model] = fit_model(surface, model, settings.estimation)
        except InputError as error:
            notes.append(Note.refusal(name, model, error))
        else:
            notes += [note.about(name, "" if _is_on_the_data(note) else model) for note in fits[model].notes]
    return list(dict.fromkeys(notes))


def _fit_region(history: History, dataset: Dataset, total: Surface, fitted: Fitted, settings: Settings) -> list[Note]:
    name, geography = history.population, dataset.geography
    recent = _since(history, settings.first_year)
    surface, departure, notes = place_region(
        recent, dataset.histories[total.population], total, settings.intervention_years
    )
    _keep(fitted, surface, history)
    if settings.origin is None and history.years[-1] > total.origin:
        message = f"Its rates after {total.origin} are not used, as those of {total.population} end there."
        notes.append(Note.info(Kind.DATA, message, name))
    if name in geography.groups:
        # Only the filling of its missing years was wanted.
        return []
    fitted.departures[name] = departure
    # A region has its total's error in any case, and one of its own only if `data_quality` names it.
    quality = settings.data_quality.get(name) if isinstance(settings.data_quality, Mapping) else None
    if quality is not None and (error := starting_error(surface, quality)):
        fitted.starting_errors[name] = error.size
        notes.append(error.note.about(name))
    return notes + shock_of_region(surface, total, departure)


def _merged(name: str, successor: str, last_year: int) -> Note:
    detail = f"it was merged into {successor}, whose counts include its own, after {last_year}."
    return Note.info(Kind.REFUSAL, f"No forecast: {detail}", name, year=last_year, source=successor, detail=detail)


def _abolished(name: str, last_year: int) -> Note:
    detail = f"it was abolished after {last_year}, and its women are counted in other regions."
    return Note.info(Kind.REFUSAL, f"No forecast: {detail}", name, year=last_year, detail=detail)


def unused_sections(models: Sequence[str], settings: Settings) -> list[Note]:
    """A note for each model that was given options, and is not run."""
    return [
        Note.info(Kind.UNUSED, f"`{model}` has no effect, as only the model {model} uses it.", key=model)
        for model, options in settings.model_options.items()
        if model not in models and options != type(options)()
    ]


def fit_populations(
    dataset: Dataset, names: Collection[str], models: Sequence[str], settings: Settings
) -> tuple[Fitted, list[Note]]:
    """Fit the populations `names`. The total is fitted too, but its notes are given only if it is among them."""
    fitted, notes = Fitted(models), []
    total, groups, abolished = dataset.geography.total, dataset.geography.groups, dataset.geography.abolished
    wanted = [name for name in dataset.histories if name in names or name == total]
    for name in sorted(wanted, key=lambda name: (name != total, name)):
        history = dataset.histories[name]
        origin = fitted.surfaces[total].origin if total in fitted.surfaces else settings.origin
        try:
            if name in dataset.geography.merged:
                notes_of_one = [_merged(name, dataset.geography.merged[name], int(history.years[-1]))]
            elif name in abolished and (origin is None or origin > abolished[name]):
                notes_of_one = [_abolished(name, abolished[name])]
            elif total is None or name == total:
                notes_of_one = _fit_alone(history, [] if name in groups else models, fitted, settings)
            elif total in fitted.surfaces:
                notes_of_one = _fit_region(history, dataset, fitted.surfaces[total], fitted, settings)
            else:
                notes_of_one = [Note.refusal(name, "", f"its total {total} cannot be forecast", total)]
        except InputError as error:
            notes_of_one = [Note.refusal(name, "", error)]
        if name == total:
            message = "Total: the other populations are its regions, forecast on its paths."
            notes_of_one.append(Note.info(Kind.TOTAL, message, name))
        if name in names:
            notes += notes_of_one
    return fitted, notes
