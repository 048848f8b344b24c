"""scores.csv as the page shows it: a verdict, a row for each model, and curves by horizon."""

from collections.abc import Collection, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from fertcast.evaluation.scores import best_models
from fertcast.report.digest.series import PER_THOUSAND, Json, rounded
from fertcast.report.digest.streams import chunks

# The key of the scores over all populations. No population has an empty name.
EVERYONE = ""


def read_scores(path: Path, detailed: Collection[str]) -> pd.DataFrame:
    """scores.csv, without the rows by horizon of the populations that are not `detailed`."""
    kept = [
        chunk[chunk["horizon"].isna() | chunk["population"].isna() | chunk["population"].isin(detailed)]
        for chunk in chunks(path)
    ]
    return pd.concat(kept, ignore_index=True)


def _shown(scores: pd.DataFrame, levels: Sequence[str]) -> list[tuple[Any, ...]]:
    """Population, model, measure, horizon, forecasts and [MAE, its ratio, coverages] of rates and TFRs."""
    rows = scores[scores["measure"].isin(["rate", "tfr"])]
    mae = np.where(rows["measure"] == "rate", (rows["mae"] * PER_THOUSAND).round(2), rows["mae"])
    coverages = [rows[f"coverage{level}"].round(1) for level in levels]
    values = rounded(np.column_stack([mae, rows["mae_ratio"].round(2), *coverages]), 3)
    keys = [rows[column].tolist() for column in ("model", "measure", "horizon", "forecasts")]
    return list(zip(rows["population"].fillna(EVERYONE).tolist(), *keys, values, strict=True))


def verdicts(scores: pd.DataFrame, levels: Sequence[str]) -> dict[str, Json]:
    """By population: the best model, whether its intervals held, and each model's scores."""
    totals = scores[scores["horizon"].isna()]
    if totals.empty:
        return {}
    found: dict[str, Json] = {}
    for best in best_models(totals).fillna({"population": EVERYONE}).itertuples():
        held = None if pd.isna(best.intervals_held) else bool(best.intervals_held)
        found[best.population] = {"best": best.model, "held": held, "models": {}}
    for population, model, measure, _, forecasts, values in _shown(totals, levels):
        if population in found:
            found[population]["models"].setdefault(model, {"forecasts": int(forecasts)})[measure] = values
    return found


def horizon_curves(scores: pd.DataFrame, levels: Sequence[str]) -> dict[str, Json]:
    """By population, model and measure: the scores at horizons 1, 2, ..., None where there are none."""
    found: dict[str, Json] = {}
    for population, model, measure, horizon, _, values in _shown(scores[scores["horizon"].notna()], levels):
        curve = found.setdefault(population, {}).setdefault(model, {}).setdefault(measure, [])
        curve += [*[None] * (int(horizon) - 1 - len(curve)), values]
    return found
