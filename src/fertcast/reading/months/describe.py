"""What `fertcast inspect` prints for a file of births by month."""

import pandas as pd
from tabulate import tabulate

from fertcast.rates.history import spans
from fertcast.reading.further import Given, further_file
from fertcast.reading.months.reader import KEY, months_reading
from fertcast.reading.wording import for_the_screen

MOST_POPULATIONS = 60
RECENT_YEARS = 5


def describe_months(given: Given) -> str:
    """The layout, each population's months and last whole year, and the notes."""
    reading = months_reading(further_file(KEY, given))
    table = reading.table
    names = table["population"].unique()
    shown = table[table["population"].isin(names[:MOST_POPULATIONS])]
    rows = [[str(name), *_summary(periods)] for name, periods in shown.groupby("population")]
    headers = ["population", "from", "to", "months missing", "births in the last whole year"]
    parts = [
        f"Layout:      {reading.layout}\nPopulations: {len(names):,}\nYears:       {spans(table['year'].unique())}",
        tabulate(rows, headers, disable_numparse=True),
    ]
    if len(names) > MOST_POPULATIONS:
        parts[-1] += f"\n... and {len(names) - MOST_POPULATIONS:,} more; pick some with --where COLUMN=VALUE"
    if len(names) == 1:
        parts.append(_recent_births(table))
    if reading.notes:
        parts.append("\n".join(["Notes:", *(f"- {note}" for note in dict.fromkeys(for_the_screen(reading.notes)))]))
    return "\n\n".join(parts)


def _summary(periods: pd.DataFrame) -> list[str]:
    starts = 12 * periods["year"] + periods["month"] - 1
    first, last = starts.min(), (starts + periods["months"] - 1).max()
    years = periods.groupby("year")[["months", "births"]].sum()
    whole = years.loc[years["months"] == 12, "births"]
    return [
        *(f"{month // 12}-{month % 12 + 1:02}" for month in (first, last)),
        str(last - first + 1 - periods["months"].sum()),
        f"{whole.iloc[-1]:,.0f} ({whole.index[-1]})" if len(whole) else "",
    ]


def _recent_births(periods: pd.DataFrame) -> str:
    """The last years down, and their periods across."""
    recent = periods[periods["year"] > periods["year"].max() - RECENT_YEARS]
    births = recent.pivot(index="year", columns=["month", "months"], values="births").sort_index(axis=1)
    headers = [f"{first}" if length == 1 else f"{first}-{first + length - 1}" for first, length in births.columns]
    cells = births.map(lambda count: "" if pd.isna(count) else f"{count:,.0f}")
    return tabulate(cells.itertuples(), ["months", *headers], disable_numparse=True, stralign="right")
