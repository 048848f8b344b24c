"""What changed between two releases of the rates, and how far that moved the forecasts."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from fertcast.errors import InputError
from fertcast.forecasting.people.counts import Counts
from fertcast.forecasting.pipeline import forecast_populations
from fertcast.forecasting.settings import LONGEST_RUN, Settings
from fertcast.models.registry import check_model_name
from fertcast.notes import Kind, Note, in_order
from fertcast.rates.history import histories
from fertcast.rates.observed import observed_rates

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
CELL_KEYS = ["population", "year", "age"]
FORECAST_KEYS = ["population", "model", "measure", "year", "age"]
# Relative. The same rate, read per 1,000 in one release and per woman in the other, differs by less.
ROUNDING = 1e-12


def _changed_cells(previous: pd.DataFrame, current: pd.DataFrame) -> pd.DataFrame:
    cells = pd.merge(
        previous[[*CELL_KEYS, "rate"]].rename(columns={"rate": "previous"}),
        current[[*CELL_KEYS, "rate"]].rename(columns={"rate": "current"}),
        on=CELL_KEYS,
        how="outer",
    )
    cells = cells[~np.isclose(cells["previous"], cells["current"], rtol=ROUNDING, atol=0)]
    change = np.select([cells["previous"].isna(), cells["current"].isna()], ["added", "removed"], "revised")
    return cells.assign(change=change, measure="rate", difference=cells["current"] - cells["previous"])


def _observed(rates: pd.DataFrame, lead: str, settings: Settings, release: str) -> tuple[pd.DataFrame, int]:
    """A release without its projected years, and the origin of the population `lead` in it."""
    try:
        observed = observed_rates(rates, settings.origin)[0]
        history = next(histories(observed[observed["population"] == lead]), None)
        if history is None:
            raise InputError(f"there are no observed rates of {lead}")
        return observed, history.surface(settings.origin)[0].origin
    except InputError as error:
        raise InputError(f"in the {release} release, {error}") from error


def _with_revisions(previous: pd.DataFrame, current: pd.DataFrame, previous_origin: int) -> pd.DataFrame:
    """The previous release, with the current one's rates in the years that both have up to its origin."""
    earlier, later = (pd.MultiIndex.from_frame(rates[["population", "year"]]) for rates in (previous, current))
    replaced = earlier.isin(later) & (previous["year"] <= previous_origin)
    return pd.concat([previous[~replaced], current[later.isin(earlier) & (current["year"] <= previous_origin)]])


def _moved_forecasts(
    previous: pd.DataFrame, current: pd.DataFrame, lead: str, models: Sequence[str], settings: Settings, counts: Counts
) -> tuple[pd.DataFrame, list[Note]]:
    """The forecasts from the previous release, from it with revisions, and from the current one.

    The rates are those of the population `lead`, and of its regions if it is the total.
    """
    previous, previous_origin = _observed(previous, lead, settings, "previous")
    current, origin = _observed(current, lead, settings, "current")
    settings = replace(settings, levels=())
    # The earlier forecast runs on to the current one's last year, so that every year can be compared.
    new_years = max(origin - previous_origin, 0)
    earlier = replace(settings, horizon=min(settings.horizon + new_years, LONGEST_RUN))
    notes: dict[tuple[str, str], Note] = {}

    def points(rates: pd.DataFrame, options: Settings, column: str, fault: str) -> pd.DataFrame:
        forecasts, said = forecast_populations(rates, models, options, counts)
        for note in said:
            if note.kind == Kind.REFUSAL:
                notes.setdefault(
                    (note.population, note.model),
                    Note.info(Kind.REVISION, f"{fault}: {note.detail}", note.population, note.model),
                )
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


def _releases(
    previous: pd.DataFrame, current: pd.DataFrame, both: list[str], total: str | None
) -> Iterator[tuple[str, list[str], pd.DataFrame, pd.DataFrame]]:
    """What is forecast together: the leading population, all that are compared, and their rates in each release."""
    if total is not None:
        yield total, both, previous, current
        return
    earlier, later = (rates.groupby("population", observed=True) for rates in (previous, current))
    for population in both:
        yield population, [population], earlier.get_group(population), later.get_group(population)


def revise(
    previous_rates: pd.DataFrame,
    rates: pd.DataFrame,
    models: Sequence[str],
    settings: Settings,
    counts: Counts | None = None,
) -> tuple[pd.DataFrame, list[Note]]:
    """The rows of revision.csv, and notes on what could not be compared.

    With F the forecast, F(current) - F(previous) is split into F(revised) - F(previous), due to revised
    values, and F(current) - F(revised), due to new years. `revised` has the previous release's years
    and the current one's values. With a total and births, the rates must hold all the regions.
    """
    for model in models:
        check_model_name(model)
    previous_rates, rates = (release[release["rate"].notna()] for release in (previous_rates, rates))
    earlier, later = set(previous_rates["population"].unique()), set(rates["population"].unique())
    both = sorted(earlier & later)
    parts = [_changed_cells(*(release[release["population"].isin(both)] for release in (previous_rates, rates)))]
    notes: list[Note] = []
    for lead, compared, previous, current in _releases(previous_rates, rates, both, settings.total):
        try:
            moves, said = _moved_forecasts(previous, current, lead, models, settings, counts or Counts())
        except InputError as error:
            notes += [
                Note.info(Kind.REVISION, f"The forecasts are not compared: {error}.", population)
                for population in compared
            ]
        else:
            parts.append(moves)
            notes += said
    for alone, change, release in ((later - earlier, "added", "current"), (earlier - later, "removed", "previous")):
        parts.append(pd.DataFrame({"population": list(alone), "change": f"population {change}"}, dtype="str"))
        message = f"It is only in the {release} release, so there is nothing to compare."
        notes += [Note.info(Kind.REVISION, message, population) for population in alone]
    table = pd.concat(parts, ignore_index=True).reindex(columns=list(COLUMNS)).astype(COLUMNS)
    return table.sort_values("population", kind="stable", ignore_index=True), in_order(notes)
