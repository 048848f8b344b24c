"""The paper's rows of the scorecard."""

import math
from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from fertcast.models.gamma import GammaOptions
from fertcast.papers.scorecard import (
    FROM_PRINT,
    Margin,
    Place,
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
WHY_1980 = "The paper does not print its revised rates of 1980, so ours are an estimate."
WHY_CENSUS = "The paper gives neither the Bureau's outliers nor its ultimate rates and their first cohort."
WHY_TRUE_RATES = {
    "original": "These rates may be another revision than the paper's.",
    "extended": "Some years of these rates are a stand-in, and the others may be another revision than the paper's.",
}
ITEMS = {
    "table-1": "Table 1",
    "table-2": "Table 2",
    "table-3": "Table 3",
    "table-4": "Table 4",
    "census-1988": "Census projections",
}
MEASURE_NAMES = {"tfr": "TFR", "mean_age": "mean age", "sd_age": "spread"}

# The paper's tables by their files' names.
Tables = Mapping[str, pd.DataFrame]


class PrintedCell(NamedTuple):
    """A cell of a table that has both a printed and a computed value. `position` is that of its row."""

    position: int
    row: dict[Any, Any]
    column: str
    published: str
    computed: float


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
    **dict.fromkeys(["mean_age", "mean_age_model", "sd_age_model"], _age_margin),
    # The Bureau's spread only moves between 5.52 and 5.60, so a tenth of a year could not be missed.
    "sd_age": lambda _: Margin(0.02, "a quarter of the printed column's range"),
}


def _printed_cells(table: pd.DataFrame) -> Iterator[PrintedCell]:
    for position, row in enumerate(table.to_dict("records")):
        for column in table.columns:
            if row.get(f"{column}_published"):
                yield PrintedCell(position, row, column, row[f"{column}_published"], row[column])


def _places(table: str, cell: PrintedCell) -> list[Place]:
    """Every place that shows this number. It is scored at the first.

    Tables 3 and 4 both print the TFR forecasts, and Table 3 prints the spread of 1984 twice.
    """
    here = Place(table, cell.position, cell.column)
    repeats = [[Place("table-4", cell.position, "forecast"), Place("table-3", cell.position, "tfr_model")]]
    if cell.row.get("year") == ORIGIN:
        repeats.append([Place("table-3", cell.position, "sd_age_model"), Place("census-1988", cell.position, "sd_age")])
    return next((places for places in repeats if here in places), [here])


def _is_input(item: str, year: int, column: str) -> bool:
    if item == "Census projections" and (year == LAST_YEAR or (column == "tfr" and year in (1985, 1986))):
        return True
    # Table 2 forecasts from 1980, so only its actual values are inputs.
    return column == "actual" if item == "Table 2" else year == ORIGIN and not column.startswith("sd_age")


def _why(card: Scorecard, reason: str) -> str:
    return WHY_TRUE_RATES.get(card.data, reason)


def _gap_in_last_year(gaps: pd.DataFrame, measure: str) -> str:
    """Where the gap between the printed forecast and ours comes from. `gaps` is the table forecast-gap."""
    parts = gaps.set_index(["measure", "year"]).loc[(measure, LAST_YEAR)]
    return (
        f"In {LAST_YEAR}, the printed {MEASURE_NAMES[measure]} less ours is {parts['gap']:+.3f}. Of that, "
        f"{parts['at_origin']:+z.3f} is there in {ORIGIN} already, {parts['from_phi']:+.3f} comes from Φ, and "
        f"{parts['rest']:+.3f} comes from the last changes and biases."
    )


def _limits_in_last_year(table_4: pd.DataFrame) -> str:
    """A limit differs because the forecast does, or its standard error."""
    last = table_4.iloc[-1]
    error = math.log(last["upper"] / last["forecast"])
    printed_error = math.log(float(last["upper_published"]) / float(last["forecast_published"]))
    return (
        f"The limits follow from the forecast and from the standard error of its log. In {LAST_YEAR}, ours are "
        f"{last['forecast']:.3f} and {error:.3f}, "
        f"and the paper's are {last['forecast_published']} and {printed_error:.3f}."
    )


def _reason(card: Scorecard, tables: Tables, name: str, column: str) -> str:
    """Why a number in this column of this table would differ."""
    if name == "census-1988":
        return WHY_CENSUS
    if name == "table-4" and column != "forecast":
        return _limits_in_last_year(tables["table-4"])
    if name in ("table-3", "table-4"):
        return _gap_in_last_year(tables["forecast-gap"], "tfr" if name == "table-4" else column.removesuffix("_model"))
    return _why(card, WHY_1980 if column in ("forecast", "percent_error") else WHY_ESTIMATES)


def _add_table(card: Scorecard, tables: Tables, name: str) -> None:
    table = tables[name]
    item, key = ITEMS[name], table.columns[0]
    compared_columns = {cell.column for cell in _printed_cells(table)}
    reasons = {column: _reason(card, tables, name, column) for column in compared_columns}
    for cell in _printed_cells(table):
        places = _places(name, cell)
        if places[0].table == name:
            card.add(
                item,
                f"{cell.column}, {key} {cell.row[key]}",
                cell.published,
                cell.computed,
                finding=f"{item}: {cell.column}",
                shown_in=places,
                close=MARGINS.get(cell.column, _tfr_margin)(cell.published),
                is_input=_is_input(item, cell.row[key], cell.column),
                why=reasons[cell.column],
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


def _kind_of_estimate(term: str, column: str) -> str:
    """The estimates of one kind, in one equation, make one finding."""
    if column != "estimate":
        return "t statistics" if column == "t" else "standard errors"
    kinds = {"Sigma": "covariances", "C(": "correlations", "Q,": "test of the diagonal model"}
    return next((kind for start, kind in kinds.items() if term.startswith(start)), "coefficients")


def _add_estimates(card: Scorecard, table: pd.DataFrame) -> None:
    items = {
        "var": "Equation 3.1",
        "diagonal": "Diagonal model",
        "transfer": "Equation 3.3",
        "checks": "Section 3.2",
    }
    for position, row, column, published, computed in _printed_cells(table):
        cell = row["term"] if column == "estimate" else f"{row['term']}, {column.replace('_', ' ')}"
        card.add(
            items[row["model"]],
            cell,
            published,
            computed,
            finding=f"{items[row['model']]}: {_kind_of_estimate(row['term'], column)}",
            shown_in=[Place("estimates", position, column)],
            close=_estimate_margin(row, column, published),
            erratum="transfer-sign" if cell == "T: AR(3)" and computed > 0 else None,
            why=_why(card, WHY_ESTIMATES),
        )


def _add_text(card: Scorecard, results: Results, table_4: pd.DataFrame) -> None:
    curves, tfr = results.curves.set_index("year"), results.parameter(ORIGIN, "tfr")
    computed = {
        "year of the smallest alpha": curves["alpha"].idxmin(),
        "year of the largest alpha": curves["alpha"].idxmax(),
        "last year with A0 at its upper bound": curves.index[curves["start"] == curves["start"].max()][-1],
        "A0 in 1984": curves.loc[ORIGIN, "start"],
        "first year below replacement": curves.index[curves["tfr"] < REPLACEMENT].min(),
        "first year with the upper 67% limit above 2.1": tfr.index[tfr["hi67"] > REPLACEMENT].min(),
        "first year with the upper 95% limit above 2.1": tfr.index[tfr["hi95"] > REPLACEMENT].min(),
    }
    for cell, published in printed_table(PAPER, "text.csv").to_numpy():
        reason = _limits_in_last_year(table_4) if "limit" in cell else _why(card, WHY_ESTIMATES)
        card.add(
            "Text",
            cell,
            published,
            computed[cell],
            tolerance=0.5,
            close=Margin(1, "one year"),
            is_input=cell == "first year below replacement",
            why=reason,
        )


def _add_from_print(card: Scorecard) -> None:
    rule = "the rounding of the printed inputs"
    item = "Table 4, from printed estimates"
    for _, row, column, published, computed in _printed_cells(printed.limits_around_printed_forecasts()):
        cell, margin = f"{column}, year {row['year']}", Margin(row[f"{column}_rounding"], rule)
        card.add(item, cell, published, computed, finding=f"{item}: {column}", close=margin, data=FROM_PRINT)

    table = printed_table(PAPER, "table-1.csv")
    determinants = table["determinant"].astype(float).to_numpy()
    chi_square, aic = stepwise_statistics(determinants / 1e13, 3, STEPWISE_RESIDUALS, WAR_EFFECTS)
    margin = Margin(STEPWISE_RESIDUALS * last_digit(table["determinant"][0]) / determinants.min(), rule)
    computed_table = table.add_suffix("_published").assign(order=table["order"], chi_square=chi_square, aic=aic)
    item = "Table 1, from printed determinants"
    for _, row, column, published, computed in _printed_cells(computed_table.drop(columns="order_published")):
        cell = f"{column}, order {row['order']}"
        card.add(item, cell, published, computed, finding=f"{item}: {column}", close=margin, data=FROM_PRINT)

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


def scorecard(results: Results, tables: Tables, options: GammaOptions) -> pd.DataFrame:
    card = Scorecard(PAPER, results.subject.data)
    for name in ITEMS:
        _add_table(card, tables, name)
    _add_estimates(card, tables["estimates"])
    _add_text(card, results, tables["table-4"])
    for claim in (
        *claims.about_curves(results, options),
        *claims.about_identification(results),
        *claims.about_estimates(results, options),
        *claims.about_forecasts(results),
        *claims.about_biases(results),
        *claims.about_census(tables["table-3"]),
    ):
        card.add_claim("Claims", *claim)
    _add_from_print(card)
    return card.to_frame()
