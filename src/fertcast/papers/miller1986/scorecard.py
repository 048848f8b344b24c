"""Every legible number of Tables 1-3 and of the text, beside the computed one."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from fertcast.papers.miller1986.checks import NEXT_YEAR, PHI12, WHITE_NOISE
from fertcast.papers.miller1986.comparison import DATA
from fertcast.papers.miller1986.model import PAPER, VARIABLES
from fertcast.papers.scorecard import FROM_PRINT, Place, Scorecard, one_standard_error, percent_of, printed_table
from fertcast.stats.intervention import InterventionFit
from fertcast.stats.recursion import forecast_levels

# The margin of a number that has no published standard error.
PERCENT = 5
LONG_RUN = 200
NAMES = {"tfr": "TFR", "mean_age": "mean age"}

# The text gives these limits as "1" and "2.7", so both are read to one decimal.
TFR_LIMIT_TOLERANCE = 0.1

ROUNDING = "The paper computes this from its rounded estimates, in which σ21 and σ11 have only two digits."
DIES_AWAY = "Every response that dies away ends at zero, so this is no test."
OTHER_ESTIMATES = "The estimates differ from the paper's."
WIDER_ERRORS = (
    "The printed standard errors after 1981 do not follow from the model. They do if the war indicators are "
    "taken for random walks, as the columns for random indicators in Table 3 show."
)

Row = Mapping[Any, Any]


def _score_estimates(card: Scorecard, table: pd.DataFrame) -> None:
    for position, row in enumerate(table.to_dict("records")):
        name, published, error = row["parameter"], row["estimate_published"], row["se_published"]
        if published:
            card.add(
                "Table 1",
                name,
                published,
                row["estimate"],
                finding="Table 1: estimates",
                shown_in=[Place("table-1", position, "estimate")],
                close=one_standard_error(float(error)) if error else percent_of(published, PERCENT),
                why=OTHER_ESTIMATES,
            )
        if error:
            card.add(
                "Table 1",
                f"standard error of {name}",
                error,
                row["se"],
                finding="Table 1: standard errors",
                shown_in=[Place("table-1", position, "se")],
                close=percent_of(error, PERCENT),
                why=OTHER_ESTIMATES,
            )


def _score_twice(card: Scorecard, item: str, cell: str, finding: str, places: list[Place], row: Row) -> None:
    """Score a number of the transfer function from our unrounded estimates, and again from the printed ones."""
    column = places[0].column
    published, is_limit = row[f"{column}_published"], (row.get("lag"), column) == ("inf", "response")
    for name, suffix, data in ((item, "_unrounded", DATA), (f"{item}, from printed estimates", "", FROM_PRINT)):
        card.add(
            name,
            cell,
            published,
            row[column + suffix],
            finding=f"{name}: {finding}",
            shown_in=[place._replace(column=place.column + suffix) for place in places],
            close=percent_of(published, PERCENT),
            is_input=is_limit,
            data=data,
            why=ROUNDING,
            note=DIES_AWAY if is_limit else "",
        )


def _score_transfer_function(card: Scorecard, responses: pd.DataFrame, parameters: pd.DataFrame) -> None:
    # The last cumulative response is the gain, which is scored once, with the text's numbers.
    gain_in_table_2 = Place("table-2", len(responses) - 1, "cumulative")
    for position, row in enumerate(responses.to_dict("records")):
        for column in ("response", "cumulative"):
            if (place := Place("table-2", position, column)) != gain_in_table_2:
                _score_twice(card, "Table 2", f"{column}, lag {row['lag']}", column, [place], row)
    for position, row in enumerate(parameters.to_dict("records")):
        if row["value_published"]:
            repeats = [gain_in_table_2] if row["name"] == "gain" else []
            places = [Place("transfer-function", position, "value"), *repeats]
            _score_twice(card, "Text", row["name"], row["name"], places, row)


def _errors_finding(variable: str) -> str:
    return f"Table 3: standard errors of the {NAMES[variable]}"


def _score_forecasts(card: Scorecard, forecasts: pd.DataFrame) -> None:
    for position, row in enumerate(forecasts.to_dict("records")):
        for variable in VARIABLES:
            cell, error = f"{NAMES[variable]}, {row['year']}", row[f"{variable}_se_published"]
            card.add(
                "Table 3",
                cell,
                row[f"{variable}_published"],
                row[variable],
                finding=f"Table 3: {NAMES[variable]}",
                shown_in=[Place("table-3", position, variable)],
                close=one_standard_error(float(error)),
                why=OTHER_ESTIMATES,
            )
            card.add(
                "Table 3",
                f"standard error of {cell}",
                error,
                row[f"{variable}_se"],
                finding=_errors_finding(variable),
                shown_in=[Place("table-3", position, f"{variable}_se")],
                why=WIDER_ERRORS,
            )


def _score_long_run(card: Scorecard, forecasts: pd.DataFrame, fit: InterventionFit) -> None:
    """The text's limits of 1994 repeat Table 3's standard errors, so they belong to those findings."""
    text = printed_table(PAPER, "text.csv").set_index("name")["value"]
    last, long_run = forecasts.iloc[-1], forecast_levels(fit.adjusted, fit.noise.phi, LONG_RUN)[-1]
    for variable, settled in zip(VARIABLES, long_run, strict=True):
        for side, sign in (("less", -1), ("plus", 1)):
            cell = f"{NAMES[variable]} of {last['year']}, {side} one standard error"
            card.add(
                "Text",
                cell,
                text[cell],
                last[variable] + sign * last[f"{variable}_se"],
                finding=_errors_finding(variable),
                tolerance=TFR_LIMIT_TOLERANCE if variable == "tfr" else None,
                why=WIDER_ERRORS,
            )
        cell, erratum = f"long-run {NAMES[variable]}", "long-run-mean-age" if variable == "mean_age" else None
        card.add("Text", cell, text[cell], settled, erratum=erratum, why=OTHER_ESTIMATES)


def _score_claims(card: Scorecard, checks: pd.DataFrame) -> None:
    claims = {
        WHITE_NOISE: "The residuals show no inadequacy",
        PHI12: "φ12 can be set to zero",
        NEXT_YEAR: "Effects for 1948 are insignificant",
    }
    for hypothesis, claim in claims.items():
        tests = checks[checks["hypothesis"].str.startswith(hypothesis)]
        evidence = "; ".join(f"{row.hypothesis}: p = {row.p_value:.3f}" for row in tests.itertuples())
        card.add_claim("Text", claim, bool((tests["rejected"] == "no").all()), f"Tested at 5%. {evidence}.")


def paper_scorecard(fit: InterventionFit, tables: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    card = Scorecard(PAPER, DATA)
    _score_estimates(card, tables["table-1"])
    _score_transfer_function(card, tables["table-2"], tables["transfer-function"])
    _score_forecasts(card, tables["table-3"])
    _score_long_run(card, tables["table-3"], fit)
    _score_claims(card, tables["checks"])
    return card.to_frame()
