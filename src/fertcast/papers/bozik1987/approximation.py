"""How well the components fit (section 4): Table 1, and the numbers behind Figures 1-6."""

import numpy as np
import pandas as pd

from fertcast.arrays import Floats
from fertcast.models.interface import WAR_YEARS, FitOptions
from fertcast.models.log_series import relative_rates, remove_interventions
from fertcast.papers.bozik1987.study import COUNTS, PAPER, Study
from fertcast.papers.scorecard import printed_table

# For age 46, whose row is not in the scan: the order of most other ages.
USUAL_ORDER = 1


def approximation_errors(study: Study, count: int) -> Floats:
    """s_kJ: the root mean square of γ - Λβ at each age, outside the war years."""
    misfit = study.parts.logs - study.parts.components.approximation(count)
    return np.sqrt(np.mean(misfit[~np.isin(study.surface.years, WAR_YEARS)] ** 2, axis=0))


def residual_errors(study: Study, orders: list[int]) -> Floats:
    """Of each age's war-adjusted ARIMA(p,1,0) model, with the estimated parameters taken off the divisor."""
    names = [f"age {age}" for age in study.ages]
    models = remove_interventions(study.parts.logs, study.surface.years, names, orders, FitOptions())
    variances = [
        np.sum(fit.noise.residuals**2) / (len(fit.noise.residuals) - order - len(models.years))
        for fit, order in zip(models.fits, orders, strict=True)
    ]
    return np.sqrt(variances)


def table_1(study: Study) -> pd.DataFrame:
    """The orders are the printed ones, which the authors chose by inspection."""
    printed = printed_table(PAPER, "table-1.csv").astype(float).set_index("age").reindex(study.ages)
    orders = printed["order"].fillna(USUAL_ORDER).astype(int).tolist()
    errors = residual_errors(study, orders)
    computed = {f"ratio_{count}": approximation_errors(study, count) / errors for count in COUNTS}
    table = pd.DataFrame({"age": study.ages, "order": orders})
    for name, values in {**computed, "residual_error": errors}.items():
        table[name], table[f"{name}_published"] = values, printed[name].to_numpy()
    return table


def fitted_shares(study: Study) -> pd.DataFrame:
    """Each year's shares of the TFR, observed and as exp(Λβ)."""
    years, parts = study.surface.years, study.parts
    fits = {f"components_{count}": np.exp(parts.components.approximation(count)).ravel() for count in COUNTS}
    return pd.DataFrame(
        {
            "year": np.repeat(years, len(study.ages)),
            "age": np.tile(study.ages, len(years)),
            "observed": relative_rates(study.surface)[:, parts.modelled].ravel(),
            **fits,
        }
    )
