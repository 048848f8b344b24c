"""The dataset `un`: the rates, groups and projections of the countries that a user asks for.

Each function reads the UN's files from `folder`. The workflow and the Python functions each see that they are there.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from fertcast.errors import InputError
from fertcast.files.retrieval import people_sources
from fertcast.notes import Kind, Note
from fertcast.reading import un
from fertcast.reading.country_names import EUROPEAN_UNION, iso_code
from fertcast.reading.un_files import COUNT_PROJECTION
from fertcast.reading.un_places import Choice, read_places

ESTIMATES = (
    "The past figures are the UN's estimates, not observations: many are smoothed with hindsight, and the last years "
    "are often extrapolated. A backtest on them flatters any model."
)
EU_TERRITORY = (
    "These are its 27 member states as the UN counts them: France without its overseas departments, and all of Cyprus."
)


@dataclass(frozen=True)
class UnDataset:
    """The countries' rates, their numeric codes by name, the groups to sum, and the content of reading.json."""

    rates: pd.DataFrame
    countries: dict[str, int]
    groups: dict[str, list[str]]
    notes: list[Note]
    record: dict[str, Any]


def read_un_dataset(
    folder: Path, countries: str | Sequence[str], groups: Mapping[str, Sequence[str]] | None = None
) -> UnDataset:
    """Read what the keys `countries` and `groups` ask for. The members of every group are among the countries."""
    choice = read_places(folder).choose(countries, groups)
    summed_groups, group_notes = _groups_with_people(choice)
    notes = [Note.warning(Kind.DATA, ESTIMATES), *group_notes]
    if EUROPEAN_UNION in choice.groups and EUROPEAN_UNION not in (groups or {}):
        notes.append(Note.info(Kind.GEOGRAPHY, EU_TERRITORY, EUROPEAN_UNION))
    record = {
        "data": "estimates",
        "source": "Estimates of the United Nations, World Population Prospects 2024 (CC BY 3.0 IGO).",
        "layout": "five-year age groups, split into single ages",
        "unit": "births per woman",
        "notes": list(map(str, notes)),
        "note_records": list(map(vars, notes)),
        "cautions": [ESTIMATES],
        "last_observed": {},
        "codes": {name: iso_code(code) for name, code in choice.countries.items()},
        "locations": choice.countries | choice.aggregates,
        "groups": summed_groups,
    }
    rates = un.read_estimates(folder, choice.countries.values())
    return UnDataset(rates, choice.countries, summed_groups, notes, record)


def _groups_with_people(choice: Choice) -> tuple[dict[str, list[str]], list[Note]]:
    """Leave out of every group a country that has no file of people, because a sum needs each member's women."""
    uncounted = {name for name, code in choice.countries.items() if code not in people_sources()}
    groups, notes = {}, []
    for group, members in choice.groups.items():
        groups[group] = [member for member in members if member not in uncounted]
        if not groups[group]:
            raise InputError(f"`groups`: there are no counts of people for {members[0]}. Leave out {group!r}.")
        for member in sorted(uncounted.intersection(members)):
            message = f"The sum leaves out {member}, for which there are no counts of people by age and sex."
            notes.append(Note.info(Kind.GEOGRAPHY, message, group))
    return groups, notes


def read_un_projections(
    folder: Path, locations: Mapping[str, int], groups: Mapping[str, Sequence[str]]
) -> pd.DataFrame:
    """The UN's rows of compare.csv. They have births and people if the folder has those files.

    A group that the UN does not list gets the sums of its countries' births and people, and no TFR or limits.
    """
    projections = un.read_projection(folder, locations)
    if not all((folder / name).is_file() for name in COUNT_PROJECTION.values()):
        return projections
    counts = un.read_count_projection(folder, locations)
    tables = [projections.merge(counts, how="left")]
    for group in groups:
        if group not in locations:
            rows = counts[counts["population"].isin(_countries_in(group, groups))]
            sums = rows.groupby(["source", "year"])[["births", "people"]].sum(min_count=1)
            tables.append(sums.reset_index().assign(population=group))
    return pd.concat(tables, ignore_index=True)


def _countries_in(name: str, groups: Mapping[str, Sequence[str]]) -> set[str]:
    """The countries in a group and in the groups within it."""
    if name not in groups:
        return {name}
    # A group that contains itself is refused by another job, and must not make this one run for ever.
    others = {group: members for group, members in groups.items() if group != name}
    return {country for member in groups[name] for country in _countries_in(member, others)}
