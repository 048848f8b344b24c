"""The notes on finished forecasts: what they rest on, what they inherit from their total, and what is in doubt."""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cache

import numpy as np

from fertcast.arrays import Floats
from fertcast.forecasting.forecast import HIGH, LOW, MIDDLE, Case, Forecast, first_years_of_people, tfr_of
from fertcast.forecasting.news.conditioning import news_of_others
from fertcast.forecasting.output.plausibility import implausible
from fertcast.forecasting.plan import Plan
from fertcast.forecasting.promises import SINGLE_PRECISION, assumption_note, inherited, promise_notes
from fertcast.forecasting.regions.balancing import Balances
from fertcast.notes import Kind, Note

LEVEL_KEYS = ("ultimate", "tfr_path")
# With more than this share of the paths on one side, a reader would take the point forecast for a mistake.
LOPSIDED = 0.7


def _promises(forecast: Forecast, plan: Plan, balances: Balances) -> list[Note]:
    name, assumed_tfr = forecast.population, forecast.assumed_tfr
    if (name, forecast.case) in balances.assumed_tfr:
        assumed_tfr = balances.assumed_tfr[name, forecast.case][:, 0]
    assumptions = plan.assumptions(name, forecast.case.scenario)
    return promise_notes(forecast, assumptions, plan.preliminary(name), plan.news_years(name), assumed_tfr)


def _from_total(total_notes: Sequence[Note], own_notes: Sequence[Note]) -> Iterator[Note]:
    """The total's assumptions reach a region, but for those that the region's own replace."""
    own_level_from = min((note.year or 0 for note in own_notes if note.key in LEVEL_KEYS), default=np.inf)
    holds_own_ages = any(note.key == "hold_from_age" for note in own_notes)
    for note in total_notes:
        is_replaced = (note.key == "hold_from_age" and holds_own_ages) or (
            note.key in LEVEL_KEYS and own_level_from <= (note.year or 0)
        )
        if note.kind == Kind.ASSUMPTION and not is_replaced:
            yield inherited(note, note.population)


def _from_members(group: Forecast, plan: Plan) -> Iterator[Note]:
    """The assumptions that reach a group through its regions, or through other groups that share some of them."""
    name, scenario, geography = group.population, group.case.scenario, plan.geography
    origin = group.surface.origin
    members = geography.members(name, origin)
    others = sorted({other for member in members for other in geography.groups_of(member)} - {name})
    assumed = {
        other: assumptions for other in (*members, *others) if (assumptions := plan.assumptions(other, scenario))
    }
    if assumed:
        first, *more = assumed
        listed = first + (f" and {len(more):,} more" if more else "")
        start = min(
            0 if one.tfr_floor or one.hold_from_age or group.case.variant else one.model_years(origin, 0)
            for one in assumed.values()
        )
        yield assumption_note(
            origin + 1 + start, f"it is a sum that rests on the assumptions for {listed}", source=first
        )
    if name not in plan.families and (reporting := [member for member in members if member in plan.families]):
        message = f"It is a sum that rests on the news for {len(reporting):,} of its members."
        yield Note.info(Kind.NEWS, message, year=origin + 1, source=reporting[0], detail=message)


def _off_centre(group: Forecast) -> Iterator[Note]:
    """A note if a group's point forecast lies far from the middle of its paths."""
    tfr = tfr_of(group.rates)[-1]
    share_above = float(np.mean(tfr[1:] > tfr[0] * (1 + SINGLE_PRECISION)))
    share_below = float(np.mean(tfr[1:] < tfr[0] * (1 - SINGLE_PRECISION)))
    if max(share_above, share_below) > LOPSIDED:
        year, side = group.surface.origin + group.years.shown, "above" if share_above > share_below else "below"
        message = (
            f"Its point forecast is the sum of its members', and {max(share_above, share_below):.0%} of its paths have "
            f"a TFR {side} it in {year}. Its members' paths are skewed, so the middle of their sum is not the sum of "
            "their middles."
        )
        yield Note.info(Kind.GEOGRAPHY, message, year=year)


def _crossing(forecast: Forecast, middle_tfr: Floats) -> Iterator[Note]:
    """A warning if the low variant lies above the middle one, or the high one below it."""
    variant, tfr = forecast.case.variant, forecast.rates.point.sum(axis=1)
    excess = tfr - middle_tfr if variant == LOW else middle_tfr - tfr
    if excess.max() > SINGLE_PRECISION:
        worst = int(excess.argmax())
        year = forecast.surface.origin + 1 + worst
        message = (
            f"The {variant} variant lies {'above' if variant == LOW else 'below'} the middle one: its TFR in {year} is "
            f"{tfr[worst]:.2f}, against {middle_tfr[worst]:.2f}. "
            f"Change `ultimate.{variant}_tfr`, or set `ultimate.tfr`."
        )
        yield Note.warning(Kind.IMPLAUSIBLE, message, year=year, key="ultimate", detail=message)


def notes_on(
    outcomes: Iterable[Forecast | Note],
    plan: Plan,
    balances: Balances,
    refused: Collection[tuple[str, str]],
    total_forecasts: Callable[[str], Sequence[Forecast | Note]],
) -> Iterator[Forecast | Note]:
    """Each forecast, cut to the years that are shown, after its notes.

    `refused` has the populations and models whose news could not be used.
    """
    total = plan.geography.total

    @cache
    def promises_of_total(model: str) -> dict[Case, list[Note]]:
        totals = (one for one in total_forecasts(model) if isinstance(one, Forecast))
        return {one.case: _promises(one, plan, balances) for one in totals}

    for forecast in outcomes:
        if isinstance(forecast, Note):
            yield forecast
            continue
        name, case = forecast.population, forecast.case
        assumptions = plan.assumptions(name, case.scenario)
        notes = _promises(forecast, plan, balances)
        if total not in (None, name):
            of_total = promises_of_total(case.model)
            followed = case if case in of_total and not assumptions.sets_level else case._replace(variant=MIDDLE)
            notes += list(_from_total(of_total[followed], notes))
        if name in plan.geography.groups:
            notes += [*_from_members(forecast, plan), *_off_centre(forecast)]
        if name in plan.families:
            notes += news_of_others(
                plan.families[name], name, {other for other, model in refused if model == case.model}
            )
        if case.variant == MIDDLE:
            middle_tfr = forecast.rates.point.sum(axis=1)
        elif case.variant in assumptions.variants & {LOW, HIGH}:
            notes += _crossing(forecast, middle_tfr)
        notes += [note for note in forecast.notes if note.kind == Kind.ASSUMPTION]
        notes += implausible(forecast.surface, forecast.rates.point)
        yield from (note.about(name, forecast.model) for note in notes)
        # The model's own notes are the same in every case, and those on the counts are the same under every model.
        yield from (note.about(name, case.model) for note in forecast.drawn.notes)
        yield from (note.about(name) for note in forecast.notes if note.kind != Kind.ASSUMPTION)
        yield replace(forecast, people=forecast.people and first_years_of_people(forecast.people, forecast.years.shown))
