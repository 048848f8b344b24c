"""The tables of the paper's own rates, with the printed numbers beside them."""

import numpy as np
import pandas as pd

from fertcast.papers.dasgupta1989.projection import ORIGIN, PAPER, LongProjection, every_window
from fertcast.papers.dasgupta1989.tables import rates_table, table_1, table_2, window_tables
from fertcast.papers.scorecard import printed_table
from fertcast.papers.side_by_side import side_by_side
from fertcast.papers.subject import Subject
from fertcast.papers.us_data.summary import reconstructed_all_women
from fertcast.papers.us_data.united_states import HEUSER_YEARS
from fertcast.rates.surface import Surface


def paper_subject(rates: Surface | None) -> Subject:
    """Heuser's rates with the paper's later ones. Without them, the rates are reconstructed."""
    if rates:
        source = "All women: Heuser (NCHS) for 1917-80, and Das Gupta (1989) for 1981-86."
        return Subject(rates.between(last=ORIGIN), "original", source)
    source = (
        "All women: the 17 years that Das Gupta (1989) prints, and in the other years his schedules moved to "
        "the TFR, mean age and spread of Heuser's rates (NCHS)."
    )
    return Subject(reconstructed_all_women(), "reconstructed", source)


def _table_3(main: LongProjection, data: str) -> dict[str, pd.DataFrame]:
    printed = pd.concat([printed_table(PAPER, f"table-3-{part}.csv") for part in ("observed", "projected")])
    years = printed["year"].to_numpy(int)
    printed_measures = printed[["year", "tfr"]].merge(printed_table(PAPER, "table-3-measures.csv"))
    measures = side_by_side(main.measures.loc[years].reset_index(), printed_measures, ["year"], data)

    schedules = rates_table(main, years)
    projected = schedules["year"] > ORIGIN
    # The paper is the only source of the years that Heuser lacks.
    from_heuser = schedules["year"].isin(HEUSER_YEARS if data == "original" else [])
    schedules["source"] = np.select([projected, from_heuser], ["projected", "Heuser"], "printed input")
    printed_cells = printed.drop(columns="tfr").melt("year", var_name="age", value_name="per_10000")
    schedules = side_by_side(schedules, printed_cells, ["year", "age"], data)
    return {"table-3": measures, "table-3-rates": schedules.assign(data=np.where(projected, data, "original"))}


def paper_tables(main: LongProjection, data: str) -> dict[str, pd.DataFrame]:
    """Each table by its file's name. `data` is the kind of data that `main` was fitted to."""
    printed, keys = printed_table(PAPER, "table-1.csv"), ["first_year", "last_year"]
    ultimate = printed[keys].astype(int).merge(table_1(main), how="left")
    return {
        "table-1": side_by_side(ultimate, printed, keys, data),
        "table-2": side_by_side(table_2(main), printed_table(PAPER, "table-2.csv"), ["age"], data),
        **_table_3(main, data),
        **{name: table.assign(data=data) for name, table in window_tables(main, every_window(main)).items()},
    }
