"""Others' projections of the TFR, to draw beside a dataset's forecasts."""

import re
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np
import pandas as pd
from anyascii import anyascii

from fertcast.errors import InputError
from fertcast.reading.plain_csv import numbers, read_cells, refuse

KEYS = ["population", "source", "year"]
LIMIT = re.compile(r"(lo|hi)(\d\d?(?:\.\d+)?)")
HIGHEST_TFR = 15
YEARS = (1700, 2500)
MOST_NAMED = 5

Respell = Callable[[str], str | None]


def read_comparison(
    path: Path, populations: Sequence[str], respell: Respell | None = None
) -> tuple[pd.DataFrame, list[str]]:
    """The rows about these populations, and notes on what was left out.

    A name is matched as it stands, then as `respell` gives it, then without case and accents.
    """
    required = ["year", "tfr"] if len(populations) == 1 else ["population", "year", "tfr"]
    cells = read_cells(path, required, "countries.md")
    table = _figures(cells, str(path))
    table["source"] = cells["source"].replace("", path.stem) if "source" in cells else path.stem
    given = cells["population"] if "population" in cells else pd.Series(populations[0], index=cells.index)
    matches = _matches(given.unique(), populations, respell)
    table["population"] = given.map(matches)
    unknown = [name for name in given.unique() if name not in matches]
    if not matches:
        raise InputError(
            f"{path} has none of this dataset's populations: it has {_some(unknown)}, and the rates have "
            f"{_some(populations)}. Spell its `population` as the rates do."
        )
    table = table[given.isin(list(matches))]
    repeated = table[table.duplicated(KEYS)]
    refuse(
        str(path),
        (
            (row.Index, f"a second TFR of {row.population} in {row.year} from {row.source}")
            for row in repeated.itertuples()
        ),
        "Give each variant, or each year's edition, a `source` of its own.",
    )
    notes = [f"{path.name}: left out {_some(unknown)}, for which there are no rates."] if unknown else []
    if unused := [column for column in cells if column not in table]:
        notes.append(f"{path.name}: did not use the column(s) {_some(unused)}. Limits are named as lo80 and hi80 are.")
    return table, notes


def combined(tables: Sequence[pd.DataFrame]) -> pd.DataFrame:
    """The columns of compare.csv, with the narrowest limits first."""
    whole = pd.concat(tables, ignore_index=True)
    if len(twice := whole[whole.duplicated(KEYS)]):
        raise InputError(
            f"`compare`: the source {twice['source'].iloc[0]!r} is drawn already. Give yours another name."
        )
    levels = sorted((column[2:] for column in whole.dropna(axis=1, how="all") if column.startswith("lo")), key=float)
    limits = [side + level for level in levels for side in ("lo", "hi")]
    return whole.sort_values(KEYS)[[*KEYS, "tfr", *limits]]


def _figures(cells: pd.DataFrame, place: str) -> pd.DataFrame:
    table = pd.DataFrame(
        {"year": numbers(cells, "year", place, whole=True), "tfr": numbers(cells, "tfr", place)}, index=cells.index
    )
    for column, (least, most), remedy in (
        ("year", YEARS, "Give the calendar year, with four digits."),
        ("tfr", (0, HIGHEST_TFR), "Give the TFR in children per woman, such as 1.65."),
    ):
        wrong = cells[column][~table[column].between(least, most)]
        refuse(place, ((line, f"`{column}` is {text}") for line, text in wrong.items()), remedy)
    for level in dict.fromkeys(match[2] for column in cells if (match := LIMIT.fullmatch(column))):
        pair = low, high = f"lo{level}", f"hi{level}"
        if not set(pair) <= set(cells):
            raise InputError(f"{place} has only one of the columns {low} and {high}. Give both limits, or neither.")
        stated = cells[(cells[low] != "") | (cells[high] != "")]
        for column in pair:
            table[column] = pd.Series(numbers(stated, column, place), index=stated.index)
        outside = table.index[(table[low] > table["tfr"]) | (table[high] < table["tfr"])]
        faults = ((line, f"`tfr` is not between `{low}` and `{high}`") for line in outside)
        refuse(place, faults, "Give the limits themselves, the lower one first.")
    return table.astype({"year": np.int64})


def _matches(names: Sequence[str], populations: Sequence[str], respell: Respell | None) -> dict[str, str]:
    def folded(name: str) -> str:
        return " ".join(anyascii(name).lower().split())

    known, alike = set(populations), pd.Series(list(populations), index=list(map(folded, populations)))
    unique = alike[~alike.index.duplicated(keep=False)].to_dict()
    found = {name: name if name in known else (respell and respell(name)) or unique.get(folded(name)) for name in names}
    return {name: match for name, match in found.items() if match in known}


def _some(names: Sequence[str]) -> str:
    more = f" and {len(names) - MOST_NAMED:,} more" if len(names) > MOST_NAMED else ""
    return ", ".join(map(repr, names[:MOST_NAMED])) + more
