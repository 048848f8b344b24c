"""The digest of data frames that a caller in Python hands over, which may have been filtered, sorted or joined."""

from collections.abc import Sequence
from dataclasses import replace
from difflib import get_close_matches

import pandas as pd

from fertcast.errors import InputError
from fertcast.rates.checks import checked_rates
from fertcast.rates.observed import last_observed_years
from fertcast.report.digest.dataset import Digest
from fertcast.report.digest.population import population_of
from fertcast.report.digest.series import MEASURES, limit_columns, shown_levels
from fertcast.report.digest.streams import Follower, columns_of, populations
from fertcast.report.notes import ReportedNote, by_population

KEYS = ["population", "model", "measure", "year", "age"]
COLUMNS = [*KEYS, "origin", "point"]
MOST_LISTED = 10


def _listed(names: Sequence[str]) -> str:
    more = f" and {len(names) - MOST_LISTED:,} more" if len(names) > MOST_LISTED else ""
    return ", ".join(names[:MOST_LISTED]) + more


def _of_populations(table: pd.DataFrame, wanted: str | Sequence[str]) -> pd.DataFrame:
    names = sorted(table["population"].unique())
    chosen = [str(name) for name in wanted] if pd.api.types.is_list_like(wanted) else [str(wanted)]
    for name in chosen or [""]:
        if name not in names:
            near = get_close_matches(name, names, 1)
            advice = f"did you mean {near[0]!r}?" if near else f"choose among {_listed(names)}."
            raise InputError(f"The forecasts have no population {name!r}; {advice}")
    return table[table["population"].isin(chosen)]


def _checked(forecasts: pd.DataFrame, population: str | Sequence[str] | None, measure: str | None) -> pd.DataFrame:
    """The rows to draw, in the order of forecasts.csv."""
    given = list(forecasts.columns) if isinstance(forecasts, pd.DataFrame) else []
    if absent := [column for column in COLUMNS if column not in given]:
        raise InputError(
            f"`forecasts` lacks {', '.join(absent)}; give what fertcast.forecast returned, and then the rates."
        )
    table = pd.DataFrame(forecasts)[[*COLUMNS, *limit_columns(shown_levels(list(map(str, given))))]]
    if table[["population", "model"]].isna().any(axis=None):
        raise InputError(
            "`forecasts` has rows without a population or a model. pandas reads a name such as NA as missing, "
            'unless read_csv is given keep_default_na=False, na_values=[""].'
        )
    table = table[table["measure"].isin(MEASURES)].astype({"population": str, "model": str, "measure": str})
    if table.empty:
        raise InputError("`forecasts` has no rows to draw; give what fertcast.forecast returned.")
    if population is not None:
        table = _of_populations(table, population)
    if measure is not None and measure not in (measures := list(table["measure"].unique())):
        raise InputError(f"The forecasts have no measure {measure!r}; choose among {', '.join(measures)}.")
    if table.duplicated(KEYS).any() or (table.groupby(["population", "model"])["origin"].nunique() > 1).any():
        raise InputError(
            "`forecasts` holds several forecasts of one population by one model; "
            "keep one, or give them different names in the column `model`."
        )
    ranks = {model: rank for rank, model in enumerate(table["model"].unique())}
    return table.sort_values(KEYS, key=lambda column: column.map(ranks) if column.name == "model" else column)


def digest_frames(
    forecasts: pd.DataFrame, rates: pd.DataFrame | None, population: str | Sequence[str] | None, measure: str | None
) -> Digest:
    table = _checked(forecasts, population, measure)
    levels, names = shown_levels(list(table.columns)), list(table["population"].unique())
    past, last_observed = Follower([]), {}
    if rates is not None:
        rates = checked_rates(rates)
        own = rates[rates["population"].isin(names)]
        if own.empty:
            others = _listed(list(rates["population"].unique()))
            raise InputError(
                f"The rates are of {others}, and not of {_listed(names)}; give the rates that were forecast."
            )
        past, last_observed = Follower([columns_of(own)]), last_observed_years(rates)
    notes = by_population(map(ReportedNote.from_row, forecasts.attrs.get("note_records", [])))
    found = []
    for name, rows in populations([columns_of(table)]):
        one = population_of(name, past.take(name), rows, levels, last_observed.get(name))
        found.append(replace(one, notes=notes.get(name, [])))
    return Digest("", {"data": "original", "source": ""}, levels, list(table["model"].unique()), found)
