"""The scorecard. No run has the paper's women, so its rules are these:

- a simulation is compared with nothing;
- an effect of wages or income, whose unit the paper does not print, is `same-sign` if it has the printed sign,
  and its standard error cannot be compared;
- any other number is at best `close`: within its last digit, or one published standard error.
"""

import math

import pandas as pd

from fertcast.papers.heckman1989.tables import ECONOMIC_TERMS, KEYS, PAPER
from fertcast.papers.scorecard import Scorecard, one_standard_error, printed_table

SIMULATED = "The Swedish survey is not public, and a simulation cannot be compared with it."
NOT_COMPUTED = "This survey gives no estimate for this cohort and term."
NO_UNITS = "The paper does not print the units of wages and income, so their standard errors cannot be compared."
OTHER_WOMEN = "These are other women than the paper's."
OTHER_SIGN = f"The sign is the opposite. {OTHER_WOMEN}"
# Printed numbers that errata.yaml questions, by the end of their cell's name.
DOUBTS = {
    "residual_sd, estimate": "Printed as a variance; see the errata.",
    "1941-1945, order 1, constant, estimate": "The printed value cannot be right; see the errata.",
}


def _cell_name(keys: dict[str, str], column: str) -> str:
    parts = [f"{key} {value}" if key in ("birth", "order") else value for key, value in keys.items()]
    return ", ".join([*parts, column])


def _add(
    card: Scorecard, item: str, cell: str, printed: dict[str, str], column: str, value: float, source: str
) -> None:
    economic = printed.get("term") in ECONOMIC_TERMS
    doubt = "".join(text for ending, text in DOUBTS.items() if cell.endswith(ending))
    if card.data == "simulated" or math.isnan(value) or (economic and column == "se"):
        why = SIMULATED if card.data == "simulated" else NOT_COMPUTED if math.isnan(value) else NO_UNITS
        card.add(item, cell, printed[column], None, why=why, note=doubt)
    elif economic:
        card.add(item, cell, printed[column], value, by_sign=True, why=f"{OTHER_SIGN} {source}")
    else:
        exact = 0 if column == "periods" or printed.get("term") == "observations" else None
        note = f"{OTHER_WOMEN} {doubt}".strip()
        margin = one_standard_error(float(printed["se"])) if column == "estimate" and printed["se"] else None
        card.add(item, cell, printed[column], value, close=margin, why=source, tolerance=exact, note=note)


def score(tables: dict[str, pd.DataFrame], data: str, source: str) -> pd.DataFrame:
    """One row for each legible number of Tables 1-5."""
    card = Scorecard(PAPER, data)
    for name, keys in KEYS.items():
        computed = {tuple(row[key] for key in keys): row for row in tables[name].to_dict("records")}
        item = name.replace("-", " ").capitalize()
        for printed in printed_table(PAPER, f"{name}.csv").to_dict("records"):
            place = {key: printed[key] for key in keys}
            values = computed[tuple(place.values())]
            for column, text in printed.items():
                # Panel B prints one count of periods for both autoregressions.
                if column not in keys and text and (printed.get("model"), column) != ("ar2", "periods"):
                    _add(card, item, _cell_name(place, column), printed, column, values[column], source)
    return card.to_frame()
