"""The past rates and counts of a group, or of a total that the file lacks, as the sums of its regions'."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from fertcast.arrays import TINY, Bools, Floats, Ints
from fertcast.forecasting.people.counts import Counts
from fertcast.forecasting.regions.adding_up import TOLERANCE
from fertcast.forecasting.regions.geography import Geography
from fertcast.notes import Kind, Note
from fertcast.rates.grids import cells_at
from fertcast.rates.history import History, spans

COUNT_COLUMNS = ("women", "females", "males", "births")
# Future `women` start after the rates end. Those of so many later years may stand in for the past.
LATER_YEARS = 10
# A year's rates are summed if this share of the births is reported, so that a late region does not hold back the
# others. If the rest is estimated 10% wrong, the sum is then out by 2%.
REPORTING_SHARE = 0.8
# A region's usual ratio to the others is taken over so many years. With so many births, chance moves it by 10%.
NEAREST_YEARS, MANY_BIRTHS = 5, 100
# Estimated births below this share, as at the youngest and the oldest ages, get no note.
NEGLIGIBLE_SHARE = 0.001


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
        if np.isnan(women[: len(history.years)]).any():
            on_census_day = counts.counted_women(history.population, years, history.ages)
            women = np.where(np.isnan(women), on_census_day, women)
            women = pd.DataFrame(women).ffill().bfill().ffill(axis=1).bfill(axis=1).to_numpy()
        if not np.nansum(women[: len(history.years)]):
            return None
        return cls(history, women[: len(history.years)], is_counted[: len(history.years)])

    @property
    def years_with_women(self) -> Ints:
        """The years that have rates. Some offices go on listing an abolished region, with counts of zero."""
        history = self.history
        return history.years[~np.isnan(history.rates).all(axis=1) & self.women.any(axis=1)]

    def nearest_women(self, years: Ints, ages: Ints) -> Floats:
        """[year, age]. Beyond the years and the ages of its rates, the nearest ones stand in."""
        history = self.history
        rows = np.clip(years - history.years[0], 0, len(history.years) - 1)
        return self.women[np.ix_(rows, np.clip(ages - history.ages[0], 0, len(history.ages) - 1))]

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


def _regions_are_all(table: pd.DataFrame, sums: pd.DataFrame, known: set[str]) -> bool:
    """Whether the counts have no sizeable population besides the `known` ones, but for the total by another name."""
    column = "women" if "women" in table else "females"
    year = sums["year"].max()
    others = table[(table["year"] == year) & ~table["population"].isin(known)]
    shares = others.groupby("population", observed=True)[column].sum() / sums.loc[sums["year"] == year, column].sum()
    return bool(shares[abs(shares - 1) > TOLERANCE].sum() <= TOLERANCE)


def missing_counts(
    table: pd.DataFrame, geography: Geography, total_is_new: bool
) -> tuple[list[pd.DataFrame], list[Note]]:
    """The rows of each group and of the total, where the table of counts lacks them."""
    rows = table.groupby("population", observed=True).indices
    total, added, notes = geography.total, [], []
    for area, regions in geography.areas.items():
        counted = [region for region in regions if region in rows]
        if area in rows or not counted:
            continue
        sums = summed_counts(table.iloc[np.concatenate([rows[region] for region in counted])], regions, geography)
        if area == total and not total_is_new and len(sums):
            if not _regions_are_all(table, sums, {*regions, *geography.groups, *geography.merged}):
                continue
            notes.append(Note.info(Kind.GEOGRAPHY, "The counts lack it, so the sum of its regions' is used.", total))
        added.append(sums.assign(population=area))
    return added, notes


def _estimated_births(births: Floats, women: Floats, rates_of_others: Floats) -> Floats:
    """A region's births [year, age], where it has none: the others' rates, times its usual ratio to them.

    The ratio is that of the nearest years in which it has rates. It is taken by age where the births are many.
    """
    expected = np.where(np.isnan(births), 0, women * rates_of_others)
    observed = np.where(expected > 0, births, 0)
    estimates, reported = np.zeros(births.shape), np.flatnonzero(expected.any(axis=1))
    for year in np.flatnonzero(np.isnan(births).any(axis=1)):
        nearest = reported[np.argsort(np.abs(reported - year))[:NEAREST_YEARS]]
        by_age, expected_by_age = observed[nearest].sum(axis=0), expected[nearest].sum(axis=0)
        overall = by_age.sum() / expected_by_age.sum() if len(nearest) else 1.0
        usual = np.where(expected_by_age >= MANY_BIRTHS, by_age / np.maximum(expected_by_age, TINY), overall)
        estimates[year] = women[year] * rates_of_others[year] * usual
    return np.where(np.isnan(births), estimates, 0)


def summed_rates(name: str, regions: Sequence[Counted], geography: Geography) -> tuple[pd.DataFrame, list[Note]]:
    """The regions' births over their women, as rows of rates.csv, and notes on the years that are not plain sums."""
    years = np.arange(min(one.history.years[0] for one in regions), max(one.history.years[-1] for one in regions) + 1)
    ages = np.arange(min(one.history.ages[0] for one in regions), max(one.history.ages[-1] for one in regions) + 1)

    def while_existing(region: Counted) -> tuple[Floats, Floats]:
        """Its births, NaN where it has no rate, and its women. Both are zero in the years in which it did not exist."""
        exists = np.array([[geography.exists(region.history.population, year)] for year in years.tolist()])
        women = region.nearest_women(years, ages) * exists
        return np.where(exists, region.at(years, ages)[0], 0), women

    births, reporting_women, women = np.zeros((3, len(years), len(ages)))
    is_counted, incomplete = np.ones(len(years), bool), []
    for region in regions:
        region_births, region_women = while_existing(region)
        births += np.nan_to_num(region_births)
        reporting_women += region_women * ~np.isnan(region_births)
        women += region_women
        is_counted[region.history.years - years[0]] &= region.is_counted
        if np.isnan(region_births).any():
            incomplete.append(region)

    estimated = np.zeros(births.shape)
    for region in incomplete:
        region_births, region_women = while_existing(region)
        other_women = reporting_women - region_women * ~np.isnan(region_births)
        other_births = np.maximum(births - np.nan_to_num(region_births), 0)
        rates_of_others = np.where(other_women > 0.5, other_births / np.maximum(other_women, TINY), 0)
        estimated += _estimated_births(region_births, region_women, rates_of_others)

    reported_share = births.sum(axis=1) / np.maximum((births + estimated).sum(axis=1), TINY)
    is_kept = reporting_women.any(axis=1) & ((reported_share >= REPORTING_SHARE) | ~estimated.any(axis=1))
    is_filled = estimated.any(axis=1) & (reported_share < 1 - NEGLIGIBLE_SHARE)
    is_plain_sum = (is_counted & ~is_filled)[:, None]
    year, age = np.meshgrid(years, ages, indexing="ij")
    columns = {
        "year": year,
        "age": age,
        "rate": (births + estimated) / np.maximum(women, TINY),
        "births": np.where(is_plain_sum, births + estimated, np.nan),
        "women": np.where(is_plain_sum, women, np.nan),
    }
    has_rate = is_kept[:, None] & (reporting_women > 0)
    table = pd.DataFrame({"population": name, **{column: cells[has_rate] for column, cells in columns.items()}})
    if any(region.history.estimated for region in regions):
        table["estimated"] = True

    messages = []
    if (filled := is_kept & is_filled).any():
        messages.append(
            f"In {spans(years[filled])}, some regions lack rates. Up to {1 - reported_share[filled].min():.1%} of its "
            "births are estimated there, from those regions' usual ratios to the others."
        )
    if (left_out := ~is_kept & reporting_women.any(axis=1)).any():
        messages.append(f"It has no rates for {spans(years[left_out])}, as too many of its regions have none.")
    if (borrowed := is_kept & ~is_counted).any():
        messages.append(
            f"In {spans(years[borrowed])}, its regions' rates are weighted by the women of the nearest count."
        )
    return table, [Note.info(Kind.GEOGRAPHY, message, name) for message in messages]
