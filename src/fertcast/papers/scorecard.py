"""Published numbers beside computed ones, with verdicts that follow from the tolerances."""

import math
from dataclasses import dataclass, field
from decimal import Decimal
from pathlib import Path

import pandas as pd
import yaml

from fertcast.locations import RESOURCES

COLUMNS = ["paper", "item", "cell", "published", "computed", "tolerance", "data", "verdict", "note"]
DATA_KINDS = ("original", "calibrated", "reconstructed", "substitute", "simulated", "printed-parameters")
VERDICTS = ("reproduced", "close", "differs", "erratum", "needs-data")


def paper_file(paper: str, name: str) -> Path:
    return RESOURCES / "papers" / paper / name


def printed_table(paper: str, name: str) -> pd.DataFrame:
    """A printed table as text, so that each number keeps its printed precision."""
    return pd.read_csv(paper_file(paper, name), dtype=str, keep_default_na=False, comment="#")


def last_digit(printed: str) -> float:
    """One unit in the last printed digit: rounding, plus as much again for the authors' own arithmetic."""
    return float(Decimal(1).scaleb(int(Decimal(printed).as_tuple().exponent)))


@dataclass(frozen=True)
class Margin:
    """How far off still counts as `close`, and the rule that says so."""

    width: float
    rule: str


def one_standard_error(width: float) -> Margin:
    return Margin(width, "one published standard error")


def percent_of(printed: str, percent: float) -> Margin:
    return Margin(abs(float(printed)) * percent / 100, f"{percent:g}% of the published value")


@dataclass
class Scorecard:
    """One paper's rows. `data` says what they were computed from, unless a row says otherwise."""

    paper: str
    data: str
    rows: list[tuple[object, ...]] = field(default_factory=list)

    def __post_init__(self) -> None:
        listed = yaml.safe_load(paper_file(self.paper, "errata.yaml").read_text(encoding="utf-8"))
        self._errata = {entry["id"]: entry for entry in listed or []}

    def add(
        self,
        item: str,
        cell: str,
        published: str,
        computed: float | None,
        *,
        close: Margin | None = None,
        by_sign: bool = False,
        tolerance: float | None = None,
        data: str | None = None,
        erratum: str | None = None,
        why: str = "",
        note: str = "",
    ) -> None:
        """Compare one number, given as printed. Without a computed value, it `needs-data`.

        `erratum` is an id in the paper's errata.yaml, and applies only if the numbers disagree.
        `why` is shown only then too; `note` always is. A number in unknown units is compared `by_sign`.
        """
        data = data or self.data
        if data not in DATA_KINDS:
            raise ValueError(f"unknown kind of data {data!r}")
        tolerance = last_digit(published) if tolerance is None else tolerance
        value = math.nan if computed is None else float(computed)
        gap = abs(value - float(published)) * (1 - 1e-9)
        remarks = [note]
        if math.isnan(value):
            verdict = "needs-data"
            remarks.append(why)
        elif gap <= tolerance:
            verdict = "reproduced"
        elif erratum:
            verdict = "erratum"
            remarks.append(self._errata[erratum]["correction"])
        elif by_sign and value * float(published) > 0:
            verdict = "close"
            remarks.append("The sign is the same, which is all that can be compared without the paper's units.")
        elif close and gap <= close.width:
            verdict = "close"
            remarks.append(f"Within {close.rule} ({close.width:.3g}).")
        else:
            verdict = "differs"
            remarks += [f"Beyond {close.rule} ({close.width:.3g})." if close else "", why]
        remark = " ".join(text for text in remarks if text)
        self.rows.append((self.paper, item, cell, float(published), value, tolerance, data, verdict, remark))

    def to_frame(self) -> pd.DataFrame:
        return pd.DataFrame(self.rows, columns=COLUMNS)
