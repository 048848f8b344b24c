"""How the previous forecast did, and how far the new one moved. The page and the console say it in the same words."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

# The measures that a revision is told in. The first that a population has is told first.
REVISED_MEASURES = ("births", "tfr")
# Finer than elsewhere, because revised values often move a TFR by less than 0.001.
MOVE_DECIMALS = {"births": 0, "tfr": 4}


def _number(cell: Any) -> float:
    return math.nan if cell in ("", None) else float(cell)


@dataclass(frozen=True)
class Outcome:
    """A newly observed year beside the previous release's forecast of it. The limits are NaN if there are none."""

    measure: str
    year: int
    forecast: float
    low: float
    high: float
    level: float
    observed: float

    @classmethod
    def from_row(cls, row: Mapping[str, Any]) -> "Outcome":
        """From a row of revision.csv whose `change` is "outcome"."""
        figures = (_number(row[column]) for column in ("previous", "previous_lo", "previous_hi", "level", "current"))
        return cls(row["measure"], int(row["year"]), *figures)

    @property
    def sentence(self) -> str:
        has_limits = not math.isnan(self.low)
        if self.measure == "births":
            limits = f" ({self.low:,.0f} to {self.high:,.0f})" if has_limits else ""
            sentence = f"We forecast {self.forecast:,.0f} births{limits}, and {self.observed:,.0f} were born."
        else:
            limits = f" ({self.low:.3f} to {self.high:.3f})" if has_limits else ""
            sentence = f"We forecast a TFR of {self.forecast:.3f}{limits}, and it was {self.observed:.3f}."
        if has_limits:
            side = "below" if self.observed < self.low else "above" if self.observed > self.high else "inside"
            sentence += f" That is {side} the {self.level:g}% interval."
        return f"{self.year}: {sentence}"


@dataclass(frozen=True)
class Move:
    """How the forecast of one year changed. Its two parts are NaN if the move could not be split."""

    measure: str
    year: int
    previous: float
    current: float
    due_to_revisions: float
    due_to_new_years: float

    @classmethod
    def from_row(cls, row: Mapping[str, Any]) -> "Move":
        """From a row of revision.csv whose `change` is "forecast"."""
        figures = (_number(row[column]) for column in ("previous", "current", "due_to_revisions", "due_to_new_years"))
        return cls(row["measure"], int(row["year"]), *figures)

    @property
    def difference(self) -> float:
        return self.current - self.previous

    @property
    def sentence(self) -> str:
        form = f",.{MOVE_DECIMALS[self.measure]}f"
        subject = "births" if self.measure == "births" else "the TFR"
        return (
            f"The forecast of {subject} in {self.year} moved by {self.difference:+z{form}}, "
            f"from {self.previous:{form}} to {self.current:{form}}."
        )

    @property
    def causes(self) -> str:
        if math.isnan(self.due_to_revisions):
            return ""
        form = f"+z,.{MOVE_DECIMALS[self.measure]}f"
        return (
            f"Of that, {self.due_to_revisions:{form}} is due to revised values "
            f"and {self.due_to_new_years:{form}} to new years."
        )


def opening_sentences(outcomes: Sequence[Outcome], moves: Sequence[Move]) -> list[str]:
    """The latest outcome, and then the move of the last year: of births if there are any, and else of the TFR."""

    def precedence(finding: Outcome | Move) -> tuple[int, int]:
        return REVISED_MEASURES.index(finding.measure), -finding.year

    outcome, move = min(outcomes, key=precedence, default=None), min(moves, key=precedence, default=None)
    return [finding.sentence for finding in (outcome, move) if finding]
