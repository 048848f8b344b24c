"""What `fertcast inspect` prints."""

import pandas as pd
from tabulate import tabulate

from fertcast.rates.history import MINOR_SHARE, spans
from fertcast.reading.reader import Reading

MOST_POPULATIONS = 60
RECENT_YEARS = 10


def describe(reading: Reading) -> str:
    """The layout, the unit, each population's years, ages and TFRs, where every number went, and the notes."""
    rates = reading.rates
    names = rates["population"].unique()
    shown = rates[rates["population"].isin(names[:MOST_POPULATIONS])]
    rows = [_summary(str(name), own) for name, own in shown.groupby("population")]
    headers = ["population", "years", "ages", "first TFR", "last TFR", "incomplete years"]
    parts = [
        f"Layout:      {reading.layout}\n"
        f"Unit:        {reading.unit}\n"
        f"Populations: {len(names):,}\n"
        f"Years:       {spans(rates['year'].unique())}\n"
        f"Ages:        {spans(rates['age'].unique())}",
        tabulate(rows, headers, disable_numparse=True),
    ]
    if reading.last_observed:
        parts[0] += f"\nObserved:    up to {spans(list(reading.last_observed.values()))}; later years are projected"
    if len(names) > MOST_POPULATIONS:
        parts[-1] += f"\n... and {len(names) - MOST_POPULATIONS:,} more; pick some with --where COLUMN=VALUE"
    if len(names) == 1 and len(recent := _complete_tfrs(rates).tail(RECENT_YEARS)) > 1:
        cells = [["year", *map(str, recent.index)], ["TFR", *(f"{tfr:.4f}" for tfr in recent)]]
        parts.append(tabulate(cells, tablefmt="plain", disable_numparse=True))
    parts.append("\n".join(["Account:", *(f"- {line}" for line in reading.account)]))
    if reading.notes:
        parts.append("\n".join(["Notes:", *(f"- {note}" for note in reading.notes)]))
    return "\n\n".join(parts)


def _complete_tfrs(rates: pd.DataFrame) -> pd.Series:
    """One population's TFRs, without the years in which missing ages would make them too low."""
    surface = rates.pivot(index="year", columns="age", values="rate")
    surface = surface.reindex(columns=range(surface.columns[0], surface.columns[-1] + 1))
    usual = surface.mean().interpolate()
    return surface.sum(axis=1)[surface.isna() @ usual <= MINOR_SHARE * usual.sum()]


def _summary(name: str, rates: pd.DataFrame) -> list[str]:
    tfr = _complete_tfrs(rates)
    ends = [f"{tfr.iloc[end]:.4f} ({tfr.index[end]})" if len(tfr) else "" for end in (0, -1)]
    years = rates["year"].unique()
    incomplete = [year for year in years if year not in tfr.index]
    return [name, spans(years), spans(rates["age"].unique()), *ends, spans(incomplete)]
