"""The models' errors on the cells that all of them were scored on, and whether those differ by more than chance."""

import numpy as np
import pandas as pd

from fertcast.arrays import TINY, Floats, Ints

SHARED_COLUMNS = ["shared_forecasts", "shared_mae", "shared_mae_ratio", "shared_p_value"]
# The spread of two differences says next to nothing.
FEWEST_ORIGINS = 3


def p_values(errors: Floats, origins: Ints, last_years: Ints) -> Floats:
    """Two-sided p that each model is no different from the one with the least of `errors[origin, model]`.

    A t test of d = (e - e_leader) / (e + e_leader) over origins, with weights w by their number of years.
    Each d is taken as the mean of its years' luck, so that the years which forecasts share give their covariance S.
    With A = diag(w) - ww', the variance of w'd is d'Ad w'Sw / tr(AS), on tr(AS)² / tr(ASAS) degrees of freedom.
    """
    # Imported here, as the page and the console read the verdict without it.
    from scipy.special import stdtr

    if len(origins) < FEWEST_ORIGINS:
        return np.ones(errors.shape[1])
    leader = errors[:, [errors.sum(axis=0).argmin()]]
    behind = (errors - leader) / np.maximum(errors + leader, TINY)
    common = np.maximum(np.minimum.outer(last_years, last_years) - np.maximum.outer(origins, origins), 0)
    years = common.diagonal()
    weights, covariance = years / years.sum(), common / np.outer(years, years)
    centred = (np.diag(weights) - np.outer(weights, weights)) @ covariance
    mean = weights @ behind
    variance = weights @ (behind - mean) ** 2 * (weights @ covariance @ weights) / centred.trace()
    t = np.maximum(mean, 0) / np.sqrt(np.maximum(variance, TINY))
    return np.asarray(2 * stdtr(centred.trace() ** 2 / (centred @ centred).trace(), -t))


def on_shared_cells(by_origin: pd.DataFrame) -> pd.DataFrame:
    """SHARED_COLUMNS by population (empty for all of them) and model, from the scores of each forecast.

    All models have the same cells at one origin of one population. Populations move together, so over all of
    them the errors of an origin are added up, and count as one piece of evidence.
    """
    rates = by_origin[by_origin["measure"] == "rate"]
    rates = rates.assign(error=rates["mae"] * rates["n"], reference=rates["mae_freeze"] * rates["n"])
    grid = rates.pivot(index=["population", "origin"], columns="model", values="error")
    forecasts = rates.groupby(["population", "origin"])[["n", "reference", "last_year"]].first().reindex(grid.index)
    errors, origins = grid.to_numpy(float), grid.index.get_level_values("origin").to_numpy(int)
    cells, reference, last_years = forecasts.to_numpy(float).T
    rows = []
    for population, of_population in [(None, np.arange(len(grid))), *grid.groupby("population").indices.items()]:
        scored = ~np.isnan(errors[of_population])
        models = scored.any(axis=0)
        shared = of_population[scored[:, models].all(axis=1)]
        if not len(shared):
            continue
        years, place = np.unique(origins[shared], return_inverse=True)
        sums, ends = np.zeros((len(years), models.sum())), years.copy()
        np.add.at(sums, place, errors[shared][:, models])
        np.maximum.at(ends, place, last_years[shared].astype(int))
        for model, error, p in zip(grid.columns[models], sums.sum(axis=0), p_values(sums, years, ends), strict=True):
            ratio = error / (reference[shared].sum() or np.nan)
            rows.append((population, model, "rate", len(shared), error / cells[shared].sum(), ratio, p))
    keys = ["population", "model", "measure"]
    table = pd.DataFrame(rows, columns=[*keys, *SHARED_COLUMNS])
    return table.astype(dict.fromkeys(keys, "str") | dict.fromkeys(SHARED_COLUMNS, "float64"))
