"""The paper's conclusions, counted by the same code in its printed tables and in the computed ones."""

import numpy as np
import pandas as pd

from fertcast.birth_process.hazard_checks import wald_equality
from fertcast.papers.heckman1989.cohort import INCOME, WAGE
from fertcast.papers.heckman1989.robustness import AGE, TREND, TWO_SIDED
from fertcast.papers.heckman1989.tables import MARRIED_INCOME

LEVEL = 0.05
ONE_SIDED = 1.645
# Section 4.2: of the four cohorts, only the second fails.
PRINTED_PARITY_TESTS = [True, False, True, True]

Cases = dict[str, list[bool]]


def _hazard_cases(table: pd.DataFrame) -> Cases:
    wage, income = (table[table["term"] == term].dropna(subset="t") for term in (WAGE, INCOME))

    def by_birth(effects: pd.DataFrame) -> dict[str, pd.DataFrame]:
        return {birth: rows for birth, rows in effects.sort_values("cohort").groupby("birth") if len(rows) > 1}

    def differs(rows: pd.DataFrame) -> bool:
        return wald_equality(rows["estimate"].to_numpy(), rows["se"].to_numpy()).p_value < LEVEL

    wages = by_birth(wage).values()
    return {
        "The female wage lowers the hazard": list(wage["t"] < 0),
        "The female wage lowers the hazard significantly": list(wage["t"] < -TWO_SIDED),
        "Male income raises the hazard": list(income["t"] > 0),
        "Male income raises the hazard significantly": list(income["t"] > TWO_SIDED),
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


def _regression_cases(table: pd.DataFrame, income: str, label: str) -> Cases:
    ols, ar1 = (table[table["method"] == method] for method in ("ols", "ar1"))
    before, after = (_wide(rows, "term", "t", [WAGE, income]) for rows in (ols, ar1))
    fit = _wide(ols, "term", "estimate", ["durbin_watson", "observations"])
    return {
        f"{label}: OLS gives both effects the expected sign": list((before[WAGE] < 0) & (before[income] > 0)),
        # Without serial correlation, the statistic is about normal with mean 2 and variance 4 / n.
        f"{label}: the OLS residuals are serially correlated": list(
            fit["durbin_watson"] < 2 - ONE_SIDED * 2 / np.sqrt(fit["observations"])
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
    for column, ending in (("mse", ""), ("mse_common_years", ", on the same years")):
        mse = _wide(scores, "model", column, ["birth_process", "ar1", "ar2"])
        cases[f"Its MSE is below both autoregressions'{ending}"] = list(mse["birth_process"] == mse.min(axis=1))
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
    }


def _holds(computed: list[bool], published: list[bool]) -> str:
    if not computed:
        return "untested"
    share = np.mean(computed)
    return "yes" if share >= np.mean(published) else "mostly" if share > 0.5 else "no"


def findings(tables: dict[str, pd.DataFrame], parities: pd.DataFrame, refits: pd.DataFrame) -> pd.DataFrame:
    """A finding holds if it is true as often as in the paper, and mostly if in over half the cases.

    `refits` are the estimates of the other specifications.
    """
    passed = parities.groupby("cohort")["p_value"].min().dropna() >= LEVEL
    computed, published = _cases(tables, "", list(passed)), _cases(tables, "_published", PRINTED_PARITY_TESTS)
    for specification in (TREND, AGE):
        wage = refits[(refits["specification"] == specification) & (refits["term"] == WAGE)].dropna(subset="se")
        finding = f"The female wage lowers the hazard significantly {specification}"
        # Section 2.3 states this once, and prints no estimates.
        computed[finding], published[finding] = list(wage["estimate"] < -TWO_SIDED * wage["se"]), [True]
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
