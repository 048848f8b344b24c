"""The digest of data frames that a caller in Python hands over, which may have been filtered, sorted or joined."""

from collections.abc import Sequence
from dataclasses import replace
from difflib import get_close_matches

import numpy as np
import pandas as pd

from fertcast.errors import InputError
from fertcast.notes import Kind
from fertcast.rates.checks import checked_rates
from fertcast.rates.observed import last_observed_years
from fertcast.report.digest.dataset import RATE_COLUMNS, Digest
from fertcast.report.digest.past import Past
from fertcast.report.digest.population import population_of
from fertcast.report.digest.series import Series, limit_columns, shown_levels
from fertcast.report.digest.streams import Columns, columns_of, in_step
from fertcast.report.geography import Geography
from fertcast.report.notes import ReportedNote, by_population
from fertcast.report.wording import in_shown_order, is_measure, listed

KEYS = ["population", "model", "measure", "year", "age"]
COLUMNS = [*KEYS, "origin", "point"]


def _of_populations(table: pd.DataFrame, wanted: str | Sequence[str]) -> pd.DataFrame:
    names = sorted(table["population"].unique())
    chosen = [str(name) for name in wanted] if pd.api.types.is_list_like(wanted) else [str(wanted)]
    for name in chosen or [""]:
        if name not in names:
            near = get_close_matches(name, names, 1)
            advice = f"did you mean {near[0]!r}?" if near else f"choose among {listed(names)}."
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
    table = table.astype({"population": str, "model": str, "measure": str})
    table = table[table["measure"].isin(list(filter(is_measure, table["measure"].unique())))]
    if table.empty:
        raise InputError("`forecasts` has no rows to draw; give what fertcast.forecast returned.")
    if population is not None:
        table = _of_populations(table, population)
    if measure is not None and measure not in (measures := in_shown_order(table["measure"].unique())):
        raise InputError(f"The forecasts have no measure {measure!r}; choose among {', '.join(measures)}.")
    if table.duplicated(KEYS).any() or (table.groupby(["population", "model"])["origin"].nunique() > 1).any():
        raise InputError(
            "`forecasts` holds several forecasts of one population by one model; "
            "keep one, or give them different names in the column `model`."
        )
    ranks = {model: rank for rank, model in enumerate(table["model"].unique())}
    return table.sort_values(KEYS, key=lambda column: column.map(ranks) if column.name == "model" else column)


def _observed_births(rates: Columns, past: Past) -> Series | None:
    """The sum of the column `births` in each observed year that has every age."""
    tfr = past.observed.get("tfr")
    if "births" not in rates or not tfr:
        return None
    by_year = pd.Series(rates["births"]).groupby(rates["year"]).sum(skipna=False)
    complete = np.isfinite(tfr.point) & ~np.isin(tfr.places, past.filled)
    return Series(tfr.first, np.where(complete, by_year.reindex(tfr.places), np.nan)[None]).between()


def _rates_of(rates: pd.DataFrame, names: Sequence[str]) -> Columns:
    wanted = rates[rates["population"].isin(names)]
    if wanted.empty:
        others = listed(list(rates["population"].unique()))
        raise InputError(f"The rates are of {others}, and not of {listed(names)}; give the rates that were forecast.")
    return columns_of(wanted.filter([*RATE_COLUMNS, "births"]))


def digest_frames(
    forecasts: pd.DataFrame, rates: pd.DataFrame | None, population: str | Sequence[str] | None, measure: str | None
) -> Digest:
    """The notes and the groups come from the `.attrs` of `forecasts`. A table that has lost those is drawn without."""
    table = _checked(forecasts, population, measure)
    levels, names = shown_levels(list(table.columns)), list(table["population"].unique())
    rate_chunks, last_observed, is_estimated = [], {}, False
    if rates is not None:
        rates = checked_rates(rates)
        rate_chunks, last_observed = [_rates_of(rates, names)], last_observed_years(rates)
        is_estimated = "estimated" in rates and bool(rates.loc[rates["population"].isin(names), "estimated"].any())
    notes = [ReportedNote.from_row(record) for record in forecasts.attrs.get("note_records", [])]
    notes_of = by_population(notes)
    everyone = []
    for name, (rate_rows, forecast_rows) in in_step(rate_chunks, [columns_of(table)]):
        one = population_of(name, rate_rows, forecast_rows, levels, last_observed.get(name))
        if rate_rows and (births := _observed_births(rate_rows, one.past)):
            one.past.observed["births"] = births
        everyone.append(replace(one, notes=notes_of.get(name, [])))
    total = next((note.population for note in notes if note.kind == Kind.TOTAL), None)
    return Digest(
        name="",
        reading={"data": "original", "source": ""},
        past_label="Estimated" if is_estimated else "Observed",
        levels=levels,
        models=list(table["model"].unique()),
        populations=everyone,
        featured=set(names),
        geography=Geography(total, forecasts.attrs.get("groups", {})),
    )
