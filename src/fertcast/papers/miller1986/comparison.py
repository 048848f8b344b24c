"""The tables of the paper's own series, with the printed numbers beside them."""

import numpy as np
import pandas as pd

from fertcast.papers.miller1986.checks import PHI12
from fertcast.papers.miller1986.model import (
    PAPER,
    VARIABLES,
    Bivariate,
    TransferFunction,
    errors_with_random_indicators,
)
from fertcast.papers.miller1986.tables import computed_tables, response_table, transfer_table
from fertcast.papers.scorecard import printed_table
from fertcast.papers.side_by_side import side_by_side

DATA = "original"
HORIZON = 14
PRINTED = {
    "table-1": ("table-1.csv", "parameter"),
    "table-2": ("table-2.csv", "lag"),
    "table-3": ("table-3.csv", "year"),
    "transfer-function": ("text.csv", "name"),
}


def printed_transfer_function() -> TransferFunction:
    """From the printed estimates, which is how the paper computes Table 2. They have only two or three digits."""
    printed = printed_table(PAPER, "table-1.csv").set_index("parameter")["estimate"].astype(float)
    phi = np.array([[printed["phi11"], 0], [printed["phi21"], printed["phi22"]]])
    sigma = np.array([[printed["sigma11"], printed["sigma21"]], [printed["sigma21"], printed["sigma22"]]])
    return TransferFunction.of(phi, sigma)


def paper_tables(model: Bivariate) -> dict[str, pd.DataFrame]:
    """Each table by its file's name.

    The transfer function is given twice: from the printed estimates, and as `_unrounded` from those of `model`.
    """
    tables, rounded = computed_tables(model, HORIZON), printed_transfer_function()
    for name, first in (("table-2", response_table(rounded)), ("transfer-function", transfer_table(rounded))):
        tables[name] = first.merge(tables[name], on=PRINTED[name][1], suffixes=("", "_unrounded"))

    test = tables["checks"].set_index("hypothesis").loc[PHI12]
    for label, column in (("likelihood ratio", "chi_square"), ("p value", "p_value")):
        transfer = tables["transfer-function"]
        transfer.loc[len(transfer)] = f"{label} of {PHI12}", np.nan, test[column]

    forecasts = tables["table-3"]
    for variable, errors in zip(VARIABLES, errors_with_random_indicators(model.fit, HORIZON).T, strict=True):
        place = list(forecasts).index(f"{variable}_se") + 1
        forecasts.insert(place, f"{variable}_se_random_indicators", errors)

    for name, (file, key) in PRINTED.items():
        tables[name] = side_by_side(tables[name], printed_table(PAPER, file), [key], DATA)
    return {name: table.assign(data=DATA) for name, table in tables.items()}
