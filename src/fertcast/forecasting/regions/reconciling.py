"""A first pass over all regions, which finds what makes their births add up to their total's in every path."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from fertcast.arrays import Bools, Floats
from fertcast.forecasting.futures import Future, population_futures
from fertcast.forecasting.people.women import Women
from fertcast.forecasting.regions.scaling import Balance, Sums
from fertcast.forecasting.variants import Draws
from fertcast.notes import Kind, Note
from fertcast.rates.history import spans
from fertcast.rates.surface import Surface

# Regions whose women miss the total's by more than this share are not all of its parts, or overlap.
TOLERANCE = 0.02


class _Ledger:
    """The total under one variant, and the sums of its regions."""

    def __init__(self, total: Future, women: Women) -> None:
        self._total, self._women = total, women
        self._point, self._paths = Sums((*women.point.shape, 1)), Sums(total.projection.paths.shape)
        self._set_years = np.zeros(len(women.point), bool)

    def add(self, region: Future, women: Women) -> None:
        self._point.add(women.point[:, :, None], region.projection.point[:, :, None], region.fixed)
        self._paths.add(women.paths, region.projection.paths, region.fixed)
        self._set_years |= region.fixed.years[: len(self._set_years)]

    def _covered(self, projected: bool) -> tuple[Bools, list[Note]]:
        """The years in which the regions hold the total's women. Projected ones are judged by their first."""
        total, given = self._total.surface, self._women.point.sum(axis=1)
        shares = self._point.women.sum(axis=(1, 2)) / np.maximum(given, 1e-12)
        shares = np.nan_to_num(np.full_like(shares, shares[0]) if projected else shares)
        covered = np.abs(shares - 1) <= TOLERANCE
        missed = np.flatnonzero(~covered & ~np.isnan(given))
        if not len(missed):
            return covered, []
        share = shares[missed[0]]
        message = (
            f"The regions' births are not made to add up to the total's in {spans(total.origin + 1 + missed)}, as "
            + (f"their women are {share:.0%} of its women" if share else "some of them have no women")
            + ". Give each region, and none that overlaps another."
        )
        return covered, [Note.warning(Kind.ADDING_UP, message, total.population)]

    def balance(self, projected: bool) -> tuple[Balance | None, list[Note]]:
        total, women = self._total, self._women
        years, notes = self._covered(projected)
        if not years.any():
            return None, notes
        point = self._point.factors(women.point[:, :, None], total.projection.point[:, :, None], projected, years)
        paths = self._paths.factors(women.paths, total.projection.paths, projected, years)
        set_years = total.surface.origin + 1 + np.flatnonzero(self._set_years & years)
        message = (
            "The regions' births add up to the total's in every path. For that, their point rates are scaled by up to "
            f"{np.abs(point.rates * point.free_rates - 1).max():.2%}"
            + (f", and their women by up to {self._women_moved(point.women):.2%}." if projected else ".")
        )
        if len(set_years) and (forced := np.abs(point.rates - 1).max()) > 1e-9:
            message += (
                f" The regions' own assumptions do not fit the total's births, and are missed by up to {forced:.2%}."
            )
        balance = Balance(point, paths, int(set_years[0]) if len(set_years) else 0)
        return balance, [*notes, Note.info(Kind.ADDING_UP, message, total.surface.population, total.model)]

    def _women_moved(self, factors: Floats) -> float:
        women = self._point.women
        return float(np.abs((women * factors).sum(axis=1) / np.maximum(women.sum(axis=1), 1e-12) - 1).max())


def _with_women(draws: Draws, surface: Surface) -> Iterator[tuple[Future, Women]]:
    """The forecast itself says why a population has no future."""
    for future in population_futures(draws, surface):
        if isinstance(future, Future) and future.women:
            yield future, future.women


def reconcile(draws: Draws) -> tuple[Mapping[str, Balance], list[Note]]:
    """The balances by the name of the model or variant. There are none without a total, its regions and women."""
    fitted, draws = draws.fitted, replace(draws, run_on=False)
    if fitted.total is None or not fitted.departures or draws.counts.what is None:
        return {}, []
    ledgers = {future.model: _Ledger(future, women) for future, women in _with_women(draws, fitted.total)}
    for surface in fitted.surfaces:
        if ledgers and surface.population in fitted.departures:
            for future, women in _with_women(draws, surface):
                if future.model in ledgers:
                    ledgers[future.model].add(future, women)
    found = {name: ledger.balance(projected=draws.counts.what == "females") for name, ledger in ledgers.items()}
    notes = [note for _, said in found.values() for note in said]
    return {name: balance for name, (balance, _) in found.items() if balance}, notes
