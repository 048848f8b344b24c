"""Tables 1-5, each with the printed numbers beside the computed ones."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy.special import logit

from fertcast.papers.heckman1989.cohort import INCOME, WAGE
from fertcast.papers.heckman1989.rate_regressions import (
    Regression,
    autoregression,
    durbin_h,
    least_squares,
    with_ar1_errors,
)
from fertcast.papers.scorecard import printed_table
from fertcast.papers.side_by_side import beside_printed

PAPER = "heckman1989"
MARRIED_INCOME = "male_income_x_married"
ECONOMIC_TERMS = (WAGE, INCOME, MARRIED_INCOME)
KEYS = {
    "table-1": ["cohort", "birth", "term"],
    "table-2": ["cohort", "method", "term"],
    "table-3": ["cohort", "method", "term"],
    "table-4": ["cohort", "order", "term"],
    "table-5": ["cohort", "model"],
}
ORDERS = (1, 2)
# The coefficient of the first lag, in a regression with AR(1) errors and in an autoregression.
FIRST_LAGS = ("rho", "rho_1")


def _rows(fit: Regression, spread: str, value: float) -> Iterator[tuple[str, float, float]]:
    yield from zip(fit.estimates.index, fit.estimates, fit.standard_errors, strict=True)
    yield spread, value, np.nan
    yield "durbin_watson", fit.durbin_watson, np.nan
    for lag in fit.standard_errors.index.intersection(FIRST_LAGS):
        yield "durbin_h", durbin_h(fit.durbin_watson, len(fit.residuals), fit.standard_errors[lag]), np.nan
    yield "observations", len(fit.residuals), np.nan


def within_cohorts(by_age: pd.DataFrame, regressors: list[str]) -> pd.DataFrame:
    """One row for each cohort and year, with the means of the rate and the regressors over its years of birth.

    Each year of birth counts by its women's weight. The whole cohort is one series, so it has one `birth_year`.
    """
    cells, averaged = by_age.dropna(subset=regressors), ["rate", *regressors]
    weighted = cells.assign(**{name: cells[name] * cells["sum_of_weights"] for name in averaged})
    sums = weighted.groupby(["cohort", "year"], as_index=False)[["women", "sum_of_weights", *averaged]].sum()
    return sums.assign(**{name: sums[name] / sums["sum_of_weights"] for name in averaged}, birth_year=0)


def logit_regressions(by_age: pd.DataFrame, regressors: list[str]) -> pd.DataFrame:
    """Tables 2 and 3. Each year of birth is one series; half a birth keeps an empty cell finite."""
    rows = []
    for cohort, cells in by_age.dropna(subset=regressors).groupby("cohort", sort=False):
        births = cells["women"] * cells["rate"].clip(upper=1)
        target = np.log((births + 0.5) / (cells["women"] - births + 0.5))
        design = cells.assign(constant=1.0)[["constant", *regressors]]
        follows = ((cells["birth_year"].diff() == 0) & (cells["year"].diff() == 1)).to_numpy()
        for method, estimator in (("ols", least_squares), ("ar1", with_ar1_errors)):
            if fit := estimator(target, design, follows):
                rows += [(cohort, method, *row) for row in _rows(fit, "mse", fit.variance)]
    return pd.DataFrame(rows, columns=[*KEYS["table-2"], "estimate", "se"])


def error_autoregressions(annual: pd.DataFrame) -> pd.DataFrame:
    """Table 4: observed minus predicted annual rates, on their own past."""
    rows = []
    for cohort, rates in annual.set_index("year").groupby("cohort", sort=False):
        for order in ORDERS:
            if fit := autoregression(rates["observed"] - rates["predicted"], order):
                rows += [(cohort, order, *row) for row in _rows(fit, "residual_sd", np.sqrt(fit.variance))]
    return pd.DataFrame(rows, columns=[*KEYS["table-4"], "estimate", "se"])


def mean_squared_errors(annual: pd.DataFrame) -> pd.DataFrame:
    """Table 5, on logits, without the years that have no births.

    An autoregression loses its first years, so `mse_common_years` scores all models on the same ones.
    """
    rows = []
    inside = annual[["observed", "predicted"]].gt(0).all(axis=1) & annual[["observed", "predicted"]].lt(1).all(axis=1)
    for cohort, rates in annual[inside].set_index("year").groupby("cohort", sort=False):
        observed = logit(rates["observed"])
        errors = {"birth_process": observed - logit(rates["predicted"])}
        errors |= {f"ar{order}": fit.residuals for order in ORDERS if (fit := autoregression(observed, order))}
        squares = pd.DataFrame(errors) ** 2
        common = squares.dropna().mean()
        rows += [(cohort, model, squares[model].count(), squares[model].mean(), common[model]) for model in errors]
    return pd.DataFrame(rows, columns=[*KEYS["table-5"], "periods", "mse", "mse_common_years"])


def _compared(name: str, computed: pd.DataFrame) -> pd.DataFrame:
    """The computed rows, then any printed ones that they lack."""
    keys, printed = KEYS[name], printed_table(PAPER, f"{name}.csv")
    published = printed.set_index(keys).apply(pd.to_numeric)
    computed = computed.astype(dict.fromkeys(keys, str)).set_index(keys)
    table = computed.reindex(computed.index.append(published.index).unique())
    table = beside_printed(table.astype(dict.fromkeys(published, float)).reset_index(), published.reset_index(), keys)
    if "term" in table and table["term"].isin(ECONOMIC_TERMS).any():
        product = (table["estimate"] * table["estimate_published"]).where(table["term"].isin(ECONOMIC_TERMS))
        table["same_sign"] = np.sign(product).map({1: "yes", -1: "no"})
    return table


def paper_tables(
    estimates: pd.DataFrame, by_age: pd.DataFrame, annual: pd.DataFrame, covariates: list[str]
) -> dict[str, pd.DataFrame]:
    """`covariates` are those that vary by year. Table 3 needs male_income and dates of marriage."""
    effects = estimates.loc[estimates["term"].isin(covariates), [*KEYS["table-1"], "estimate", "se", "status"]]
    interacted = by_age.assign(**{MARRIED_INCOME: by_age["share_married"] * by_age.get(INCOME, np.nan)})
    interacted_terms = [MARRIED_INCOME, *(name for name in covariates if name != INCOME)]
    tables = {
        # Where no maximum was found, the last values are no estimates.
        "table-1": effects.assign(estimate=effects["estimate"].where(effects["se"].notna())),
        "table-2": logit_regressions(by_age, covariates),
        "table-3": logit_regressions(interacted, interacted_terms),
        "table-4": error_autoregressions(annual),
        "table-5": mean_squared_errors(annual),
    }
    # Section 3 says that these give the same results, and does not print them.
    by_cohort = {
        "table-2-by-cohort": logit_regressions(within_cohorts(by_age, covariates), covariates),
        "table-3-by-cohort": logit_regressions(within_cohorts(interacted, interacted_terms), interacted_terms),
    }
    return {name: _compared(name, table) for name, table in tables.items()} | by_cohort
