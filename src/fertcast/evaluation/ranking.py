"""The verdict that scores.csv allows: which model did best, if any, and whose intervals held."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from fertcast.evaluation.scores import levels_of
from fertcast.evaluation.shared_cells import FEWEST_ORIGINS

SIGNIFICANCE = 0.05
# Percentage points by which coverage may fall short of its level.
COVERAGE_SHORTFALL = 5


@dataclass(frozen=True)
class Verdict:
    """`ratios` are errors of rates relative to freeze, lowest first, on the `forecasts` that all models made.

    `tied` has the leader and the models that cannot be told from it. `held` is None without intervals.
    """

    tied: tuple[str, ...]
    ratios: dict[str, float]
    forecasts: int
    held: dict[str, bool | None]

    @property
    def best(self) -> str | None:
        return self.tied[0] if len(self.tied) == 1 < len(self.ratios) else None

    @property
    def sentence(self) -> str:
        basis = f"{self.forecasts:,} past forecast{'s' * (self.forecasts > 1)}"
        if not self.ratios:
            return "The models cannot be ranked: there is no past forecast that all of them made."
        if len(self.ratios) == 1:
            return f"Only {self.tied[0]} was scored, on {basis}, so there is no ranking."
        basis = f"the {basis} that every model made"
        if self.best:
            return f"On {basis}, {self.best} was the best: its rates had the smallest errors, by more than chance."
        if self.forecasts < FEWEST_ORIGINS:
            return f"No model can be called best from {basis}."
        return (
            f"No model can be called best: {basis} cannot tell {', '.join(self.tied[:-1])} and {self.tied[-1]} apart."
        )


def rank_models(scores: pd.DataFrame) -> dict[str, Verdict]:
    """The verdict for each population of scores.csv, and under "" for all of them.

    Intervals held if, for rates and for the TFR, each level's coverage is at most five points below the level.
    """
    totals = scores[scores["horizon"].isna() & scores["measure"].isin(["rate", "tfr"])].fillna({"population": ""})
    levels = levels_of(scores)
    coverage = totals[[f"coverage{level}" for level in levels]].to_numpy(float).round(9)
    totals["held"] = ~(coverage < np.array(levels, float) - COVERAGE_SHORTFALL).any(axis=1)
    totals["held"] = totals.groupby(["population", "model"])["held"].transform("all")
    ranked = totals[totals["measure"] == "rate"].sort_values("shared_mae", kind="stable")
    rows: dict[str, list[tuple[str, float, float, float, bool]]] = {}
    columns = ["population", "model", "shared_forecasts", "shared_mae_ratio", "shared_p_value", "held"]
    for population, *row in ranked[columns].itertuples(index=False, name=None):
        rows.setdefault(population, []).append(tuple(row))
    return {
        population: Verdict(
            tied=tuple(model for model, _, _, p, _ in own if p >= SIGNIFICANCE),
            ratios={model: ratio for model, forecasts, ratio, _, _ in own if forecasts > 0},
            forecasts=int(np.nan_to_num(own[0][1])),
            held={model: bool(held) if levels else None for model, *_, held in own},
        )
        for population, own in sorted(rows.items())
    }
