"""One population's rows of revision.csv as the page shows them."""

import numpy as np

from fertcast.rates.history import spans
from fertcast.report.digest.series import PER_THOUSAND, Json, rounded
from fertcast.report.digest.streams import Columns, runs, select

CHANGES = ("revised", "added", "removed")
MOVES = ("previous", "current", "difference", "due_to_revisions", "due_to_new_years")
# Finer than elsewhere, as revised values often move a TFR by less than 0.001.
MOVE_DECIMALS = 4


def changed_cells(rows: Columns) -> dict[str, list[tuple[int, int]]]:
    """The years and ages of each kind of change that occurs."""
    found = {}
    for change in CHANGES:
        cells = select(rows, rows["change"] == change)
        if len(cells["year"]):
            years, ages = (cells[key].astype(int).tolist() for key in ("year", "age"))
            found[change] = list(zip(years, ages, strict=True))
    return found


def _largest_revision(rows: Columns) -> Json | None:
    revised = select(rows, rows["change"] == "revised")
    if not len(revised["year"]):
        return None
    cell = int(np.argmax(np.abs(revised["difference"])))
    rates = {key: float(f"{revised[key][cell] * PER_THOUSAND:.6g}") for key in ("previous", "current")}
    return {"year": int(revised["year"][cell]), "age": int(revised["age"][cell]), **rates}


def revision_outline(rows: Columns) -> Json:
    """How many cells changed in which years, and each model's move of the TFR, year by year."""
    tfr = select(rows, (rows["change"] == "forecast") & (rows["measure"] == "tfr"))
    return {
        "new": bool((rows["change"] == "population added").any()),
        "changes": {
            change: {"count": len(cells), "years": spans([year for year, _ in cells])}
            for change, cells in changed_cells(rows).items()
        },
        "largest": _largest_revision(rows),
        "moves": {
            model: {"first": int(part["year"][0])} | {key: rounded(part[key], MOVE_DECIMALS) for key in MOVES}
            for model, part in runs(tfr, "model")
        },
    }
