"""Published numbers beside computed ones, with verdicts that follow from the tolerances."""

import math
from dataclasses import dataclass, field
from decimal import Decimal
from pathlib import Path

import pandas as pd
import yaml

from fertcast.locations import RESOURCES

COLUMNS = ["paper", "item", "cell", "published", "computed", "tolerance", "data", "verdict", "note"]
FROM_PRINT = "printed-parameters"
OTHER_WOMEN = ("substitute", "simulated")
DATA_KINDS = ("original", "calibrated", "reconstructed", *OTHER_WOMEN, FROM_PRINT)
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
        is_input: bool = False,
        tolerance: float | None = None,
        data: str | None = None,
        erratum: str | None = None,
        why: str = "",
        note: str = "",
    ) -> None:
        """Compare one number, given as printed. Without a computed value, it `needs-data`.

        `erratum` is an id in the paper's errata.yaml, and applies only if the numbers disagree.
        `why` is shown only then too; `note` always is. A number in unknown units is compared `by_sign`.
        A number `is_input` if it, or its source, went into what is computed.
        """
        data = data or self.data
        if data not in DATA_KINDS:
            raise ValueError(f"unknown kind of data {data!r}")
        tolerance = last_digit(published) if tolerance is None else tolerance
        value = math.nan if computed is None else float(computed)
        gap = abs(value - float(published)) * (1 - 1e-9)
        agrees, remarks = gap <= tolerance, [note]
        if math.isnan(value):
            verdict = "needs-data"
            remarks.append(why)
        elif erratum and not agrees:
            verdict = "erratum"
            remarks.append(self._errata[erratum]["correction"])
        elif is_input:
            verdict = "input"
            remarks = [note or "An input, so no test.", "" if agrees else f"Its source differs by {gap:.3g}."]
        elif by_sign and value * float(published) > 0:
            verdict = "same-sign"
            remarks.append("The sign is the same, which is all that can be compared without the paper's units.")
        elif by_sign:
            verdict = "differs"
            remarks.append(why)
        elif agrees and data in OTHER_WOMEN:
            verdict = "close"
            remarks.append("It agrees to the printed digits, but on other women's data, so it reproduces nothing.")
        elif agrees:
            verdict = "reproduced"
        elif close and gap <= close.width:
            verdict = "close"
            remarks.append(f"Within {close.rule} ({close.width:.3g}).")
        else:
            verdict = "differs"
            remarks += [f"Beyond {close.rule} ({close.width:.3g})." if close else "", why]
        remark = " ".join(text for text in remarks if text)
        self.rows.append((self.paper, item, cell, float(published), value, tolerance, data, verdict, remark))

    def add_claim(self, item: str, claim: str, holds: bool, evidence: str, data: str | None = None) -> None:
        """A statement of the text, as 1 for true and 0 for false. `evidence` gives the figures behind it."""
        self.add(item, claim, "1", float(holds), tolerance=0.5, data=data, note=evidence)

    def to_frame(self) -> pd.DataFrame:
        return pd.DataFrame(self.rows, columns=COLUMNS)


def totals(scorecard: pd.DataFrame) -> pd.DataFrame:
    """Each paper's verdicts, from data and from printed parameters apart. `tests` counts the numbers compared."""
    basis = scorecard["data"].where(scorecard["data"] == FROM_PRINT, "data").rename("basis")
    counts = pd.crosstab([scorecard["paper"], basis], scorecard["verdict"])
    counts = counts.reindex(columns=list(VERDICTS), fill_value=0).reindex(scorecard["paper"].unique(), level="paper")
    counts.insert(0, "tests", counts[TESTS].sum(axis=1))
    return counts.rename(columns={"input": "inputs_left_out"}).rename_axis(columns=None).reset_index()
