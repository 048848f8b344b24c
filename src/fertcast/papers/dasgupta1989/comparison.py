"""The tables of the paper's own rates, with the printed numbers beside them."""

import numpy as np
import pandas as pd

from fertcast.papers.dasgupta1989.projection import (
    COEFFICIENTS,
    ORIGIN,
    PAPER,
    LongProjection,
    every_window,
    printed_rates,
)
from fertcast.papers.dasgupta1989.tables import CORRELATIONS, rates_table, table_1, table_2, window_tables
from fertcast.papers.scorecard import FROM_PRINT, printed_table
from fertcast.papers.side_by_side import side_by_side
from fertcast.papers.subject import Subject
from fertcast.papers.us_data.united_states import AGES, HEUSER_YEARS
from fertcast.rates.surface import Surface


def paper_subject(rates: Surface | None) -> Subject:
    """Heuser's rates with the paper's later ones, or without them the printed years alone."""
    if rates:
        source = "All women: Heuser (NCHS) for 1917-80, and Das Gupta (1989) for 1981-86."
        return Subject(rates.between(last=ORIGIN), "original", source)
    source = (
        "All women: coefficients and rates from Das Gupta (1989), Tables 2 and 3. "
        "Lines are missing where they need Heuser's rates (--config download=true)."
    )
    return Subject(printed_rates(), FROM_PRINT, source)


def data_label(refitted: bool) -> str:
    return "original" if refitted else FROM_PRINT


def _table_3(main: LongProjection, refitted: bool) -> dict[str, pd.DataFrame]:
    printed = pd.concat([printed_table(PAPER, f"table-3-{part}.csv") for part in ("observed", "projected")])
    years = printed["year"].to_numpy(int)
    printed_measures = printed[["year", "tfr"]].merge(printed_table(PAPER, "table-3-measures.csv"))
    measures = side_by_side(main.measures.loc[years].reset_index(), printed_measures, ["year"], "")

    schedules = rates_table(main, years)
    # The paper is the only source of the years that Heuser lacks.
    from_heuser = schedules["year"].isin(HEUSER_YEARS if refitted else [])
    schedules["source"] = np.select([schedules["year"] > ORIGIN, from_heuser], ["projected", "Heuser"], "printed input")
    printed_cells = printed.drop(columns="tfr").melt("year", var_name="age", value_name="per_10000")
    schedules = side_by_side(schedules, printed_cells, ["year", "age"], "")

    tables = {"table-3": measures, "table-3-rates": schedules}
    for table in tables.values():
        table["data"] = np.where(table["year"] > ORIGIN, data_label(refitted), "original")
    return tables


def paper_tables(main: LongProjection, refitted: bool) -> dict[str, pd.DataFrame]:
    """Each table by its file's name. A replay estimates nothing, so most of its Tables 1 and 2 stay empty."""
    data, keys = data_label(refitted), ["first_year", "last_year"]
    printed = printed_table(PAPER, "table-1.csv")
    ultimate = printed[keys].astype(int).merge(table_1(main, neighbours=refitted), how="left")
    empty = pd.DataFrame({"age": AGES, **dict.fromkeys([*CORRELATIONS, *COEFFICIENTS], np.nan)})
    windows = window_tables(main, every_window(main) if refitted else [main])
    return {
        "table-1": side_by_side(ultimate, printed, keys, data),
        "table-2": side_by_side(
            table_2(main) if refitted else empty, printed_table(PAPER, "table-2.csv"), ["age"], data
        ),
        **_table_3(main, refitted),
        **{name: table.assign(data=data) for name, table in windows.items()},
    }
