"""From a file as it was downloaded to single-age rates per woman.

The steps: sheets -> grid of cells -> table of labelled values -> years and ages -> `where` -> measure ->
populations -> schedules -> unit -> single ages.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from numbers import Real
from pathlib import Path
from typing import Any

import pandas as pd

from fertcast.arrays import Floats, Ints
from fertcast.errors import InputError
from fertcast.reading.layout.axes import date_cells
from fertcast.reading.layout.where import Where, apply_where, checked_where, how_to_choose
from fertcast.reading.meaning import units
from fertcast.reading.meaning.exposure import divide
from fertcast.reading.meaning.measures import descriptions, select_measure, stated_measure
from fertcast.reading.meaning.populations import find_populations
from fertcast.reading.meaning.schedules import (
    Schedules,
    single_ages,
    tabulate,
    within_childbearing_ages,
    without_overlaps,
)
from fertcast.reading.meaning.values import numbers, readable_cells
from fertcast.reading.sheets import blaming, find_sheet
from fertcast.reading.vocabulary import Measure, measure_of


@dataclass(frozen=True)
class Reading:
    """The rates of a file, with the columns of rates.csv, and how they were arrived at."""

    rates: pd.DataFrame
    layout: str
    unit: str
    notes: list[str]


@dataclass(frozen=True)
class _Contents:
    """One file's values by population, year and age, and what it says of them."""

    source: str
    layout: str
    schedules: Schedules
    women: Schedules | None
    measure: Measure
    descriptions: list[list[str]]
    totals: tuple[Ints, Floats]
    filtered: set[str]
    choices: str


def read_file(
    path: str | Path,
    sheet: str | int | None = None,
    where: Mapping[str, Any] | None = None,
    per: float | None = None,
    exposure: str | Path | None = None,
) -> Reading:
    """Read rates, or births with women, in any usual layout.

    `sheet` is a workbook's sheet or an archive's member, `where` maps a column to the value or values to
    keep, `per` is the number of women that the rates are for, and `exposure` is the file of women when
    `path` holds births.
    """
    conditions = checked_where(where)
    if per is not None and (isinstance(per, bool) or not isinstance(per, Real) or not 0 < per < math.inf):
        raise InputError(f"`per` is {per!r}, but must be a number above zero, such as 1 or 1000")
    if per is not None and exposure is not None:
        raise InputError("`per` is for rates and `exposure` is for births; set only one of them")
    notes: list[str] = []
    if exposure is None:
        contents = _contents(Path(path), sheet, conditions, Measure.RATE, notes)
    else:
        contents = _births_and_women(Path(path), Path(exposure), sheet, conditions, notes)

    with blaming(contents.source):
        schedules = within_childbearing_ages(contents.schedules, notes)
        if contents.women is None:
            rates, unit = _from_rates(contents, without_overlaps(schedules, notes), per, notes)
        else:
            if per is not None:
                raise InputError("it holds births and women, to which `per` does not apply; leave `per` out")
            rates = without_overlaps(divide(schedules, contents.women, notes), notes)
            rates = units.per_woman(rates, 1, "correct the births or the women, which must both be full counts")
            unit = "births divided by women"
        return Reading(single_ages(rates, notes), contents.layout, unit, list(dict.fromkeys(notes)))


def _contents(
    path: Path, sheet: str | int | None, where: Where, wanted: Measure, notes: list[str], strict: bool = False
) -> _Contents:
    found = find_sheet(path, sheet, wanted)
    notes += found.notes
    with blaming(found.source):
        table, filtered = apply_where(found.table, found.axes, where, strict or wanted == Measure.RATE)
        dated, pairing = select_measure(date_cells(table, found.axes, notes), wanted, notes)
        dated = dated.keep(readable_cells(dated.table, notes))
        kept, populations = find_populations(dated, wanted, pairing, filtered.values(), notes)
        dated = dated.keep(kept)
        measure = stated_measure(dated.table)
        values = numbers(dated.table, wanted != Measure.RATE or pairing is not None, notes)
        women = None
        codes = populations.codes
        if pairing:
            is_births = dated.table.has_label(
                pairing, [label for label in pairing.labels if measure_of(label) == Measure.BIRTHS]
            )
            if is_births.all() or not is_births.any():
                raise InputError("the births or the women are all missing; both are needed")
            women = tabulate(dated.keep(~is_births), values[~is_births], populations.names, codes[~is_births])
            dated, values, codes = dated.keep(is_births), values[is_births], codes[is_births]
        return _Contents(
            source=found.source,
            layout=found.axes.layout(),
            schedules=tabulate(dated, values, populations.names, codes),
            women=women,
            measure=measure,
            descriptions=descriptions(dated.table),
            totals=dated.totals,
            filtered=set(filtered),
            choices="; ".join(
                how_to_choose(field, labels)
                for field in populations.fields
                if 1 < len(labels := dated.table.present(field)) <= 10
            ),
        )


def _births_and_women(path: Path, exposure: Path, sheet: str | int | None, where: Where, notes: list[str]) -> _Contents:
    births = _contents(path, sheet, where, Measure.BIRTHS, notes)
    own_notes: list[str] = []
    women = _contents(exposure, sheet, where, Measure.WOMEN, own_notes)
    if unmet := {column: where[column] for column in where.keys() - births.filtered - women.filtered}:
        _contents(path, sheet, unmet, Measure.BIRTHS, [], strict=True)
    if births.measure in (Measure.RATE, Measure.SHARE) and births.schedules.totals().max() < 100:
        raise InputError(f"{births.source}: it holds {births.measure.value}, not births; leave `exposure` out")
    if women.measure in (Measure.RATE, Measure.BIRTHS) and Measure.WOMEN not in {
        measure_of(text) for texts in women.descriptions[:3] for text in texts
    }:
        raise InputError(f"{women.source}: it holds {women.measure.value}, but `exposure` must hold women")
    notes += [type(note)(f"In the file of women: {note[0].lower()}{note[1:]}") for note in own_notes]
    return replace(births, women=women.schedules, source=f"{births.source} with {women.source}")


def _from_rates(
    contents: _Contents, schedules: Schedules, per: float | None, notes: list[str]
) -> tuple[Schedules, str]:
    """The rates per woman, and the name of the file's unit."""
    remedy = "correct the values, or set `per` to the number of women that they are for"
    choose = contents.choices and f", or, if they are different measures, choose with `where`: {contents.choices}"
    if per is None:
        _refuse_other_measures(contents, schedules)
        try:
            per = units.infer_per(schedules, contents.descriptions, contents.measure == Measure.RATE, notes)
        except InputError as error:
            raise InputError(f"{error}{choose}") from None
        if units.groups_are_sums(schedules, contents.totals, per):
            per = 5
            notes.append("The groups add up to the file's own TFR, so each was read as the sum of five rates.")
    return units.per_woman(schedules, per, remedy + choose), units.unit_name(per)


def _refuse_other_measures(contents: _Contents, schedules: Schedules) -> None:
    measure = contents.measure
    if measure == Measure.BIRTHS and schedules.totals().max() > 15:
        raise InputError(
            "it holds births but no women; set `exposure` to a file of women by year and age or, "
            "if the values are rates after all, set `per`"
        )
    if measure in (Measure.OTHER_EVENTS, Measure.SHARE) or (
        measure == Measure.WOMEN and schedules.totals().max() > 1e5
    ):
        raise InputError(
            f"by its labels it holds {measure.value}, not fertility rates; give a table of rates or births or, "
            "if the values are rates after all, set `per`"
        )
    if measure != Measure.RATE:
        units.refuse_other_shapes(schedules)
