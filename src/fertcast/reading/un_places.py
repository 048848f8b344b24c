"""The UN's countries and aggregates, and which of them the keys `countries` and `groups` ask for.

The workflow checks names while it plans, so this module does without pandas.
"""

import csv
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path

from fertcast.errors import InputError
from fertcast.reading.country_names import (
    EUROPEAN_UNION,
    OTHER_NAMES_OF_AGGREGATES,
    country_code,
    country_name,
    country_spellings,
    iso_code,
    plain,
)
from fertcast.reading.un_files import LOCATIONS, TFR

ALL = "all"
# Values of `location_type`. The remaining ones are groupings by income, development and the like.
WORLD, CONTINENT, SUBREGION, COUNTRY = 0, 2, 3, 4
# No column of the UN's list says who belongs to the Americas. They are these two of its continents.
AMERICAS, PARTS_OF_AMERICAS = 5505, {904, 905}
# The 27 member states since 2020. The UN has no such aggregate.
EU_MEMBERS = (
    "AUT BEL BGR CYP CZE DEU DNK ESP EST FIN FRA GRC HRV HUN IRL ITA LTU LUX LVA MLT NLD POL PRT ROU SVK SVN SWE"
)
# With these, a single word can be judged before the UN's list has been fetched.
ONE_WORD_AGGREGATES = (
    "World",
    "Africa",
    "Americas",
    "Asia",
    "Caribbean",
    "Europe",
    "Melanesia",
    "Oceania",
    "Polynesia",
)
FIRST_CODE_OF_AGGREGATES = 900
MOST_HINTS = 3
# Likeness as difflib measures it. Southern Africa and South Africa have 0.89, so only more is surely a slip.
SURELY_MISTYPED, VERY_ALIKE, FAIRLY_ALIKE = 0.9, 0.8, 0.66
HOW_TO_NAME = "Give a name in English, an ISO code such as KEN, an aggregate such as World, Africa or EU, or `all`."


@dataclass(frozen=True)
class Aggregate:
    """A set of countries, by their codes. `code` and `location_type` are None if the UN does not list it."""

    name: str
    members: frozenset[int]
    code: int | None = None
    location_type: int | None = None


@dataclass(frozen=True)
class Choice:
    """The countries to forecast, and the groups to sum, whose members are countries or other groups.

    `countries` and `aggregates` give the UN's codes by name. `aggregates` are the groups that the UN lists.
    """

    countries: dict[str, int]
    groups: dict[str, list[str]]
    aggregates: dict[str, int]


class Places:
    """The countries that have rates, as the UN's names by their codes, and the aggregates of them."""

    def __init__(self, countries: Mapping[int, str], aggregates: Sequence[Aggregate] = ()) -> None:
        self.countries = dict(countries)
        self.aggregates: dict[str, Aggregate] = {}
        self._aggregate_spellings: dict[str, Aggregate] = {}
        for aggregate in aggregates:
            # Two names stand twice in the UN's list, with the same members. Both codes lead to the first entry.
            first = self.aggregates.setdefault(aggregate.name, aggregate)
            self._aggregate_spellings[plain(aggregate.name)] = first
            if aggregate.code is not None:
                self._aggregate_spellings[str(aggregate.code)] = first
        for other, name in OTHER_NAMES_OF_AGGREGATES.items():
            if name in self.aggregates:
                self._aggregate_spellings[plain(other)] = self.aggregates[name]

    def find(self, spelling: str) -> str | None:
        """The name under which this country or aggregate is reported. Nothing is guessed."""
        if aggregate := self._aggregate_spellings.get(plain(spelling)):
            return aggregate.name
        return self.countries.get(country_code(spelling) or 0)

    def choose(self, wanted: str | Sequence[str], groups: Mapping[str, Sequence[str]] | None = None) -> Choice:
        """What the keys `countries` and `groups` ask for. One error names every entry that is unknown.

        A group of the user's takes the place of an aggregate with the same name.
        """
        groups = groups or {}
        entries = [wanted] if isinstance(wanted, str) and self.find(wanted) else entries_of(wanted)
        members = [member for group in groups.values() for member in group]
        self._refuse_faults([entry for entry in entries if plain(entry) != ALL], members, groups)

        def name_of(spelling: str) -> str:
            return spelling if spelling in groups else self.find(spelling) or spelling

        names = set(map(name_of, [*entries, *members]))
        if ALL in map(plain, entries):
            names.update(self.countries.values())
        chosen_groups = {name: list(dict.fromkeys(map(name_of, group))) for name, group in groups.items()}
        aggregates = [self.aggregates[name] for name in sorted(names - set(groups)) if name in self.aggregates]
        for aggregate in aggregates:
            chosen_groups[aggregate.name] = sorted(self.countries[code] for code in aggregate.members)
            names.update(chosen_groups[aggregate.name])
        return Choice(
            countries={name: code for code, name in sorted(self.countries.items()) if name in names},
            groups=chosen_groups,
            aggregates={aggregate.name: aggregate.code for aggregate in aggregates if aggregate.code is not None},
        )

    def _refuse_faults(self, entries: Sequence[str], members: Sequence[str], groups: Collection[str]) -> None:
        faults = [
            f"`{key}`: {self._fault(spelling)}"
            for key, spellings in (("countries", entries), ("groups", members))
            for spelling in dict.fromkeys(spellings)
            if spelling not in groups and not self.find(spelling)
        ]
        faults += [
            f"`groups`: the group {name!r} has the name of a country. Give it another name."
            for name in groups
            if name in self.countries.values()
        ]
        if faults:
            raise InputError("\n".join(faults))

    def _fault(self, spelling: str) -> str:
        if country_code(spelling) is not None:
            return f"the UN gives no rates of their own for {spelling!r}. Leave it out."
        labels = {other: _label(code, self.countries[code]) for other, code in _spellings_of(self.countries).items()}
        return _unknown(spelling, labels | {other: each.name for other, each in self._aggregate_spellings.items()})


def entries_of(wanted: str | Sequence[str]) -> list[str]:
    """The entries of `countries`, which may be one text with commas between them."""
    if not isinstance(wanted, str):
        return list(wanted)
    return [wanted] if country_code(wanted) is not None else [entry.strip() for entry in wanted.split(",")]


def read_places(folder: Path) -> Places:
    """The places in the UN's files in this folder."""
    with_rates = {int(row["country_code"]) for row in _rows(folder / TFR, ["country_code"])}
    countries: dict[int, str] = {}
    belongs_to: dict[int, set[int]] = {}
    others = []
    for row in _rows(folder / LOCATIONS, ["name", "country_code", "location_type"]):
        code, location_type = int(row["country_code"]), int(row["location_type"])
        if location_type != COUNTRY:
            others.append((row["name"], code, location_type))
        elif code in with_rates:
            countries[code] = row["name"]
            columns = [column for column in row if column in ("reg_code", "area_code") or column.startswith("agcode_")]
            belongs_to[code] = {int(row[column]) for column in columns}

    aggregates = []
    # The continents and subregions come first, so that they are kept where a name stands twice.
    for name, code, location_type in sorted(others, key=lambda place: place[2]):
        parts = PARTS_OF_AMERICAS if code == AMERICAS else {code}
        members = frozenset(country for country in countries if location_type == WORLD or parts & belongs_to[country])
        # Micronesia is a subregion, but those who type that word usually mean the country.
        distinct_name = name if country_code(name) is None else f"{name} (subregion)"
        aggregates.append(Aggregate(distinct_name, members, code, location_type))
    member_states = frozenset(code for code in countries if code in map(country_code, EU_MEMBERS.split()))
    aggregates.append(Aggregate(EUROPEAN_UNION, member_states))
    return Places(countries, [aggregate for aggregate in aggregates if aggregate.members])


def check_without_files(wanted: str | Sequence[str], groups: Collection[str] = ()) -> list[str]:
    """Refuse the entries of `countries` that are surely wrong. Return those that only the UN's list can settle."""
    aggregates = {plain(name): name for name in (*ONE_WORD_AGGREGATES, EUROPEAN_UNION)}
    aggregates |= {plain(other): name for other, name in OTHER_NAMES_OF_AGGREGATES.items()}
    labels = {other: _label(code) for other, code in country_spellings().items()} | aggregates
    unknown = [entry for entry in entries_of(wanted) if plain(entry) not in (ALL, *labels) and entry not in groups]
    if wrong := [entry for entry in unknown if not _may_be_aggregate(plain(entry), labels)]:
        raise InputError("\n".join(f"`countries`: {_unknown(entry, labels)}" for entry in wrong))
    return unknown


def _may_be_aggregate(spelling: str, known: Collection[str]) -> bool:
    if spelling.isdigit():
        return int(spelling) >= FIRST_CODE_OF_AGGREGATES
    return " " in spelling and not get_close_matches(spelling, known, 1, SURELY_MISTYPED)


def _spellings_of(codes: Collection[int]) -> dict[str, int]:
    return {spelling: code for spelling, code in country_spellings().items() if code in codes}


def _label(code: int, name: str | None = None) -> str:
    return f"{name or country_name(code)} ({iso_code(code)})"


def _unknown(spelling: str, labels: Mapping[str, str]) -> str:
    """What to say of an unknown name. `labels` gives the words that suggest a place, by its plain spellings."""
    if plain(spelling).isdigit():
        # YAML reads an unquoted 040, Austria, as the octal number 32, which is Argentina.
        return f'{spelling} is no country\'s code. Write a numeric code with three digits and in quotes, as in "040".'
    hints = list(dict.fromkeys(labels[other] for other in _nearest(plain(spelling), labels)))[:MOST_HINTS]
    advice = f"Did you mean {' or '.join(hints)}?" if hints else HOW_TO_NAME
    return f"{spelling!r} is not one of the UN's countries or aggregates. {advice}"


def _nearest(spelling: str, known: Collection[str]) -> list[str]:
    """The spellings that contain this one or, failing that, those that are very or fairly like it."""
    is_code = len(spelling) <= 3
    if not is_code and (containing := [other for other in known if f" {spelling}" in f" {other}"]):
        return sorted(containing, key=len)
    same_sort = [other for other in known if (len(other) <= 3) == is_code and not other.isdigit()]
    very_alike = get_close_matches(spelling, same_sort, MOST_HINTS, VERY_ALIKE)
    return very_alike or get_close_matches(spelling, same_sort, MOST_HINTS, FAIRLY_ALIKE)


def _rows(path: Path, columns: Sequence[str]) -> list[dict[str, str]]:
    try:
        with path.open(encoding="utf-8", errors="replace", newline="") as stream:
            reader = csv.DictReader(stream, delimiter="\t")
            if absent := [column for column in columns if column not in (reader.fieldnames or [])]:
                raise InputError(f"{path} has no column {absent[0]!r}; use the file as it is published.")
            return list(reader)
    except FileNotFoundError as error:
        raise InputError(f"{path} does not exist; it is one of the UN's files, so save it there.") from error
