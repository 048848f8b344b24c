"""Published numbers beside computed ones, with verdicts that follow from the tolerances."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

import pandas as pd
import yaml

from fertcast.locations import RESOURCES

COLUMNS = [
    *("paper", "item", "cell", "published", "computed", "tolerance", "data", "verdict", "note"),
    *("reason", "shown_in", "finding", "finding_verdict"),
]
FROM_PRINT = "printed-parameters"
OTHER_WOMEN = ("substitute", "simulated")
DATA_KINDS = ("original", "extended", "calibrated", "reconstructed", *OTHER_WOMEN, FROM_PRINT)
VERDICTS = {
    "reproduced": "agrees with the published number to its printed precision, or to a stated tolerance",
    "close": "is within one published standard error, or a stated rule",
    "same-sign": "has the published sign, which is all that can be compared",
    "differs": "is further off, for the reason given",
    "erratum": "disagrees because of an error in the paper, listed with its evidence",
    "needs-data": "cannot be computed from the data at hand",
    "input": "went into the computation, so it tests nothing and is left out of the totals",
}
TESTS = [verdict for verdict in VERDICTS if verdict not in ("needs-data", "input")]
# A finding takes the first of these that any of its numbers has. So one number that differs makes it differ.
FINDING_VERDICTS = ("differs", "same-sign", "close", "reproduced", "erratum", "needs-data", "input")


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


class Place(NamedTuple):
    """Where a computed number stands: the name of a table's file, the row's position from 0, and the column."""

    table: str
    row: int
    column: str

    def __str__(self) -> str:
        """As scorecard.csv has it, where rows are counted from 1."""
        return f"{self.table}.csv:{self.row + 1}:{self.column}"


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
        finding: str = "",
        shown_in: Iterable[Place] = (),
        close: Margin | None = None,
        by_sign: bool = False,
        is_input: bool = False,
        tolerance: float | None = None,
        data: str | None = None,
        erratum: str | None = None,
        why: str = "",
        note: str = "",
    ) -> None:
        """Compare one number, given as printed. Without a computed value, it `needs-data`.

        `finding` names the column or claim that the number belongs to. Without it, the number is a finding of its own.
        A number that the paper prints twice is added once, and `shown_in` has both places.
        `erratum` is an id in the paper's errata.yaml, and applies only if the numbers disagree.
        `why` is the reason for a difference, and is shown only if there is one. `note` is always shown.
        A number in unknown units is compared `by_sign`.
        A number `is_input` if it, or its source, went into what is computed.
        """
        data = data or self.data
        if data not in DATA_KINDS:
            raise ValueError(f"unknown kind of data {data!r}")
        tolerance = last_digit(published) if tolerance is None else tolerance
        value = math.nan if computed is None else float(computed)
        gap = abs(value - float(published)) * (1 - 1e-9)
        agrees, remarks, reason = gap <= tolerance, [note], ""
        if math.isnan(value):
            verdict = "needs-data"
            remarks.append(why)
        elif erratum and not agrees:
            verdict, reason = "erratum", self._errata[erratum]["correction"]
            remarks.append(reason)
        elif is_input:
            verdict = "input"
            remarks = [note or "An input, so no test.", "" if agrees else f"Its source differs by {gap:.3g}."]
        elif by_sign and value * float(published) > 0:
            verdict = "same-sign"
            remarks.append("The sign is the same, which is all that can be compared without the paper's units.")
        elif by_sign:
            verdict, reason = "differs", why or note
            remarks.append(why)
        elif agrees and data in OTHER_WOMEN:
            verdict = "close"
            remarks.append("It agrees with the print, but on other women's data, so it reproduces nothing.")
        elif agrees:
            verdict = "reproduced"
        elif close and gap <= close.width:
            verdict = "close"
            remarks.append(f"Within {close.rule} ({close.width:.3g}).")
        else:
            verdict, reason = "differs", why or note
            remarks += [f"Beyond {close.rule} ({close.width:.3g})." if close else "", why]
        remark = " ".join(text for text in remarks if text)
        places, finding = " ".join(map(str, shown_in)), finding or f"{item}: {cell}"
        self.rows.append(
            (self.paper, item, cell, float(published), value, tolerance, data, verdict, remark, reason, places, finding)
        )

    def add_claim(self, item: str, claim: str, holds: bool, evidence: str, finding: str = "") -> None:
        """A statement of the text, as 1 for true and 0 for false. `evidence` gives the figures behind it."""
        self.add(item, claim, "1", float(holds), finding=finding, tolerance=0.5, note=evidence)

    def add_untested_claim(self, item: str, claim: str, why: str) -> None:
        """A statement of the text that the data at hand cannot test."""
        self.add(item, claim, "1", None, tolerance=0.5, why=why)

    def to_frame(self) -> pd.DataFrame:
        table = pd.DataFrame(self.rows, columns=COLUMNS[:-1])
        ranks = table["verdict"].map(FINDING_VERDICTS.index).groupby(table["finding"]).transform("min")
        return table.assign(finding_verdict=[FINDING_VERDICTS[rank] for rank in ranks])


def _count_verdicts(rows: pd.DataFrame, column: str) -> dict[str, int]:
    return {verdict: int((rows[column] == verdict).sum()) for verdict in VERDICTS}


def _total(rows: pd.DataFrame) -> dict[str, object]:
    numbers = _count_verdicts(rows, "verdict")
    findings = _count_verdicts(rows.drop_duplicates("finding"), "finding_verdict")
    numbers["inputs_left_out"] = numbers.pop("input")
    compared = rows[rows["verdict"].isin(TESTS)]
    return {
        "tests": len(compared),
        **numbers,
        "findings": sum(findings[verdict] for verdict in TESTS),
        **{f"findings_{verdict}": findings[verdict] for verdict in TESTS},
        "data": (compared if len(compared) else rows)["data"].mode().iloc[0],
    }


def totals(scorecard: pd.DataFrame) -> pd.DataFrame:
    """One row for each paper's results from data, and one for its results from printed parameters.

    `tests` counts the numbers that were compared, and `findings` the findings that they belong to.
    `data` is the kind of data that most of them rest on.
    """
    rows = []
    for paper, of_paper in scorecard.groupby("paper", sort=False):
        from_print = of_paper["data"] == FROM_PRINT
        for basis, part in (("data", of_paper[~from_print]), (FROM_PRINT, of_paper[from_print])):
            if len(part):
                rows.append({"paper": paper, "basis": basis, **_total(part)})
    return pd.DataFrame(rows)
