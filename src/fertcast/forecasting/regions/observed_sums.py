"""The past rates and counts of a group, or of a total that the file lacks, as the sums of its regions'."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from fertcast.arrays import TINY, Bools, Floats, Ints
from fertcast.forecasting.people.counts import Counts
from fertcast.forecasting.regions.geography import Geography
from fertcast.notes import Kind, Note
from fertcast.rates.grids import cells_at
from fertcast.rates.history import History, spans

COUNT_COLUMNS = ("women", "females", "males", "births")
# Future `women` start after the rates end. Those of so many later years may stand in for the past.
LATER_YEARS = 10
# A year's rates are summed over the regions that report them, if those hold this share of the women. A region that is
# late then does not hold back the others. One with 20% of the women and a TFR 10% off moves the sum by 2%.
REPORTING_SHARE = 0.8


@dataclass(frozen=True)
class Counted:
    """A population's observed `rates`, and its `women` at the same years and ages.

    Where the women of a year were not counted, those of the nearest year stand in, and `is_counted` is False.
    """

    history: History
    women: Floats
    is_counted: Bools

    @classmethod
    def of(cls, history: History, counts: Counts) -> "Counted | None":
        """The women come from the rates' own file if it has them. None if no year has any."""
        years = np.arange(history.years[0], history.years[-1] + LATER_YEARS + 1)
        women = counts.observed_women(history.population, years, history.ages)
        if history.women is not None:
            observed = women[: len(history.years)]
            observed[...] = np.where(np.isnan(history.women), observed, history.women)
        is_counted = np.nansum(women, axis=1) > 0
        if not is_counted.any():
            return None
        if np.isnan(women[: len(history.years)]).any():
            women = pd.DataFrame(women).ffill().bfill().ffill(axis=1).bfill(axis=1).to_numpy()
        return cls(history, women[: len(history.years)], is_counted[: len(history.years)])

    def at(self, years: Ints, ages: Ints) -> tuple[Floats, Floats]:
        """The births and the women [year, age], both NaN where there is no rate."""
        history = self.history
        rates = cells_at(history.rates, history.years[0], history.ages[0], years, ages)
        women = cells_at(self.women, history.years[0], history.ages[0], years, ages)
        return rates * women, np.where(np.isnan(rates), np.nan, women)


def summed_counts(counts: pd.DataFrame, regions: Sequence[str], geography: Geography) -> pd.DataFrame:
    """The sums of the regions' rows `counts` by year and age, in the cells that no region of that year lacks."""
    last_years = counts["population"].map(geography.abolished).astype(float)
    counts = counts[~(counts["year"] > last_years)]
    # A region that was founded later is missed by nobody until its first count, which may be a year before its rates.
    first_counted = counts.groupby("population", observed=True)["year"].min().to_dict()
    oldest = min(geography.first_years[region] for region in regions)
    needed_from = [
        0 if founded == oldest else min(founded, first_counted.get(region, founded))
        for region, founded in ((region, geography.first_years[region]) for region in regions)
    ]
    needed_until = [geography.abolished.get(region, np.inf) for region in regions]

    cells = counts.groupby(["year", "age"])
    numbers = [column for column in COUNT_COLUMNS if column in counts]
    marks = [column for column in counts if column not in ("population", "year", "age", *numbers)]
    sums = cells[numbers].sum(min_count=1).join(cells[marks].first()).reset_index()
    years = sums["year"].to_numpy()[:, None]
    expected = ((np.array(needed_from) <= years) & (years <= np.array(needed_until))).sum(axis=1)
    return sums[cells.size().to_numpy() >= expected]


def summed_rates(name: str, regions: Sequence[Counted], geography: Geography) -> tuple[pd.DataFrame, list[Note]]:
    """The regions' births over their women, as rows of rates.csv, and notes on the years that are not plain sums."""
    years = np.arange(min(one.history.years[0] for one in regions), max(one.history.years[-1] for one in regions) + 1)
    ages = np.arange(min(one.history.ages[0] for one in regions), max(one.history.ages[-1] for one in regions) + 1)
    births, women = np.zeros((2, len(years), len(ages)))
    silent_women, is_counted = np.zeros(len(years)), np.ones(len(years), bool)
    for region in regions:
        history = region.history
        region_births, region_women = region.at(years, ages)
        births += np.nan_to_num(region_births)
        women += np.nan_to_num(region_women)
        nearest = np.clip(years - history.years[0], 0, len(history.years) - 1)
        exists = np.array([geography.exists(history.population, year) for year in years.tolist()])
        silent_women += (exists & np.isnan(region_births).all(axis=1)) * region.women.sum(axis=1)[nearest]
        is_counted &= ~exists | region.is_counted[nearest]

    reporting = women.sum(axis=1) / np.maximum(women.sum(axis=1) + silent_women, TINY)
    is_kept = reporting >= REPORTING_SHARE
    is_plain_sum = (is_counted & (silent_women == 0))[:, None]
    year, age = np.meshgrid(years, ages, indexing="ij")
    columns = {
        "year": year,
        "age": age,
        "rate": births / np.maximum(women, TINY),
        "births": np.where(is_plain_sum, births, np.nan),
        "women": np.where(is_plain_sum, women, np.nan),
    }
    has_rate = is_kept[:, None] & (women > 0)
    table = pd.DataFrame({"population": name, **{column: cells[has_rate] for column, cells in columns.items()}})
    if any(region.history.estimated for region in regions):
        table["estimated"] = True

    notes = []
    if (partial := is_kept & (silent_women > 0)).any():
        message = (
            f"Its rates of {spans(years[partial])} are those of the regions that report, which hold "
            f"{reporting[partial].min():.0%} or more of its women."
        )
        notes.append(Note.info(Kind.GEOGRAPHY, message, name))
    if (borrowed := is_kept & ~is_counted).any():
        message = f"In {spans(years[borrowed])}, its regions' rates are weighted by the women of the nearest count."
        notes.append(Note.info(Kind.GEOGRAPHY, message, name))
    return table, notes
