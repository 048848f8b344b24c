"""Tables 1-3, and the transfer function's parameters."""

from math import erfc, sqrt

import numpy as np
import pandas as pd

from fertcast.models.interface import WAR_YEARS
from fertcast.papers.miller1986.model import (
    PAPER,
    VARIABLES,
    TransferFunction,
    errors_with_random_indicators,
    likelihood_ratio,
)
from fertcast.papers.scorecard import printed_table
from fertcast.papers.side_by_side import side_by_side
from fertcast.stats.intervention import InterventionFit
from fertcast.stats.recursion import forecast_errors, forecast_levels

DATA = "original"
HORIZON = 14
LAGS = 8


def _estimates(fit: InterventionFit) -> pd.DataFrame:
    noise, rows = fit.noise, {}
    for variable in range(2):
        for column, year in enumerate(WAR_YEARS):
            place = column, variable
            rows[f"beta{variable + 1}_{year}"] = fit.effects[place], fit.standard_errors[place]
    for i, j in np.ndindex(2, 2):
        error = noise.standard_errors[0, i, j] if noise.free[0, i, j] else np.nan
        rows[f"phi{i + 1}{j + 1}"] = noise.phi[0, i, j], error
    for i, j in ((0, 0), (1, 0), (1, 1)):
        rows[f"sigma{i + 1}{j + 1}"] = noise.sigma[i, j], np.nan
    return pd.DataFrame.from_dict(rows, orient="index", columns=["estimate", "se"]).rename_axis("parameter")


def _table_1(fit: InterventionFit, free: InterventionFit) -> pd.DataFrame:
    computed = _estimates(fit).join(_estimates(free).add_suffix("_phi12_free")).reset_index()
    return side_by_side(computed, printed_table(PAPER, "table-1.csv"), ["parameter"], DATA)


def _table_2(rounded: TransferFunction, unrounded: TransferFunction) -> pd.DataFrame:
    computed = pd.DataFrame({"lag": [*map(str, range(LAGS)), "inf"]})
    for suffix, transfer in (("", rounded), ("_unrounded", unrounded)):
        response = transfer.impulse_response(LAGS)
        computed[f"response{suffix}"] = [
            *response,
            -transfer.d * transfer.eta * abs(transfer.decay) ** np.inf,
        ]
        computed[f"cumulative{suffix}"] = [*response.cumsum(), transfer.gain]
    return side_by_side(computed, printed_table(PAPER, "table-2.csv"), ["lag"], DATA)


def _table_3(fit: InterventionFit, origin: int) -> pd.DataFrame:
    parts = {
        "": forecast_levels(fit.adjusted, fit.noise.phi, HORIZON),
        "_se": forecast_errors(fit.noise.phi, fit.noise.sigma, HORIZON),
        "_se_random_indicators": errors_with_random_indicators(fit, HORIZON),
    }
    computed = pd.DataFrame({"year": origin + np.arange(1, HORIZON + 1)})
    for column, variable in enumerate(VARIABLES):
        for suffix, values in parts.items():
            computed[variable + suffix] = values[:, column]
    return side_by_side(computed, printed_table(PAPER, "table-3.csv"), ["year"], DATA)


def _transfer_table(rounded: TransferFunction, unrounded: TransferFunction, ratio: float) -> pd.DataFrame:
    rows = [(name, getattr(rounded, name), getattr(unrounded, name)) for name in ("d", "eta", "gain", "noise_variance")]
    rows += [
        ("likelihood ratio of phi12 = 0", np.nan, ratio),
        ("p value of phi12 = 0", np.nan, erfc(sqrt(max(ratio, 0) / 2))),
    ]
    computed = pd.DataFrame(rows, columns=["name", "value", "value_unrounded"])
    return side_by_side(computed, printed_table(PAPER, "text.csv"), ["name"], DATA)


def paper_tables(fit: InterventionFit, free: InterventionFit, origin: int) -> dict[str, pd.DataFrame]:
    """Each table by its file's name, from the fits with φ12 restricted and `free`."""
    phi, sigma = fit.noise.phi[0], fit.noise.sigma
    rounded, unrounded = TransferFunction.of_rounded(phi, sigma), TransferFunction.of(phi, sigma)
    return {
        "table-1": _table_1(fit, free),
        "table-2": _table_2(rounded, unrounded),
        "table-3": _table_3(fit, origin),
        "transfer-function": _transfer_table(rounded, unrounded, likelihood_ratio(fit, free)),
    }
