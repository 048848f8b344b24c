"""One population's rows of revision.csv."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from fertcast.arrays import Ints
from fertcast.rates.history import spans
from fertcast.report.digest.series import PER_THOUSAND
from fertcast.report.digest.streams import Columns, runs, select
from fertcast.report.revision_sentences import REVISED_MEASURES, Move, Outcome, opening_sentences
from fertcast.report.wording import counted

CHANGES = ("revised", "added", "removed")


@dataclass(frozen=True)
class Revision:
    """`changed` has the [cell, (year, age)] of each kind of change to the rates, and `account` says it in words.

    `outcomes` are by model. `moves` are by model and measure, as the rows of revision.csv in order of year.
    """

    account: str
    changed: dict[str, Ints]
    outcomes: dict[str, list[Outcome]]
    moves: dict[str, dict[str, Columns]]

    def last_moves(self, model: str) -> dict[str, Move]:
        """The move of the forecast's last year, by measure."""
        return {measure: Move.from_row(_row(rows, -1)) for measure, rows in self.moves.get(model, {}).items()}

    def opening(self, model: str) -> list[str]:
        return opening_sentences(self.outcomes.get(model, []), list(self.last_moves(model).values()))


def _row(rows: Columns, place: int) -> dict[str, Any]:
    return {column: values[place] for column, values in rows.items()}


def _account(rows: Columns, changed: dict[str, Ints]) -> str:
    if (rows["change"] == "population added").any():
        return "This population is only in the current release."
    if not changed:
        return "No rate changed."
    clauses = [
        f"{counted(len(cells), 'rate')} {'was' if len(cells) == 1 else 'were'} {change} ({spans(cells[:, 0])})"
        for change, cells in changed.items()
    ]
    account = f"{'; '.join(clauses)}."
    if "revised" in changed:
        revised = select(rows, rows["change"] == "revised")
        largest = _row(revised, int(np.argmax(np.abs(revised["difference"]))))
        account += (
            f" The largest revision, at age {largest['age']:.0f} in {largest['year']:.0f}, is from "
            f"{largest['previous'] * PER_THOUSAND:.6g} to {largest['current'] * PER_THOUSAND:.6g} per 1,000."
        )
    return account


def revision_of(rows: Columns) -> Revision:
    cells = np.column_stack([rows["year"], rows["age"]])
    changed = {}
    for change in CHANGES:
        if (is_change := rows["change"] == change).any():
            changed[change] = cells[is_change].astype(np.int16)
    outcomes: dict[str, list[Outcome]] = {}
    moves: dict[str, dict[str, Columns]] = {}
    yearly = select(rows, np.isnan(rows["age"]))
    for measure in REVISED_MEASURES:
        of_measure = yearly["measure"] == measure
        for place in np.flatnonzero(of_measure & (yearly["change"] == "outcome")).tolist():
            outcomes.setdefault(yearly["model"][place], []).append(Outcome.from_row(_row(yearly, place)))
        for model, moved in runs(select(yearly, of_measure & (yearly["change"] == "forecast")), "model"):
            moves.setdefault(model, {})[measure] = moved
    return Revision(_account(rows, changed), changed, outcomes, moves)
