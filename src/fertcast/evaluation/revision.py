"""What changed between two releases of the rates, how the earlier forecast did, and how far the forecast moved.

With F the forecast, F(current) - F(previous) is split into F(revised) - F(previous), which is due to revised values,
and F(current) - F(revised), which is due to new years. `revised` has the previous release's years and the current
one's values.
"""

from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from fertcast.forecasting.dataset import Dataset
from fertcast.forecasting.fitting import Fitted, fit_populations
from fertcast.forecasting.news.gathering import gather_news
from fertcast.forecasting.output.measures import limit_names
from fertcast.forecasting.output.observed import observed_births, observed_tfr
from fertcast.forecasting.pipeline import finished_forecasts, measures_table, reconcile, with_paths_needed
from fertcast.forecasting.settings import LONGEST_RUN, Settings
from fertcast.notes import Kind, Note, in_order
from fertcast.rates.grids import cells_at
from fertcast.rates.history import History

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
    "previous_lo": "float64",
    "previous_hi": "float64",
    "level": "float64",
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


def _with_revisions(previous: History, current: History, previous_origin: int) -> History:
    """The previous release, with the current one's rates in the years that both have up to its origin.

    It is `previous` itself if none of those differs.
    """
    ages = np.arange(min(previous.ages[0], current.ages[0]), max(previous.ages[-1], current.ages[-1]) + 1)

    def at_previous_years(history: History, cells: np.ndarray | None) -> np.ndarray:
        cells = np.full(history.rates.shape, np.nan) if cells is None else cells
        return cells_at(cells, history.years[0], history.ages[0], previous.years, ages)

    before, now = (at_previous_years(history, history.rates) for history in (previous, current))
    in_both = ~np.isnan(before).all(axis=1) & ~np.isnan(now).all(axis=1)
    replaced = (in_both & (previous.years <= previous_origin))[:, None]
    rates = np.where(replaced, now, before)
    if np.allclose(rates, before, rtol=ROUNDING, atol=0, equal_nan=True):
        return previous
    women = np.where(replaced, at_previous_years(current, current.women), at_previous_years(previous, previous.women))
    return replace(previous, ages=ages, rates=rates, women=None if np.isnan(women).all() else women)


class _Release:
    """One release, fitted and reconciled, so that any of its populations can be forecast."""

    def __init__(self, dataset: Dataset, fitted: Fitted, notes: Sequence[Note], settings: Settings) -> None:
        self._dataset, self._fitted, self._notes, self._settings = dataset, fitted, notes, settings
        self._reconciled = list(reconcile(fitted, dataset, settings, gather_news(fitted, dataset, settings)))

    def forecasts(self, names: Collection[str]) -> tuple[pd.DataFrame, list[Note]]:
        """The rows of forecasts.csv, and the refusals."""
        outcomes = finished_forecasts(self._fitted, self._dataset, self._settings, self._reconciled, names)
        table, notes = measures_table(outcomes, self._dataset, self._settings)
        return table, [
            note for note in (*self._notes, *notes) if note.kind == Kind.REFUSAL and note.population in names
        ]


class Revision:
    """Two releases of one dataset. Both use the counts of people of the current one, each up to its own origin."""

    def __init__(self, previous: Dataset, current: Dataset, models: Sequence[str], settings: Settings) -> None:
        previous = replace(previous, counts=current.counts, months=current.months)
        self._current_dataset, self._levels = current, settings.levels[:1]
        before, now = (fit_populations(one, one.histories, models, settings) for one in (previous, current))
        self._previous_origins, self._origins = (
            {name: surface.origin for name, surface in fitted.surfaces.items()} for fitted, _ in (before, now)
        )
        in_both = self._origins.keys() & self._previous_origins.keys()
        new_years = max([0, *(self._origins[name] - self._previous_origins[name] for name in in_both)])

        points_only = with_paths_needed(replace(settings, levels=()))
        # The earlier forecast runs on to the current one's last year, so that every year can be compared.
        running_on = replace(points_only, horizon=min(settings.horizon + new_years, LONGEST_RUN))
        if new_years:
            # Today's news was not known when a release with fewer years came out.
            previous, running_on = replace(previous, months={}), running_on.without_news()
        self._current = _Release(current, *now, points_only)
        self._previous = self._revised = _Release(previous, *before, running_on)
        histories = {
            name: _with_revisions(history, current.histories[name], self._previous_origins[name])
            if name in in_both
            else history
            for name, history in previous.histories.items()
        }
        if any(histories[name] is not previous.histories[name] for name in in_both):
            revised = replace(previous, histories=histories)
            self._revised = _Release(revised, *fit_populations(revised, histories, models, settings), running_on)

        as_published = replace(settings.without_news(), horizon=new_years, until=None, levels=self._levels)
        self._as_published = _Release(previous, *before, as_published) if new_years else None

    def _moves(self, names: Collection[str]) -> tuple[pd.DataFrame, list[Note]]:
        notes: dict[tuple[str, str], Note] = {}

        def points(release: _Release, column: str, fault: str) -> pd.DataFrame:
            table, refusals = release.forecasts(names)
            for refusal in refusals:
                note = Note.info(Kind.REVISION, f"{fault}: {refusal.detail}", refusal.population, refusal.model)
                notes.setdefault((note.population, note.model), note)
            return table[[*FORECAST_KEYS, "point"]].rename(columns={"point": column})

        after = points(self._current, "current", "The current release gives no forecast to compare")
        before = points(self._previous, "previous", "The previous release gives no forecast to compare")
        if self._revised is self._previous:
            between = before.rename(columns={"previous": "revised"})
        else:
            fault = "The move is not split, as the revised rates give no forecast without the new years"
            between = points(self._revised, "revised", fault)
        moves = after.merge(before, on=FORECAST_KEYS).merge(between, on=FORECAST_KEYS, how="left")
        return moves.assign(
            change="forecast",
            difference=moves["current"] - moves["previous"],
            due_to_revisions=moves["revised"] - moves["previous"],
            due_to_new_years=moves["current"] - moves["revised"],
        ), list(notes.values())

    def _outcomes(self, names: Collection[str]) -> pd.DataFrame:
        """The earlier forecast of the TFR and the births of each new year, beside what was then observed."""
        if self._as_published is None:
            return pd.DataFrame()
        rows, dataset = [], self._current_dataset
        for name in sorted(self._origins.keys() & set(names)):
            history = dataset.histories[name]
            by_measure = {"tfr": observed_tfr(history), "births": observed_births(history, dataset.counts)}
            for measure, values in by_measure.items():
                rows += [(name, year, measure, value) for year, value in zip(history.years, values, strict=True)]
        observed = pd.DataFrame(rows, columns=["population", "year", "measure", "current"]).dropna()
        forecasts = self._as_published.forecasts(names)[0].drop(columns="origin")
        limits = dict(zip(limit_names(self._levels), ("previous_lo", "previous_hi"), strict=False))
        outcomes = forecasts.rename(columns={"point": "previous", **limits}).merge(observed)
        return outcomes.assign(
            change="outcome",
            difference=outcomes["current"] - outcomes["previous"],
            level=self._levels[0] if self._levels else np.nan,
        )

    def rows(self, previous_rates: pd.DataFrame, rates: pd.DataFrame) -> tuple[pd.DataFrame, list[Note]]:
        """The rows of revision.csv for the populations in these tables, and notes on what could not be compared."""
        earlier, later = set(previous_rates["population"].unique()), set(rates["population"].unique())
        both = earlier & later
        parts = [_changed_cells(*(table[table["population"].isin(both)] for table in (previous_rates, rates)))]
        moves, notes = self._moves(both)
        for part in (moves, self._outcomes(both)):
            if len(part):
                origins = {"previous_origin": self._previous_origins, "origin": self._origins}
                parts.append(part.assign(**{column: part["population"].map(one) for column, one in origins.items()}))
        for alone, change, release in ((later - earlier, "added", "current"), (earlier - later, "removed", "previous")):
            parts.append(pd.DataFrame({"population": list(alone), "change": f"population {change}"}, dtype="str"))
            message = f"It is only in the {release} release, so there is nothing to compare."
            notes += [Note.info(Kind.REVISION, message, population) for population in alone]
        table = pd.concat(parts, ignore_index=True).reindex(columns=list(COLUMNS)).astype(COLUMNS)
        return table.sort_values("population", kind="stable", ignore_index=True), in_order(notes)
