"""How well the components fit (section 4): Table 1, and the numbers behind Figures 1-6."""

import numpy as np
import pandas as pd

from fertcast.arrays import Floats
from fertcast.models.log_series import Interventions, relative_rates, remove_interventions
from fertcast.papers.bozik1987.study import COUNTS, Study
from fertcast.stats.lag_selection import significant_lags
from fertcast.stats.var import own_lags


def approximation_errors(study: Study, count: int) -> Floats:
    """s_kJ: the root mean square of γ - Λβ at each age, outside the marked years."""
    misfit = study.parts.logs - study.parts.components.approximation(count)
    return np.sqrt(np.mean(misfit[~study.marked] ** 2, axis=0))


def _age_models(study: Study, orders: list[int]) -> Interventions:
    names = [f"age {age}" for age in study.ages]
    return remove_interventions(study.parts.logs, study.surface.years, names, orders, study.options)


def chosen_orders(study: Study) -> list[int]:
    """2 where an age's changes have a significant second lag, and else 1, as at all but two of the paper's ages."""
    changes = np.diff(_age_models(study, [1] * len(study.ages)).adjusted, axis=0)
    return [1 + int(significant_lags(column[:, None], own_lags([2]))[1].item()) for column in changes.T]


def residual_errors(study: Study, orders: list[int]) -> Floats:
    """Of each age's adjusted ARIMA(p,1,0) model, with the estimated parameters taken off the divisor."""
    variances = [
        np.sum(fit.noise.residuals**2) / (len(fit.noise.residuals) - order - np.count_nonzero(fit.effects))
        for fit, order in zip(_age_models(study, orders).fits, orders, strict=True)
    ]
    return np.sqrt(variances)


def table_1(study: Study, orders: list[int]) -> pd.DataFrame:
    errors = residual_errors(study, orders)
    ratios = {f"ratio_{count}": approximation_errors(study, count) / errors for count in COUNTS}
    return pd.DataFrame({"age": study.ages, "order": orders, **ratios, "residual_error": errors})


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
            "marked": np.repeat(study.marked, len(study.ages)),
        }
    )
