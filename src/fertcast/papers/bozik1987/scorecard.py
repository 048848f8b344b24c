"""The scorecard: Table 1, the VAR's coefficients and standard errors, and two claims of the text."""

import math
from collections.abc import Mapping

import pandas as pd

from fertcast.papers.bozik1987.comparison import SIGNED_BY
from fertcast.papers.bozik1987.study import COUNTS, PAPER
from fertcast.papers.scorecard import Margin, Scorecard, one_standard_error, printed_table

# A standard deviation estimated from the paper's 58 peacetime years has the relative standard error
# 1/√(2 × 58), and a ratio of two independent ones √2 times that.
DEVIATION_ERROR = 1 / math.sqrt(2 * 58)

WHY_ERRORS = {
    "original": "The paper does not state its estimator or divisor, and its 1980-84 rates were unpublished.",
    "calibrated": "The stand-in has all women's yearly movement at each age, not white women's.",
    "reconstructed": "The stand-in interpolates 17 schedules, so it lacks each age's yearly movement.",
}
WHY_COEFFICIENTS = {
    "original": "The paper does not state its likelihood, and its 1980-84 rates were unpublished.",
    "calibrated": "The stand-in's components and scores come from all women's schedules.",
    "reconstructed": "The stand-in interpolates 17 schedules, so its scores change too smoothly.",
}
SIGN_NOTE = "Only the size is tested: a component's arbitrary sign is chosen to match this coefficient's."


def _sampling_margin(printed: str, deviations: int = 1) -> Margin:
    relative = DEVIATION_ERROR * math.sqrt(deviations)
    return Margin(float(printed) * relative, f"the sampling error of 58 years, {relative:.1%} of the value")


def _add_table_1(card: Scorecard, table: pd.DataFrame) -> None:
    computed = table.set_index("age")
    columns = [(f"ratio_{count}", f"ratio for {count} components", 2) for count in COUNTS]
    for row in printed_table(PAPER, "table-1.csv").to_dict("records"):
        age = int(row["age"])
        for column, label, deviations in [*columns, ("residual_error", "residual standard error", 1)]:
            card.add(
                "Table 1",
                f"age {age}, {label}",
                row[column],
                computed[column].get(age),
                close=_sampling_margin(row[column], deviations),
                why=WHY_ERRORS[card.data] if age in computed.index else "The rates lack births at this age.",
            )


def _add_coefficients(card: Scorecard, table: pd.DataFrame) -> None:
    item, why = "Section 5.1", WHY_COEFFICIENTS[card.data]
    for printed, row in zip(printed_table(PAPER, "estimates.csv").itertuples(), table.itertuples(), strict=True):
        cell = f"Φ{row.lag}({row.equation}, {row.variable})"
        card.add(
            item,
            cell,
            printed.estimate,
            row.estimate,
            close=one_standard_error(float(printed.standard_error)),
            why=why,
            note=SIGN_NOTE if (row.equation, row.variable) in SIGNED_BY.values() else "",
        )
        card.add(
            item,
            f"standard error of {cell}",
            printed.standard_error,
            row.standard_error,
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


def paper_scorecard(tables: Mapping[str, pd.DataFrame], data: str) -> pd.DataFrame:
    card = Scorecard(PAPER, data)
    _add_table_1(card, tables["table-1"])
    _add_coefficients(card, tables["estimates"])
    _add_claims(card, tables["curves"], tables["coverage"])
    return card.to_frame()
