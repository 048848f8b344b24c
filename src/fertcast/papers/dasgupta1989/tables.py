"""Tables 1-3, and the low, middle and high series that the discussion proposes, for any rates."""

from itertools import product

import numpy as np
import pandas as pd

from fertcast.arrays import Ints
from fertcast.models.regression import FEWEST_POINTS, stray_tfrs
from fertcast.papers.dasgupta1989.projection import COEFFICIENTS, LongProjection, every_window, low_middle_high, refit
from fertcast.stats.age_regressions import multiple_correlations, partial_correlations, simple_correlations

CORRELATIONS = ["r12", "r13", "r14", "r23", "r24", "r34", "r12_34", "r13_24", "r14_23", "r1_234"]
PER_WOMEN = 10_000
# How far the paper's Table 3 and its figures reach beyond its origin.
YEARS_LISTED, YEARS_DRAWN = 214, 44


def _ultimate(projection: LongProjection) -> dict[str, object]:
    return {
        "ultimate_tfr": projection.ultimate("cohort_tfr"),
        "ultimate_mean_age": projection.ultimate("cohort_mean_age"),
        "warning": projection.warning,
    }


def table_1(main: LongProjection) -> pd.DataFrame:
    """`main`, and the neighbours that the data allow: a year more or less at the start, up to two less at the end."""
    rows = []
    for first, last in product(
        range(main.first_year - 1, main.first_year + 2), range(main.origin - 2, main.origin + 1)
    ):
        period = {"first_year": first, "last_year": last}
        if (first, last) == (main.first_year, main.origin):
            rows.append(period | _ultimate(main))
        elif main.surface.years[0] <= first <= last + 1 - main.cohort_years - FEWEST_POINTS:
            rows.append(period | _ultimate(refit(main.surface, first, last, main.cohort_years)))
    return pd.DataFrame(rows)


def table_2(main: LongProjection) -> pd.DataFrame:
    simple = simple_correlations(main.variables)
    pairs = simple[:, *np.triu_indices(4, k=1)]
    values = np.column_stack([pairs, partial_correlations(simple), multiple_correlations(simple), main.coefficients])
    return pd.DataFrame(values, pd.Index(main.surface.ages, name="age"), [*CORRELATIONS, *COEFFICIENTS]).reset_index()


def rates_table(main: LongProjection, years: Ints) -> pd.DataFrame:
    cells = main.surface.to_frame()
    cells = cells[cells["year"].isin(years)].reset_index(drop=True)
    return cells[["year", "age"]].assign(per_10000=cells["rate"] * PER_WOMEN)


def measures_table(main: LongProjection) -> pd.DataFrame:
    """Each year's measures. A projection that does not converge ends early, at the latest where its TFR strays."""
    last = main.origin + (YEARS_DRAWN if main.warning else YEARS_LISTED)
    projected = main.measures.loc[main.origin + 1 : last, "tfr"]
    strays = projected.index[stray_tfrs(projected.to_numpy(), main.surface.between(main.first_year, main.origin))]
    table = main.measures.loc[: min([last, *strays])].reset_index()
    return table.assign(source=np.where(table["year"] > main.origin, "projected", "observed"))


def window_tables(main: LongProjection, windows: list[LongProjection]) -> dict[str, pd.DataFrame]:
    rows = [
        {"window": one.window, "first_year": one.first_year, **_ultimate(one), "ages_at_zero": one.ages_at_zero}
        for one in windows
    ]
    series = [
        (name, one.window, *row)
        for name, one in low_middle_high(main, windows).items()
        for row in one.measures.loc[main.origin + 1 : main.origin + YEARS_LISTED].itertuples()
    ]
    columns = ["series", "window", "year", *main.measures]
    return {"windows": pd.DataFrame(rows), "low-middle-high": pd.DataFrame(series, columns=columns)}


def analysis_tables(main: LongProjection) -> dict[str, pd.DataFrame]:
    """Each table by its file's name. Like the paper's, Table 3 has every year near the origin, and then fewer."""
    measures = measures_table(main)
    year, ahead = measures["year"], measures["year"] - main.origin
    listed = measures[ahead.between(-11, 14) | (year % np.where(ahead > 64, 50, 10) == 0) | (year == year.max())]
    return {
        "table-1": table_1(main),
        "table-2": table_2(main),
        "table-3": listed.assign(warning=np.where(listed["source"] == "projected", main.warning, "")),
        "table-3-rates": rates_table(main, listed["year"].to_numpy()),
        **window_tables(main, every_window(main)),
    }
