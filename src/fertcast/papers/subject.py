"""The one population on which a paper's steps are run."""

from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from fertcast.errors import InputError
from fertcast.files.tables import read_json, read_table
from fertcast.rates.history import histories, only_surface, spans
from fertcast.rates.surface import Surface

MOST_NAMES = 12


@dataclass(frozen=True)
class Subject:
    """`data` is the kind of data, and `source` the line under each figure."""

    surface: Surface
    data: str
    source: str


def read_subject(rates: Path, reading: Path) -> Subject:
    described = read_json(reading)
    return Subject(only_surface(read_table(rates)), described["data"], described["source"])


def analysed_surface(
    rates: pd.DataFrame, paper: str, years_needed: int, span: tuple[int | None, int | None], file: str | None
) -> tuple[Surface, list[str]]:
    """The years of `span` that a forecast would use, and notes on them. The UN's rates have no `file`."""
    (first_year, origin), place = span, file or "`countries`"
    names = sorted(rates["population"].unique())
    if len(names) > 1:
        listed = ", ".join(names[:MOST_NAMES]) + (", …" if len(names) > MOST_NAMES else "")
        remedy = f"Choose one with `where`, as in 'where={{population: \"{names[0]}\"}}'." if file else "Name one."
        raise InputError(f"{place}: `analyse` takes one population, and there are {len(names)} ({listed}). {remedy}")
    rates = rates[rates["year"] >= (first_year or 0)]
    if rates.empty:
        raise InputError(f"{place}: there are no rates from {first_year} on. Choose an earlier `first_year`.")
    try:
        surface, notes = next(histories(rates)).surface(origin)
    except InputError as error:
        raise InputError(f"{place}: {error}.") from error
    if len(surface.years) < years_needed:
        raise InputError(
            f"{place}: the steps of {paper} need {years_needed} consecutive years, and there are "
            f"{len(surface.years)} ({spans(surface.years)}). Add years, or take {paper} out of `analyse`."
        )
    if not surface.tfr.all():
        raise InputError(
            f"{place}: there are no births in {spans(surface.years[surface.tfr == 0])}, and the steps of {paper} "
            f"need some in every year. Use other years, or take {paper} out of `analyse`."
        )
    return surface, notes
