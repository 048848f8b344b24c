"""From the numbers of a file to each population's births in periods that do not overlap."""

import numpy as np
import pandas as pd

from fertcast.errors import InputError
from fertcast.notes import Note
from fertcast.reading.wording import caution, information, listing

COLUMNS = ["population", "year", "month", "months", "births"]
# With this many births in a usual month, one month in 3,000 has none.
FEW_BIRTHS = 8
# Offices withhold counts below five or ten, which a place with this many births a month often has.
OFTEN_WITHHELD = 15
# Numbers are sums since January if nearly all grow, and they reach this share of January's times the months gone by.
# Single months reach about half of that by February, and less later. A few births could do it by chance.
GROWING_SHARE, CUMULATED_SHARE, FEWEST_TELLING_BIRTHS = 0.95, 0.8, 100


def tidy_series(table: pd.DataFrame, has_marks: bool, notes: list[Note]) -> pd.DataFrame:
    """`has_marks` tells whether some counts are marked as missing by something other than a dash."""
    table = table.sort_values(["population", "year", "month", "months"], ignore_index=True)
    table = _without_overlaps(_without_hidden_sums(table, notes), notes)
    return _with_zeros(table, has_marks, notes)[COLUMNS]


def _without_hidden_sums(table: pd.DataFrame, notes: list[Note]) -> pd.DataFrame:
    """Some offices label the births since January by their last month alone. Those grow in step with the months."""
    first = table.groupby(["population", "year"])[["month", "months", "births"]].transform("first")
    later = (table["month"] > 1) & (first["month"] == 1) & (first["months"] == table["months"])
    if not later.any():
        return table
    end = table["month"] + table["months"] - 1
    growing = table["births"].diff()[later] >= 0
    if_cumulated = (first["births"] * end / first["months"])[later].sum()
    near_cumulated = table["births"][later].sum() > CUMULATED_SHARE * if_cumulated
    if not (growing.mean() >= GROWING_SHARE and near_cumulated and if_cumulated >= FEWEST_TELLING_BIRTHS):
        return table
    notes.append(caution("The numbers grow through each year, so they were taken for the births since January."))
    return table.assign(month=1, months=end, spanning=True)


def _without_overlaps(table: pd.DataFrame, notes: list[Note]) -> pd.DataFrame:
    """The shortest periods. Of a span that starts in January, what the shorter ones leave of it is kept."""
    end = table["month"] + table["months"]
    years = [table["population"], table["year"]]
    overlaps = table["month"] < end.groupby(years).cummax().groupby(years).shift()
    tangled = overlaps.groupby(years).transform("any")
    if not tangled.any():
        return table
    rows = []
    for (population, year), periods in table[tangled].groupby(["population", "year"]):
        rows += [(population, year, *period) for period in _disentangled(periods)]
    notes.append(information("Where periods overlap, the shortest were kept. Sums since January were split up."))
    parts = [table.loc[~tangled, COLUMNS], pd.DataFrame(rows, columns=COLUMNS)]
    return pd.concat(parts).sort_values(["population", "year", "month"], ignore_index=True)


def _disentangled(periods: pd.DataFrame) -> list[tuple[int, int, float]]:
    """One population's year, as each period's first month, number of months and births."""
    kept: list[tuple[int, int, float]] = []
    for period in periods.sort_values("months").to_dict("records"):
        wanted = set(range(period["month"], period["month"] + period["months"]))
        inside = [
            (first, length, births) for first, length, births in kept if wanted & set(range(first, first + length))
        ]
        covered = {month for first, length, _ in inside for month in range(first, first + length)}
        left = sorted(wanted - covered)
        if not inside:
            kept.append((period["month"], period["months"], period["births"]))
        elif period["spanning"] and period["month"] == 1 and left and left[0] > max(covered):
            births = period["births"] - sum(births for _, _, births in inside)
            if births < 0:
                raise InputError(
                    f"its first {period['months']} months of {period['year']} have fewer births, "
                    f"{period['births']:,.0f}, than a part of them; correct that number"
                )
            kept.append((left[0], len(left), births))
    return kept


def _with_zeros(table: pd.DataFrame, has_marks: bool, notes: list[Note]) -> pd.DataFrame:
    """A month without a number, between two that have one, had no births if the place is small and no zero is shown."""
    start = 12 * table["year"] + table["month"] - 1
    by_population = table.groupby("population")
    gap = (start.groupby(table["population"]).shift(-1) - start - table["months"]).fillna(0).astype(int)
    # Whole years between two runs of months were not downloaded.
    gap = gap.where(gap < 12, 0)
    usual = by_population["births"].transform("median")
    hides_zeros = not has_marks and table["births"].all()
    empty = (gap > 0) & (gap % table["months"] == 0) & (usual <= FEW_BIRTHS) & hides_zeros
    if (withheld := (gap > 0) & ~empty & (usual <= OFTEN_WITHHELD)).any():
        message = (
            f"Some months are missing in {listing(table.loc[withheld, 'population'].unique())}. If those are small "
            "counts that were withheld, the others give too high a level, so use quarters or years."
        )
        notes.append(caution(message))
    if not empty.any():
        return table
    zeros = table.loc[table.index[empty].repeat((gap // table["months"])[empty])]
    starts = start[zeros.index] + zeros["months"] * (zeros.groupby(level=0).cumcount() + 1)
    zeros = zeros.assign(year=starts // 12, month=starts % 12 + 1, births=np.float64(0))
    notes.append(
        information(f"Months without a number were taken to have no births in {listing(zeros['population'].unique())}.")
    )
    return pd.concat([table, zeros]).sort_values(["population", "year", "month"], ignore_index=True)
