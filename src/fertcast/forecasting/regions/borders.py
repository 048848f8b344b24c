"""Tell a region that was abolished from one that is only late in reporting. The rates of both simply end."""

from collections.abc import Mapping

import pandas as pd

# A region has taken in another if it grows by this much more than the typical region does. Migration alone
# seldom adds more than 2% in a year, and the growth is taken over two.
ANNEXATION = 0.04
# A region is late if this share of its women is counted nowhere. It lies midway between all of them and the half that
# a new border hides in its first year.
MOSTLY_UNACCOUNTED = 0.75


def _unaccounted(women: pd.DataFrame, total: pd.Series | None, year: int, ended: list[str]) -> float:
    """How many of the women of the regions that `ended` in `year` belong to no region afterwards."""
    # A year's women are the mean of its two ends, so a new border may show in full only in the second year.
    later = year + 2 if year + 2 in women else year + 1
    before, after = women[year], women[later].fillna(women[year + 1]).mask(women.index.isin(ended))
    if total is not None and total[[year, later]].notna().all():
        share_before, share_after = before.sum() / total[year], after.sum() / total[later]
        return float((share_before - share_after) * total[year])
    growth = (after / before).dropna()
    usual = min(growth.median(), 1 + ANNEXATION) if len(growth) else 1.0
    annexing = growth.index[growth > usual + ANNEXATION]
    taken_over = after[before.isna()].sum() + (after[annexing] - usual * before[annexing]).sum()
    return float(before[ended].sum() - taken_over)


def abolished_regions(
    first_years: Mapping[str, int], last_years: Mapping[str, int], women: pd.DataFrame, total: pd.Series | None
) -> dict[str, int]:
    """The last year of each region that was abolished.

    `first_years` and `last_years` are those of each smallest region's rates. `women` is [region, year], NaN where
    nobody was counted, and `total` has the total's women by year. A region was abolished if its women are counted in
    other regions from the next year on. Without counts, it was abolished if a new region starts in that year.
    """
    abolished: dict[str, int] = {}
    latest = max(last_years.values(), default=0)
    for year in sorted(set(last_years.values()) - {latest}):
        ended = [region for region, last in last_years.items() if last == year]
        counted = year in women and year + 1 in women and women[year].reindex(ended).notna().all()
        if not counted:
            if year + 1 in first_years.values():
                abolished |= dict.fromkeys(ended, year)
            continue
        # A region whose women are still counted is late with its births.
        still_counted = women.loc[ended, year + 1] >= MOSTLY_UNACCOUNTED * women.loc[ended, year]
        ended = [region for region in ended if not still_counted[region]]
        unaccounted = _unaccounted(women, total, year, ended)
        for region, size in women.loc[ended, year].sort_values(ascending=False).items():
            if unaccounted >= MOSTLY_UNACCOUNTED * size:
                unaccounted -= size
            else:
                abolished[str(region)] = year
    return abolished


def founded_regions(
    first_years: Mapping[str, int], last_years: Mapping[str, int], women: pd.DataFrame, total: pd.Series | None
) -> dict[str, int]:
    """The first year of each region that was founded, as against one whose series merely starts late.

    With time running backwards, to be founded is to be abolished.
    """
    backwards = abolished_regions(
        {region: -year for region, year in last_years.items()},
        {region: -year for region, year in first_years.items()},
        women.rename(columns=lambda year: -year),
        None if total is None else total.rename(lambda year: -year),
    )
    return {region: -year for region, year in backwards.items()}
