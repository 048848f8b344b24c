"""One population's outlook: its people as far as they can be worked out before its future rates are known."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from fertcast.forecasting.people.age_groups import AgeSpans
from fertcast.forecasting.people.base import find_base
from fertcast.forecasting.people.cohorts import Cohorts
from fertcast.forecasting.people.given_women import FutureWomen
from fertcast.forecasting.people.headcounts import Headcounts
from fertcast.forecasting.people.persons import People
from fertcast.forecasting.people.ratio_paths import draw_ratios, expected_ratios
from fertcast.forecasting.people.ratios import PastRatios, no_changes_note, past_ratios
from fertcast.forecasting.people.un_ratios import un_ratios, without_empty_cohorts
from fertcast.forecasting.settings import Settings
from fertcast.models.interface import Projection
from fertcast.notes import Note
from fertcast.rates.surface import Surface


@dataclass(frozen=True)
class Outlook:
    """It serves every model and scenario of its population. A total lends its `past_ratios` to its regions."""

    future: Cohorts | FutureWomen | None = None
    notes: Sequence[Note] = ()
    past_ratios: PastRatios | None = None

    def project(self, projection: Projection) -> People | None:
        """The people in each path of these rates, or None if there are no counts to go by."""
        return None if self.future is None else self.future.project(projection)


def outlook_from_past(
    headcounts: Headcounts, surface: Surface, years: int, spans: AgeSpans, settings: Settings, total: PastRatios | None
) -> Outlook:
    """Cohorts change as they did up to the origin. No later count is used."""
    base = find_base(headcounts, surface)
    if total is not None and not total.intervals:
        total = None
    past = past_ratios(base, surface, settings.intervention_years, total)
    notes = [*base.notes, *past.notes]
    if not past.intervals:
        # Young women seldom die, but everyone cannot be projected without knowing how the old do.
        borrowed = total is not None and total.mean.shape == past.mean.shape
        notes.append(no_changes_note(base, borrowed))
        if not borrowed:
            base = replace(base, headcounts=base.headcounts.females_alone(up_to_age=base.mothers_ages[-1]))
            past = past_ratios(base, surface, settings.intervention_years)
    expected, fading_notes = expected_ratios(past, base, surface.origin + years - base.year)
    ratios = draw_ratios(past, expected, base, surface, settings.seed, settings.paths)
    cohorts = Cohorts.of(base, ratios, surface, spans if base.headcounts.both_sexes else None)
    return Outlook(cohorts, [*notes, *fading_notes], past)


def outlook_from_un(headcounts: Headcounts, surface: Surface, years: int, spans: AgeSpans) -> Outlook:
    """Cohorts change as they do in the UN's projection."""
    headcounts = without_empty_cohorts(headcounts)
    base = find_base(headcounts, surface)
    ratios, notes = un_ratios(headcounts, base.year + 1, surface.origin + years)
    return Outlook(Cohorts.of(base, ratios[..., None], surface, spans), [*base.notes, *notes])
