"""The scorecard. No run has the paper's women, so its rules are these:

- a simulation is compared with nothing;
- an effect of wages or income, whose unit the paper does not print, is `same-sign` if it has the printed sign,
  and its standard error cannot be compared;
- any other number is at best `close`: within its last digit, or one published standard error;
- a conclusion is at best `close` too, if it is true as often as in the paper.
"""

import math
from collections.abc import Mapping

import pandas as pd

from fertcast.papers.heckman1989 import findings
from fertcast.papers.heckman1989.cohort import INCOME, WAGE
from fertcast.papers.heckman1989.tables import ECONOMIC_TERMS, KEYS, PAPER
from fertcast.papers.scorecard import Place, Scorecard, one_standard_error, printed_table

SIMULATED = "The Swedish survey is not public, and a simulation cannot be compared with it."
NOT_COMPUTED = "This survey gives no estimate for this cohort and term."
NOT_TESTED = "This survey or its covariates cannot test this."
NO_UNITS = "The paper does not print the units of wages and income, so their standard errors cannot be compared."
OTHER_WOMEN = "These are other women than the paper's."
OTHER_SIGN = f"The sign is the opposite. {OTHER_WOMEN}"
# Printed numbers that errata.yaml questions, by the end of their cell's name.
DOUBTS = {
    "residual_sd, estimate": "Printed as a variance; see the errata.",
    "1941-1945, order 1, constant, estimate": "The printed value cannot be right; see the errata.",
}
# These conclusions repeat another finding, and are counted with it.
SAME_FINDING = {
    findings.WAGE_SIGN: f"Table 1: {WAGE}",
    findings.INCOME_SIGN: f"Table 1: {INCOME}",
    findings.THIRD_BIRTH_SIGN: f"Table 1: {INCOME}",
    findings.LOWEST_MSE_ON_SAME_YEARS: f"Claims: {findings.LOWEST_MSE}",
}
# Section 2.3's further claims, and the data that each would need.
BEYOND_OUR_DATA = {
    "The wage's effect survives unemployment as a control": "a series of unemployment rates",
    "The wage's effect survives policy variables as controls": "series of child benefits and other policies",
    "Manufacturing wages give effects of the same kind": "a second wage series, for each sex",
}


def _cell_name(keys: Mapping[str, str], column: str) -> str:
    parts = [f"{key} {value}" if key in ("birth", "order") else value for key, value in keys.items()]
    return ", ".join([*parts, column])


def _add_number(card: Scorecard, place: Place, printed: Mapping[str, str], computed: float) -> None:
    """`printed` is the number's row in the printed table. All the numbers of one term in a table are one finding."""
    column, term, item = place.column, printed.get("term"), place.table.replace("-", " ").capitalize()
    cell = _cell_name({key: printed[key] for key in KEYS[place.table]}, column)
    economic = term in ECONOMIC_TERMS
    if card.data == "simulated":
        computed, why = math.nan, SIMULATED
    elif math.isnan(computed):
        why = NOT_COMPUTED
    elif economic and column == "se":
        computed, why = math.nan, NO_UNITS
    else:
        why = OTHER_SIGN if economic else OTHER_WOMEN
    card.add(
        item,
        cell,
        printed[column],
        computed,
        finding=f"{item}: {term or column}",
        shown_in=[place],
        close=one_standard_error(float(printed["se"])) if column == "estimate" and printed["se"] else None,
        by_sign=economic,
        tolerance=0 if column == "periods" or term == "observations" else None,
        why=why,
        note="".join(text for ending, text in DOUBTS.items() if cell.endswith(ending)),
    )


def _add_table(card: Scorecard, name: str, table: pd.DataFrame) -> None:
    keys, rows = KEYS[name], table.to_dict("records")
    positions = {tuple(row[key] for key in keys): position for position, row in enumerate(rows)}
    for printed in printed_table(PAPER, f"{name}.csv").to_dict("records"):
        printed_row = {str(column): text for column, text in printed.items()}
        position = positions[tuple(printed_row[key] for key in keys)]
        for column, text in printed_row.items():
            # Panel B prints one count of periods for both autoregressions.
            if column not in keys and text and (printed_row.get("model"), column) != ("ar2", "periods"):
                _add_number(card, Place(name, position, column), printed_row, rows[position][column])


def _add_conclusions(card: Scorecard, conclusions: pd.DataFrame) -> None:
    for row in conclusions.to_dict("records"):
        if card.data == "simulated" or not row["cases"]:
            card.add_untested_claim("Claims", row["finding"], SIMULATED if card.data == "simulated" else NOT_TESTED)
        else:
            in_paper = f"it is true in {row['true_in_published']} of {row['cases_published']}"
            if row["cases_published"] == 1:
                in_paper = "it is stated without exceptions"
            evidence = f"It is true in {row['true_in']} of {row['cases']} cases here. In the paper, {in_paper}."
            finding = SAME_FINDING.get(row["finding"], "")
            card.add_claim("Claims", row["finding"], row["holds"] == "yes", evidence, finding)
    for claim, needed in BEYOND_OUR_DATA.items():
        card.add_untested_claim("Claims", claim, f"This needs {needed}, which we lack.")


def score(tables: Mapping[str, pd.DataFrame], data: str) -> pd.DataFrame:
    """One row for each legible number of Tables 1-5, and one for each of the paper's conclusions."""
    card = Scorecard(PAPER, data)
    for name in KEYS:
        _add_table(card, name, tables[name])
    _add_conclusions(card, tables["findings"])
    return card.to_frame()
