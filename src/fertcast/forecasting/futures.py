"""The pass over sample paths: model → assumptions → regions → women and births.

Every number of a forecast is read off the `Future` that it ends with. One population's paths are held at a time.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from fertcast.errors import InputError
from fertcast.forecasting.assumptions.by_population import assumption_note, weightiest_first
from fertcast.forecasting.fitting import fit_populations
from fertcast.forecasting.model_paths import first_years
from fertcast.forecasting.people.counts import Counts
from fertcast.forecasting.people.women import Women
from fertcast.forecasting.regions.scaling import Balance, Fixed
from fertcast.forecasting.settings import Settings
from fertcast.forecasting.variants import Draws, Frame
from fertcast.models.interface import Projection
from fertcast.notes import Kind, Note, as_note
from fertcast.rates.history import History
from fertcast.rates.surface import Surface


@dataclass(frozen=True)
class Future:
    """One population under one model or variant of it. `run_on` is `projection`, continued for the cohorts' sake."""

    surface: Surface
    model: str
    projection: Projection
    run_on: Projection
    women: Women | None
    fixed: Fixed
    notes: Sequence[Note]

    def balanced(self, balance: Balance | None) -> "Future":
        if balance is None or self.women is None:
            return self
        point = balance.point.applied(self.women.point[:, :, None], self.run_on.point[:, :, None], self.fixed)
        paths = balance.paths.applied(self.women.paths, self.run_on.paths, self.fixed)
        women, rates = Women(point[0][:, :, 0], paths[0]), Projection(point[1][:, :, 0], paths[1])
        notes = list(self.notes)
        if balance.assumed_from and not self.fixed.years.any():
            notes.append(
                assumption_note(balance.assumed_from, "the rates make up for those set for other regions").about(
                    self.surface.population, self.model
                )
            )
        return replace(self, projection=first_years(rates, len(women.point)), run_on=rates, women=women, notes=notes)


def _futures(draws: Draws, frame: Frame, model: str) -> list[Future]:
    """The model's future, and then those of its variants."""
    own, name, years, found = draws.variants(frame, model), frame.surface.population, frame.years, []
    for suffix, drawn in own.projections.items():
        shown, run_on = first_years(drawn, years.shown), first_years(drawn, years.for_cohorts)
        notes = [sentence.about(name, model + suffix) for sentence in weightiest_first(own.assumed[suffix])]
        if not suffix:
            notes += [as_note(remark, Kind.MODEL, name, model) for remark in drawn.notes]
            notes += [as_note(remark, Kind.PEOPLE, name) for remark in frame.exposure.notes]
        women, fixed = frame.exposure.women(shown), own.fixed.first(years.for_cohorts)
        found.append(Future(frame.surface, model + suffix, shown, run_on, women, fixed, notes))
    return found


def population_futures(draws: Draws, surface: Surface) -> Iterator[Future | Note]:
    """Model by model, the futures or why there are none. A model that could not be fitted has its note already."""
    name, fits, frame = surface.population, draws.fitted.fits, None
    for model in draws.models:
        if name not in fits or model in fits[name]:
            try:
                frame = frame or draws.frame(surface)
                yield from _futures(draws, frame, model)
            except InputError as error:
                total = draws.fitted.total
                yield Note.refusal(
                    name, model, error, total.population if total and name in draws.fitted.departures else ""
                )


def futures(
    histories: Sequence[History], models: Sequence[str], origin: int, horizon: int, settings: Settings, counts: Counts
) -> Iterator[Future | Note]:
    """Each population's future under each model from a past origin, or a note on why there is none.

    The total comes before its regions, and a population's models come in their order. No assumption is used but
    `tfr_floor`, and the regions' births are left unreconciled, so that a batch needs no other.
    """
    plain = replace(settings.without_assumptions(), origin=origin, horizon=horizon, until=None)
    fitted, notes = fit_populations(histories, models, plain)
    for note in notes:
        if note.kind == Kind.REFUSAL:
            yield from (replace(note, model=model) for model in models if note.model in ("", model))
    for draws in Draws.in_groups(fitted, plain, counts, run_on=False):
        for surface in fitted.surfaces:
            yield from population_futures(draws, surface)
