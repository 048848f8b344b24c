"""Values that a table gives more than once for one population, year and age."""

import numpy as np
import pandas as pd

from fertcast.arrays import Bools, Ints
from fertcast.notes import Note
from fertcast.reading.advice import LayoutError
from fertcast.reading.layout.dating import Dated
from fertcast.reading.layout.table import Field, combine, distinct
from fertcast.reading.wording import caution, counted, information, listing, quote

# Repeats in one schedule, or in up to this share of them, are slips. More are a dimension of the table.
_MOST_SLIPS = 0.05
_FEWEST_YEARS = 3


def repeated_cells(key: Ints) -> Bools:
    return np.bincount(key)[key] > 1


def are_slips(dated: Dated, key: Ints, naming: list[Field]) -> bool:
    """Whether few schedules have cells with the same `key`, both in the table and in each of its populations."""
    owners = dated.table.crossed(naming)
    schedules = combine(owners, dated.years - dated.years.min())
    firsts = np.unique(schedules, return_index=True)[1]
    is_affected = np.bincount(schedules, repeated_cells(key))[schedules[firsts]] > 0
    years, affected = np.bincount(owners[firsts]), np.bincount(owners[firsts], is_affected)
    few_in_each = (affected == 0) | ((years >= _FEWEST_YEARS) & (affected <= np.maximum(_MOST_SLIPS * years, 1)))
    return bool(few_in_each.all()) and affected.sum() <= max(_MOST_SLIPS * distinct(schedules), 1)


def conflicting_cells(dated: Dated, key: Ints) -> Bools:
    return pd.Series(dated.table.values).groupby(key).transform("nunique").to_numpy() > 1


def without_repeats(dated: Dated, key: Ints, naming: list[Field], notes: list[Note]) -> Dated:
    """Keep one of equal values, and none of those that conflict."""
    conflicting = conflicting_cells(dated, key)
    later = pd.Series(key).duplicated().to_numpy()
    if (copies := later & ~conflicting).any():
        first = _both_places(dated, key, int(copies.argmax()), naming)
        notes.append(information(f"Left out {counted(int(copies.sum()), 'repeated value')}: {first} alike."))
    if conflicting.any():
        cell = int((later & conflicting).argmax())
        notes.append(
            caution(
                f"Left out {counted(int(conflicting.sum()), 'value')} that conflict: "
                f"{_both_places(dated, key, cell, naming)}, with different values. Delete the wrong one, or choose "
                f"with `where` if a column tells them apart."
            )
        )
    dated = dated.keep(~copies, "repeats of another value")
    return dated.keep(~conflicting[~copies], "values that conflict with another")


def duplicates_error(dated: Dated, key: Ints, naming: list[Field]) -> LayoutError:
    table = dated.table
    repeats = np.flatnonzero(pd.Series(key).duplicated() & conflicting_cells(dated, key))
    second = int(repeats[0])
    first = int((key == key[second]).argmax())
    more = f" ({len(repeats):,} duplicates in all)" if len(repeats) > 1 else ""
    differing = [field.name for field in table.fields if table.label(field, first) != table.label(field, second)]
    remedy = f"choose by {listing(differing)} with `where`" if differing else "add a column called population"
    return LayoutError(f"duplicate values: {_both_places(dated, key, second, naming)}{more}; delete one, or {remedy}")


def _both_places(dated: Dated, key: Ints, second: int, naming: list[Field]) -> str:
    table = dated.table
    first = int((key == key[second]).argmax())
    whose = "".join(f" of {quote(table.label(field, second))}" for field in naming)
    same_row = table.rows[first] == table.rows[second]
    places = f"two columns of {table.place(first)}" if same_row else f"{table.place(first)} and {table.place(second)}"
    return f"{places} both give year {dated.years[second]}, age {dated.bands[dated.band_codes[second]]}{whose}"
