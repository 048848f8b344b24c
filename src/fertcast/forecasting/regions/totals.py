"""Whether a dataset has a population that is the whole of the others."""

import numpy as np
import pandas as pd

from fertcast.arrays import Floats
from fertcast.notes import Kind, Note

RECENT_YEARS = 5
MOST_TO_WEIGH, CANDIDATES = 100, 3
# A total lies this much nearer to a weighted mean of its parts than to any one of them.
NEARNESS = 0.25


def _recent_rates(rates: pd.DataFrame) -> tuple[list[str], Floats]:
    """The populations with most of the last years' cells, and those cells that all of them have."""
    recent = rates[rates["year"] > rates["year"].max() - RECENT_YEARS]
    table = recent.pivot(index="population", columns=["year", "age"], values="rate")
    table = table[table.notna().mean(axis=1) > 0.5].dropna(axis=1)
    return list(table.index), table.to_numpy(float)


def _is_mean_of(whole: Floats, parts: Floats) -> bool:
    nearest = np.linalg.norm(parts - whole, axis=1).min()
    if len(parts) > MOST_TO_WEIGH:
        # So many parts could be weighted to give anything.
        return bool(np.linalg.norm(parts.mean(axis=0) - whole) < 2 * NEARNESS * nearest)
    # Imported here, as a single population never needs it.
    from scipy.optimize import nnls

    weights, miss = nnls(parts.T, whole, maxiter=50 * len(parts))
    return bool(miss < NEARNESS * nearest and abs(weights.sum() - 1) < 0.02 and (weights > 0.001).mean() > 0.5)


def likely_total(rates: pd.DataFrame) -> str | None:
    """The population, if any, whose last rates are a weighted mean of most of the others'."""
    if rates["population"].nunique() < 3:
        return None
    names, cells = _recent_rates(rates)
    if len(names) < 3 or cells.shape[1] < 2 * RECENT_YEARS:
        return None
    # Weights may put a total far from the plain mean, but hardly beyond the nearer half.
    order = np.argsort(np.linalg.norm(cells - cells.mean(axis=0), axis=1))
    candidates = order[: CANDIDATES if len(names) > MOST_TO_WEIGH else len(names) // 2 + 1]
    if "women" in rates:
        # A total has the most women.
        largest = rates.groupby("population", observed=True)["women"].mean().fillna(np.inf).idxmax()
        candidates = np.array([row for row in candidates if names[row] == largest])
    return next((names[row] for row in candidates if _is_mean_of(cells[row], np.delete(cells, row, axis=0))), None)


def total_suggested(name: str | None) -> list[Note]:
    if name is None:
        return []
    message = (
        "It seems to be the total of the other populations, but each is forecast on its own. "
        f'Set `total: "{name}"` to forecast them as its regions.'
    )
    return [Note.warning(Kind.GEOGRAPHY, message, name, key="total")]
