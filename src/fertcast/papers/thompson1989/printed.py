"""What follows from the printed estimates alone, whatever data are at hand."""

import re
from functools import cache

import numpy as np
import pandas as pd

from fertcast.arrays import Floats
from fertcast.papers.scorecard import last_digit, printed_table
from fertcast.stats.recursion import forecast_errors

PAPER = "thompson1989"
ORIGIN, LAST_YEAR = 1984, 2020
# The paper's sample: residuals of the stepwise fits and of the VAR, and the war years.
STEPWISE_RESIDUALS, VAR_RESIDUALS, WAR_EFFECTS = 57, 60, 6


@cache
def printed_var(model: str = "var") -> tuple[Floats, Floats]:
    """Φ and Σ as printed, for the model `var` or `diagonal`."""
    estimates = printed_table(PAPER, "estimates.csv")
    phi, sigma = np.zeros((3, 3, 3)), np.zeros((3, 3))
    for term, value in estimates.loc[estimates["model"] == model, ["term", "estimate"]].to_numpy():
        place = tuple(int(digit) - 1 for digit in re.findall(r"\d", term.split(" ")[0]))
        if term.startswith("Phi"):
            phi[place] = float(value)
        elif term.startswith("Sigma"):
            sigma[place] = sigma[place[::-1]] = float(value) / 1e4
    return phi, sigma


def printed_forecasts() -> pd.DataFrame:
    """Table 4's forecasts of the TFR and their 67% limits, as numbers."""
    return (
        printed_table(PAPER, "table-4.csv").query("lower != ''")[["year", "lower", "forecast", "upper"]].astype(float)
    )


def limits_around_printed_forecasts() -> pd.DataFrame:
    """Table 4's limits from the printed Φ and Σ, and how far the rounding of those inputs can move each."""
    table = printed_table(PAPER, "table-4.csv").query("lower != ''")
    ahead = table["year"].astype(int).to_numpy() - int(table["year"].iloc[0])
    phi, sigma = printed_var()

    def spread(coefficients: Floats) -> Floats:
        return forecast_errors(coefficients, sigma, ahead[-1] + 1)[ahead, 0]

    errors, forecast = spread(phi), table["forecast"].astype(float).to_numpy()
    half_digit = last_digit(table["forecast"].iloc[0]) / 2
    nudges = np.eye(phi.size).reshape(-1, *phi.shape)[phi.ravel() != 0] * half_digit
    relative_slack = half_digit / forecast + sum(np.abs(spread(phi + nudge) - errors) for nudge in nudges)
    columns: dict[str, Floats] = {}
    for side, limit in (("lower", forecast * np.exp(-errors)), ("upper", forecast * np.exp(errors))):
        columns |= {
            side: limit,
            f"{side}_published": table[side],
            f"{side}_rounding": limit * relative_slack + half_digit,
        }
    return pd.DataFrame({"year": table["year"], **columns})
