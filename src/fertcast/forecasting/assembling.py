"""From the tables that were read to a dataset: the geography, and the rows that groups and a new total add."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import pandas as pd

from fertcast.forecasting.people.counts import Counts
from fertcast.forecasting.regions.arranging import Arranged, arrange
from fertcast.forecasting.regions.doubts import possible_successions
from fertcast.forecasting.regions.geography import Geography
from fertcast.forecasting.regions.totals import likely_total, total_suggested
from fertcast.forecasting.settings import Settings
from fertcast.notes import Note
from fertcast.rates.history import histories
from fertcast.rates.observed import observed_rates

MARKS = ("projected", "estimated")


@dataclass(frozen=True)
class Assembled:
    """`rates` has the rows of rates.csv. `summed_counts` are the rows of counts that the files lack, if any."""

    geography: Geography
    rates: pd.DataFrame
    summed_counts: pd.DataFrame | None
    notes: Sequence[Note]


def _arranged(
    rates: pd.DataFrame, groups: Mapping[str, Sequence[str]], counts: pd.DataFrame | None, settings: Settings
) -> Arranged:
    """The grids by population are large, and are freed when this returns."""
    by_population = Counts.of(counts, settings)
    observed = {history.population: history for history in histories(observed_rates(rates, settings.origin)[0])}
    return arrange(observed, settings.total, groups, counts, by_population)


def assemble(
    rates: pd.DataFrame, groups: Mapping[str, Sequence[str]], counts: pd.DataFrame | None, settings: Settings
) -> Assembled:
    if settings.total is None and not groups:
        # The UN's estimates of countries hold no total.
        notes = [] if "estimated" in rates else total_suggested(likely_total(rates))
        return Assembled(Geography(), rates, None, [*notes, *possible_successions(rates)])
    arranged = _arranged(rates, groups, counts if counts is not None and len(counts) else None, settings)
    if arranged.rates:
        added = pd.concat(arranged.rates, ignore_index=True)
        # The counts of a sum are kept only if the regions' own rates have counts.
        added = added.reindex(columns=rates.columns)
        for mark in (mark for mark in MARKS if mark in rates):
            added[mark] = added[mark].eq(True)
        rates = pd.concat([rates, added], ignore_index=True)
    summed_counts = pd.concat(arranged.counts, ignore_index=True) if arranged.counts else None
    return Assembled(arranged.geography, rates, summed_counts, arranged.notes)
