"""The tables scores.csv and scores-by-origin.csv: their columns, and their rows over all populations."""

import re
from collections.abc import Sequence

import pandas as pd

from fertcast.evaluation.outcomes import MEASURES
from fertcast.evaluation.shared_cells import SHARED_COLUMNS, on_shared_cells
from fertcast.models.registry import MODELS

REFERENCE = "freeze"
SCOPES = ("overall", "by horizon", "by population", "by population and horizon")
COUNTS = ["forecasts", "n"]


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
    """The key by which a column is sorted. Models and measures have their usual order, and groups of ages follow."""
    usual = {"model": list(MODELS), "measure": list(MEASURES)}.get(column.name)
    if usual is None:
        return column
    order = [*usual, *sorted(set(column.unique()) - set(usual))]
    return pd.Series(pd.Categorical(column, order).codes, column.index)


def combine(rows: pd.DataFrame, by: Sequence[str]) -> pd.DataFrame:
    """The scores of all the cells behind `rows`, for each value of the columns `by`.

    Give rows that share no cell, such as those of one scope; `by` can hold a column of your own, such
    as a band of horizons. `forecasts` is added up, so it counts a forecast once for each of its rows.
    A score that some row lacks is empty.
    """
    means = _columns(rows)[1]
    roots = ["rmse", f"rmse_{REFERENCE}"]
    sums = rows[means].copy()
    sums[roots] **= 2
    sums = pd.concat([rows[[*by, *COUNTS]], sums.mul(rows["n"], axis=0)], axis=1)
    totals = sums.groupby(list(by), dropna=False, observed=True, sort=False).sum(skipna=False)
    totals[means] = totals[means].div(totals["n"], axis=0)
    totals[roots] **= 0.5
    return _with_ratios(totals.reset_index(), by)


def with_totals(rows: pd.DataFrame) -> pd.DataFrame:
    """scores.csv from the rows of `backtest_dataset`, of any batches in any order.

    An empty population or horizon stands for all of them.
    """
    keys = ["population", "model", "measure", "horizon"]
    own = rows[rows["origin"].isna()].sort_values(keys, key=_rank)
    totals = combine(own, keys[1:]).sort_values(keys[1:], key=_rank)
    totals.insert(0, "population", pd.Series(None, totals.index, "str"))
    own = _with_ratios(own, keys)
    parts = [part[part["horizon"].notna() == by_horizon] for part in (totals, own) for by_horizon in (False, True)]
    del own
    shared = on_shared_cells(rows[rows["origin"].notna()])
    for overall in (0, 2):
        parts[overall] = parts[overall].merge(shared, on=keys[:3], how="left")
    scores = pd.concat([part.assign(scope=scope) for part, scope in zip(parts, SCOPES, strict=True)], ignore_index=True)
    return scores[["scope", *totals, *SHARED_COLUMNS]].astype({"scope": "str"})


def by_origin(rows: pd.DataFrame) -> pd.DataFrame:
    """scores-by-origin.csv: the scores of each origin, over all populations and horizons."""
    keys = ["model", "measure", "origin"]
    return combine(rows[rows["origin"].notna()].sort_values([*keys, "population"], key=_rank), keys)
