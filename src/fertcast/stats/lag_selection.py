"""A rule for which coefficients of a vector autoregression to set to zero."""

import numpy as np

from fertcast.arrays import Bools, Floats
from fertcast.stats.var import inverse, lagged

CRITICAL_T = 1.96


def _significant(design: Floats, target: Floats) -> list[int]:
    """The columns that survive backward elimination by least squares."""
    kept = list(range(design.shape[1]))
    while kept:
        columns = design[:, kept]
        unscaled = inverse(columns.T @ columns)
        estimates = unscaled @ (columns.T @ target)
        variance = np.sum((target - columns @ estimates) ** 2) / (len(target) - len(kept))
        squared_t = estimates**2 / np.maximum(variance * np.diag(unscaled), np.finfo(float).eps ** 2)
        if squared_t.min() >= CRITICAL_T**2:
            break
        del kept[int(squared_t.argmin())]
    return kept


def significant_lags(series: Floats, candidates: Bools) -> Bools:
    """In each equation, drop the candidate with the smallest |t| and refit, until every |t| is at least 1.96.

    `series` is [time, variable]; `candidates` and the result are [lag, equation, variable].
    """
    order = len(candidates)
    past = lagged(series, order, order)
    free = np.zeros_like(candidates)
    for equation, target in enumerate(series[order:].T):
        lag, variable = np.nonzero(candidates[:, equation])
        kept = _significant(past[:, lag, variable], target)
        free[lag[kept], equation, variable[kept]] = True
    return free
