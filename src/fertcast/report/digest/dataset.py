"""The digest of a whole dataset.

Each population has a *row* of a few numbers, for the figures. While there is room it also has an
*outline* (TFR, scores, revision and notes) and a *detail* (everything by age), for the page.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path

import pandas as pd

from fertcast.files.tables import read_json, read_table
from fertcast.forecasting.notes import REFUSED
from fertcast.rates.checks import UNNAMED_POPULATION
from fertcast.rates.history import History
from fertcast.report.digest import series
from fertcast.report.digest.backtests import EVERYONE, horizon_curves, read_scores, verdicts
from fertcast.report.digest.revisions import changed_cells, revision_outline
from fertcast.report.digest.series import Json
from fertcast.report.digest.streams import Columns, Follower, header, populations
from fertcast.report.page.embedding import MOST_DETAIL_BYTES, MOST_DETAILED, MOST_OUTLINE_BYTES, Shelf
from fertcast.report.romanising import romanised

MOST_LEVELS = 3
MOST_NOTES = 100


@dataclass
class Digest:
    name: str
    reading: Json
    levels: list[str]
    scores: pd.DataFrame
    backtest: Json | None
    notes: list[Json]
    revised: bool
    models: list[str] = field(default_factory=list)
    rows: list[Json] = field(default_factory=list)
    # The outline and the detail of the first population.
    first: tuple[Json, Json] = field(default_factory=lambda: ({}, {}))
    outlines: Shelf = field(default_factory=lambda: Shelf(MOST_OUTLINE_BYTES))
    details: Shelf = field(default_factory=lambda: Shelf(MOST_DETAIL_BYTES, MOST_DETAILED))
    changed: dict[str, set[tuple[int, int]]] = field(default_factory=dict)
    removed: list[str] = field(default_factory=list)

    @property
    def subject(self) -> str:
        """What a title calls the dataset."""
        only = self.rows[0]["name"]
        return (
            f"{only} ({self.name})"
            if len(self.rows) == 1 and only not in (UNNAMED_POPULATION, self.name)
            else self.name
        )

    def for_page(self) -> Json:
        return {
            "name": self.name,
            "subject": self.subject,
            "reading": {key: self.reading.get(key) for key in ("data", "source", "layout", "unit")},
            "levels": self.levels,
            "models": self.models,
            "count": len(self.rows),
            "refused": sum(row["model"] is None for row in self.rows),
            "first": self.rows[0],
            "backtest": self.backtest,
            "notes": self.notes[:MOST_NOTES],
            "note_count": len(self.notes),
            "revised": self.revised,
            "removed": self.removed[:MOST_NOTES],
            "removed_count": len(self.removed),
            "outlines": self.outlines.texts,
            "details": self.details.texts,
        }


def shown_levels(columns: Sequence[str]) -> list[str]:
    """The levels of forecasts.csv in rising order; of many, the narrowest, a middle one and the widest."""
    levels = sorted((column[2:] for column in columns if column.startswith("lo")), key=float)
    return levels if len(levels) <= MOST_LEVELS else [levels[0], levels[len(levels) // 2], levels[-1]]


def _notes_by_population(path: Path) -> dict[str, list[Json]]:
    found: dict[str, list[Json]] = {}
    for note in read_table(path).astype("str").fillna("").itertuples():
        entry = {"stage": note.stage, "model": note.model, "message": note.message}
        found.setdefault(note.population, []).append(entry | {"refusal": note.message.startswith(REFUSED)})
    return found


def _row(name: str, observed: Json, forecasts: dict[str, Json], revision: Json | None) -> Json:
    """The origin's values and the last forecast ones, from the first model that gave any."""
    model, origin = next(iter(forecasts), None), observed["origin"]
    row = {"name": name, "model": model, "origin": origin}
    for measure in ("tfr", "mean_age"):
        row[measure] = series.value_in(observed[measure], origin)
        row[f"{measure}_ahead"] = series.last_values(forecasts[model][measure]) if model else None
    row["year"] = origin + len(forecasts[model]["tfr"]["point"]) if model else None
    moves = revision["moves"].get(model) if revision else None
    return row | {"move": moves and {key: values[-1] for key, values in moves.items() if key != "first"}}


def _population(
    history: History, rows: Columns | None, changes: Columns | None, levels: list[str], detailed: bool
) -> tuple[Json, Json, Json]:
    """Its row, outline and detail."""
    observed = series.observed_series(history, int(rows["origin"][0]) if rows else None)
    forecasts = series.forecast_series(rows, levels, detailed) if rows else {}
    revision = revision_outline(changes) if changes else None
    row = _row(history.population, observed, forecasts, revision)
    outline = {key: row[key] for key in ("name", "origin")} | {
        "latin": romanised(history.population),
        "tfr": observed.pop("tfr"),
        "filled": observed.pop("filled"),
        "forecasts": {model: found.pop("tfr") for model, found in forecasts.items()},
        "revision": revision,
    }
    grid = series.rate_grid(history.years[0], history.ages[0], history.rates) if detailed else None
    return row, outline, observed | {"grid": grid, "forecasts": forecasts}


def digest_dataset(
    name: str,
    models: Sequence[str],
    rates: Path,
    reading: Path,
    forecasts: Path,
    scores: Path,
    notes: Path,
    revision: Path | None = None,
) -> Digest:
    """`models` are those that may occur, the headline one first."""
    levels, remarks = shown_levels(header(forecasts)), _notes_by_population(notes)
    scored = read_scores(scores, [population for population, _ in islice(populations(rates), MOST_DETAILED)])
    judged, curves = verdicts(scored, levels), horizon_curves(scored, levels)
    overall = judged[EVERYONE] | {"curves": curves[EVERYONE]} if judged else None
    digest = Digest(name, read_json(reading), levels, scored, overall, remarks.get("", []), bool(revision))
    forecast_rows, revision_rows, seen = Follower(forecasts), Follower(revision), set()
    for population, cells in populations(rates):
        history = History.from_cells(population, cells["year"].astype(int), cells["age"].astype(int), cells["rate"])
        changes = revision_rows.take(population)
        row, outline, detail = _population(
            history, forecast_rows.take(population), changes, levels, digest.details.has_room
        )
        outline |= {"backtest": judged.get(population), "notes": remarks.get(population, [])}
        detail |= {"curves": curves.get(population), "changed": changed_cells(changes) if changes else {}}
        for change, changed in detail["changed"].items():
            digest.changed.setdefault(change, set()).update(changed)
        if not digest.rows:
            digest.first = outline, detail
        seen.update(outline["forecasts"])
        digest.rows.append(row)
        digest.outlines.add(outline)
        digest.details.add(detail)
    digest.models = [model + end for model in models for end in ("", "-low", "-high") if model + end in seen]
    digest.removed = revision_rows.finish()
    return digest
