"""The scorecard: Table 1, the VAR's coefficients and standard errors, and the claims of the text."""

import math
from collections.abc import Mapping

import pandas as pd

from fertcast.papers.bozik1987.comparison import SIGNED_BY
from fertcast.papers.bozik1987.forecasting import OUTLIER_MARK, OUTLIER_THRESHOLD
from fertcast.papers.bozik1987.study import COUNTS, PAPER
from fertcast.papers.scorecard import Margin, Place, Scorecard, one_standard_error, printed_table

# A standard deviation estimated from the paper's 58 peacetime years has the relative standard error
# 1/√(2 × 58), and a ratio of two independent ones √2 times that.
DEVIATION_ERROR = 1 / math.sqrt(2 * 58)

# Section 5.1 names the series in which the authors found outliers.
PRINTED_WITH_OUTLIERS = ["ln TFR", "β1", "β2", "β4"]

WHY_ERRORS = {
    "extended": "The paper does not state its estimator or divisor, and some years of these rates are a stand-in.",
    "original": "The paper does not state its estimator or divisor, and its 1980-84 rates were unpublished.",
    "calibrated": "The stand-in has all women's yearly movement at each age, not white women's.",
    "reconstructed": "The stand-in interpolates 17 schedules, so it lacks each age's yearly movement.",
}
WHY_COEFFICIENTS = {
    "extended": "The paper does not state its likelihood, and some years of these rates are a stand-in.",
    "original": "The paper does not state its likelihood, and its 1980-84 rates were unpublished.",
    "calibrated": "The stand-in's components and scores come from all women's schedules.",
    "reconstructed": "The stand-in interpolates 17 schedules, so only its level, mean age and spread are real.",
}
SIGN_NOTE = "Only the size is tested: a component's arbitrary sign is chosen to match this coefficient's."


def _sampling_margin(printed: str, deviations: int = 1) -> Margin:
    relative = DEVIATION_ERROR * math.sqrt(deviations)
    return Margin(float(printed) * relative, f"the sampling error of 58 years, {relative:.1%} of the value")


def _add_table_1(card: Scorecard, table: pd.DataFrame) -> None:
    computed, positions = table.set_index("age"), {age: position for position, age in enumerate(table["age"])}
    columns = [(f"ratio_{count}", f"ratio for {count} components", 2) for count in COUNTS]
    for row in printed_table(PAPER, "table-1.csv").to_dict("records"):
        age = int(row["age"])
        for column, label, deviations in [*columns, ("residual_error", "residual standard error", 1)]:
            card.add(
                "Table 1",
                f"age {age}, {label}",
                row[column],
                computed[column].get(age),
                finding=f"Table 1: {label}",
                shown_in=[Place("table-1", positions[age], column)] if age in positions else [],
                close=_sampling_margin(row[column], deviations),
                why=WHY_ERRORS[card.data] if age in computed.index else "The rates lack births at this age.",
            )


def _add_coefficients(card: Scorecard, table: pd.DataFrame) -> None:
    item, why = "Section 5.1", WHY_COEFFICIENTS[card.data]
    pairs = zip(printed_table(PAPER, "estimates.csv").itertuples(), table.itertuples(), strict=True)
    for position, (printed, row) in enumerate(pairs):
        cell = f"Φ{row.lag}({row.equation}, {row.variable})"
        card.add(
            item,
            cell,
            printed.estimate,
            row.estimate,
            finding=f"{item}: coefficients",
            shown_in=[Place("estimates", position, "estimate")],
            close=one_standard_error(float(printed.standard_error)),
            why=why,
            note=SIGN_NOTE if (row.equation, row.variable) in SIGNED_BY.values() else "",
        )
        card.add(
            item,
            f"standard error of {cell}",
            printed.standard_error,
            row.standard_error,
            finding=f"{item}: standard errors",
            shown_in=[Place("estimates", position, "standard_error")],
            close=_sampling_margin(printed.standard_error, 2),
            why=why,
        )


def _add_claims(card: Scorecard, curves: pd.DataFrame, coverage: pd.DataFrame) -> None:
    fits = curves[["components_4", "gamma", "double_exponential"]]
    errors = 1000 * fits.sub(curves["observed"], axis=0).pow(2).mean() ** 0.5
    evidence = "Root mean square errors per 1,000 women: components {:.2f}, gamma {:.2f}, double exponential {:.2f}."
    holds = errors.idxmin() == "components_4"
    card.add_claim("Section 4", "Four components fit 1980 better than both curves", holds, evidence.format(*errors))
    inside = coverage.set_index("shift")["rates_inside"]
    if rates := coverage["rates"].iloc[0]:
        others = ", ".join(f"{count} at {shift:+g}" for shift, count in inside.drop(0).items())
        evidence = f"{inside[0]} of {rates} do. It turns on the mean age of 1980: {others} years."
        claim = "Most rates of 1981-84 lie inside the 67% limits"
        card.add_claim("Section 5.2", claim, inside[0] > rates / 2, evidence)


def _add_claim_on_outliers(card: Scorecard, univariate: pd.DataFrame) -> None:
    outliers = univariate[univariate["term"].str.endswith(OUTLIER_MARK)]
    listed = ", ".join(outliers["series"] + ": " + outliers["term"].str.removesuffix(OUTLIER_MARK)) or "none"
    evidence = f"The paper gives no threshold. With |t| above {OUTLIER_THRESHOLD}, we find {listed}."
    holds = set(outliers["series"]) == set(PRINTED_WITH_OUTLIERS)
    card.add_claim("Section 5.1", "ln TFR, β1, β2 and β4 have outliers, and β3 has none", holds, evidence)


def paper_scorecard(tables: Mapping[str, pd.DataFrame], data: str) -> pd.DataFrame:
    card = Scorecard(PAPER, data)
    _add_table_1(card, tables["table-1"])
    _add_coefficients(card, tables["estimates"])
    _add_claims(card, tables["curves"], tables["coverage"])
    _add_claim_on_outliers(card, tables["univariate"])
    return card.to_frame()
