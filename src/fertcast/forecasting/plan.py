"""What the settings ask of each population: its assumptions, its known figures, its variants and its years."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from fertcast.forecasting.assumptions.by_population import Assumptions
from fertcast.forecasting.forecast import MIDDLE, PLAIN, VARIANTS, Case, Years
from fertcast.forecasting.news.gathering import Family
from fertcast.forecasting.news.preliminary import Preliminary
from fertcast.forecasting.output.measures import COHORT_AGE
from fertcast.forecasting.regions.geography import Geography
from fertcast.forecasting.settings import Settings
from fertcast.rates.surface import Surface


@dataclass(frozen=True)
class Plan:
    """`families` has the family of each population that news moves.

    With `run_on`, the paths go on until the cohort that is 40 in the last year has reached the last age.
    """

    settings: Settings
    geography: Geography
    families: Mapping[str, Family] = field(default_factory=dict)
    run_on: bool = False
    # What has been looked up, by population and scenario.
    _assumptions: dict[tuple[str, str], Assumptions] = field(default_factory=dict, init=False)

    @property
    def scenarios(self) -> list[str]:
        return [PLAIN, *self.settings.scenarios]

    def assumptions(self, population: str, scenario: str) -> Assumptions:
        if (population, scenario) not in self._assumptions:
            self._assumptions[population, scenario] = self._look_up(population, scenario)
        return self._assumptions[population, scenario]

    def _look_up(self, population: str, scenario: str) -> Assumptions:
        """Ages that are held for a group are held for each of its regions, at that region's own rates."""
        if population in self.geography.groups:
            return replace(Assumptions.of(self.settings, population, scenario, is_group=True), hold_from_age=None)
        assumptions = Assumptions.of(self.settings, population, scenario)
        for group in reversed(self.geography.groups_of(population)):
            if not assumptions.hold_from_age:
                assumptions = replace(assumptions, hold_from_age=self.held_in_group(group, scenario))
        return assumptions

    def held_in_group(self, group: str, scenario: str) -> int | None:
        return Assumptions.of(self.settings, group, scenario, is_group=True).hold_from_age

    def preliminary(self, population: str) -> Preliminary:
        family = self.families.get(population)
        return family.preliminary.get(population, Preliminary()) if family else Preliminary()

    def news_years(self, population: str) -> int:
        """How many years after the origin have news that moves this population, or one of its regions."""
        moved = [population, *self.geography.groups.get(population, ())]
        return max((self.families[name].news_years for name in moved if name in self.families), default=0)

    def variants(self, population: str, scenario: str) -> list[str]:
        """A region has its own variants, its groups' and its total's. A group has those of any of its regions.

        A group's own figures must hold in each of its variants, so all regions of such groups have the same ones.
        """
        geography = self.geography
        regions = geography.groups.get(population, (population,))
        deciding = {*regions, *(group for region in regions for group in geography.groups_of(region))}
        if geography.total:
            deciding.add(geography.total)
        variants = self._variants_of(deciding, scenario)
        if not deciding.isdisjoint(self.targeted_groups):
            variants |= self._variants_in_targeted_groups[scenario]
        return [variant for variant in VARIANTS if variant in variants]

    def _variants_of(self, populations: Iterable[str], scenario: str) -> set[str]:
        return {MIDDLE}.union(*(self.assumptions(name, scenario).variants for name in populations))

    @cached_property
    def _variants_in_targeted_groups(self) -> dict[str, set[str]]:
        names = self.geography.with_parts(self.targeted_groups)
        return {scenario: self._variants_of(names, scenario) for scenario in self.scenarios}

    def cases(self, population: str, model: str) -> list[Case]:
        return [
            Case(model, scenario, variant)
            for scenario in self.scenarios
            for variant in self.variants(population, scenario)
        ]

    @cached_property
    def targeted_groups(self) -> list[str]:
        """The groups that have a known figure or an assumption of their own, the smallest first."""
        groups = self.geography.groups
        return [
            group
            for group in sorted(groups, key=lambda group: (len(groups[group]), group))
            if self.preliminary(group).years or any(self.assumptions(group, name) for name in self.scenarios)
        ]

    @cached_property
    def _a_group_sets_its_level(self) -> bool:
        return any(
            self.assumptions(group, name).sets_level for group in self.targeted_groups for name in self.scenarios
        )

    @cached_property
    def _longest_news(self) -> int:
        return max((family.news_years for family in self.families.values()), default=0)

    @cached_property
    def _longest_model_years(self) -> int:
        sections = [keys.ultimate for keys in (self.settings, *self.settings.scenarios.values())]
        ultimates = [ultimate for section in sections for ultimate in (section, *section.populations.values())]
        return max((ultimate.model_years for ultimate in ultimates if ultimate.year is not None), default=0)

    def years(self, surface: Surface) -> Years:
        """More years leave the earlier ones as they are, so all populations get as many as any of them needs."""
        shown = self.settings.years_after(surface.origin)
        # One year beyond the news, as the later years keep the last factors of the adding up.
        needed = max(self._longest_model_years, self._longest_news + bool(self._longest_news))
        with_people = max(shown, needed) if self.families or self.targeted_groups else shown
        last_cohort = shown + max(int(surface.ages[-1]) - COHORT_AGE, 0)
        if self._a_group_sets_its_level:
            # Its regions are scaled by their sum, which needs their women in all the years that its cohorts count.
            with_people = max(with_people, last_cohort)
        for_cohorts = last_cohort if self.run_on else shown
        return Years(shown, with_people, max(for_cohorts, needed, with_people), for_cohorts)
