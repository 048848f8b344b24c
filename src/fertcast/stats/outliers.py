"""Additive outliers and level shifts in a series with ARIMA(p,1,0) errors, found one at a time."""

from dataclasses import dataclass

import numpy as np

from fertcast.arrays import TINY, Floats, Ints
from fertcast.stats.intervention import InterventionFit, filtered_regressors, fit_intervention
from fertcast.stats.var import own_lags

MAD_TO_SD = 1.4826
YEARS_PER_OUTLIER = 8


@dataclass(frozen=True)
class Outlier:
    year: int
    kind: str
    effect: float


def fit_with_outliers(
    series: Floats, years: Ints, regressors: Floats, order: int, threshold: float | None, with_last_year: bool = False
) -> tuple[InterventionFit, list[Outlier]]:
    """Add the candidate with the largest |t| as a regressor, refit, and repeat while |t| > threshold.

    t uses a robust residual scale. A level shift moves the years before it, so the adjusted series
    still ends at the observed level. In the last year the two kinds cannot be told apart, so it is a candidate only
    `with_last_year`, and then as an additive outlier.
    """
    free = own_lags([order])
    fit = fit_intervention(series[:, None], regressors, free)
    if threshold is None:
        return fit, []

    times = np.arange(len(free) + 1, len(series) - 1)
    rows = np.arange(len(series))[:, None]
    candidates = np.hstack([rows == times, -1.0 * (rows < times)])
    labels = [(int(years[time]), kind) for kind in ("additive outlier", "level shift") for time in times]
    if with_last_year:
        candidates = np.hstack([candidates, rows == len(series) - 1])
        labels.append((int(years[-1]), "additive outlier"))
    chosen: list[int] = []
    while len(chosen) < len(series) // YEARS_PER_OUTLIER:
        residuals = fit.noise.residuals[:, 0]
        scale = MAD_TO_SD * np.median(np.abs(residuals - np.median(residuals)))
        if scale < TINY:
            break
        traces = filtered_regressors(np.diff(candidates, axis=0), fit.noise.phi, len(free))[:, 0]
        t_statistics = np.abs(residuals @ traces) / (scale * np.linalg.norm(traces, axis=0))
        best = int(t_statistics.argmax())
        if t_statistics[best] <= threshold:
            break
        chosen.append(best)
        fit = fit_intervention(series[:, None], np.hstack([regressors, candidates[:, chosen]]), free)
    # One that was chosen while others still distorted the fit may not hold up beside them.
    while chosen:
        of_outliers = slice(regressors.shape[1], None)
        t_statistics = np.abs(fit.effects[of_outliers, 0]) / np.maximum(fit.standard_errors[of_outliers, 0], 1e-300)
        if t_statistics.min() > threshold:
            break
        del chosen[int(t_statistics.argmin())]
        fit = fit_intervention(series[:, None], np.hstack([regressors, candidates[:, chosen]]), free)
    effects = fit.effects[regressors.shape[1] :, 0]
    return fit, [Outlier(*labels[index], float(size)) for index, size in zip(chosen, effects, strict=True)]
