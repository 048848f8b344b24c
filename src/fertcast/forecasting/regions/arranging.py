"""Work out a dataset's geography from its rates, its counts and the keys `total` and `groups`."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches

import numpy as np
import pandas as pd

from fertcast.errors import InputError
from fertcast.forecasting.named import check_named
from fertcast.forecasting.people.counts import Counts
from fertcast.forecasting.regions.adding_up import TOLERANCE
from fertcast.forecasting.regions.borders import abolished_regions
from fertcast.forecasting.regions.geography import Geography
from fertcast.forecasting.regions.groups import smallest_members
from fertcast.forecasting.regions.nesting import find_sums
from fertcast.forecasting.regions.observed_sums import Counted, summed_counts, summed_rates
from fertcast.notes import Kind, Note
from fertcast.rates.history import History
from fertcast.reading.country_names import dataset_name

ADD_WOMEN = "Give `females` or `people`, or read the rates from births and women with `exposure`."
# Sums are looked for in so many years. They end before the last ones, which some regions may not have reported yet.
COMPARED_YEARS, LATE_YEARS = 5, 3
# Regions that match their total's women this closely hold no sum of each other.
CLOSE_MATCH = 0.0005


@dataclass(frozen=True)
class Arranged:
    """The geography, and the rows of rates and counts for the groups and the total that the files lack."""

    geography: Geography = field(default_factory=Geography)
    rates: Sequence[pd.DataFrame] = ()
    counts: Sequence[pd.DataFrame] = ()
    notes: Sequence[Note] = ()


def _women_by_year(counted: Mapping[str, Counted], counts: Counts, last_year: int) -> pd.DataFrame:
    """[population, year], NaN before its rates start. A late region's women may be counted after its last rates."""
    rows = {}
    for name, one in counted.items():
        history = one.history
        later = np.arange(history.years[-1] + 1, last_year + 1)
        after = counts.observed_women(name, later, history.ages).sum(axis=1) if len(later) else []
        sizes = np.r_[one.women.sum(axis=1), after]
        rows[name] = pd.Series(sizes, np.arange(history.years[0], last_year + 1))
    return pd.DataFrame(rows).T


def _sums_in_counts(candidates: Mapping[str, Counted], total: Counted | None) -> dict[str, list[str]]:
    """The candidates that are sums of other candidates."""
    ends = [int(one.history.years[-1]) for one in candidates.values()]
    if len(ends) < 2:
        return {}
    last = min(end for end in ends if end >= max(ends) - LATE_YEARS)
    years, ages = np.arange(last - COMPARED_YEARS + 1, last + 1), next(iter(candidates.values())).history.ages
    cells = np.nan_to_num([np.ravel(one.at(years, ages)) for one in candidates.values()])
    total_size = np.nansum(total.at(years, ages)) if total else np.nan
    if cells.sum() <= (1 + CLOSE_MATCH) * total_size:
        return {}
    return find_sums(list(candidates), cells[:, cells.any(axis=0)])


def _note_on_sums(sums: Mapping[str, Sequence[str]]) -> Note:
    name, parts = next(iter(sums.items()))
    more = f", and they show {len(sums):,} such sums in all" if len(sums) > 1 else ""
    message = (
        f"The counts show that {name} is the sum of {' + '.join(parts[:5])}{' + …' if len(parts) > 5 else ''}{more}. "
        "Each is forecast as the sum of its parts, and is not added twice. To say so yourself, paste this:\n"
        f"  groups: {json.dumps(sums, ensure_ascii=False)}"
    )
    return Note.warning(Kind.GEOGRAPHY, message, key="groups")


def _check_new_total(total: str, populations: Sequence[str], lacking_women: Sequence[str]) -> None:
    """A total that the rates lack is made from its regions, unless its name looks like a slip."""
    alike = get_close_matches(
        total.casefold().lstrip("0"), [name.casefold().lstrip("0") for name in populations], 1, 0.85
    )
    if alike or lacking_women:
        try:
            check_named("total", total, populations)
        except InputError as error:
            remedy = "" if alike else f" To make it as the sum of the others, they need women. {ADD_WOMEN}"
            raise InputError(f"{error}{remedy}") from None


def _disagreements(geography: Geography, women: pd.DataFrame) -> list[Note]:
    """Warnings on the groups that the file has too, if their women are not the sum of their members'."""
    notes = []
    for group in (group for group in geography.groups if group in women.index):
        year = women.loc[group].last_valid_index()
        members = women.reindex(geography.members(group, year))[year] if year else pd.Series([np.nan])
        if members.notna().all() and abs((share := members.sum() / women.loc[group, year]) - 1) > TOLERANCE:
            message = (
                f"Its members in `groups` have {share:.0%} of the women that the file gives it in {year}. Its forecast "
                "is the sum of those members; check the list."
            )
            notes.append(Note.warning(Kind.GEOGRAPHY, message, group, key="groups"))
    return notes


def _regions_are_all(table: pd.DataFrame, sums: pd.DataFrame, known: set[str]) -> bool:
    """Whether the counts have no sizeable population besides the `known` ones, but for the total by another name."""
    column = "women" if "women" in table else "females"
    year = sums["year"].max()
    others = table[(table["year"] == year) & ~table["population"].isin(known)]
    shares = others.groupby("population", observed=True)[column].sum() / sums.loc[sums["year"] == year, column].sum()
    return bool(shares[abs(shares - 1) > TOLERANCE].sum() <= TOLERANCE)


def _missing_counts(
    table: pd.DataFrame, geography: Geography, total_is_new: bool
) -> tuple[list[pd.DataFrame], list[Note]]:
    """The rows of each group and of the total, where the table of counts lacks them."""
    rows = table.groupby("population", observed=True).indices
    total, added, notes = geography.total, [], []
    areas = dict(geography.groups) | ({total: tuple(geography.first_years)} if total else {})
    for area, regions in areas.items():
        counted = [region for region in regions if region in rows]
        if area in rows or not counted:
            continue
        sums = summed_counts(table.iloc[np.concatenate([rows[region] for region in counted])], regions, geography)
        if area == total and not total_is_new and len(sums):
            if not _regions_are_all(table, sums, {*regions, *geography.groups}):
                continue
            notes.append(Note.info(Kind.GEOGRAPHY, "The counts lack it, so the sum of its regions' is used.", total))
        added.append(sums.assign(population=area))
    return added, notes


def arrange(
    histories: Mapping[str, History],
    total: str | None,
    listed: Mapping[str, Sequence[str]],
    table: pd.DataFrame | None,
    counts: Counts,
) -> Arranged:
    """`listed` are the user's groups. `table` has the rows of `counts`, and of any populations that the rates lack."""
    if total is None and not listed:
        return Arranged()
    names = [*histories, *listed]
    known = set(names)
    if total is not None and total not in known:
        total = dataset_name(total, names) or total
    # The total is the sum of all regions in any case, and it is forecast by the model.
    listed = {
        group: [member if member in known else dataset_name(member, names) or member for member in members]
        for group, members in listed.items()
        if group != total
    }
    counted = {name: one for name, history in histories.items() if (one := Counted.of(history, counts))}
    smallest = [name for name in histories if name != total and name not in listed]
    in_groups = {region for regions in smallest_members(listed, list(histories), total).values() for region in regions}
    summed = smallest if total else [name for name in smallest if name in in_groups]
    lacking_women = [name for name in summed if name not in counted]
    total_is_new = total is not None and total not in histories
    if total is not None and total_is_new:
        _check_new_total(total, list(histories), lacking_women)
    if lacking := [name for name in lacking_women if name in in_groups]:
        raise InputError(f"`groups` sums its members' births and women, but {lacking[0]} has no women. {ADD_WOMEN}")

    # Estimates, such as the UN's, list each country once.
    candidates = {name: counted[name] for name in summed if name in counted and not histories[name].estimated}
    sums = _sums_in_counts(candidates, counted.get(total or ""))
    notes = [_note_on_sums(sums)] if sums else []
    summed = [name for name in summed if name not in sums]
    groups = smallest_members({**sums, **listed}, list(histories), total)

    first_years = {name: int(histories[name].years[0]) for name in summed}
    last_years = {name: int(histories[name].years[-1]) for name in summed}
    women = _women_by_year(counted, counts, max(int(history.years[-1]) for history in histories.values()))
    of_total = women.loc[total] if total in counted else None
    abolished = abolished_regions(first_years, last_years, women.reindex(summed), of_total)
    geography = Geography(total, groups, {**sums, **listed}, first_years, abolished)
    notes += _disagreements(geography, women)

    added_rates = []
    for area, regions in (dict(groups) | ({total: tuple(summed)} if total else {})).items():
        if area not in histories:
            rows, notes_on_rows = summed_rates(area, [counted[region] for region in regions], geography)
            added_rates.append(rows)
            notes += notes_on_rows
    if total_is_new:
        message = f"The rates lack it, so it is made from the births and women of its {len(summed):,} regions."
        notes.append(Note.info(Kind.GEOGRAPHY, message, total or "", key="total"))
    added_counts, notes_on_counts = ([], []) if table is None else _missing_counts(table, geography, total_is_new)
    return Arranged(geography, added_rates, added_counts, notes + notes_on_counts)
