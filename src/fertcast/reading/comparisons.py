"""Others' projections of the TFR, to draw beside a dataset's forecasts."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from fertcast.errors import InputError
from fertcast.notes import Note
from fertcast.rates.checks import HIGHEST_TFR, UNNAMED_POPULATION
from fertcast.reading import vocabulary as words
from fertcast.reading.advice import UNKNOWN
from fertcast.reading.further import FurtherFile, Given, further_file
from fertcast.reading.layout.arrangement import find_table
from fertcast.reading.layout.axes import find_years, stated_field
from fertcast.reading.layout.table import Field, Position, Table, one_spelling
from fertcast.reading.layout.where import apply_where
from fertcast.reading.layout.years import Period, parse_year
from fertcast.reading.meaning.matching import same_populations
from fertcast.reading.meaning.measures import place_field
from fertcast.reading.meaning.values import check_cells
from fertcast.reading.request import Request
from fertcast.reading.sheets import only_grid
from fertcast.reading.vocabulary import LIMIT, Measure, fold, says
from fertcast.reading.wording import about_file, caution, information, listing, quote

KEYS = ["population", "source", "year"]
# The UN's rows have these too.
_COUNTS = ["births", "people", "people_lo80", "people_hi80"]

Respell = Callable[[str], str | None]


def read_comparison(
    given: Given, populations: Sequence[str], respell: Respell | None = None
) -> tuple[pd.DataFrame, list[Note]]:
    """The columns population, source, year and tfr, with limits such as lo80 and hi80, and notes on the reading.

    Only the rows about these populations are kept. `respell` gives the dataset's name for another spelling.
    """
    file = further_file("compare", given)
    notes: list[Note] = []
    try:
        table = _projections(file, populations, respell, notes)
    except InputError as error:
        raise InputError(f"`compare` cannot be read from {file.name}: {error}") from None
    return table, about_file("compare", notes)


def combined(tables: Sequence[pd.DataFrame]) -> pd.DataFrame:
    """The columns of compare.csv, with the narrowest limits first."""
    whole = pd.concat(tables, ignore_index=True)
    if len(twice := whole[whole.duplicated(KEYS)]):
        raise InputError(
            f"`compare`: the source {twice['source'].iloc[0]!r} is drawn already. Give yours another name."
        )
    levels = sorted((column[2:] for column in whole.dropna(axis=1, how="all") if column.startswith("lo")), key=float)
    limits = [side + level for level in levels for side in ("lo", "hi")]
    return whole.sort_values(KEYS)[[*KEYS, "tfr", *limits, *(column for column in _COUNTS if column in whole)]]


def _projections(
    file: FurtherFile, populations: Sequence[str], respell: Respell | None, notes: list[Note]
) -> pd.DataFrame:
    grid = only_grid(file)
    table = find_table(grid)
    notes += [*grid.notes, *table.notes]
    table = replace(table, fields=[one_spelling(field, notes) for field in table.fields])
    table, year = _years(table, file)
    table = apply_where(table, {"year": year}, Request(Measure.SUMMARY, where=file.where, further=file))[0]
    table, quantity = _tfrs_and_limits(table, file, notes)
    check_cells(table, tolerant=False, notes=notes)
    table = table.part(table.numeric)
    others = [field for field in table.fields if field is not quantity]
    place = _place(table, others, file, populations)
    versions = _versions(_without_limits(table, quantity), [field for field in others if field is not place], file)
    if unused := [
        field.name
        for field in others
        if field not in (place, *versions) and field.position == Position.COLUMN and not field.is_remainder
    ]:
        notes.append(information(f"The labels in {listing(unused)} were not used."))

    def labels(field: Field) -> pd.Series:
        return pd.Series(field.labels).take(table.codes(field)).reset_index(drop=True)

    names = labels(place) if place else pd.Series(UNNAMED_POPULATION, index=range(len(table)))
    quantities = labels(quantity).map(fold) if quantity else pd.Series("", index=names.index)
    cells = pd.DataFrame(
        {
            "population": names.map(_dataset_names(list(names.unique()), file, populations, respell, notes)),
            "source": _sources(file, versions, [labels(field) for field in versions]),
            "year": _middle_years(table, year, notes),
            "quantity": quantities.where(quantities.str.fullmatch(LIMIT), "tfr"),
            # No TFR is in the thousands, so the mark in 1.234 is a decimal one.
            "value": table.values,
            "line": table.lines[table.rows],
        }
    )
    return _checked(cells.dropna(subset="population"), grid.line_word, file)


def _years(table: Table, file: FurtherFile) -> tuple[Table, Field]:
    try:
        return find_years(table, file.columns.get("year", ()))
    except InputError as error:
        raise InputError(f"{error}:{file.advice(columns=file.columns | {'year': UNKNOWN})}") from None


def _middle_years(table: Table, year: Field, notes: list[Note]) -> np.ndarray:
    periods = [parse_year(label) or Period(0, 0) for label in year.labels]
    firsts, lengths = np.array([period[:2] for period in periods])[table.codes(year)].T
    if not lengths.all():
        cell = int(lengths.argmin())
        raise InputError(f"{table.place(cell)}: {quote(table.label(year, cell))} is no calendar year; correct it")
    if (lengths > 1).any():
        notes.append(information("Periods of several years were dated to their middle year."))
    return firsts + lengths // 2


def _tfrs_and_limits(table: Table, file: FurtherFile, notes: list[Note]) -> tuple[Table, Field | None]:
    """The cells of the TFR and its limits, and the field that names them, if one does."""
    stated = [fold(name) for name in file.columns.get("value", ())]

    def is_tfr(label: str) -> bool:
        return fold(label) in stated if stated else says(words.TFR, label) or bool(words.VALUE.fullmatch(fold(label)))

    def names_quantities(field: Field) -> bool:
        return any(says(words.TFR, label) or says(LIMIT, label) for label in field.labels)

    # Labels that name the TFR or its limits go before a header such as "Value".
    for field in sorted(table.fields, key=names_quantities, reverse=True):
        present = table.present(field)
        tfrs = [label for label in present if is_tfr(label)]
        limits = [label for label in present if LIMIT.fullmatch(fold(label))]
        if len(tfrs) > 1:
            raise InputError(
                f"{listing(tfrs)} could each be the TFR; say "
                f"which:{file.advice(columns=file.columns | {'value': UNKNOWN})}"
            )
        if tfrs:
            if unused := [label for label in present if label not in tfrs + limits]:
                notes.append(information(f"{listing(unused)} went unused. Limits are named as lo80 and hi80 are."))
            return table.part(table.has_label(field, tfrs + limits)), field
    if stated:
        raise InputError(f"`columns` gives the value as {listing(file.columns['value'])}, but no numbers are called so")
    return table, None


def _without_limits(table: Table, quantity: Field | None) -> Table:
    if quantity is None:
        return table
    return table.part(~table.has_label(quantity, [label for label in quantity.labels if LIMIT.fullmatch(fold(label))]))


def _place(table: Table, fields: list[Field], file: FurtherFile, populations: Sequence[str]) -> Field | None:
    """The field that names the populations: as stated, or by its name, or because it has some of the dataset's."""
    if names := file.columns.get("population"):
        return stated_field(table, names[0], "population")
    known = set(map(fold, populations))
    return place_field(table) or next((field for field in fields if known & set(map(fold, field.labels))), None)


def _versions(table: Table, fields: list[Field], file: FurtherFile) -> list[Field]:
    """The fields that tell one projection from another, such as its source and its variant."""
    if names := file.columns.get("source"):
        return [stated_field(table, name, "source") for name in names]

    def tells_versions_apart(field: Field) -> bool:
        return len(table.present(field)) > 1 and (field.is_named(words.VERSION) or field.position != Position.COLUMN)

    return [field for field in fields if fold(field.name) == "source" or tells_versions_apart(field)]


def _sources(file: FurtherFile, versions: list[Field], labels: list[pd.Series]) -> str | list[str]:
    """Each cell's source. Without a column for it, that is the file's name, followed by any variant."""
    stem = "comparison" if isinstance(file.source, pd.DataFrame) else Path(file.source).stem
    if not versions:
        return stem
    is_named = "source" in file.columns or any(fold(field.name) == "source" for field in versions)
    lead = () if is_named else (stem,)
    return [", ".join(filter(None, (*lead, *parts))) or stem for parts in zip(*labels, strict=True)]


def _dataset_names(
    names: list[str], file: FurtherFile, populations: Sequence[str], respell: Respell | None, notes: list[Note]
) -> dict[str, str]:
    """For each of the file's populations that the dataset has, its name there."""
    renamed = file.renamed(names)
    if list(renamed.values()) == [UNNAMED_POPULATION] and len(populations) > 1:
        raise InputError(
            f"it has no column population, and the rates have {listing(populations)}; add one, or say whose TFRs "
            f"these are:{file.advice(population=UNKNOWN)}"
        )
    matches = {}
    folded = {fold(name): name for name in populations}
    partners = same_populations(list(renamed.values()), list(populations))
    for (name, spelling), partner in zip(renamed.items(), partners, strict=True):
        match = populations[partner] if partner >= 0 else (respell and respell(spelling)) or folded.get(fold(spelling))
        if match and match in populations:
            matches[name] = match
    unknown = [name for name in renamed if name not in matches]
    if not matches:
        raise InputError(
            f"it has none of this dataset's populations: it has {listing(unknown)}, and the rates have "
            f"{listing(populations)}; give the file's name and then that of the rates:"
            f"{file.advice(population={unknown[0] if len(unknown) == 1 else UNKNOWN: UNKNOWN})}"
        )
    if unknown:
        notes.append(caution(f"There are no rates for {listing(unknown)}, whose projections were left out."))
    return matches


def _checked(cells: pd.DataFrame, line_word: str, file: FurtherFile) -> pd.DataFrame:
    """From one row for each value to one for each population, source and year."""

    def refuse(faulty: pd.Series, fault: str) -> None:
        if len(faulty):
            raise InputError(f"{line_word} {faulty.iloc[0]}: {fault}")

    cells = cells.drop_duplicates([*KEYS, "quantity", "value"])
    refuse(cells["line"][cells["value"] > HIGHEST_TFR], "give the TFR in children per woman, such as 1.65")
    refuse(
        cells["line"][cells.duplicated([*KEYS, "quantity"])],
        "a second TFR of one population, year and source; name the column that tells the projections apart, "
        f"or choose one with `where`:{file.advice(columns=file.columns | {'source': UNKNOWN})}",
    )
    table = cells.pivot(index=KEYS, columns="quantity", values="value").rename_axis(columns=None)
    lines = cells.groupby(KEYS)["line"].min()
    levels = dict.fromkeys(limit[2] for column in table if (limit := LIMIT.fullmatch(column)))
    table = table.reindex(columns=["tfr", *(side + level for level in levels for side in ("lo", "hi"))])
    refuse(lines[table["tfr"].isna()], "it has limits but no TFR; fill that in")
    for low, high in ((f"lo{level}", f"hi{level}") for level in levels):
        refuse(lines[table[low].isna() != table[high].isna()], f"give both limits, `{low}` and `{high}`, or neither")
        outside = (table[low] > table["tfr"]) | (table[high] < table["tfr"])
        refuse(lines[outside], f"`tfr` is not between `{low}` and `{high}`; give the limits themselves")
    return table.reset_index()
