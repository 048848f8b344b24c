"""The table scores.csv: its columns, its rows over all populations, and the best model that it shows."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from fertcast.evaluation.outcomes import MEASURES
from fertcast.models.registry import MODELS

REFERENCE = "freeze"
SCOPES = ("overall", "by horizon", "by population", "by population and horizon")
COUNTS = ["forecasts", "n"]
# Percentage points by which coverage may fall short of its level.
COVERAGE_SHORTFALL = 5


def levels_of(scores: pd.DataFrame) -> list[str]:
    """The intervals' levels, as the column names spell them."""
    return [found[1] for column in scores if (found := re.fullmatch(r"coverage([\d.]+)", column))]


def _columns(scores: pd.DataFrame) -> tuple[list[str], list[str]]:
    """The scores that are compared with freeze's, and all that are means over cells."""
    levels = levels_of(scores)
    compared = ["mae", "rmse", *(f"interval_score{level}" for level in levels)]
    references = [f"{column}_{REFERENCE}" for column in compared]
    return compared, ["bias", *(f"coverage{level}" for level in levels), *compared, *references]


def _with_ratios(rows: pd.DataFrame, keys: Sequence[str]) -> pd.DataFrame:
    """`keys`, then the scores in their order. A ratio is empty where freeze has no error."""
    compared = _columns(rows)[0]
    references = [f"{column}_{REFERENCE}" for column in compared]
    ratios = {
        f"{column}_ratio": rows[column] / rows[reference].where(rows[reference] > 0)
        for column, reference in zip(compared, references, strict=True)
    }
    intervals = [
        column
        for level in levels_of(rows)
        for column in (f"coverage{level}", f"interval_score{level}", f"interval_score{level}_ratio")
    ]
    order = [*keys, *COUNTS, "mae", "rmse", "mae_ratio", "rmse_ratio", "bias", *intervals, *references]
    return rows.assign(**ratios)[order]


def _rank(column: pd.Series) -> pd.Series:
    order = {"model": list(MODELS), "measure": list(MEASURES)}.get(column.name)
    return column if order is None else column.map({name: rank for rank, name in enumerate(order)})


def arranged(rows: pd.DataFrame) -> pd.DataFrame:
    """The columns, types and order of scores.csv. An empty population or horizon stands for all of them."""
    types = dict.fromkeys(["population", "model", "measure"], "str") | dict.fromkeys(COUNTS, "int64")
    rows = rows.astype(types | dict.fromkeys(_columns(rows)[1], "float64") | {"horizon": "Int64"})
    scope = 2 * rows["population"].notna().to_numpy(int) + rows["horizon"].notna().to_numpy(int)
    rows = rows.assign(scope=scope)
    rows = rows.sort_values(["scope", "population", "model", "measure", "horizon"], key=_rank)
    rows = rows.assign(scope=pd.array(np.array(SCOPES)[rows["scope"]], dtype="str")).reset_index(drop=True)
    return _with_ratios(rows, ["scope", "population", "model", "measure", "horizon"])


def combine(rows: pd.DataFrame, by: Sequence[str]) -> pd.DataFrame:
    """The scores of all the cells behind `rows`, for each value of the columns `by`.

    Give rows that share no cell, such as those of one scope; `by` can hold a column of your own, such
    as a band of horizons. `forecasts` is added up, so it counts a forecast once for each of its rows.
    """
    means = _columns(rows)[1]
    roots = ["rmse", f"rmse_{REFERENCE}"]
    sums = rows[means].copy()
    sums[roots] **= 2
    sums = pd.concat([rows[[*by, *COUNTS]], sums.mul(rows["n"], axis=0)], axis=1)
    totals = sums.groupby(list(by), dropna=False, observed=True, sort=False).sum()
    totals[means] = totals[means].div(totals["n"], axis=0)
    totals[roots] **= 0.5
    return _with_ratios(totals.reset_index(), by)


def with_totals(scores: pd.DataFrame) -> pd.DataFrame:
    """scores.csv: the populations' rows, from any batches in any order, under those for all of them."""
    rows = arranged(scores[scores["population"].notna()])
    return arranged(pd.concat([combine(rows, ["model", "measure", "horizon"]), rows], ignore_index=True))


def best_models(scores: pd.DataFrame) -> pd.DataFrame:
    """The best model of each population in scores.csv, and of all of them (an empty population).

    It has the lowest MAE of rates relative to freeze, over all horizons, among the models that were
    scored on at least half as many cells as any other. Its intervals held if, for rates and for the
    TFR, each level's coverage is at most five points below the level; without levels that is empty.
    """
    totals = scores[scores["horizon"].isna()]
    rates = totals[totals["measure"] == "rate"]
    rates = rates[2 * rates["n"] >= rates.groupby("population", dropna=False)["n"].transform("max")]
    # The registry lists the simplest model last, and it wins a tie.
    ranked = rates.sort_values(["mae_ratio", "mae", "model"], ascending=[True, True, False], key=_rank)
    best = ranked.drop_duplicates("population")[["population", "model", "forecasts", "mae_ratio"]]
    levels = levels_of(scores)
    held = pd.Series(True if levels else None, index=range(len(best)), dtype="boolean")
    for measure in ("rate", "tfr"):
        names = {f"coverage{level}": f"{measure}_coverage{level}" for level in levels}
        coverage = totals.loc[totals["measure"] == measure, ["population", "model", *names]]
        best = best.merge(coverage.rename(columns=names), on=["population", "model"], how="left")
        for level, column in zip(levels, names.values(), strict=True):
            held &= ~(best[column].round(9) < float(level) - COVERAGE_SHORTFALL)
    return best.assign(intervals_held=held).sort_values("population", na_position="first", ignore_index=True)
