"""Every legible number of Tables 1-3 and of the text, beside the computed one."""

from collections.abc import Mapping

import pandas as pd

from fertcast.papers.miller1986.checks import NEXT_YEAR, PHI12, WHITE_NOISE
from fertcast.papers.miller1986.comparison import DATA
from fertcast.papers.miller1986.model import PAPER, VARIABLES
from fertcast.papers.scorecard import Scorecard, one_standard_error, percent_of, printed_table
from fertcast.stats.intervention import InterventionFit
from fertcast.stats.recursion import forecast_levels

# The margin of a number that has no published standard error.
PERCENT = 5
LONG_RUN = 200
NAMES = {"tfr": "TFR", "mean_age": "mean age"}

FROM_ROUNDED = "From this fit's estimates, rounded as the paper rounds its own."
OTHER_ESTIMATES = "The estimates differ from the paper's."
WIDER_ERRORS = (
    "The printed standard errors after 1981 do not follow from the model. They do if the war indicators are "
    "taken for random walks, which gives {:.3f}."
)


def _score_estimates(card: Scorecard, tables: Mapping[str, pd.DataFrame]) -> None:
    for row in tables["table-1"].query("estimate_published != ''").itertuples():
        published, error = row.estimate_published, row.se_published
        margin = one_standard_error(float(error)) if error else percent_of(published, PERCENT)
        card.add("Table 1", row.parameter, published, row.estimate, close=margin, why=OTHER_ESTIMATES)
        if error:
            cell, margin = f"standard error of {row.parameter}", percent_of(error, PERCENT)
            card.add("Table 1", cell, error, row.se, close=margin, why=OTHER_ESTIMATES)

    derived = [
        ("Table 2", f"{column}, lag {row['lag']}", row[f"{column}_published"], row[column])
        for row in tables["table-2"].to_dict("records")
        for column in ("response", "cumulative")
    ]
    transfer = tables["transfer-function"].query("value_published != ''")
    derived += [("Text", row.name, row.value_published, row.value) for row in transfer.itertuples()]
    for item, cell, published, computed in derived:
        margin = percent_of(published, PERCENT)
        card.add(item, cell, published, computed, close=margin, why=OTHER_ESTIMATES, note=FROM_ROUNDED)


def _score_forecasts(card: Scorecard, forecasts: pd.DataFrame, fit: InterventionFit) -> None:
    for row in forecasts.to_dict("records"):
        for variable in VARIABLES:
            cell, error = f"{NAMES[variable]}, {row['year']}", row[f"{variable}_se_published"]
            published, margin = row[f"{variable}_published"], one_standard_error(float(error))
            card.add("Table 3", cell, published, row[variable], close=margin, why=OTHER_ESTIMATES)
            why = WIDER_ERRORS.format(row[f"{variable}_se_random_indicators"])
            card.add("Table 3", f"standard error of {cell}", error, row[f"{variable}_se"], why=why)

    text = printed_table(PAPER, "text.csv").set_index("name")["value"]
    last, long_run = forecasts.iloc[-1], forecast_levels(fit.adjusted, fit.noise.phi, LONG_RUN)[-1]
    for variable, settled in zip(VARIABLES, long_run, strict=True):
        for side, sign in (("less", -1), ("plus", 1)):
            cell = f"{NAMES[variable]} of {last['year']}, {side} one standard error"
            why = WIDER_ERRORS.format(last[variable] + sign * last[f"{variable}_se_random_indicators"])
            card.add("Text", cell, text[cell], last[variable] + sign * last[f"{variable}_se"], why=why)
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
    _score_estimates(card, tables)
    _score_forecasts(card, tables["table-3"], fit)
    _score_claims(card, tables["checks"])
    return card.to_frame()
