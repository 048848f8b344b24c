"""Women or people by population, year and single age, from any layout that rates are read in."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from fertcast.arrays import Floats, Ints
from fertcast.errors import InputError
from fertcast.notes import Note
from fertcast.rates.checks import UNNAMED_POPULATION
from fertcast.reading.account import Account
from fertcast.reading.contents import Contents, contents_of, read_contents, women_of
from fertcast.reading.further import Given, further_file
from fertcast.reading.layout.ages import OPEN_LAST_AGE, Band, End
from fertcast.reading.meaning.count_dates import CountDate
from fertcast.reading.meaning.matching import same_populations
from fertcast.reading.meaning.schedules import Schedules, patterns, without_overlaps
from fertcast.reading.meaning.women import mean_women
from fertcast.reading.options import checked_where
from fertcast.reading.request import Request
from fertcast.reading.vocabulary import Measure, Sex, measure_of, names_people
from fertcast.reading.wording import about_file, caution, information, listing

# Without an open age group, people who end before this age lack more than a thousandth of an old population.
_NEARLY_EVERYONE = 99


@dataclass(frozen=True)
class CountsReading:
    """The table that `read_counts` gives, and how it was arrived at. `accounts` are by sex."""

    table: pd.DataFrame
    layout: str
    date: CountDate | None
    accounts: dict[str, Account]
    notes: list[Note]


def read_counts(
    given: Given,
    what: str,
    *,
    where: Mapping[str, object] | None = None,
    sheet: str | int | None = None,
    key: str | None = None,
) -> tuple[pd.DataFrame, list[Note]]:
    """The counts in a file of `women`, `females` or `people`, and notes on the reading.

    The columns are population (if the file names any), year and age, and then:

    - for women: `women`, the mean number during the year;
    - for females: `females`, and `date` (start, middle or end) if the file or its options state it;
    - for people: the same and `males`. The last age of each year stands for that age and all above it.

    `where` and `sheet` are shared with other files, so what this one cannot meet is passed over. The file's own
    options come with `given`. `key` is the setting that messages name, if that is not `what`.
    """
    reading = counts_reading(given, what, where, sheet, key)
    return reading.table, about_file(key or what, reading.notes)


def counts_reading(
    given: Given,
    what: str,
    where: Mapping[str, object] | None = None,
    sheet: str | int | None = None,
    key: str | None = None,
) -> CountsReading:
    """What `read_counts` gives, with all that `fertcast inspect` shows."""
    file = further_file(key or what, given)
    request = Request.of_counts(file, checked_where(where), sheet)
    notes: list[Note] = []
    try:
        females = read_contents(file.source, request, notes)
        table, account = _one_sex(females, what, notes)
        accounts = {"The table of females" if what == "people" else "The table": account}
        if what == "people":
            males, accounts["The table of males"] = _one_sex(_males(females, notes), what, notes)
            table = _both_sexes(table, males, females.found.source, notes)
    except InputError as error:
        raise InputError(f"`{file.key}` cannot be read from {error}") from None
    if females.date:
        notes.append(females.date.note())
        table = table if what == "women" else table.assign(date=females.date.when)
    if (table["population"] == UNNAMED_POPULATION).all():
        table = table.drop(columns="population")
    return CountsReading(table, females.found.axes.layout(), females.date, accounts, list(dict.fromkeys(notes)))


def match_populations(counts: pd.DataFrame, populations: Iterable[str]) -> pd.DataFrame:
    """The counts with their populations spelt as in the rates, where the two spellings mean the same."""
    if "population" not in counts:
        return counts
    codes, labels = pd.factorize(counts["population"])
    names, spellings = list(populations), list(labels)
    partners = same_populations(names, spellings)
    renamed = {spellings[partner]: name for name, partner in zip(names, partners, strict=True) if partner >= 0}
    if all(spelling == name for spelling, name in renamed.items()):
        return counts
    return counts.assign(population=pd.array([renamed.get(name, name) for name in spellings], dtype=str).take(codes))


def _males(females: Contents, notes: list[Note]) -> Contents:
    """The males of the same table, or of their own sheet if the females have theirs."""
    found = females.found
    request = replace(found.request, sex=Sex.MALE)
    if found.is_of_one_sex and request.further:
        return read_contents(request.further.source, request, notes)
    return contents_of(replace(found, request=request), notes)


def _both_sexes(females: pd.DataFrame, males: pd.DataFrame, source: str, notes: list[Note]) -> pd.DataFrame:
    keys = ["population", "year", "age"]
    if females[keys].equals(males[keys]):
        return females.assign(males=males["males"])
    table = females.merge(males, on=keys, how="left")
    if table["males"].isna().all():
        raise InputError(f"{source}: its females and males have no population, year and age in common; give both alike")
    for name, rows in table[table["males"].isna()].groupby("population"):
        place = f"{rows['year'].iloc[0]}, age {rows['age'].iloc[0]}"
        notes.append(caution(f"Some counts of males are missing, the first in {place}.", str(name)))
    return table


def _one_sex(contents: Contents, what: str, notes: list[Note]) -> tuple[pd.DataFrame, Account]:
    sex = contents.found.request.sex
    with contents.found.explaining():
        _refuse_other_measures(contents)
        women = women_of(contents, notes)
        counts = women.counts
        if what == "women" and len(women.years_later) > 1:
            itself, completed = np.arange(len(counts.names)), np.zeros(len(counts.years), bool)
            means = mean_women(women, counts, itself, completed, notes)
            counts = replace(counts, values=np.where(np.isnan(counts.values), np.nan, means))
            notes.append(information("Each year's women are the mean of the counts at its start and its end."))
        closed = _closed_groups(counts, notes)
    by_age = _single_ages(closed, notes)
    account = closed.added_to(contents.account, f"counts of {sex.value}")
    if what == "people":
        by_age, used = _with_open_group(by_age, counts, notes)
        account = account.with_use("open age groups", used)
    return _long_table(closed, by_age, "women" if what == "women" else sex.value), account


def _refuse_other_measures(contents: Contents) -> None:
    texts = [text for group in contents.descriptions[:3] for text in group]
    of_women = contents.measure != Measure.OTHER_EVENTS and Measure.WOMEN in map(measure_of, texts)
    of_people = contents.measure in (Measure.WOMEN, Measure.UNKNOWN) or of_women or any(map(names_people, texts))
    if not of_people and not contents.found.request.columns:
        raise InputError(f"by its labels it holds {contents.measure.value}; give the numbers of women by year and age")
    if np.nanmax(contents.schedules.values) < 1:
        raise InputError("all its values are below 1; give the numbers of women, not rates or shares")


def _closed_groups(counts: Schedules, notes: list[Note]) -> Schedules:
    """The counts in bands that neither overlap nor are open."""
    bands = [Band(0, band.last) if band.open == End.BELOW else band for band in counts.bands]
    closed = np.array([not band.open for band in bands])
    if not closed.any():
        raise InputError("it has only open age groups; give the women by single ages or five-year groups")
    return without_overlaps(replace(counts, bands=bands).keep_bands(closed, "open age groups"), notes)


def _single_ages(schedules: Schedules, notes: list[Note]) -> Floats:
    """The counts as [row, age from 0], NaN at the ages that no band covers."""
    counts = np.full((len(schedules.years), max(band.last for band in schedules.bands) + 1), np.nan)
    for rows, present in patterns(schedules.values):
        if not present:
            continue
        present.sort(key=schedules.bands.__getitem__)
        firsts, lasts = np.array([schedules.bands[column][:2] for column in present]).T
        for run in np.split(np.arange(len(present)), np.flatnonzero(firsts[1:] > lasts[:-1] + 1) + 1):
            edges = np.r_[firsts[run], lasts[run[-1]] + 1]
            counts[rows, edges[0] : edges[-1]] = _split(schedules.values[np.ix_(rows, np.take(present, run))], edges)
    is_used = ~np.all(np.isnan(schedules.values), axis=0)
    if groups := [band for band, used in zip(schedules.bands, is_used, strict=True) if used and band.width > 1]:
        examples = listing(groups, 3, False)
        notes.append(information(f"Age groups ({examples}) were split into single ages, which keep their totals."))
    return counts


def _with_open_group(by_age: Floats, counts: Schedules, notes: list[Note]) -> tuple[Floats, int]:
    """Add each row's open age group as the age after its last one. Also returns how many cells that took."""
    by_age = np.column_stack([by_age, np.full(len(by_age), np.nan)])
    has_ages = ~np.isnan(by_age).all(axis=1)
    next_age = by_age.shape[1] - (~np.isnan(by_age))[:, ::-1].argmax(axis=1)
    lacking, used = has_ages.copy(), 0
    for column, band in enumerate(counts.bands):
        if band.open == End.ABOVE:
            fits = lacking & ~np.isnan(counts.values[:, column]) & ((next_age == band.first) | (band == OPEN_LAST_AGE))
            by_age[fits, next_age[fits]] = counts.values[fits, column]
            lacking &= ~fits
            used += int(counts.sources[fits, column].sum())
    if len(cut_off := np.flatnonzero(lacking & (next_age <= _NEARLY_EVERYONE))):
        row = int(cut_off[0])
        notes.append(
            caution(
                f"The people of {counts.whose(row)} end at age {next_age[row] - 1}, without an open age group such as "
                f"{next_age[row]}+. If older people are left out, the number of all people is too low."
            )
        )
    return by_age, used


def _long_table(schedules: Schedules, by_age: Floats, column: str) -> pd.DataFrame:
    given = ~np.isnan(by_age)
    sizes = given.sum(axis=1)
    return pd.DataFrame(
        {
            "population": pd.array(schedules.names, dtype=str).take(np.repeat(schedules.populations, sizes)),
            "year": np.repeat(schedules.years, sizes),
            "age": np.broadcast_to(np.arange(by_age.shape[1]), by_age.shape)[given],
            column: by_age[given],
        },
        copy=False,
    )


def _split(counts: Floats, edges: Ints) -> Floats:
    """Single ages from counts[row, group]: the steps of a monotone cubic through the cumulated counts."""
    widths = np.diff(edges)
    if (widths == 1).all():
        return counts
    from scipy.interpolate import PchipInterpolator

    cumulated = np.column_stack([np.zeros(len(counts)), counts.cumsum(axis=1)])
    steps = np.diff(PchipInterpolator(edges, cumulated, axis=1)(np.arange(edges[0], edges[-1] + 1)))
    return np.maximum(steps, 0)
