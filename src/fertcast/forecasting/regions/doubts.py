"""Warnings where the counts disagree with the geography that the user stated."""

import json
from collections.abc import Collection, Mapping, Sequence

import numpy as np
import pandas as pd

from fertcast.forecasting.regions.adding_up import TOLERANCE
from fertcast.forecasting.regions.geography import Geography
from fertcast.notes import Kind, Note


def _note_on_sums(sums: Mapping[str, Sequence[str]]) -> Note:
    name, parts = next(iter(sums.items()))
    more = f", and they show {len(sums):,} such sums in all" if len(sums) > 1 else ""
    message = (
        f"The counts show that {name} is the sum of {' + '.join(parts[:5])}{' + …' if len(parts) > 5 else ''}{more}. "
        "Each is forecast as the sum of its parts, and is not added twice. To say so yourself, paste this:\n"
        f"  groups: {json.dumps(sums, ensure_ascii=False)}"
    )
    return Note.warning(Kind.GEOGRAPHY, message, key="groups")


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


def _without_successor(geography: Geography, populations: Collection[str]) -> list[Note]:
    """Warnings on the groups that lose an abolished member, and gain none in its place."""
    notes = []
    for group, members in geography.groups.items():
        founded = {geography.first_years[member] for member in members}
        lost = [one for one in members if one in geography.abolished and geography.abolished[one] + 1 not in founded]
        if lost and group not in populations:
            year = geography.abolished[lost[0]]
            message = (
                f"Its member {lost[0]} was abolished after {year}, and no member starts in {year + 1}. If its women "
                "are now counted outside the group, add their region in `groups`."
            )
            notes.append(Note.warning(Kind.GEOGRAPHY, message, group, year=year, key="groups"))
    return notes


def _larger_than_total(geography: Geography, women: pd.DataFrame) -> list[Note]:
    if geography.total not in women.index:
        return []
    sizes = women.mean(axis=1)
    if sizes.max() <= (1 + TOLERANCE) * sizes[geography.total]:
        return []
    message = f"{sizes.idxmax()} has more women than this total, and cannot be one of its regions. Check `total`."
    return [Note.warning(Kind.GEOGRAPHY, message, geography.total or "", key="total")]


def doubts(geography: Geography, sums: Mapping[str, Sequence[str]], women: pd.DataFrame) -> list[Note]:
    """`sums` are those that the counts showed, and `women` is [population of the file, year]."""
    return [
        *([_note_on_sums(sums)] if sums else []),
        *_disagreements(geography, women),
        *_larger_than_total(geography, women),
        *_without_successor(geography, women.index),
    ]


def possible_successions(rates: pd.DataFrame) -> list[Note]:
    """Without a total, populations are not known to be regions. One that ends as another starts gets a warning."""
    years = rates.groupby("population", observed=True)["year"].agg(["min", "max"])
    starting = {int(year): str(name) for name, year in years["min"].items()}
    notes = []
    for name, last_year in years["max"].items():
        if successor := starting.get(last_year + 1):
            message = (
                f"Its rates end in {last_year}, and those of {successor} start in the year after. If it was abolished, "
                "its forecast has no meaning; set `total`, and it gets none."
            )
            notes.append(Note.warning(Kind.GEOGRAPHY, message, str(name), year=int(last_year), key="total"))
    return notes
