"""Work out a dataset's geography from its rates, its counts and the keys `total` and `groups`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches

import numpy as np
import pandas as pd

from fertcast.arrays import Ints
from fertcast.errors import InputError
from fertcast.forecasting.named import check_named
from fertcast.forecasting.people.counts import Counts
from fertcast.forecasting.regions.borders import abolished_regions, founded_regions
from fertcast.forecasting.regions.doubts import doubts
from fertcast.forecasting.regions.geography import Geography
from fertcast.forecasting.regions.groups import smallest_members
from fertcast.forecasting.regions.nesting import sums_in_counts
from fertcast.forecasting.regions.observed_sums import Counted, missing_counts, summed_rates
from fertcast.notes import Kind, Note
from fertcast.rates.history import History
from fertcast.reading.country_names import dataset_name

ADD_WOMEN = "Give `females` or `people`, or read the rates from births and women with `exposure`."
# Parts whose rates all end so many years before their sum's have been merged into it. One year may be mere lateness.
MERGED_AFTER = 2


@dataclass(frozen=True)
class Arranged:
    """The geography, and the rows of rates and counts for the groups and the total that the files lack."""

    geography: Geography = field(default_factory=Geography)
    rates: Sequence[pd.DataFrame] = ()
    counts: Sequence[pd.DataFrame] = ()
    notes: Sequence[Note] = ()


def _women_by_year(counted: Mapping[str, Counted], counts: Counts, years: Ints) -> pd.DataFrame:
    """[population, year], NaN where it has none. Its women may be counted in years that have no rates."""
    sizes = np.empty((len(counted), len(years)))
    for row, (name, one) in enumerate(counted.items()):
        history = one.history
        if len(history.years) < len(years):
            sizes[row] = counts.observed_women(name, years, history.ages).sum(axis=1)
        sizes[row, history.years - years[0]] = one.women.sum(axis=1)
    return pd.DataFrame(np.where(sizes > 0, sizes, np.nan), index=list(counted), columns=years)


def _check_new_total(total: str, populations: Sequence[str], lacking_women: Sequence[str]) -> None:
    """A total that the rates lack is made from its regions, unless its name looks like a slip."""
    typed, names = total.casefold().lstrip("0"), [name.casefold().lstrip("0") for name in populations]
    # A slip is one letter in four, at most. A longer name, such as South Australia, is a region of the shorter one.
    alike = get_close_matches(typed, [name for name in names if abs(len(name) - len(typed)) <= 1], 1, 0.75)
    if alike or lacking_women:
        try:
            check_named("total", total, populations)
        except InputError as error:
            remedy = "" if alike else f" To make it as the sum of the others, they need women. {ADD_WOMEN}"
            raise InputError(f"{error}{remedy}") from None


def _listed_groups(
    listed: Mapping[str, Sequence[str]], populations: Sequence[str], total: str | None
) -> dict[str, list[str]]:
    """The user's groups, with countries spelt as in the dataset. The total is no group, as the model forecasts it."""
    names, known = [*populations, *listed], {*populations, *listed}
    groups = {
        group: [member if member in known else dataset_name(member, names) or member for member in members]
        for group, members in listed.items()
    }
    if total in groups:
        inside = set(smallest_members(groups, populations, None)[total])
        if outside := [name for name in populations if name not in inside and name not in groups]:
            raise InputError(
                f"`total` is {total}, and so all other populations are its regions. But {outside[0]} is not among its "
                f"members in `groups`. Leave `total` out, or keep only the members of {total}."
            )
        del groups[total]
    return groups


def _merged(sums: Mapping[str, Sequence[str]], last_years: Mapping[str, int], women: pd.DataFrame) -> dict[str, str]:
    """Regions that end while their sum goes on, each with that sum. An office may give a merged region a whole past."""
    merged: dict[str, str] = {}
    # The largest sums come first, so that a region ends up with the smallest one that holds it.
    for whole in sorted(sums, key=lambda whole: -len(sums[whole])):
        parts = list(sums[whole])
        are_counted = women.loc[parts, last_years[whole]].notna().any()
        if max(last_years[part] for part in parts) <= last_years[whole] - MERGED_AFTER and not are_counted:
            merged |= dict.fromkeys(parts, whole)
    return merged


def _geography(
    histories: Mapping[str, History],
    counted: Mapping[str, Counted],
    total: str | None,
    listed: Mapping[str, Sequence[str]],
    counts: Counts,
) -> tuple[Geography, list[Note]]:
    populations = list(histories)
    others = [name for name in populations if name != total and name not in listed]
    years = {name: counted[name].years_with_women if name in counted else histories[name].years for name in others}
    first_years, last_years = ({name: int(years[name][end]) for name in others} for end in (0, -1))
    all_years = np.concatenate([history.years for history in histories.values()])
    women = _women_by_year(counted, counts, np.arange(all_years.min(), all_years.max() + 1))

    # The UN's estimates list each country once, and weighing so many of them takes time.
    are_countries = total is None and all(history.estimated for history in histories.values())
    candidates = {} if are_countries else {name: counted[name] for name in others if name in counted}
    sums = sums_in_counts(candidates, counted.get(total or ""))
    if total is None:
        # Without a total, a sum matters only if a group has it.
        listed_members = set().union(*listed.values())
        sums = {whole: parts for whole, parts in sums.items() if whole in listed_members}
    merged = _merged(sums, last_years, women)
    sums = {
        whole: sorted({merged.get(part, part) for part in parts})
        for whole, parts in sums.items()
        if whole not in merged.values()
    }
    listed = {**sums, **{group: _without_merged(group, members, merged) for group, members in listed.items()}}
    groups = smallest_members(listed, populations, total)

    in_groups = set().union(*groups.values())
    regions = [name for name in others if name not in sums and name not in merged and (total or name in in_groups)]
    first_years, last_years = ({name: ends[name] for name in regions} for ends in (first_years, last_years))
    borders = first_years, last_years, women.reindex(regions), women.loc[total] if total in counted else None
    # A region whose series merely starts late has existed all along.
    exists_from = dict.fromkeys(regions, min(first_years.values(), default=0)) | founded_regions(*borders)
    geography = Geography(total, groups, listed, exists_from, abolished_regions(*borders), merged)
    return geography, doubts(geography, sums, women)


def _note_on_new_total(total: str, rows: pd.DataFrame, regions: Sequence[Counted]) -> Note:
    """It gives the births, as no figure of the file can confirm that the search for sums has missed none."""
    last = rows[rows["year"] == rows["year"].max()]
    year, ages = last["year"].to_numpy()[:1], last["age"].to_numpy()
    births = sum(float(region.nearest_women(year, ages)[0] @ last["rate"].to_numpy()) for region in regions)
    message = (
        f"The rates lack it, so it is made from the births and women of {len(regions):,} regions, which have about "
        f"{births:,.0f} births a year. If that is too many, some region contains others: name it in `groups`."
    )
    return Note.info(Kind.GEOGRAPHY, message, total, key="total", detail=message)


def _without_merged(group: str, members: Sequence[str], merged: Mapping[str, str]) -> list[str]:
    for member in members:
        if member in merged and merged[member] not in members:
            raise InputError(
                f"The group {group} in `groups` has {member}, which was merged into {merged[member]}. "
                "List that in its place."
            )
    return [member for member in members if member not in merged]


def arrange(
    histories: Mapping[str, History],
    total: str | None,
    listed: Mapping[str, Sequence[str]],
    table: pd.DataFrame | None,
    counts: Counts,
) -> Arranged:
    """`listed` are the user's groups. `table` has the rows of `counts`, and of any populations that the rates lack."""
    populations = list(histories)
    if total is not None and total not in (*populations, *listed):
        total = dataset_name(total, [*populations, *listed]) or total
    listed = _listed_groups(listed, populations, total)
    in_groups = {region for regions in smallest_members(listed, populations, total).values() for region in regions}
    regions = [name for name in populations if name != total and name not in listed and (total or name in in_groups)]
    counted = {name: one for name, history in histories.items() if (one := Counted.of(history, counts))}

    lacking_women = [name for name in regions if name not in counted]
    new_total = total if total not in histories else None
    if new_total:
        _check_new_total(new_total, populations, lacking_women)
    if lacking := [name for name in lacking_women if name in in_groups]:
        raise InputError(f"`groups` sums its members' births and women, but {lacking[0]} has no women. {ADD_WOMEN}")

    geography, notes = _geography(histories, counted, total, listed, counts)
    added_rates = []
    for area, members in geography.areas.items():
        if area not in histories:
            rows, notes_on_rows = summed_rates(area, [counted[member] for member in members], geography)
            added_rates.append(rows)
            notes += notes_on_rows
            if area == new_total and len(rows):
                existing = [counted[member] for member in members if member not in geography.abolished]
                notes.append(_note_on_new_total(area, rows, existing))
    added_counts, notes_on_counts = ([], []) if table is None else missing_counts(table, geography, bool(new_total))
    return Arranged(geography, added_rates, added_counts, notes + notes_on_counts)
