"""The order in which regions are balanced: to their groups' figures first, and to their total last.

Each balance needs the sums of its regions as the earlier balances left them, so each takes one visit to those regions.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from fertcast.arrays import Floats
from fertcast.errors import InputError
from fertcast.forecasting.fitting import Fitted
from fertcast.forecasting.forecast import MIDDLE, Case, Forecast
from fertcast.forecasting.plan import Plan
from fertcast.forecasting.promises import assumption_note
from fertcast.forecasting.regions.adding_up import (
    Balance,
    Ledger,
    PeopleFactors,
    adding_up_note,
    balance_to_total,
    largest_change_in_women,
    people_factors,
    years_covered,
)
from fertcast.forecasting.regions.group_targets import GroupTarget
from fertcast.notes import Note

# Draws these populations afresh, with the balances that have been found so far.
Visit = Callable[[Sequence[str]], Iterable[Forecast | Note]]


@dataclass(frozen=True)
class Balances:
    """All that makes the regions add up, by case. The fields are in the order in which they act on a region."""

    before_people: dict[Case, list[Balance]] = field(default_factory=dict)
    people: dict[Case, PeopleFactors] = field(default_factory=dict)
    after_people: dict[Case, list[Balance]] = field(default_factory=dict)
    # The factors [year, 1, 1 + path] of the total itself, where it gives way to its regions.
    of_total: dict[Case, Floats] = field(default_factory=dict)
    # The TFR [year, 1 + path] that a group's assumptions set.
    assumed_tfr: dict[tuple[str, Case], Floats] = field(default_factory=dict)
    # Why a group has no forecast under a model.
    refusals: dict[tuple[str, str], Note] = field(default_factory=dict)
    notes: list[Note] = field(default_factory=list)

    def factors_to_total(self, case: Case) -> Floats | None:
        """What scales the free rates of all regions, as [year, 1 + path], if they are made to add up."""
        return next(
            (balance.free[:, 0] for balance in self.after_people.get(case, ()) if balance.members is None), None
        )


class Balancing:
    """Fills `balances`, which each `visit` then applies."""

    def __init__(self, balances: Balances, visit: Visit, fitted: Fitted, plan: Plan, women_are_projected: bool) -> None:
        self._balances, self._visit, self._fitted, self._plan = balances, visit, fitted, plan
        self._women_are_projected = women_are_projected
        self._women_moved: dict[Case, float] = {}

    def run(self, has_counts: bool) -> None:
        plan = self._plan
        groups = [group for group in plan.targeted_groups if group in self._fitted.surfaces]
        adds_up_to_total = has_counts and bool(self._fitted.departures)
        for group in groups:
            if any(plan.assumptions(group, scenario) for scenario in plan.scenarios):
                self._to_group(group, first_step=True)
        # Known births depend on the women, and so do a group's weights. The women must then be settled first.
        if adds_up_to_total and self._women_are_projected and (groups or self._regions_report):
            for total, ledger in self._total_and_ledgers():
                self._people_to_total(total, ledger)
        for group in groups:
            self._to_group(group, first_step=False)
        if adds_up_to_total:
            for total, ledger in self._total_and_ledgers():
                self._births_to_total(total, ledger)

    @property
    def _regions_report(self) -> bool:
        """Whether some region or group has a known figure."""
        total = self._plan.geography.total
        family = self._plan.families.get(total or "")
        return bool(family and family.preliminary.keys() - {total})

    def _to_group(self, group: str, first_step: bool) -> None:
        plan, surface, balances = self._plan, self._fitted.surfaces[group], self._balances
        members = plan.geography.members(group, surface.origin)
        ledgers: dict[Case, Ledger] = {}
        try:
            for region in self._visit(members):
                if isinstance(region, Forecast) and region.surface.origin == surface.origin:
                    if region.case not in ledgers:
                        ledgers[region.case] = Ledger(surface.ages, region.years.with_people, plan.settings.paths)
                    ledgers[region.case].add(region, self._fitted.last_women.get(region.population))
        except InputError:
            # A member has no women. The group's own forecast says so.
            return
        for case, ledger in ledgers.items():
            # A member has no forecast. The group's own forecast says so.
            if ledger.regions < len(members) or (group, case.model) in balances.refusals:
                continue
            assumptions = plan.assumptions(group, case.scenario)
            target = GroupTarget(
                surface, frozenset(members), assumptions, plan.preliminary(group), plan.news_years(group), case.variant
            )
            try:
                if first_step and assumptions:
                    balance, tfr = target.first_step(ledger, ledgers[case._replace(variant=MIDDLE)])
                    balances.before_people.setdefault(case, []).append(balance)
                    balances.assumed_tfr[group, case] = tfr
                elif not first_step and (assumptions or target.preliminary.years):
                    balance = target.second_step(ledger, balances.assumed_tfr.get((group, case)))
                    balances.after_people.setdefault(case, []).append(balance)
            except InputError as error:
                balances.refusals[group, case.model] = Note.refusal(group, case.model, error)

    def _total_and_ledgers(self) -> Iterator[tuple[Forecast, Ledger]]:
        """The total and the sums of its regions, in each case in which the total has women."""
        total_name, paths = self._plan.geography.total, self._plan.settings.paths
        assert total_name is not None
        totals: dict[Case, tuple[Forecast, Ledger]] = {}
        for forecast in self._visit([total_name, *self._fitted.departures]):
            if not isinstance(forecast, Forecast) or forecast.people is None:
                continue
            if forecast.population == total_name:
                totals[forecast.case] = forecast, Ledger(forecast.surface.ages, forecast.years.with_people, paths)
            elif forecast.case in totals and not np.isnan(forecast.people.women.point).all():
                totals[forecast.case][1].add(forecast)
        while totals:
            yield totals.pop(next(iter(totals)))

    def _people_to_total(self, total: Forecast, ledger: Ledger) -> Floats | float:
        """Store the factors that make the regions' people add up, and return those of the women."""
        assert total.people is not None
        if not years_covered(ledger, total, self._women_are_projected)[0].any():
            return 1.0
        factors = self._balances.people[total.case] = people_factors(ledger, total.people)
        self._women_moved[total.case] = largest_change_in_women(ledger, factors)
        return factors.women

    def _births_to_total(self, total: Forecast, ledger: Ledger) -> None:
        balances, case, origin = self._balances, total.case, total.surface.origin
        covered, notes = years_covered(ledger, total, self._women_are_projected)
        balances.notes.extend(notes)
        if not covered.any():
            return
        women_are_open = self._women_are_projected and case not in balances.people
        women_factors = self._people_to_total(total, ledger) if women_are_open else 1.0
        known = self._plan.preliminary(total.population).in_years(origin, len(covered))
        family = self._plan.families.get(total.population)
        reported = family.reported_years(len(covered), total.population) if family else np.zeros(len(covered), bool)
        balance, of_total = balance_to_total(ledger, total, women_factors, covered, known, reported)
        if (assumed := np.flatnonzero(ledger.assumed_years & covered)).size:
            clause = "the rates make up for those set for other regions"
            balance = replace(balance, notes=[assumption_note(origin + 1 + int(assumed[0]), clause)])
        balances.after_people.setdefault(case, []).append(balance)
        if np.abs(of_total - 1).max() > 1e-9:
            balances.of_total[case] = of_total
        balances.notes.append(adding_up_note(total, balance, of_total, reported, self._women_moved.get(case)))
