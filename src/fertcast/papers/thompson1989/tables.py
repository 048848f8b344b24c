"""The paper's tables, on any population's rates."""

import numpy as np
import pandas as pd

from fertcast.papers.thompson1989.estimation import at_origin
from fertcast.papers.thompson1989.results import ADJUSTED, PARAMETERS, UNADJUSTED, Results

SINGLE_YEARS = 11


def by_year(results: Results, columns: dict[str, pd.Series]) -> pd.DataFrame:
    """The years of Tables 3 and 4: the origin, the first ones after it, each round decade, and the last."""
    table = pd.DataFrame(columns).sort_index().rename_axis("year").reset_index()
    years = table["year"]
    shown = (years <= results.origin + SINGLE_YEARS) | (years % 10 == 0) | (years == years.max())
    return table[shown].reset_index(drop=True)


def table_1(results: Results) -> pd.DataFrame:
    return results.stepwise.assign(determinant=results.stepwise["determinant"] * 1e13)


def table_2(results: Results) -> pd.DataFrame:
    tfr = results.parameter(results.early_origin, "tfr").loc[: results.origin]
    actual = results.curves.set_index("year").loc[tfr.index, "tfr"]
    columns = {
        "forecast": tfr["point"],
        "actual": actual,
        "percent_error": 100 * (tfr["point"] / actual - 1),
        "percent_standard_error": 100 * np.expm1(tfr["log_standard_error"]),
    }
    return pd.DataFrame(columns).reset_index()


def table_3(results: Results) -> pd.DataFrame:
    points = {measure: results.forecast(results.origin, measure)["point"] for measure in PARAMETERS}
    return by_year(results, {f"{name}_model": results.continued(name, future) for name, future in points.items()})


def table_4(results: Results) -> pd.DataFrame:
    tfr = results.parameter(results.origin, "tfr")
    columns = {"lower": tfr["lo67"], "forecast": results.continued("tfr", tfr["point"]), "upper": tfr["hi67"]}
    return by_year(results, columns)


def estimates_table(results: Results) -> pd.DataFrame:
    both = pd.concat([results.effects, results.estimates])
    return at_origin(both, results.origin).drop(columns="origin").reset_index(drop=True)


def bias_gains(results: Results) -> pd.DataFrame:
    """Section 4: the mean absolute error of the rates forecast from the early origin, per 1,000 women."""
    years = range(results.early_origin + 1, results.origin + 1)
    plain, adjusted = (
        np.abs([results.rate_errors(year, model) for year in years]) * 1000 for model in (UNADJUSTED, ADJUSTED)
    )
    return pd.DataFrame(
        {
            "year": years,
            "error_of_curve": plain.mean(axis=1),
            "error_adjusted": adjusted.mean(axis=1),
            "percent_gain": 100 * (1 - adjusted.mean(axis=1) / plain.mean(axis=1)),
            "ages_improved": (adjusted < plain).sum(axis=1),
            "ages": plain.shape[1],
        }
    )


TABLES = {
    "table-1": table_1,
    "table-2": table_2,
    "table-3": table_3,
    "table-4": table_4,
    "estimates": estimates_table,
    "bias-adjustment": bias_gains,
}
