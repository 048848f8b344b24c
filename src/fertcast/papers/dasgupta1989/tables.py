"""Tables 1-3, and the low, middle and high series that the discussion proposes."""

import numpy as np
import pandas as pd

from fertcast.papers.dasgupta1989.projection import (
    COEFFICIENTS,
    FIRST_YEAR,
    ORIGIN,
    PAPER,
    LongProjection,
    every_window,
    low_middle_high,
    refit,
)
from fertcast.papers.scorecard import printed_table
from fertcast.papers.side_by_side import side_by_side
from fertcast.papers.us_data.united_states import AGES, HEUSER_YEARS
from fertcast.rates.surface import Surface
from fertcast.stats.age_regressions import (
    multiple_correlations,
    partial_correlations,
    regression_variables,
    simple_correlations,
)

CORRELATIONS = ["r12", "r13", "r14", "r23", "r24", "r34", "r12_34", "r13_24", "r14_23", "r1_234"]
PER_WOMEN = 10_000
LAST_PRINTED_YEAR = 2200


def data_label(rates: Surface | None) -> str:
    return "printed-parameters" if rates is None else "original"


def _ultimate(projection: LongProjection) -> dict[str, object]:
    return {
        "ultimate_tfr": projection.ultimate("cohort_tfr"),
        "ultimate_mean_age": projection.ultimate("cohort_mean_age"),
        "warning": projection.warning,
    }


def _table_1(main: LongProjection, rates: Surface | None) -> pd.DataFrame:
    printed, keys = printed_table(PAPER, "table-1.csv"), ["first_year", "last_year"]
    rows = []
    for first, last in printed[keys].to_numpy(int):
        row: dict[str, object] = {"first_year": first, "last_year": last}
        if (first, last) == (FIRST_YEAR, ORIGIN):
            row |= _ultimate(main)
        elif rates:
            row |= _ultimate(refit(rates, first, last))
        rows.append(row)
    return side_by_side(pd.DataFrame(rows), printed, keys, data_label(rates))


def _table_2(main: LongProjection, rates: Surface | None) -> pd.DataFrame:
    """Without the rates nothing is estimated, so the computed columns stay empty."""
    computed = pd.DataFrame(np.nan, pd.Index(AGES, name="age"), [*CORRELATIONS, *COEFFICIENTS])
    if rates:
        simple = simple_correlations(regression_variables(rates.between(FIRST_YEAR, ORIGIN).rates))
        pairs = simple[:, *np.triu_indices(4, k=1)]
        columns = [pairs, partial_correlations(simple), multiple_correlations(simple), main.coefficients]
        computed[:] = np.column_stack(columns)
    return side_by_side(computed.reset_index(), printed_table(PAPER, "table-2.csv"), ["age"], data_label(rates))


def _table_3(main: LongProjection, rates: Surface | None) -> dict[str, pd.DataFrame]:
    printed = pd.concat([printed_table(PAPER, f"table-3-{part}.csv") for part in ("observed", "projected")])
    years = printed["year"].to_numpy(int)
    printed_measures = printed[["year", "tfr"]].merge(printed_table(PAPER, "table-3-measures.csv"))
    measures = side_by_side(main.measures.loc[years].reset_index(), printed_measures, ["year"], "")

    schedules = main.surface.to_frame().drop(columns="population")
    schedules = schedules[schedules["year"].isin(years)].reset_index(drop=True)
    schedules["per_10000"] = schedules.pop("rate") * PER_WOMEN
    # The paper is the only source of the years that Heuser lacks.
    from_heuser = schedules["year"].isin(HEUSER_YEARS if rates else [])
    schedules["source"] = np.select([schedules["year"] > ORIGIN, from_heuser], ["projected", "Heuser"], "printed input")
    printed_rates = printed.drop(columns="tfr").melt("year", var_name="age", value_name="per_10000")
    schedules = side_by_side(schedules, printed_rates, ["year", "age"], "")

    tables = {"table-3": measures, "table-3-rates": schedules}
    for table in tables.values():
        table["data"] = np.where(table["year"] > ORIGIN, data_label(rates), "original")
    return tables


def _window_tables(main: LongProjection, rates: Surface | None) -> dict[str, pd.DataFrame]:
    windows = every_window(rates) if rates else []
    rows = [
        {
            "window": one.window,
            "first_year": one.first_year,
            **_ultimate(one),
            "ages_at_zero": one.ages_at_zero,
        }
        for one in windows or [main]
    ]
    series = [
        one.measures.loc[ORIGIN + 1 : LAST_PRINTED_YEAR].reset_index().assign(series=name, window=one.window)
        for name, one in low_middle_high(main, windows).items()
    ]
    return {
        "windows": pd.DataFrame(rows).assign(data=data_label(rates)),
        "low-middle-high": pd.concat(series, ignore_index=True)[["series", "window", "year", *main.measures]].assign(
            data=data_label(rates)
        ),
    }


def paper_tables(main: LongProjection, rates: Surface | None) -> dict[str, pd.DataFrame]:
    """Each table by its file's name. `rates` are all women's for 1917-86, or None for a replay."""
    return {
        "table-1": _table_1(main, rates),
        "table-2": _table_2(main, rates),
        **_table_3(main, rates),
        **_window_tables(main, rates),
    }
