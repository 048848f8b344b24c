"""What changed between two releases of the rates, and how far that moved the forecasts."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from fertcast.errors import InputError
from fertcast.forecasting.notes import Note
from fertcast.forecasting.populations import LONGEST_RUN, forecast_populations
from fertcast.forecasting.settings import Settings
from fertcast.models.registry import check_model_name
from fertcast.rates.history import histories

COLUMNS = {
    "population": "str",
    "change": "str",
    "model": "str",
    "measure": "str",
    "year": "Int64",
    "age": "Int64",
    "previous_origin": "Int64",
    "origin": "Int64",
    "previous": "float64",
    "current": "float64",
    "difference": "float64",
    "due_to_revisions": "float64",
    "due_to_new_years": "float64",
}
FORECAST_KEYS = ["model", "measure", "year", "age"]
# Relative. The same rate, read per 1,000 in one release and per woman in the other, differs by less.
ROUNDING = 1e-12


def _changed_cells(previous: pd.DataFrame, current: pd.DataFrame) -> pd.DataFrame:
    cells = pd.merge(
        previous[["year", "age", "rate"]].rename(columns={"rate": "previous"}),
        current[["year", "age", "rate"]].rename(columns={"rate": "current"}),
        on=["year", "age"],
        how="outer",
    )
    cells = cells[~np.isclose(cells["previous"], cells["current"], rtol=ROUNDING, atol=0)]
    change = np.select([cells["previous"].isna(), cells["current"].isna()], ["added", "removed"], "revised")
    return cells.assign(change=change, measure="rate", difference=cells["current"] - cells["previous"])


def _origin(rates: pd.DataFrame, settings: Settings, release: str) -> int:
    try:
        return next(histories(rates)).surface(settings.origin)[0].origin
    except InputError as error:
        raise InputError(f"in the {release} release, {error}") from error


def _with_revisions(previous: pd.DataFrame, current: pd.DataFrame, previous_origin: int) -> pd.DataFrame:
    """The previous release, with the current one's rates in the years that both have up to its origin."""
    shared = np.intersect1d(previous["year"], current["year"])
    shared = shared[shared <= previous_origin]
    return pd.concat([previous[~previous["year"].isin(shared)], current[current["year"].isin(shared)]])


def _moved_forecasts(
    previous: pd.DataFrame,
    current: pd.DataFrame,
    models: Sequence[str],
    settings: Settings,
    women: pd.DataFrame | None,
) -> tuple[pd.DataFrame, list[Note]]:
    """One population's forecasts from the previous release, from it with revisions, and from the current."""
    previous_origin, origin = _origin(previous, settings, "previous"), _origin(current, settings, "current")
    # The earlier forecast runs on to the current one's last year, so that every year can be compared.
    new_years = max(origin - previous_origin, 0)
    earlier = replace(settings, horizon=min(settings.horizon + new_years, LONGEST_RUN))
    notes: dict[str, Note] = {}

    def points(rates: pd.DataFrame, options: Settings, column: str, fault: str) -> pd.DataFrame:
        forecasts, said = forecast_populations(rates, models, options, women)
        for note in said:
            if note.reason:
                notes.setdefault(note.model, replace(note, message=f"{fault}: {note.reason}"))
        return forecasts[[*FORECAST_KEYS, "point"]].rename(columns={"point": column})

    after = points(current, settings, "current", "The current release gives no forecast to compare")
    before = points(previous, earlier, "previous", "The previous release gives no forecast to compare")
    revised = _with_revisions(previous, current, previous_origin)
    if _changed_cells(previous, revised).empty:
        between = before.rename(columns={"previous": "revised"})
    elif origin == previous_origin and _changed_cells(revised, current).empty:
        between = after.rename(columns={"current": "revised"})
    else:
        fault = "The move is not split, as the revised rates give no forecast without the new years"
        between = points(revised, earlier, "revised", fault)
    moves = after.merge(before, on=FORECAST_KEYS).merge(between, on=FORECAST_KEYS, how="left")
    return moves.assign(
        change="forecast",
        previous_origin=previous_origin,
        origin=origin,
        difference=moves["current"] - moves["previous"],
        due_to_revisions=moves["revised"] - moves["previous"],
        due_to_new_years=moves["current"] - moves["revised"],
    ), list(notes.values())


def _by_population(rates: pd.DataFrame) -> dict[str, pd.DataFrame]:
    observed = rates[rates["rate"].notna()]
    return {str(name): rows for name, rows in observed.groupby("population", observed=True)}


def revise(
    previous_rates: pd.DataFrame,
    rates: pd.DataFrame,
    models: Sequence[str],
    settings: Settings,
    women: pd.DataFrame | None = None,
) -> tuple[pd.DataFrame, list[Note]]:
    """The rows of revision.csv, and notes on what could not be compared.

    With F the forecast, F(current) - F(previous) is split into F(revised) - F(previous), due to revised
    values, and F(current) - F(revised), due to new years. `revised` has the previous release's years
    and the current one's values.
    """
    for model in models:
        check_model_name(model)
    earlier, later = _by_population(previous_rates), _by_population(rates)
    parts: list[pd.DataFrame] = []
    notes: list[Note] = []
    for population in sorted(earlier.keys() | later.keys()):
        if population in earlier and population in later:
            previous, current = earlier[population], later[population]
            parts.append(_changed_cells(previous, current).assign(population=population))
            try:
                moves, said = _moved_forecasts(previous, current, models, settings, women)
            except InputError as error:
                notes.append(Note(population, "", f"The forecasts are not compared: {error}."))
            else:
                parts.append(moves.assign(population=population))
                notes += said
        else:
            change, release = ("added", "current") if population in later else ("removed", "previous")
            parts.append(pd.DataFrame({"population": [population], "change": f"population {change}"}))
            message = f"It is only in the {release} release, so there is nothing to compare."
            notes.append(Note(population, "", message))
    table = pd.concat(parts, ignore_index=True) if parts else pd.DataFrame()
    return table.reindex(columns=list(COLUMNS)).astype(COLUMNS), notes
