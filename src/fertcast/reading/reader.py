"""From a file as it was downloaded to single-age rates per woman.

The steps after `contents`: unit, or division by the women -> checks -> single ages -> completed ages.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from fertcast.errors import InputError
from fertcast.notes import Kind, Level, Note
from fertcast.reading.account import Account
from fertcast.reading.advice import LayoutError
from fertcast.reading.contents import Contents, read_contents, women_of
from fertcast.reading.further import FurtherFile, Given, Source, further_file
from fertcast.reading.meaning import units
from fertcast.reading.meaning.exposure import divide
from fertcast.reading.meaning.plausibility import doubts_about_ages, doubts_about_levels
from fertcast.reading.meaning.schedules import (
    Schedules,
    with_open_ends,
    within_childbearing_ages,
    without_overlaps,
)
from fertcast.reading.meaning.single_ages import single_ages
from fertcast.reading.meaning.totals import Verdict, check_births, check_tfrs
from fertcast.reading.meaning.women import Women
from fertcast.reading.options import (
    ABSENT,
    AGE_DEFINITIONS,
    Columns,
    check_choice,
    check_per,
    check_suppressed_below,
    checked_columns,
    checked_where,
)
from fertcast.reading.request import Request
from fertcast.reading.vocabulary import Measure, measure_of
from fertcast.reading.wording import about_file, caution, counted, information, listing

# Rates that are printed with few digits differ this much from the births and women beside them.
_ROUNDING_OF_RATES = 0.02


@dataclass(frozen=True)
class Reading:
    """The rates of a file, with the columns of rates.csv, and how they were arrived at.

    `accounts` are by table. `last_observed` has the populations with projected years, and the year before those.
    """

    rates: pd.DataFrame
    layout: str
    unit: str
    note_records: list[Note]
    accounts: dict[str, Account]
    agreement: list[str]
    last_observed: dict[str, int]

    @property
    def account(self) -> list[str]:
        return [line for whose, account in self.accounts.items() for line in account.lines(whose)] + self.agreement

    @property
    def notes(self) -> list[str]:
        return list(map(str, self.note_records))

    @property
    def cautions(self) -> list[str]:
        return [str(note) for note in self.note_records if note.level == Level.WARNING]

    def record(self) -> dict[str, object]:
        """The reader's part of reading.json."""
        keys = ("layout", "unit", "notes", "cautions", "account", "last_observed")
        return {key: getattr(self, key) for key in keys} | {"note_records": list(map(vars, self.note_records))}


def read_file(
    path: Source,
    sheet: str | int | None = None,
    where: Mapping[str, object] | None = None,
    per: float | None = None,
    exposure: Given | None = None,
    *,
    columns: Mapping[str, object] | None = None,
    age_definition: str | None = None,
    exposure_sheet: str | int | None = None,
    absent: str | None = None,
    suppressed_below: int | None = None,
    exposure_key: str = "exposure",
) -> Reading:
    """Read rates, or births with women, in any usual layout.

    The options are those of `fertcast.read_rates`. `exposure_key` is the setting that messages name for the women.
    """
    check_per(per)
    check_choice("age_definition", age_definition, AGE_DEFINITIONS)
    check_choice("absent", absent, ABSENT)
    check_suppressed_below(suppressed_below)
    if per is not None and exposure is not None:
        raise InputError("`per` is for rates and `exposure` is for births; set only one of them")
    if exposure_sheet is not None and exposure is None:
        if isinstance(path, pd.DataFrame) or per is not None:
            raise InputError("`exposure_sheet` chooses among the sheets of `exposure`; set that too, or leave it out")
        exposure = path
    request = Request(
        Measure.RATE, sheet, checked_where(where), checked_columns(columns), age_definition, absent, suppressed_below
    )
    notes: list[Note] = []
    if exposure is None:
        contents = read_contents(path, request, notes)
        with contents.found.explaining():
            return _reading(contents, contents.women, None, per, notes)
    file = further_file(exposure_key, exposure)
    contents, women, women_contents = _births_and_women(path, file, exposure_sheet, request, notes)
    with replace(contents.found, source=f"{contents.found.source} with {women_contents.found.source}").explaining():
        return _reading(contents, women, women_contents.account, per, notes)


def _reading(
    contents: Contents, women: Women | None, women_account: Account | None, per: float | None, notes: list[Note]
) -> Reading:
    """`women_account` is given if the women come from a table of their own."""
    schedules = within_childbearing_ages(with_open_ends(contents.schedules, are_rates=women is None), notes)
    verdicts = {}
    if women is None:
        rates, per = _from_rates(contents, without_overlaps(schedules, notes), per, notes)
        accounts = {"The table": rates.added_to(contents.account, "rates")}
    elif per is not None:
        raise InputError("it holds births and women, to which `per` does not apply; leave `per` out")
    else:
        shown = schedules if schedules.hidden is None else schedules.without(schedules.hidden > 0, "hidden")
        verdicts["totals of births"] = check_births(without_overlaps(shown, []), contents.totals)
        if women.were_in_thousands and contents.in_thousands:
            schedules = schedules.times(1000)
        rates, counts = divide(schedules, women, contents.reached, contents.suppressed_below, notes)
        remedy = "correct the births or the women, which must both be full counts"
        rates = units.per_woman(without_overlaps(rates, notes), 1, remedy)
        accounts = {"The table": rates.added_to(contents.account, "counts of births")}
        whose = "The table of women" if women_account else "The table"
        accounts[whose] = counts.added_to(women_account or accounts[whose], "counts of women")
    units.refuse_other_shapes(rates, contents.measure == Measure.RATE or women is not None, notes)
    doubts = [*doubts_about_levels(rates, per), *doubts_about_ages(rates, contents.totals)]
    verdicts["TFRs"] = check_tfrs(rates, contents.totals, per)
    agreement = [
        _agreement(what, verdict, contents, doubts, notes) for what, verdict in verdicts.items() if verdict.compared
    ]
    frame = single_ages(rates, contents.reached, contents.estimated, contents.last_observed, notes)
    unit = units.unit_name(per) if per else "births divided by women"
    layout = contents.found.axes.layout()
    all_notes = list(dict.fromkeys(notes + doubts))
    return Reading(frame, layout, unit, all_notes, accounts, agreement, contents.last_observed)


def _agreement(what: str, verdict: Verdict, contents: Contents, doubts: list[Note], notes: list[Note]) -> str:
    """Refuse a result that the file itself contradicts, unless the user has said what its columns are."""
    if verdict.differing and not (verdict.is_misprint or contents.found.request.columns):
        disagreement = f"the result disagrees with the file: {verdict.example}"
        if causes := [note.message for note in doubts if note.population == verdict.population]:
            # The cause is known, and `columns` would only let the wrong number through.
            raise InputError(f"{disagreement}. {' '.join(causes)}")
        raise InputError(
            f"{disagreement}; check the values, the unit (`per`) and the choice of rows (`where`). If it is the "
            "file's own figure that is wrong, say what the columns are with `columns`, and it is read all the same"
        )
    if verdict.differing:
        notes.append(caution(f"The result disagrees with the file: {verdict.example}.", verdict.population))
    agreeing = verdict.compared - verdict.differing
    return f"The result agrees with the file's own {what} in {agreeing:,} of {counted(verdict.compared, 'schedule')}."


def _births_and_women(
    path: Source, exposure: FurtherFile, exposure_sheet: str | int | None, request: Request, notes: list[Note]
) -> tuple[Contents, Women, Contents]:
    """The births, the women, and the contents of the women's file.

    A condition of `where` need hold in only one of the two files. `columns` describes the women too if it names them.
    """
    stated = request.columns
    of_births = replace(
        request,
        wanted=Measure.BIRTHS,
        where={},
        shared_where=request.where,
        columns=stated and replace(stated, women=()),
    )
    of_women = Request.of_counts(exposure, request.where, request.sheet)
    if of_women.sheet is None:
        of_women = replace(of_women, sheet=exposure_sheet)
    if stated and stated.women and not of_women.columns:
        of_women = replace(of_women, columns=Columns(stated.year, stated.age, stated.women, stated.population))
    births = read_contents(path, of_births, notes)
    if not stated and births.measure in (Measure.RATE, Measure.SHARE) and births.schedules.totals().max() < 100:
        raise InputError(f"{births.found.source}: it holds {births.measure.value}, not births; leave `exposure` out")
    women_notes: list[Note] = []
    contents = read_contents(exposure.source, of_women, women_notes)
    if unmet := {
        column: request.where[column] for column in request.where.keys() - births.filtered - contents.filtered
    }:
        read_contents(path, replace(of_births, where=unmet), [])
    measures = {measure_of(text) for texts in contents.descriptions[:3] for text in texts}
    if not of_women.columns and contents.measure in (Measure.RATE, Measure.BIRTHS) and Measure.WOMEN not in measures:
        raise InputError(f"{contents.found.source}: it holds {contents.measure.value}, but `exposure` must hold women")
    women = women_of(contents, women_notes)
    undated = (
        "The counts have no date, so they were taken as the year's mean; `date` says if they are of its start or end."
    )
    women_notes.append(women.date.note() if women.date else information(undated))
    notes += about_file(exposure.key, women_notes)
    return births, women, contents


def _from_rates(
    contents: Contents, schedules: Schedules, per: float | None, notes: list[Note]
) -> tuple[Schedules, float]:
    """The rates per woman, and the number of women that the file's values are for."""
    remedy = "correct the values, or set `per` to the number of women that they are for"
    choose = contents.choices and f", or, if they are different measures, choose with {contents.choices}"
    if per is None:
        _refuse_other_measures(contents, schedules)
        per = next((5 * own for own in (1, 1000) if units.groups_are_sums(schedules, contents.totals, own)), None)
        if per:
            notes.append(
                information("The groups add up to the file's own TFR, so each was read as the sum of five rates.")
            )
    try:
        per = per or units.infer_per(schedules, contents.descriptions, contents.measure == Measure.RATE, notes)
    except InputError as error:
        raise InputError(f"{error}{choose}") from None
    if contents.per_by_counts and np.isclose(contents.per_by_counts, per, rtol=_ROUNDING_OF_RATES):
        notes.append(information("The births and women beside the rates agree with them, so the women were kept."))
    else:
        schedules = replace(schedules, women=None)
    if contents.suppressed_below:
        notes.append(Note.warning(Kind.UNUSED, "`suppressed_below` is for births, and the file holds rates."))
    return units.per_woman(schedules, per, remedy + choose), per


def _refuse_other_measures(contents: Contents, schedules: Schedules) -> None:
    measure, most = contents.measure, np.max(schedules.totals())
    stated = contents.found.request.columns
    if measure == Measure.BIRTHS and most > 15 and not (stated and (schedules.values % 1 > 0).any()):
        raise InputError(
            "it holds births but no women; set `exposure` to a file of women by year and age or, "
            "if the values are rates after all, set `per`"
        )
    by_name = measure in (Measure.OTHER_EVENTS, Measure.SHARE) and not stated
    if by_name or (measure == Measure.WOMEN and most > 1e5):
        texts = listing(
            [text for group in contents.descriptions[:3] for text in group if measure_of(text) == measure], 2
        )
        raise (LayoutError if by_name else InputError)(
            f"by its labels ({texts}) it holds {measure.value}, not fertility rates; give a table of rates or births "
            "or, if the values are rates after all, set `per`"
        )
    if measure != Measure.RATE:
        units.refuse_other_shapes(schedules, False, [])
