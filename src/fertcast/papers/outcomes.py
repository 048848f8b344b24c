"""Each paper's main outcome in one sentence, taken from its rows of the scorecard."""

from collections.abc import Callable

import pandas as pd


def _agreeing(scorecard: pd.DataFrame, *findings: str) -> str:
    """How many numbers of these findings are reproduced or close, as in "9 of 12"."""
    verdicts = scorecard.loc[scorecard["finding"].isin(findings), "verdict"]
    return f"{verdicts.isin(['reproduced', 'close']).sum()} of {len(verdicts)}"


def _beside_print(row: pd.Series, decimals: int) -> str:
    return f"{row['computed']:.{decimals}f} (printed {row['published']:.{decimals}f})"


def _thompson(scorecard: pd.DataFrame) -> str:
    last_forecast = scorecard[scorecard["finding"] == "Table 4: forecast"].iloc[-1]
    coefficients = _agreeing(scorecard, "Equation 3.1: coefficients")
    return f"{coefficients} coefficients agree; the TFR settles at {_beside_print(last_forecast, 3)}."


def _miller(scorecard: pd.DataFrame) -> str:
    estimates = _agreeing(scorecard, "Table 1: estimates")
    forecasts = _agreeing(scorecard, "Table 3: TFR", "Table 3: mean age")
    return f"{estimates} estimates and {forecasts} forecasts agree."


def _bozik(scorecard: pd.DataFrame) -> str:
    table_1 = _agreeing(scorecard, *scorecard.loc[scorecard["item"] == "Table 1", "finding"])
    return f"{_agreeing(scorecard, 'Section 5.1: coefficients')} coefficients and {table_1} cells of Table 1 agree."


def _das_gupta(scorecard: pd.DataFrame) -> str:
    ultimate = scorecard[scorecard["finding"] == "Text: ultimate TFR"].iloc[0]
    if pd.isna(ultimate["computed"]):
        return "The projection does not converge."
    return f"The ultimate TFR is {_beside_print(ultimate, 4)}."


def _heckman(scorecard: pd.DataFrame) -> str:
    errors = scorecard[scorecard["finding"] == "Table 5: mse"]
    cohort, model, _ = (part for _, part in errors["cell"].str.split(", ", expand=True).items())
    by_model = errors.assign(cohort=cohort, model=model).pivot(index="cohort", columns="model")
    by_model = by_model[by_model["computed"].notna().all(axis=1)]
    if by_model.empty:
        return "The method runs, but its results cannot be compared with the print."
    wins, printed_wins = (
        (by_model[side].idxmin(axis=1) == "birth_process").sum() for side in ("computed", "published")
    )
    return f"The model beats autoregressions in {wins} of {len(by_model)} cohorts (printed {printed_wins})."


OUTCOMES: dict[str, Callable[[pd.DataFrame], str]] = {
    "thompson1989": _thompson,
    "miller1986": _miller,
    "bozik1987": _bozik,
    "dasgupta1989": _das_gupta,
    "heckman1989": _heckman,
}


def with_outcomes(totals: pd.DataFrame, scorecard: pd.DataFrame) -> pd.DataFrame:
    """`totals`, with each paper's outcome in the row of its results from data."""
    outcomes = [
        OUTCOMES[paper](scorecard[scorecard["paper"] == paper]) if basis == "data" and paper in OUTCOMES else ""
        for paper, basis in zip(totals["paper"], totals["basis"], strict=True)
    ]
    return totals.assign(outcome=outcomes)
