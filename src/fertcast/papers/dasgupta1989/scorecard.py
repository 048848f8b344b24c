"""Every legible number of Tables 1-3 and of the text, beside the computed one."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from fertcast.papers.dasgupta1989.projection import COEFFICIENTS, FIRST_YEAR, ORIGIN, PAPER, LongProjection, replay
from fertcast.papers.dasgupta1989.tables import CORRELATIONS
from fertcast.papers.scorecard import FROM_PRINT, Margin, Place, Scorecard, percent_of, printed_table
from fertcast.papers.us_data.united_states import AGES, HEUSER_YEARS
from fertcast.stats.age_regressions import COHORT_YEARS, regression_variables

# The paper prints no standard errors, so these round numbers say what is close. A level of fertility has a percentage.
PERCENT = 1
MARGINS = {
    "correlation": Margin(0.01, "0.01 for a correlation"),
    "coefficient": Margin(0.001, "0.001 for a coefficient"),
    "mean_age": Margin(0.1, "a tenth of a year of age"),
    "year": Margin(1, "one calendar year"),
}
EXAMPLE_AGE = 31
MISSUMMED_YEAR = 1985

NO_ULTIMATE = "The projection does not converge on these rates."
BEFORE_HEUSER = "This cohort reached age 14 before 1917, when Heuser's period table starts."
INPUT_RATES = {
    "Heuser": "An input: Heuser's rate, of which the printed one is a copy.",
    "printed input": "An input: the printed rate itself.",
}
INPUT_SUMMARY = "An input: this only describes the observed rates, so it tests no part of the method."
# At the first age no cohort has had births yet, so X3 is zero, and so are its correlations and its coefficient.
ZERO_AT_FIRST_AGE = ("r13", "r23", "r34", "r13_24", "b3")
INPUT_ZERO = "This is zero by definition, so it is no test."
KNIFE_EDGE = (
    "The year in which a damped wave last crosses a rounding boundary depends on digits of its limit "
    "that lie beyond the printed ones."
)
WHY_IT_DIFFERS = {
    "original": "The fit's input differs slightly from the author's: the 1985 rates hold misprints that "
    "cannot be located.",
    "reconstructed": "Most years before 1975 are rebuilt from summary figures, and lack the yearly movement at "
    "single ages.",
    FROM_PRINT: "The printed coefficients have four decimals, and the recursion compounds their rounding.",
}


def _margin(kind: str, published: str) -> Margin:
    return MARGINS.get(kind) or percent_of(published, PERCENT)


def _kind(column: str) -> str:
    if column in COEFFICIENTS:
        return "coefficient"
    if column in CORRELATIONS:
        return "correlation"
    return "mean_age" if column.endswith("mean_age") else "level"


def _score_fits(card: Scorecard, tables: Mapping[str, pd.DataFrame]) -> None:
    for item, name, columns, label in (
        ("Table 1", "table-1", ["ultimate_tfr", "ultimate_mean_age"], "data of {first_year}-{last_year}"),
        ("Table 2", "table-2", [*CORRELATIONS, *COEFFICIENTS], "age {age}"),
    ):
        for position, row in enumerate(tables[name].to_dict("records")):
            for column in columns:
                published = row[f"{column}_published"]
                is_zero = row.get("age") == AGES[0] and column in ZERO_AT_FIRST_AGE
                card.add(
                    item,
                    f"{column}, {label.format_map(row)}",
                    published,
                    row[column],
                    finding=f"{item}: {column}",
                    shown_in=[Place(name, position, column)],
                    close=_margin(_kind(column), published),
                    is_input=is_zero,
                    note=INPUT_ZERO if is_zero else "",
                    why=NO_ULTIMATE if name == "table-1" and np.isnan(row[column]) else WHY_IT_DIFFERS[card.data],
                )


def _score_measures(card: Scorecard, table: pd.DataFrame, measures: list[str]) -> None:
    """Table 3's period and cohort TFR and mean age."""
    for position, row in enumerate(table.to_dict("records")):
        year, observed = row["year"], row["year"] <= ORIGIN
        for column in measures:
            if published := row[f"{column}_published"]:
                too_early = column.startswith("cohort") and year - np.ptp(AGES) < HEUSER_YEARS[0]
                misprinted = year == MISSUMMED_YEAR and column in ("tfr", "mean_age")
                kind = "observed" if observed else "projected"
                card.add(
                    "Table 3",
                    f"{column}, {year}",
                    published,
                    row[column],
                    finding=f"Table 3: the row of {year}" if misprinted else f"Table 3: {kind} {column}",
                    shown_in=[Place("table-3", position, column)],
                    close=_margin(_kind(column), published),
                    is_input=observed,
                    erratum="row-1985" if misprinted else None,
                    why=BEFORE_HEUSER if too_early else WHY_IT_DIFFERS[card.data],
                    note=INPUT_SUMMARY if observed and not too_early else "",
                )


def _score_rates(card: Scorecard, table: pd.DataFrame) -> None:
    """Table 3's rates by age, but for those that are illegible in the scan."""
    restored = set(map(tuple, printed_table(PAPER, "table-3-restored.csv").to_numpy(int)))
    for position, row in enumerate(table.to_dict("records")):
        published, observed = row["per_10000_published"], row["source"] in INPUT_RATES
        if published and (row["year"], row["age"]) not in restored:
            card.add(
                "Table 3",
                f"age {row['age']}, {row['year']}",
                published,
                row["per_10000"],
                finding=f"Table 3: {'observed' if observed else 'projected'} rates",
                shown_in=[Place("table-3-rates", position, "per_10000")],
                close=_margin("level", published),
                is_input=observed,
                data=row["data"],
                why=WHY_IT_DIFFERS[card.data],
                note=INPUT_RATES.get(row["source"], ""),
            )


def _score_replay(card: Scorecard, table: pd.DataFrame) -> None:
    """Whether Table 2's printed coefficients give Table 3's projected TFR and mean age."""
    item, replayed = "Table 3, from printed coefficients", replay().measures
    for row in table[table["year"] > ORIGIN].to_dict("records"):
        for column in ("tfr", "mean_age"):
            published = row[f"{column}_published"]
            card.add(
                item,
                f"{column}, {row['year']}",
                published,
                replayed[column].loc[row["year"]],
                finding=f"{item}: {column}",
                close=_margin(_kind(column), published),
                data=FROM_PRINT,
                why=WHY_IT_DIFFERS[FROM_PRINT],
            )


def _turning_point(name: str, stretch: pd.Series, highest: bool) -> dict[str, float]:
    year = int(stretch.idxmax() if highest else stretch.idxmin())
    return {name: stretch.loc[year], f"year of the {name}": year}


def _observed_in_text(main: LongProjection) -> dict[str, float]:
    """What the text says of the observed rates, by the names in text.csv."""
    last_years = main.surface.between(ORIGIN - COHORT_YEARS + 1, ORIGIN + 1).rates
    example = regression_variables(last_years)[EXAMPLE_AGE - AGES[0], 0]
    observed = main.measures.loc[:ORIGIN]
    return {
        "points in each regression": main.variables.shape[1],
        **{f"X{number} at age {EXAMPLE_AGE} in 1987": example[number - 1] for number in (2, 3, 4)},
        **_turning_point("observed peak of the period TFR", observed["tfr"].loc[FIRST_YEAR:], highest=True),
        **_turning_point("observed peak of the cohort TFR", observed["cohort_tfr"].dropna(), highest=True),
        "year from which the TFR is below 2": observed.index[observed["tfr"] >= 2][-1] + 1,
    }


def _projected_in_text(main: LongProjection) -> dict[str, float]:
    """What the text says of the projection, by the names in text.csv."""
    projected = main.measures.loc[ORIGIN + 1 :]
    after_trough = projected["cohort_tfr"].loc[projected["cohort_tfr"].idxmin() :]
    return {
        "ultimate TFR": main.ultimate("tfr"),
        "ultimate mean age": main.ultimate("mean_age"),
        "year from which the TFRs are stable": main.stable_from("tfr", 4),
        "year from which the mean ages are stable": main.stable_from("mean_age", 2),
        **_turning_point("projected peak of the period TFR", projected["tfr"], highest=True),
        **_turning_point("projected trough of the cohort TFR", projected["cohort_tfr"], highest=False),
        **_turning_point("projected peak of the cohort TFR", after_trough, highest=True),
        **_turning_point("projected peak of the period mean age", projected["mean_age"], highest=True),
        **_turning_point("projected trough of the cohort mean age", projected["cohort_mean_age"], highest=False),
        **_turning_point("projected peak of the cohort mean age", projected["cohort_mean_age"], highest=True),
    }


def _score_text(card: Scorecard, main: LongProjection) -> None:
    """A turning point and its year are one finding."""
    observed = _observed_in_text(main)
    computed = observed | _projected_in_text(main)
    for name, kind, published in printed_table(PAPER, "text.csv").to_numpy():
        is_knife_edge = name.endswith("are stable") and card.data == "original"
        card.add(
            "Text",
            name,
            published,
            computed[name],
            finding=f"Text: {name.removeprefix('year of the ')}",
            close=_margin(kind, published),
            tolerance=0 if kind in ("year", "count") else None,
            is_input=name in observed,
            why=KNIFE_EDGE if is_knife_edge else WHY_IT_DIFFERS[card.data],
            note=INPUT_SUMMARY if name in observed else "",
        )


def paper_scorecard(main: LongProjection, data: str, tables: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    card = Scorecard(PAPER, data)
    _score_fits(card, tables)
    _score_measures(card, tables["table-3"], list(main.measures))
    _score_rates(card, tables["table-3-rates"])
    _score_text(card, main)
    _score_replay(card, tables["table-3"])
    return card.to_frame()
