"""What `fertcast inspect` prints."""

from collections.abc import Sequence

import pandas as pd
from tabulate import tabulate

from fertcast.notes import Note
from fertcast.rates.checks import UNNAMED_POPULATION
from fertcast.rates.history import MINOR_SHARE, spans
from fertcast.reading.counts import CountsReading
from fertcast.reading.reader import Reading
from fertcast.reading.wording import for_the_screen

MOST_POPULATIONS = 60
RECENT_YEARS = 10


def describe(reading: Reading) -> str:
    """The layout, the unit, each population's years, ages and TFRs, where every number went, and the notes."""
    rates = reading.rates
    facts = {"Layout": reading.layout, "Unit": reading.unit} | _extent(rates)
    if reading.last_observed:
        facts["Observed"] = f"up to {spans(list(reading.last_observed.values()))}; later years are projected"
    rows = [_summary(str(name), own) for name, own in _first_populations(rates).groupby("population")]
    headers = ["population", "years", "ages", "first TFR", "last TFR", "incomplete years"]
    tables = [_population_table(rows, headers, rates)]
    if len(rows) == 1 and len(recent := _complete_tfrs(rates).tail(RECENT_YEARS)) > 1:
        cells = [["year", *map(str, recent.index)], ["TFR", *(f"{tfr:.4f}" for tfr in recent)]]
        tables.append(tabulate(cells, tablefmt="plain", disable_numparse=True))
    return _report(facts, tables, reading.account, reading.note_records)


def describe_counts(reading: CountsReading) -> str:
    """The same for a file of women or people, with each population's women aged 15-49 in place of its TFR."""
    counts = reading.table if "population" in reading.table else reading.table.assign(population=UNNAMED_POPULATION)
    date = reading.date.in_words if reading.date else "not stated"
    facts = {"Layout": reading.layout, "Date": date} | _extent(counts)
    rows = [_summary_of_counts(str(name), own) for name, own in _first_populations(counts).groupby("population")]
    headers = ["population", "years", "ages", "first women 15-49", "last women 15-49"]
    headers += ["last people"] if "males" in counts else []
    account = [line for whose, account in reading.accounts.items() for line in account.lines(whose)]
    return _report(facts, [_population_table(rows, headers, counts)], account, reading.notes)


def _report(facts: dict[str, str], tables: list[str], account: list[str], notes: Sequence[Note]) -> str:
    parts = ["\n".join(f"{name + ':':<13}{fact}" for name, fact in facts.items()), *tables]
    for heading, lines in (("Account:", account), ("Notes:", for_the_screen(notes))):
        if lines:
            parts.append("\n".join([heading, *(f"- {line}" for line in lines)]))
    return "\n\n".join(parts)


def _extent(table: pd.DataFrame) -> dict[str, str]:
    return {
        "Populations": f"{table['population'].nunique():,}",
        "Years": spans(table["year"].unique()),
        "Ages": spans(table["age"].unique()),
    }


def _first_populations(table: pd.DataFrame) -> pd.DataFrame:
    return table[table["population"].isin(table["population"].unique()[:MOST_POPULATIONS])]


def _population_table(rows: list[list[str]], headers: list[str], table: pd.DataFrame) -> str:
    more = table["population"].nunique() - len(rows)
    ending = f"\n... and {more:,} more; pick some with --where COLUMN=VALUE" if more else ""
    return tabulate(rows, headers, disable_numparse=True) + ending


def _complete_tfrs(rates: pd.DataFrame) -> pd.Series:
    """One population's TFRs, without the years in which missing ages would make them too low."""
    surface = rates.pivot(index="year", columns="age", values="rate")
    surface = surface.reindex(columns=range(surface.columns[0], surface.columns[-1] + 1))
    usual = surface.mean().interpolate()
    return surface.sum(axis=1)[surface.isna() @ usual <= MINOR_SHARE * usual.sum()]


def _first_and_last(yearly: pd.Series, form: str) -> list[str]:
    return [f"{yearly.iloc[end]:{form}} ({yearly.index[end]})" if len(yearly) else "" for end in (0, -1)]


def _summary(name: str, rates: pd.DataFrame) -> list[str]:
    tfr = _complete_tfrs(rates)
    years = rates["year"].unique()
    incomplete = [year for year in years if year not in tfr.index]
    return [name, spans(years), spans(rates["age"].unique()), *_first_and_last(tfr, ".4f"), spans(incomplete)]


def _summary_of_counts(name: str, counts: pd.DataFrame) -> list[str]:
    childbearing = counts[counts["age"].between(15, 49)].groupby("year")["women" if "women" in counts else "females"]
    women = childbearing.sum(min_count=35).dropna()
    row = [name, spans(counts["year"].unique()), spans(counts["age"].unique()), *_first_and_last(women, ",.0f")]
    if "males" in counts:
        row.append(_first_and_last(counts.groupby("year")[["females", "males"]].sum().sum(axis=1), ",.0f")[1])
    return row
