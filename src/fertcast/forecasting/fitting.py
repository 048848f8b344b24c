"""The first stage of a forecast: each population's usable years, and what the models learn from them.

With `total`, the models are fitted to the total alone, and each region gets its departure from it.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

from fertcast.errors import InputError
from fertcast.forecasting.model_paths import fit_model
from fertcast.forecasting.regions.departures import Departure
from fertcast.forecasting.regions.paths import place_region
from fertcast.forecasting.settings import Settings
from fertcast.models.interface import Fit
from fertcast.notes import Kind, Note, as_note
from fertcast.rates.history import History
from fertcast.rates.surface import Surface


@dataclass(frozen=True)
class Fitted:
    """All that forecasts need, whatever the horizon. The `total` is among `surfaces` only if it is to be reported."""

    models: Sequence[str]
    total: Surface | None = None
    surfaces: list[Surface] = field(default_factory=list)
    fits: dict[str, dict[str, Fit]] = field(default_factory=dict)
    departures: dict[str, Departure] = field(default_factory=dict)

    @property
    def populations(self) -> list[str]:
        return sorted(surface.population for surface in self.surfaces)

    @classmethod
    def joined(cls, batches: Sequence["Fitted"]) -> "Fitted":
        return replace(
            batches[0],
            surfaces=[surface for batch in batches for surface in batch.surfaces],
            fits={name: fits for batch in batches for name, fits in batch.fits.items()},
            departures={name: own for batch in batches for name, own in batch.departures.items()},
        )


def _since(history: History, first_year: int | None) -> History:
    if first_year is None or first_year <= history.years[0]:
        return history
    kept = history.years >= first_year
    if not kept.any():
        raise InputError(f"its rates end in {history.years[-1]}, before `first_year`; choose an earlier one")
    women = None if history.women is None else history.women[kept]
    return replace(history, years=history.years[kept], rates=history.rates[kept], women=women)


def _fit_alone(history: History, fitted: Fitted, settings: Settings) -> list[Note]:
    """Add the population to `fitted`. A model that cannot be fitted gets a note and stops nothing."""
    name = history.population
    try:
        surface, remarks = _since(history, settings.first_year).surface(settings.origin)
    except InputError as error:
        return [Note.refusal(name, "", error)]
    fitted.surfaces.append(surface)
    notes, fits = [as_note(remark, Kind.DATA, name) for remark in remarks], fitted.fits.setdefault(name, {})
    for model in fitted.models:
        try:
            fits[model] = fit_model(surface, model, settings.estimation)
        except InputError as error:
            notes.append(Note.refusal(name, model, error))
        else:
            notes += [as_note(remark, Kind.MODEL, name, model) for remark in fits[model].notes]
    return notes


def _fit_region(history: History, whole: History, fitted: Fitted, settings: Settings) -> list[Note]:
    name, total = history.population, fitted.total
    if total is None:
        return [Note.refusal(name, "", f"its total {whole.population} has none", whole.population)]
    try:
        surface, departure, remarks = place_region(_since(history, settings.first_year), whole, total)
    except InputError as error:
        return [Note.refusal(name, "", error)]
    fitted.surfaces.append(surface)
    fitted.departures[name] = departure
    if settings.origin is None and history.years[-1] > total.origin:
        remarks.append(f"Its rates after {total.origin} are not used, as those of {total.population} end there.")
    return [as_note(remark, Kind.DATA, name) for remark in remarks]


def fit_populations(
    histories: Iterable[History], models: Sequence[str], settings: Settings, report_total: bool = True
) -> tuple[Fitted, list[Note]]:
    """`histories` must hold the total, if there is one. A batch that only borrows it does not report it."""
    histories, fitted = list(histories), Fitted(models)
    whole = next((history for history in histories if history.population == settings.total), None)
    if whole is None:
        return fitted, [note for history in histories for note in _fit_alone(history, fitted, settings)]
    notes = _fit_alone(whole, fitted, settings)
    notes.append(
        Note.info(Kind.TOTAL, "Total: the other populations are its regions, forecast on its paths.", whole.population)
    )
    fitted = replace(fitted, total=fitted.surfaces[0] if fitted.surfaces else None)
    if not report_total:
        notes, fitted = [], replace(fitted, surfaces=[])
    for history in histories:
        if history is not whole:
            notes += _fit_region(history, whole, fitted, settings)
    return fitted, notes
