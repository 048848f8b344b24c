"""The paper's rows of the scorecard."""

import math
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from fertcast.models.gamma import GammaOptions
from fertcast.papers.scorecard import (
    FROM_PRINT,
    Margin,
    Scorecard,
    last_digit,
    one_standard_error,
    percent_of,
    printed_table,
)
from fertcast.papers.thompson1989 import claims, printed
from fertcast.papers.thompson1989.printed import (
    LAST_YEAR,
    ORIGIN,
    PAPER,
    STEPWISE_RESIDUALS,
    VAR_RESIDUALS,
    WAR_EFFECTS,
)
from fertcast.papers.thompson1989.results import REPLACEMENT, Results
from fertcast.stats.diagnostics import restriction_test, stepwise_statistics

LOG_DETERMINANT_ERROR = math.sqrt(2 * 3 / STEPWISE_RESIDUALS)

WHY_ESTIMATES = "The stand-in has white women's TFR and mean age, but only an approximation of their shape."
WHY_1980 = "The stand-in's TFR of 1980 is Miller's 1.7543, which predates the revision that this paper uses."
WHY_CENSUS = "The paper gives neither the Bureau's outliers nor its ultimate rates and their first cohort."
WHY_TRUE_RATES = "These rates may be another revision than the paper's, or lack 1981-84."

# The reason for a difference in a table's row and column.
Reason = Callable[[Mapping[str, Any], str], str]
# The rows of forecast-gap.csv by measure and year.
Gap = Mapping[Any, Any]


def _tfr_margin(published: str) -> Margin:
    return percent_of(published, 1)


def _age_margin(_: str) -> Margin:
    return Margin(0.1, "a tenth of a year")


def _chi_square_margin(degrees: int) -> Margin:
    return Margin(math.sqrt(2 * degrees), "the statistic's standard deviation under the null")


def _spread_margin(published: str) -> Margin:
    width = abs(float(published)) / math.sqrt(2 * VAR_RESIDUALS)
    return Margin(width, "the sampling error of a standard error")


MARGINS: dict[str, Callable[[str], Margin]] = {
    "determinant": lambda text: Margin(float(text) * LOG_DETERMINANT_ERROR, "one asymptotic standard error"),
    "aic": lambda _: Margin(STEPWISE_RESIDUALS * LOG_DETERMINANT_ERROR, "one asymptotic standard error"),
    "chi_square": lambda _: _chi_square_margin(9),
    "percent_error": lambda _: Margin(1, "one percentage point"),
    "percent_standard_error": _spread_margin,
    **dict.fromkeys(["mean_age", "sd_age", "mean_age_model", "sd_age_model"], _age_margin),
}


def _printed_cells(table: pd.DataFrame) -> Iterator[tuple[Any, str, str, float]]:
    """Row, column, printed text and computed value of each cell that has both."""
    for row in table.to_dict("records"):
        for column in table:
            if row.get(f"{column}_published"):
                yield row, column, row[f"{column}_published"], row[column]


def _is_input(item: str, year: int, column: str) -> bool:
    if item == "Census projections" and (year == LAST_YEAR or (column == "tfr" and year in (1985, 1986))):
        return True
    # Table 2 forecasts from 1980, so only its actual values are inputs.
    return column == "actual" if item == "Table 2" else year == ORIGIN and not column.startswith("sd_age")


def _why(card: Scorecard, reason: str) -> str:
    return WHY_TRUE_RATES if card.data == "original" else reason


def _split(gap: Gap, measure: str, year: int) -> str:
    if year == ORIGIN:
        return WHY_ESTIMATES
    return (
        "Printed less computed, the forecast's gap is {gap:+.3f}: {at_origin:+.3f} in 1984 already, {from_phi:+.3f} "
        "from Φ, and {rest:+.3f} from the last changes and biases."
    ).format_map(gap[measure, year])


def _add_table(card: Scorecard, item: str, table: pd.DataFrame, reason: Reason) -> None:
    key = table.columns[0]
    for row, column, published, computed in _printed_cells(table):
        card.add(
            item,
            f"{column}, {key} {row[key]}",
            published,
            computed,
            close=MARGINS.get(column, _tfr_margin)(published),
            is_input=_is_input(item, row[key], column),
            why=reason(row, column),
        )


def _estimate_margin(row: Mapping[str, Any], column: str, published: str) -> Margin:
    term, value = row["term"], float(published)
    if column == "t":
        return Margin(1, "one standard error")
    if column == "standard_error":
        return _spread_margin(published)
    if row["standard_error_published"]:
        return one_standard_error(float(row["standard_error_published"]))
    if row["t_published"]:
        return one_standard_error(abs(value / float(row["t_published"])))
    if term.startswith("C("):
        return Margin((1 - value**2) / math.sqrt(VAR_RESIDUALS), "one asymptotic standard error")
    if term.startswith("Sigma"):
        variances = np.diag(printed.printed_var(row["model"])[1]) * 1e4
        product = variances[int(term[6]) - 1] * variances[int(term[8]) - 1]
        return Margin(math.sqrt((product + value**2) / VAR_RESIDUALS), "one asymptotic standard error")
    return Margin(0.01, "one percentage point") if term.endswith(": p") else _chi_square_margin(6)


def _add_estimates(card: Scorecard, table: pd.DataFrame) -> None:
    items = {
        "var": "Equation 3.1",
        "diagonal": "Diagonal model",
        "transfer": "Equation 3.3",
        "checks": "Section 3.2",
    }
    for row, column, published, computed in _printed_cells(table):
        cell = row["term"] if column == "estimate" else f"{row['term']}, {column.replace('_', ' ')}"
        card.add(
            items[row["model"]],
            cell,
            published,
            computed,
            close=_estimate_margin(row, column, published),
            erratum="transfer-sign" if cell == "T: AR(3)" and computed > 0 else None,
            why=_why(card, WHY_ESTIMATES),
        )


def _add_text(card: Scorecard, results: Results, gap: Gap) -> None:
    curves, tfr = results.curves.set_index("year"), results.parameter(ORIGIN, "tfr")
    found = {
        "year of the smallest alpha": curves["alpha"].idxmin(),
        "year of the largest alpha": curves["alpha"].idxmax(),
        "last year with A0 at its upper bound": curves.index[curves["start"] == curves["start"].max()][-1],
        "A0 in 1984": curves.loc[ORIGIN, "start"],
        "first year below replacement": curves.index[curves["tfr"] < REPLACEMENT].min(),
        "first year with the upper 67% limit above 2.1": tfr.index[tfr["hi67"] > REPLACEMENT].min(),
        "first year with the upper 95% limit above 2.1": tfr.index[tfr["hi95"] > REPLACEMENT].min(),
    }
    for cell, published in printed_table(PAPER, "text.csv").to_numpy():
        reason = _split(gap, "tfr", int(published)) if "limit" in cell else _why(card, WHY_ESTIMATES)
        card.add(
            "Text",
            cell,
            published,
            found[cell],
            tolerance=0.5,
            close=Margin(1, "one year"),
            is_input=cell == "first year below replacement",
            why=reason,
        )


def _add_from_print(card: Scorecard) -> None:
    rule = "the rounding of the printed inputs"
    for row, column, published, computed in _printed_cells(printed.limits_around_printed_forecasts()):
        margin = Margin(row[f"{column}_rounding"], rule)
        cell = f"{column}, year {row['year']}"
        card.add("Table 4, from printed estimates", cell, published, computed, close=margin, data=FROM_PRINT)

    table = printed_table(PAPER, "table-1.csv")
    determinants = table["determinant"].astype(float).to_numpy()
    chi_square, aic = stepwise_statistics(determinants / 1e13, 3, STEPWISE_RESIDUALS, WAR_EFFECTS)
    margin = Margin(STEPWISE_RESIDUALS * last_digit(table["determinant"][0]) / determinants.min(), rule)
    computed_table = table.add_suffix("_published").assign(order=table["order"], chi_square=chi_square, aic=aic)
    for row, column, published, computed in _printed_cells(computed_table.drop(columns="order_published")):
        cell = f"{column}, order {row['order']}"
        card.add("Table 1, from printed determinants", cell, published, computed, close=margin, data=FROM_PRINT)

    full, diagonal = printed.printed_var()[1], printed.printed_var("diagonal")[1]
    test = restriction_test(full, diagonal, VAR_RESIDUALS - WAR_EFFECTS - 3, 2)
    published = printed_table(PAPER, "estimates.csv").set_index("term").loc["Q, diagonal against full", "estimate"]
    # Q moves by m · |Σ⁻¹| for each unit by which a printed element is off.
    slack = 50 * 0.5e-7 * sum(np.abs(np.linalg.inv(sigma)).sum() for sigma in (full, diagonal))
    card.add(
        "Section 3.2, from printed estimates",
        "Q",
        published,
        test.chi_square,
        close=Margin(slack, rule),
        data=FROM_PRINT,
    )


def scorecard(results: Results, tables: Mapping[str, pd.DataFrame], options: GammaOptions) -> pd.DataFrame:
    card = Scorecard(PAPER, results.subject.data)
    gap = tables["forecast-gap"].set_index(["measure", "year"]).to_dict("index")
    _add_table(card, "Table 1", tables["table-1"], lambda *_: _why(card, WHY_ESTIMATES))
    _add_estimates(card, tables["estimates"])
    _add_table(card, "Table 2", tables["table-2"], lambda *_: _why(card, WHY_1980))
    _add_table(
        card, "Table 3", tables["table-3"], lambda row, column: _split(gap, column.removesuffix("_model"), row["year"])
    )
    _add_table(card, "Table 4", tables["table-4"], lambda row, _: _split(gap, "tfr", row["year"]))
    _add_table(card, "Census projections", tables["census-1988"], lambda *_: WHY_CENSUS)
    _add_text(card, results, gap)
    for claim in (
        *claims.about_curves(results, options),
        *claims.about_identification(results),
        *claims.about_forecasts(results),
        *claims.about_biases(results),
        *claims.about_census(tables["table-3"]),
    ):
        card.add_claim("Claims", *claim)
    _add_from_print(card)
    return card.to_frame()
