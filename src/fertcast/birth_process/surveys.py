"""A survey of women's birth histories. The format and the rules are in docs/birth-histories.md."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from fertcast.birth_process.dates import UNKNOWN, History, ImpossibleHistory, parse_date, read_history
from fertcast.errors import InputError
from fertcast.reading.plain_csv import numbers, read_cells, refuse

BIRTHS = ["birth_1", "birth_2", "birth_3"]
END_AGE = 50
SCHOOLING = "schooling"
_BIRTH_COLUMN = re.compile(r"birth_[1-9]\d*")


@dataclass(frozen=True)
class Survey:
    """One row a woman, with dates as months since January of year 0.

    `women` has born, interviewed, weight, the three BIRTHS (infinite if she has not had one) and married
    (infinite if never, NaN if unknown). It has SCHOOLING too if the survey gives that for every woman.
    `traits` are her fixed covariates. `counts` say what the rules did.
    """

    source: str
    women: pd.DataFrame
    traits: pd.DataFrame
    counts: dict[str, int]
    unused_columns: tuple[str, ...] = ()


def _birth_columns(cells: pd.DataFrame, source: str) -> list[str]:
    found = {name for name in cells if _BIRTH_COLUMN.fullmatch(name)}
    expected = [f"birth_{order}" for order in range(1, len(found) + 1)]
    if missing := [name for name in expected if name not in found]:
        raise InputError(f"{source} has no column {missing[0]}. Number the births without a gap.")
    return expected


def _marriage(text: str, history: History) -> float:
    if text.lower() in ("", UNKNOWN):
        return np.nan if text else np.inf
    months = parse_date(text)
    if months.last <= history.born or months.first > history.interviewed:
        raise ImpossibleHistory(f"the marriage in {text} is not between her birth and the interview")
    return months.middle


def _histories(cells: pd.DataFrame, births: list[str], source: str) -> pd.DataFrame:
    rows, faults = [], []
    columns = cells.reindex(columns=["born", "interviewed", "married", *births], fill_value=UNKNOWN)
    for line, born, interviewed, married, *dates in columns.itertuples(name=None):
        try:
            history = read_history(born, interviewed, dates)
            rows.append((*history, _marriage(married, history)))
        except ImpossibleHistory as fault:
            faults.append((line, str(fault)))
    refuse(source, faults, "Correct these histories, or drop their lines.")
    return pd.DataFrame(rows, index=cells.index, columns=[*History._fields, "married"])


def _weights(cells: pd.DataFrame, source: str) -> pd.Series:
    weights = pd.Series(numbers(cells, "weight", source), index=cells.index)
    faults = ((line, f"the weight is {weight:g}") for line, weight in weights[weights <= 0].items())
    refuse(source, faults, "Give each woman a positive weight, or drop her line.")
    return weights


def survey_from_cells(
    cells: pd.DataFrame, source: str, traits: Sequence[str] = (), weights: bool = False, start_age: int = 13
) -> Survey:
    """Check a table of text, indexed by line, and keep the women whom the birth process can follow."""
    traits = [name.lower() for name in traits]
    wanted = [*traits, *(["weight"] if weights else [])]
    if missing := [name for name in wanted if name not in cells]:
        raise InputError(
            f"{source} has no column {missing[0]}; it has {', '.join(cells)}. "
            "Add it, or change `heckman.traits` or `heckman.weights`."
        )
    if "id" in cells:
        repeated = cells["id"][cells["id"].duplicated()]
        faults = ((line, f"the id {name!r} is repeated") for line, name in repeated.items())
        refuse(source, faults, "Give each woman one line and an id of her own, or drop the column.")
    birth_columns = _birth_columns(cells, source)
    histories = _histories(cells, birth_columns, source)
    modelled = [dict(zip(BIRTHS, months, strict=False)) for months in histories["deliveries"]]
    births = pd.DataFrame(modelled, index=cells.index, columns=BIRTHS, dtype=float).fillna(np.inf)
    start, end = (histories["born"] + 12 * age for age in (start_age, END_AGE))

    undated = histories["undated"] > 0
    early = ~undated & (births["birth_1"] <= start)
    young = ~undated & ~early & (histories["interviewed"] <= start)
    kept = ~(undated | early | young)
    late = np.isfinite(births) & births.gt(end, axis=0)
    beyond_third = (histories["deliveries"].map(len) - len(BIRTHS)).clip(lower=0)
    counts = {
        "women read": len(cells),
        "dates with an unknown month, placed within their year": histories["unknown_months"].sum(),
        "twins and triplets merged into one delivery": histories["twins"].sum(),
        "undated births": histories["undated"].sum(),
        "women left out for an undated birth": undated.sum(),
        f"women left out for a birth before the process starts at age {start_age}": early.sum(),
        f"women left out for an interview before age {start_age}": young.sum(),
        "deliveries after the third, not modelled": beyond_third[kept].sum(),
        f"deliveries after age {END_AGE}, not modelled": late[kept].sum(axis=None),
        "women kept": kept.sum(),
    }
    women = histories[["born", "interviewed", "married"]].join(births.mask(late, np.inf))
    women["weight"] = _weights(cells, source) if weights else 1.0
    fixed = pd.DataFrame({name: numbers(cells, name, source) for name in traits}, index=cells.index)
    # Schooling is only a further control, so a column that cannot serve as one is left unused and stops nothing.
    if SCHOOLING in cells and np.isfinite(schooling := pd.to_numeric(cells[SCHOOLING], errors="coerce")).all():
        women[SCHOOLING] = schooling.astype(float)
    used = {"id", *women.columns.drop("weight"), *birth_columns, *wanted}
    unused = tuple(name for name in cells if name not in used)
    return Survey(source, women[kept], fixed[kept], {what: int(n) for what, n in counts.items()}, unused)


def read_survey(path: Path, traits: Sequence[str] = (), weights: bool = False, start_age: int = 13) -> Survey:
    """Read a CSV of women. Its `weight` column counts only if `weights` is set."""
    cells = read_cells(path, ["born", "interviewed", *BIRTHS], "birth-histories.md")
    return survey_from_cells(cells, str(path), traits, weights, start_age)
