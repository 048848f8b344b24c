"""Known figures and assumptions that name a group. A group is only a sum, so its regions are scaled to meet them.

That takes two steps. The first scales the regions' rates before their people are projected, so that the girls born
under the assumption are the later mothers. That changes the regions' weights a little, and the second step makes up
for it.
"""

from dataclasses import dataclass, replace

import numpy as np

from fertcast.arrays import TINY, Floats
from fertcast.forecasting.assumptions.adjustments import apply_assumptions, spared_rates
from fertcast.forecasting.assumptions.by_population import Assumptions
from fertcast.forecasting.forecast import MIDDLE, ratio, split_point, tfr_of, with_point
from fertcast.forecasting.model_paths import above_floor
from fertcast.forecasting.news.preliminary import Preliminary
from fertcast.forecasting.promises import assumption_note
from fertcast.forecasting.regions.adding_up import Balance, Ledger, balancing_factors
from fertcast.models.interface import Projection
from fertcast.models.log_series import check_floor
from fertcast.rates.surface import Surface

# A group's figure is set on purpose, so its free rates may be scaled almost without limit.
FURTHEST_FOR_GROUP = 100.0


def _summed_rates(ledger: Ledger) -> Projection:
    return split_point(sum(ledger.births) / np.maximum(ledger.women, TINY))


@dataclass(frozen=True)
class GroupTarget:
    """What is set for one group in one scenario and variant."""

    surface: Surface
    members: frozenset[str]
    assumptions: Assumptions
    preliminary: Preliminary
    news_years: int
    variant: str

    def _balance(self, factors: list[Floats], rates: Projection) -> Balance:
        free, assumed, firm = factors
        sets = spared_rates(self.surface, rates, self.assumptions, self.preliminary, self.news_years)
        return Balance(free, assumed, firm, self.surface.ages, self.members, sets)

    def first_step(self, ledger: Ledger, middle: Ledger) -> tuple[Balance, Floats]:
        """The balance that takes the sum to the assumed rates at each age, and the assumed TFR [year, 1 + path].

        A group that sets its own level starts each of its variants from the `middle` one.
        """
        assumptions, name = self.assumptions, self.surface.population
        rates = _summed_rates(middle if assumptions.sets_level else ledger)
        if assumptions.tfr_floor:
            check_floor(self.surface, assumptions.tfr_floor)
            rates = above_floor(rates, float(self.surface.tfr[-1]), assumptions.tfr_floor)
        variants = apply_assumptions(self.surface, rates, assumptions, self.news_years)
        target = variants.get(self.variant, variants[MIDDLE])

        free, assumed, firm = ledger.births
        wanted = with_point(target.point, target.paths) * ledger.women
        of_free = np.clip(ratio(wanted - assumed - firm, free), 1 / FURTHEST_FOR_GROUP, FURTHEST_FOR_GROUP)
        unchanged = np.ones((1, 1, 1))
        balance = self._balance([of_free, unchanged, unchanged], target)

        key = "tfr_path" if assumptions.tfr_path else "ultimate" if assumptions.ultimate else "tfr_floor"
        clause = f"the rates are scaled toward the assumption for the group {name} (`{key}`)"
        note = assumption_note(self.surface.origin + 1 + self._first_assumed_step, clause, key, name)
        return replace(balance, notes=[note]), tfr_of(target)

    @property
    def _first_assumed_step(self) -> int:
        if self.assumptions.tfr_floor or self.variant != MIDDLE:
            return 0
        return self.assumptions.model_years(self.surface.origin, self.news_years)

    def second_step(self, ledger: Ledger, assumed_tfr: Floats | None) -> Balance:
        """The balance that makes the sum meet the known figures, the assumed TFR and the floor exactly."""
        origin, rates = self.surface.origin, _summed_rates(ledger)
        tfr = tfr_of(rates)
        wanted = np.full(tfr.shape, np.nan)
        if floor := self.assumptions.tfr_floor:
            wanted = np.where(tfr < floor, floor, np.nan)
        if self.assumptions.sets_level:
            assert assumed_tfr is not None
            wanted[self._first_assumed_step :] = assumed_tfr[self._first_assumed_step :]

        # Births count toward the TFR by one over the women of their age, and toward known births in full.
        weights = 1 / np.maximum(ledger.women, TINY)
        for year, figure in {**self.preliminary.tfr, **self.preliminary.births}.items():
            wanted[year - origin - 1] = figure
            if year in self.preliminary.births:
                weights[year - origin - 1] = 1
        parts = [(births * weights).sum(axis=1) for births in ledger.births]
        factors = balancing_factors(wanted, parts, self.preliminary.in_years(origin, len(tfr)), FURTHEST_FOR_GROUP)

        reached = sum(factor[:, None] * births for factor, births in zip(factors, ledger.births, strict=True))
        return self._balance(
            [factor[:, None] for factor in factors], split_point(reached / np.maximum(ledger.women, TINY))
        )
