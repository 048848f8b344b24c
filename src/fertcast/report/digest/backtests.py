"""scores.csv as the page shows it: a verdict, a row for each model, and curves by horizon."""

from collections.abc import Collection, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from fertcast.evaluation.ranking import rank_models
from fertcast.report.digest.series import PER_THOUSAND, Json, rounded
from fertcast.report.digest.streams import column_chunks, header, select

# The key of the scores over all populations. No population has an empty name.
EVERYONE = ""


def read_scores(path: Path, detailed: Collection[str]) -> pd.DataFrame:
    """scores.csv, without the rows by horizon of the populations that are not `detailed`."""
    pieces = []
    for chunk in column_chunks(path):
        has_curves = pd.Index(chunk["population"], dtype=object).isin([EVERYONE, *detailed])
        pieces.append(pd.DataFrame(select(chunk, np.isnan(chunk["horizon"]) | has_curves)))
    scores = pd.concat(pieces, ignore_index=True) if pieces else pd.DataFrame(columns=header(path))
    return scores.assign(population=scores["population"].mask(scores["population"] == EVERYONE))


def _of_rates_and_tfrs(scores: pd.DataFrame, columns: Sequence[str]) -> list[tuple[Any, ...]]:
    """Population, model, measure, the `columns`, and the mean absolute error, for rates per 1,000 women."""
    rows = scores[scores["measure"].isin(["rate", "tfr"])]
    errors = rounded(np.where(rows["measure"] == "rate", (rows["mae"] * PER_THOUSAND).round(2), rows["mae"]), 3)
    labels = [rows["population"].fillna(EVERYONE).tolist(), rows["model"].tolist(), rows["measure"].tolist()]
    return list(zip(*labels, rounded(rows[list(columns)], 4), errors, strict=True))


def verdicts(scores: pd.DataFrame, levels: Sequence[str]) -> dict[str, Json]:
    """By population: the verdict, and for each model and measure [error, its ratio to freeze's, coverages]."""
    totals = scores[scores["horizon"].isna()]
    if totals.empty:
        return {}
    found: dict[str, Json] = {
        population: {
            "best": verdict.best,
            "sentence": verdict.sentence,
            "ranked": list(verdict.ratios),
            "held": verdict.held,
            "models": {},
        }
        for population, verdict in rank_models(totals).items()
    }
    columns = ["forecasts", "mae_ratio", *(f"coverage{level}" for level in levels)]
    for population, model, measure, (forecasts, *values), error in _of_rates_and_tfrs(totals, columns):
        if population in found:
            found[population]["models"].setdefault(model, {"forecasts": int(forecasts)})[measure] = [error, *values]
    return found


def horizon_curves(scores: pd.DataFrame) -> dict[str, Json]:
    """By population, model and measure: the errors at horizons 1, 2, ..., None where there are none."""
    found: dict[str, Json] = {}
    rows = scores[scores["horizon"].notna()]
    for population, model, measure, (horizon,), error in _of_rates_and_tfrs(rows, ["horizon"]):
        curve = found.setdefault(population, {}).setdefault(model, {}).setdefault(measure, [])
        curve += [*[None] * (int(horizon) - 1 - len(curve)), error]
    return found
