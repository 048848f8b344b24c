"""The paper's tables, with each printed number beside the computed one."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from fertcast.papers.scorecard import printed_table
from fertcast.papers.side_by_side import side_by_side
from fertcast.papers.thompson1989.estimation import EARLY_ORIGIN, ORIGIN, at_origin
from fertcast.papers.thompson1989.forecasts import PARAMETERS, parameter_of, series_of
from fertcast.papers.thompson1989.printed import PAPER
from fertcast.rates.surface import Surface


@dataclass(frozen=True)
class Results:
    """The stages' outputs. `surface` has the curve's ages."""

    surface: Surface
    curves: pd.DataFrame
    stepwise: pd.DataFrame
    estimates: pd.DataFrame
    parameters: pd.DataFrame
    forecasts: pd.DataFrame
    census: pd.DataFrame

    def continued(self, forecasts: pd.DataFrame, model: str, measure: str) -> pd.Series:
        """A measure's observed value at the origin, and its forecasts from there, by year."""
        observed = pd.Series({ORIGIN: getattr(self.surface, measure)[-1]})
        return pd.concat([observed, series_of(forecasts, model, ORIGIN, measure)["point"]])


def _by_year(columns: dict[str, pd.Series], printed: pd.DataFrame) -> pd.DataFrame:
    return pd.DataFrame(columns).reindex(printed["year"].astype(int)).reset_index()


def table_1(results: Results, data: str) -> pd.DataFrame:
    computed = results.stepwise.assign(determinant=results.stepwise["determinant"] * 1e13)
    return side_by_side(computed, printed_table(PAPER, "table-1.csv"), ["order"], data)


def table_2(results: Results, data: str) -> pd.DataFrame:
    printed = printed_table(PAPER, "table-2.csv")
    tfr, actual = (
        parameter_of(results.parameters, EARLY_ORIGIN, "tfr"),
        results.curves.set_index("year")["tfr"],
    )
    columns = {
        "forecast": tfr["point"],
        "actual": actual,
        "percent_error": 100 * (tfr["point"] / actual - 1),
        "percent_standard_error": 100 * np.expm1(tfr["log_standard_error"]),
    }
    return side_by_side(_by_year(columns, printed), printed, ["year"], data)


def _with_census(table: pd.DataFrame, printed: pd.DataFrame) -> pd.DataFrame:
    census = printed.filter(like="census").add_suffix("_published")
    return pd.concat([table.drop(columns="data"), census, table["data"]], axis=1)


def table_3(results: Results, data: str) -> pd.DataFrame:
    printed = printed_table(PAPER, "table-3.csv")
    columns = {f"{measure}_model": results.continued(results.forecasts, "gamma", measure) for measure in PARAMETERS}
    return _with_census(side_by_side(_by_year(columns, printed), printed, ["year"], data), printed)


def table_4(results: Results, data: str) -> pd.DataFrame:
    printed, tfr = printed_table(PAPER, "table-4.csv"), parameter_of(results.parameters, ORIGIN, "tfr")
    columns = {
        "lower": tfr["lo67"],
        "forecast": results.continued(results.forecasts, "gamma", "tfr"),
        "upper": tfr["hi67"],
    }
    return _with_census(side_by_side(_by_year(columns, printed), printed, ["year"], data), printed)


def census_table(results: Results, data: str) -> pd.DataFrame:
    """Our run of the Census Bureau's assumptions, beside its columns of Tables 3 and 4."""
    series = {"census_low": "low_tfr", "census_middle": "tfr", "census_high": "high_tfr"}
    printed = printed_table(PAPER, "table-4.csv")[["year", *series]].rename(columns=series)
    moments = printed_table(PAPER, "table-3.csv")
    printed = printed.assign(mean_age=moments["mean_age_census"], sd_age=moments["sd_age_census"])
    columns = {
        "low_tfr": results.continued(results.census, "gamma-low", "tfr"),
        "tfr": results.continued(results.census, "gamma", "tfr"),
        "high_tfr": results.continued(results.census, "gamma-high", "tfr"),
        "mean_age": results.continued(results.census, "gamma", "mean_age"),
        "sd_age": results.continued(results.census, "gamma", "sd_age"),
    }
    return side_by_side(_by_year(columns, printed), printed, ["year"], data)


def estimates_table(results: Results, data: str) -> pd.DataFrame:
    computed = at_origin(results.estimates, ORIGIN).drop(columns="origin").reset_index(drop=True)
    return side_by_side(computed, printed_table(PAPER, "estimates.csv"), ["model", "term"], data)


TABLES = {
    "table-1": table_1,
    "table-2": table_2,
    "table-3": table_3,
    "table-4": table_4,
    "estimates": estimates_table,
    "census-1988": census_table,
}
