"""The paper's conclusions, counted by the same code in its printed tables and in the computed ones."""

import numpy as np
import pandas as pd

from fertcast.birth_process.hazard_checks import wald_equality
from fertcast.papers.heckman1989.cohort import INCOME, WAGE
from fertcast.papers.heckman1989.rate_regressions import durbin_h
from fertcast.papers.heckman1989.robustness import AGE, EDUCATION, MARRIAGE, TREND, TWO_SIDED
from fertcast.papers.heckman1989.tables import MARRIED_INCOME
from fertcast.papers.heckman1989.wage_errors import AS_FITTED, NO_EFFECT

LEVEL = 0.05
ONE_SIDED = 1.645
# Section 4.2: of the four cohorts, only the second fails.
PRINTED_PARITY_TESTS = [True, False, True, True]

WAGE_SIGN, INCOME_SIGN = "The female wage lowers the hazard", "Male income raises the hazard"
THIRD_BIRTH_SIGN = f"{INCOME_SIGN} of the third birth"
LOWEST_MSE = "Its MSE is below both autoregressions'"
LOWEST_MSE_ON_SAME_YEARS = f"{LOWEST_MSE}, on the same years"

Cases = dict[str, list[bool]]


def _hazard_cases(table: pd.DataFrame) -> Cases:
    wage, income = (table[table["term"] == term].dropna(subset="t") for term in (WAGE, INCOME))

    def by_birth(effects: pd.DataFrame) -> dict[str, pd.DataFrame]:
        return {birth: rows for birth, rows in effects.sort_values("cohort").groupby("birth") if len(rows) > 1}

    def differs(rows: pd.DataFrame) -> bool:
        return wald_equality(rows["estimate"].to_numpy(), rows["se"].to_numpy()).p_value < LEVEL

    wages = by_birth(wage).values()
    return {
        WAGE_SIGN: list(wage["t"] < 0),
        "The female wage lowers the hazard significantly": list(wage["t"] < -TWO_SIDED),
        INCOME_SIGN: list(income["t"] > 0),
        "Male income raises the hazard significantly": list(income["t"] > TWO_SIDED),
        THIRD_BIRTH_SIGN: list(income.loc[income["birth"] == "3", "t"] > 0),
        "The wage's effect is weaker in the last cohort than in the first": [
            abs(rows["estimate"].iloc[-1]) < abs(rows["estimate"].iloc[0]) for rows in wages
        ],
        "The wage's effect differs significantly across cohorts": [differs(rows) for rows in wages],
        "Male income's effect on the first birth differs significantly across cohorts": [
            differs(rows) for birth, rows in by_birth(income).items() if birth == "1"
        ],
    }


def _wide(table: pd.DataFrame, across: str, value: str, names: list[str]) -> pd.DataFrame:
    """One row for each cohort that has all of `names`."""
    return table.pivot(index="cohort", columns=across, values=value).reindex(columns=names).dropna()


def _serially_correlated(durbin_watson: pd.Series, observations: pd.Series) -> pd.Series:
    """Without serial correlation, the statistic is about normal with mean 2 and variance 4 / n."""
    return durbin_watson < 2 - ONE_SIDED * 2 / np.sqrt(observations)


def _durbin_cases(tables: dict[str, pd.DataFrame]) -> Cases:
    """The notes under Tables 2-4 say that Durbin's h agrees with Durbin and Watson's statistic where it is defined."""
    with_lag = [(tables[name].query("method == 'ar1'"), "rho") for name in ("table-2", "table-3")]
    with_lag += [(of_order, "rho_1") for _, of_order in tables["table-4"].groupby("order")]
    agreements = []
    for table, lag in with_lag:
        fits = _wide(table, "term", "estimate", ["durbin_watson", "observations"]).join(
            _wide(table, "term", "se", [lag])
        )
        h = pd.Series([durbin_h(*fit) for fit in fits.to_numpy()], index=fits.index, dtype=float)
        agree = (h > ONE_SIDED) == _serially_correlated(fits["durbin_watson"], fits["observations"])
        agreements += list(agree[h.notna()])
    return {"Durbin's h gives the same inference as the Durbin-Watson statistic": agreements}


def _regression_cases(table: pd.DataFrame, income: str, label: str) -> Cases:
    ols, ar1 = (table[table["method"] == method] for method in ("ols", "ar1"))
    before, after = (_wide(rows, "term", "t", [WAGE, income]) for rows in (ols, ar1))
    fit = _wide(ols, "term", "estimate", ["durbin_watson", "observations"])
    return {
        f"{label}: OLS gives both effects the expected sign": list((before[WAGE] < 0) & (before[income] > 0)),
        f"{label}: the OLS residuals are serially correlated": list(
            _serially_correlated(fit["durbin_watson"], fit["observations"])
        ),
        f"{label}: with AR(1) errors, an effect is insignificant or has the wrong sign": list(
            (after[WAGE] > -TWO_SIDED) | (after[income] < TWO_SIDED)
        ),
    }


def _prediction_cases(errors: pd.DataFrame, scores: pd.DataFrame) -> Cases:
    first_order = _wide(errors[errors["order"] == "1"], "term", "t", ["constant", "rho_1"]).abs()
    cases = {
        "The birth process predicts the level of annual rates": list(first_order["constant"] < TWO_SIDED),
        "Its errors have no first-order serial correlation": list(first_order["rho_1"] < TWO_SIDED),
    }
    for column, finding in (("mse", LOWEST_MSE), ("mse_common_years", LOWEST_MSE_ON_SAME_YEARS)):
        mse = _wide(scores, "model", column, ["birth_process", "ar1", "ar2"])
        cases[finding] = list(mse["birth_process"] == mse.min(axis=1))
    return cases


def _cases(tables: dict[str, pd.DataFrame], suffix: str, parity_tests: list[bool]) -> Cases:
    def side(name: str) -> pd.DataFrame:
        estimate, se = tables[name][f"estimate{suffix}"], tables[name][f"se{suffix}"]
        return tables[name].assign(estimate=estimate, se=se, t=estimate / se)

    scores = tables["table-5"]
    if suffix:
        scores = scores.assign(mse=scores[f"mse{suffix}"], mse_common_years=scores[f"mse{suffix}"])
    return {
        **_hazard_cases(side("table-1")),
        "A cohort's predicted parities pass the χ² test at every age": parity_tests,
        **_regression_cases(side("table-2"), INCOME, "Table 2"),
        **_regression_cases(side("table-3"), MARRIED_INCOME, "Table 3"),
        **_prediction_cases(side("table-4"), scores),
        **_durbin_cases({name: side(name) for name in ("table-2", "table-3", "table-4")}),
    }


def _unprinted_cases(tables: dict[str, pd.DataFrame], refits: pd.DataFrame) -> Cases:
    """The conclusions for which the paper prints no estimates."""
    cases = {}
    for specification in (TREND, AGE, MARRIAGE, EDUCATION):
        wage = refits[(refits["specification"] == specification) & (refits["term"] == WAGE)].dropna(subset="se")
        finding = f"The female wage lowers the hazard significantly {specification}"
        cases[finding] = list(wage["estimate"] < -TWO_SIDED * wage["se"])

    # For each birth, the estimate where there is no true effect is set against the effect that was fitted.
    simulation = tables["wage-errors"].set_index("birth")
    spurious = simulation.loc[simulation["truth"] == NO_EFFECT, "mean_estimate"]
    fitted = simulation.loc[simulation["truth"] == AS_FITTED, "true_effect"]
    cases["Using average wages creates less than half of the wage's effect"] = list((spurious / fitted).dropna() < 0.5)

    for number, income in ((2, INCOME), (3, MARRIED_INCOME)):
        table = tables[f"table-{number}-by-cohort"]
        cases |= _regression_cases(table.assign(t=table["estimate"] / table["se"]), income, f"Table {number} by cohort")
    return cases


def _holds(computed: list[bool], published: list[bool]) -> str:
    if not computed:
        return "untested"
    share = np.mean(computed)
    return "yes" if share >= np.mean(published) else "mostly" if share > 0.5 else "no"


def findings(tables: dict[str, pd.DataFrame], parities: pd.DataFrame, refits: pd.DataFrame) -> pd.DataFrame:
    """A finding holds if it is true as often as in the paper, and mostly if in over half the cases.

    `tables` are Tables 1-5, those by cohort and the simulation of errors in the wage. `refits` are the estimates
    of the other specifications.
    """
    passed = parities.groupby("cohort")["p_value"].min().dropna() >= LEVEL
    computed, published = _cases(tables, "", list(passed)), _cases(tables, "_published", PRINTED_PARITY_TESTS)
    unprinted = _unprinted_cases(tables, refits)
    # The paper states each of these once, as a whole.
    computed, published = computed | unprinted, published | {finding: [True] for finding in unprinted}
    rows = [
        (
            finding,
            sum(cases),
            len(cases),
            sum(published[finding]),
            len(published[finding]),
            _holds(cases, published[finding]),
        )
        for finding, cases in computed.items()
    ]
    return pd.DataFrame(rows, columns=["finding", "true_in", "cases", "true_in_published", "cases_published", "holds"])
