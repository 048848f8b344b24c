"""The paper's tables, with each printed number beside the computed one."""

import pandas as pd

from fertcast.models.gamma import GammaOptions
from fertcast.papers.scorecard import printed_table
from fertcast.papers.side_by_side import side_by_side
from fertcast.papers.thompson1989.gap import forecast_gap
from fertcast.papers.thompson1989.printed import PAPER
from fertcast.papers.thompson1989.results import Results
from fertcast.papers.thompson1989.tables import TABLES, by_year
from fertcast.rates.history import only_surface

PRINTED_KEYS = {
    "table-1": ["order"],
    "table-2": ["year"],
    "table-3": ["year"],
    "table-4": ["year"],
    "estimates": ["model", "term"],
}


def _beside_print(name: str, computed: pd.DataFrame, data: str) -> pd.DataFrame:
    if name not in PRINTED_KEYS:
        return computed.assign(data=data)
    printed = printed_table(PAPER, f"{name}.csv")
    table = side_by_side(computed, printed, PRINTED_KEYS[name], data)
    census = printed.filter(like="census").add_suffix("_published")
    return pd.concat([table.drop(columns="data"), census, table["data"]], axis=1)


def census_table(results: Results, variant: pd.DataFrame) -> pd.DataFrame:
    """Our run of the Census Bureau's method, beside its columns of Tables 3 and 4."""
    names = {"census_low": "low_tfr", "census_middle": "tfr", "census_high": "high_tfr"}
    printed = printed_table(PAPER, "table-4.csv")[["year", *names]].rename(columns=names)
    moments = printed_table(PAPER, "table-3.csv")
    printed = printed.assign(mean_age=moments["mean_age_census"], sd_age=moments["sd_age_census"])

    futures = {name: only_surface(rates.assign(population=name)) for name, rates in variant.groupby("series")}

    def column(series: str, measure: str) -> pd.Series:
        future = futures[series]
        return results.continued(measure, pd.Series(getattr(future, measure), index=future.years))

    columns = {
        "low_tfr": column("low", "tfr"),
        "tfr": column("middle", "tfr"),
        "high_tfr": column("high", "tfr"),
        "mean_age": column("middle", "mean_age"),
        "sd_age": column("middle", "sd_age"),
    }
    return side_by_side(by_year(results, columns), printed, ["year"], results.subject.data)


def compared_tables(results: Results, variant: pd.DataFrame, options: GammaOptions) -> dict[str, pd.DataFrame]:
    computed = {name: make(results) for name, make in TABLES.items()} | {
        "forecast-gap": forecast_gap(results, options.bias)
    }
    tables = {name: _beside_print(name, table, results.subject.data) for name, table in computed.items()}
    return tables | {"census-1988": census_table(results, variant)}
