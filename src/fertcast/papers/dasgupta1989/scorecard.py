"""Every legible number of Tables 1-3 and of the text, beside the computed one."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from fertcast.papers.dasgupta1989.comparison import data_label
from fertcast.papers.dasgupta1989.projection import COEFFICIENTS, FIRST_YEAR, ORIGIN, PAPER, LongProjection
from fertcast.papers.dasgupta1989.tables import CORRELATIONS
from fertcast.papers.scorecard import Margin, Scorecard, percent_of, printed_table
from fertcast.papers.us_data.united_states import AGES, HEUSER_YEARS
from fertcast.stats.age_regressions import COHORT_YEARS, regression_variables

PERCENT = 1
MARGINS = {
    "correlation": Margin(0.01, "0.01 for a correlation"),
    "coefficient": Margin(0.001, "0.001 for a coefficient"),
    "mean_age": Margin(0.1, "a tenth of a year of age"),
    "year": Margin(1, "one calendar year"),
}
EXAMPLE_AGE = 31
MISSUMMED_YEAR = 1985

NEEDS_HEUSER = "Needs Heuser's rates: run with --config download=true."
BEFORE_HEUSER = "This cohort reached age 14 before 1917, when Heuser's period table starts."
INPUTS = {
    "Heuser": "An input: Heuser's rate, of which the printed one is a copy.",
    "printed input": "An input: the printed rate itself.",
    "tfr": "An input: the sum of the year's rates, and the checksum with which their scanned digits were restored.",
}
KNIFE_EDGE = (
    "The year in which a damped wave last crosses a rounding boundary depends on digits of its limit "
    "that lie beyond the printed ones."
)
WHY_IT_DIFFERS = {
    "original": "The fit's input differs slightly from the author's: the 1985 rates hold misprints that "
    "cannot be located.",
    "printed-parameters": "The printed coefficients have four decimals, and the recursion compounds their rounding.",
}


def _add(card: Scorecard, item: str, cell: str, kind: str, published: str, computed: float, **row: str) -> None:
    """One row, with the margin of its kind. Levels of fertility have a margin in percent."""
    row.setdefault("why", NEEDS_HEUSER if np.isnan(computed) else WHY_IT_DIFFERS[card.data])
    card.add(
        item,
        cell,
        published,
        computed,
        close=MARGINS.get(kind) or percent_of(published, PERCENT),
        tolerance=0 if kind in ("year", "count") else None,
        data=row.get("data"),
        erratum=row.get("erratum"),
        is_input="input" in row,
        note=row.get("input", ""),
        why=row["why"],
    )


def _kind(column: str) -> str:
    return "mean_age" if column.endswith("mean_age") else "level"


def _score_fits(card: Scorecard, tables: Mapping[str, pd.DataFrame]) -> None:
    for row in tables["table-1"].to_dict("records"):
        for column in ("ultimate_tfr", "ultimate_mean_age"):
            cell = f"{column}, data of {row['first_year']}-{row['last_year']}"
            _add(card, "Table 1", cell, _kind(column), row[f"{column}_published"], row[column])
    for row in tables["table-2"].to_dict("records"):
        for column in (*CORRELATIONS, *COEFFICIENTS):
            kind = "coefficient" if column in COEFFICIENTS else "correlation"
            _add(card, "Table 2", f"{column}, age {row['age']}", kind, row[f"{column}_published"], row[column])


def _score_table_3(card: Scorecard, tables: Mapping[str, pd.DataFrame], measures: list[str]) -> None:
    for row in tables["table-3"].to_dict("records"):
        for column in measures:
            year, published, remarks = row["year"], row[f"{column}_published"], {"data": row["data"]}
            if year == MISSUMMED_YEAR and column in ("tfr", "mean_age"):
                remarks["erratum"] = "row-1985"
            if column == "tfr" and year <= ORIGIN:
                remarks["input"] = INPUTS["tfr"]
            if column.startswith("cohort") and year - np.ptp(AGES) < HEUSER_YEARS[0]:
                remarks["why"] = BEFORE_HEUSER
            if published:
                _add(card, "Table 3", f"{column}, {year}", _kind(column), published, row[column], **remarks)

    restored = set(map(tuple, printed_table(PAPER, "table-3-restored.csv").to_numpy(int)))
    for row in tables["table-3-rates"].to_dict("records"):
        published, computed, remarks = row["per_10000_published"], row["per_10000"], {"data": row["data"]}
        if row["source"] in INPUTS:
            remarks["input"] = INPUTS[row["source"]]
        if published and (row["year"], row["age"]) not in restored:
            _add(card, "Table 3", f"age {row['age']}, {row['year']}", "level", published, computed, **remarks)


def text_values(main: LongProjection, refitted: bool) -> dict[str, float]:
    """The numbers that the text gives beyond Table 3's, by their names in text.csv."""
    last_years = main.surface.between(ORIGIN - COHORT_YEARS + 1, ORIGIN + 1).rates
    example = regression_variables(last_years)[EXAMPLE_AGE - AGES[0], 0]
    values = {f"X{number} at age 31 in 1987": value for number, value in enumerate(example, start=1)}
    values["points in each regression"] = main.variables.shape[1] if refitted else np.nan
    values |= {
        "ultimate TFR": main.ultimate("tfr"),
        "ultimate mean age": main.ultimate("mean_age"),
        "year from which the TFRs are stable": main.stable_from("tfr", 4),
        "year from which the mean ages are stable": main.stable_from("mean_age", 2),
    }

    observed, projected = main.measures.loc[:ORIGIN], main.measures.loc[ORIGIN + 1 :]
    # Each turning point is the highest (+1) or lowest (-1) value of its stretch of years.
    cohort_trough = projected["cohort_tfr"].idxmin()
    turns = {
        "observed peak of the period TFR": (observed["tfr"].loc[FIRST_YEAR:], 1),
        "observed peak of the cohort TFR": (observed["cohort_tfr"].loc[ORIGIN - np.ptp(AGES) + 1 :], 1),
        "projected peak of the period TFR": (projected["tfr"], 1),
        "projected trough of the cohort TFR": (projected["cohort_tfr"], -1),
        "projected peak of the cohort TFR": (projected["cohort_tfr"].loc[cohort_trough:], 1),
        "projected peak of the period mean age": (projected["mean_age"], 1),
        "projected trough of the cohort mean age": (projected["cohort_mean_age"], -1),
        "projected peak of the cohort mean age": (projected["cohort_mean_age"], 1),
    }
    for name, (stretch, sign) in turns.items():
        # A stretch with unknown years may have its turning point among them.
        year = np.nan if stretch.isna().any() else (sign * stretch).idxmax()
        values |= {name: stretch.get(year, np.nan), f"year of the {name}": year}
    above_two = observed.index[observed["tfr"] >= 2]
    values["year from which the TFR is below 2"] = above_two[-1] + 1 if refitted else np.nan
    return values


def paper_scorecard(main: LongProjection, refitted: bool, tables: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    card = Scorecard(PAPER, data_label(refitted))
    _score_fits(card, tables)
    _score_table_3(card, tables, list(main.measures))
    values = text_values(main, refitted)
    for row in printed_table(PAPER, "text.csv").itertuples():
        remarks = {"why": KNIFE_EDGE} if row.name.endswith("are stable") else {}
        if row.name.startswith("X2"):
            remarks["input"] = INPUTS["tfr"]
        _add(card, "Text", row.name, row.kind, row.value, values[row.name], **remarks)
    return card.to_frame()
