"""The pass over sample paths: model → assumptions → regions → women and births.

Every number of a forecast is read off the `Future` that it ends with. One population's paths are held at a time.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from fertcast.arrays import Floats
from fertcast.errors import InputError
from fertcast.forecasting.assumptions import ASSUMED
from fertcast.forecasting.counts import Counts
from fertcast.forecasting.fitting import fit_populations
from fertcast.forecasting.model_paths import first_years
from fertcast.forecasting.notes import Note
from fertcast.forecasting.scaling import Balance, Fixed
from fertcast.forecasting.settings import Settings
from fertcast.forecasting.variants import ModelPaths
from fertcast.forecasting.women import Women, count_births
from fertcast.models.interface import Projection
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

    @property
    def births(self) -> tuple[Floats, Floats] | None:
        """[year] and [year, path], NaN in the years without women."""
        return None if self.women is None else count_births(self.women, self.projection)

    def balanced(self, balance: Balance | None) -> "Future":
        if balance is None or self.women is None:
            return self
        point = balance.point.applied(self.women.point[:, :, None], self.run_on.point[:, :, None], self.fixed)
        paths = balance.paths.applied(self.women.paths, self.run_on.paths, self.fixed)
        women, rates = Women(point[0][:, :, 0], paths[0]), Projection(point[1][:, :, 0], paths[1])
        notes = list(self.notes)
        if balance.assumed_from and not self.fixed.years.any():
            message = f"{ASSUMED}from {balance.assumed_from}, the rates make up for those set for other regions."
            notes.append(Note(self.surface.population, self.model, message))
        return replace(self, projection=first_years(rates, len(women.point)), run_on=rates, women=women, notes=notes)


def population_futures(paths: ModelPaths, surface: Surface) -> list[Future]:
    """The model's future, and then those of its variants. Raises `InputError` with the reason for none."""
    own, name, found = paths.variants(surface), surface.population, []
    for suffix, drawn in own.projections.items():
        model, shown = paths.model + suffix, first_years(drawn, own.years.shown)
        notes = [Note(name, model, sentence) for sentence in own.assumed[suffix]]
        if not suffix:
            notes += [Note(name, model, remark) for remark in drawn.notes]
            notes += [Note(name, "", remark) for remark in own.exposure.notes]
        run_on, fixed = first_years(drawn, own.years.for_cohorts), own.fixed.first(own.years.for_cohorts)
        found.append(Future(surface, model, shown, run_on, own.exposure.women(shown), fixed, notes))
    return found


def model_futures(paths: ModelPaths, balances: Mapping[str, Balance]) -> Iterator[Future | Note]:
    """Each population's futures, or why it has none. `balances` are by the name of the model or variant."""
    fitted = paths.fitted
    for surface in fitted.surfaces:
        is_region = surface.population in fitted.departures
        # A model that could not be fitted has its note already.
        if is_region or paths.model in fitted.fits[surface.population]:
            try:
                found = population_futures(paths, surface)
            except InputError as error:
                yield Note.refused(surface.population, paths.model, error)
            else:
                yield from (own.balanced(balances.get(own.model)) if is_region else own for own in found)


def futures(
    histories: Sequence[History], model: str, origin: int, horizon: int, settings: Settings, counts: Counts
) -> Iterator[Future | Note]:
    """Each population's future from a past origin, or a note on why it has none. The total comes first.

    It uses no assumption but `tfr_floor`, and leaves the regions' births unreconciled, so that a batch needs no other.
    """
    plain = replace(settings.without_assumptions(), origin=origin, horizon=horizon, until=None)
    fitted, notes = fit_populations(histories, [model], plain)
    yield from (note for note in notes if note.reason)
    yield from model_futures(ModelPaths(fitted, model, plain, counts, run_on=False), {})
