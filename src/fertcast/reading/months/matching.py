"""The births by month of the populations that the rates have."""

from collections.abc import Collection, Sequence

import pandas as pd

from fertcast.errors import InputError
from fertcast.notes import Kind, Note
from fertcast.reading.advice import UNKNOWN
from fertcast.reading.counts import match_populations
from fertcast.reading.further import FurtherFile, Given, further_file
from fertcast.reading.months.populations import PERIOD
from fertcast.reading.months.reader import KEY, read_months
from fertcast.reading.vocabulary import is_total
from fertcast.reading.wording import listing, quote


def population_months(
    given: Given, populations: Sequence[str], total: str | None, groups: Collection[str] = ()
) -> tuple[pd.DataFrame, list[Note]]:
    """The rows `population, year, month, months, births` of these populations, and notes.

    A file without populations is that of the total. If the file has every region but not the total, the total gets
    their sum. The file may have `groups` of the populations, but need not.
    """
    file = further_file(KEY, given)
    table, notes = read_months(file, populations)
    if "population" not in table:
        if len(populations) > 1 and total is None:
            raise InputError(
                f"`{KEY}` names no population, but the rates have several: {listing(populations)}. Say whose births "
                f"they are:{file.advice(population=UNKNOWN)}"
            )
        table.insert(0, "population", total or populations[0])
    wanted = list(dict.fromkeys([*populations, *groups, *([total] if total else [])]))
    table = match_populations(table, wanted)
    in_file = list(table["population"].unique())
    strangers = [name for name in in_file if name not in set(wanted)]
    if strangers == in_file:
        raise InputError(_no_match(file, in_file, wanted))
    lacking = sorted(set(wanted) - set(in_file) - (set(groups) - {total}))
    if total and lacking == [total] and len(totals := list(filter(is_total, strangers))) == 1:
        table, strangers, lacking = table.replace({"population": {totals[0]: total}}), [*set(strangers) - {*totals}], []
        notes.append(Note.info(Kind.READING, f"In `{KEY}`, {quote(totals[0])} was taken for {total}.", key=KEY))
    table = table[table["population"].isin(wanted)]
    # One stranger may be the total by another name. More may be regions without which the sum would fall short.
    if total and lacking == [total] and len(strangers) <= 1:
        table, lacking = (
            pd.concat([table, _sum_of_regions(table[~table["population"].isin(groups)]).assign(population=total)]),
            [],
        )
        notes.append(Note.info(Kind.READING, f"`{KEY}` lacks {total}, so the sum of its regions is used.", key=KEY))
    notes += _unmatched_notes(lacking, sorted(strangers))
    return table.sort_values(["population", "year", "month"], ignore_index=True), notes


def _sum_of_regions(table: pd.DataFrame) -> pd.DataFrame:
    """In the periods that no region lacks."""
    sums = table.groupby(PERIOD, as_index=False).agg(births=("births", "sum"), regions=("population", "size"))
    return sums[sums["regions"] == table["population"].nunique()].drop(columns="regions")


def _no_match(file: FurtherFile, in_file: Sequence[str], populations: Sequence[str]) -> str:
    name = populations[0] if len(populations) == 1 else UNKNOWN
    choice = name if len(in_file) == 1 else {UNKNOWN: name}
    return (
        f"`{KEY}` has {listing(in_file, 40)}, but the rates have {listing(populations)}. If one of the file's is all "
        f"the live births of a population of the rates, say so:{file.advice(population=choice)}"
    )


def _unmatched_notes(without_months: Sequence[str], without_rates: Sequence[str]) -> list[Note]:
    """Either is ordinary alone. Both together suggest that a name is spelt in two ways."""
    messages = []
    if without_months:
        messages.append(f"The rates have {listing(without_months)}, which `{KEY}` lacks.")
    if without_rates:
        messages.append(f"`{KEY}` has {listing(without_rates)}, which the rates lack, so those births are not used.")
    if len(messages) < 2:
        return [Note.info(Kind.READING, message, key=KEY) for message in messages]
    remedy = f"If two of these are one place, give `{KEY}: {{file: …, population: {{ITS NAME: THE RATES' NAME}}}}`."
    return [Note.warning(Kind.READING, " ".join([*messages, remedy]), key=KEY)]
