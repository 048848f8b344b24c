"""One population's rows of revision.csv."""

from dataclasses import dataclass

import numpy as np

from fertcast.arrays import Ints
from fertcast.report.digest.series import PER_THOUSAND, Json, Series
from fertcast.report.digest.streams import Columns, runs, select

CHANGES = ("revised", "added", "removed")
MOVES = ("previous", "current", "difference", "due_to_revisions", "due_to_new_years")


@dataclass(frozen=True)
class Revision:
    """`changed` has the [cell, (year, age)] of each kind of change. `moves` are those of the TFR, by model and part."""

    is_new: bool
    changed: dict[str, Ints]
    largest: Json | None
    moves: dict[str, dict[str, Series]]


def _largest_revision(rows: Columns) -> Json | None:
    revised = select(rows, rows["change"] == "revised")
    if not len(revised["year"]):
        return None
    cell = int(np.argmax(np.abs(revised["difference"])))
    rates = {key: float(f"{revised[key][cell] * PER_THOUSAND:.6g}") for key in ("previous", "current")}
    return {"year": int(revised["year"][cell]), "age": int(revised["age"][cell]), **rates}


def revision_of(rows: Columns) -> Revision:
    cells = np.column_stack([rows["year"], rows["age"]])
    changed = {change: cells[found].astype(np.int16) for change in CHANGES if (found := rows["change"] == change).any()}
    tfr = select(rows, (rows["change"] == "forecast") & (rows["measure"] == "tfr"))
    moves = {
        model: {key: Series.scattered(part["year"], part[key][None]) for key in MOVES}
        for model, part in runs(tfr, "model")
    }
    return Revision(bool((rows["change"] == "population added").any()), changed, _largest_revision(rows), moves)
