"""From a file as it was downloaded to single-age rates per woman.

The steps after `contents`: unit, or division by the women -> checks -> single ages -> completed ages.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from fertcast.errors import InputError
from fertcast.rates.observed import LAST_OBSERVED
from fertcast.reading.account import Account
from fertcast.reading.advice import LayoutError
from fertcast.reading.contents import Contents, read_contents
from fertcast.reading.meaning import units
from fertcast.reading.meaning.exposure import divide
from fertcast.reading.meaning.schedules import (
    Schedules,
    single_ages,
    with_open_ends,
    within_childbearing_ages,
    without_overlaps,
)
from fertcast.reading.meaning.totals import Verdict, check_births, check_tfrs
from fertcast.reading.options import Columns, Request, check_age_definition, check_per, checked_columns, checked_where
from fertcast.reading.sheets import Source
from fertcast.reading.vocabulary import Measure, measure_of
from fertcast.reading.wording import Caution, counted, listing


@dataclass(frozen=True)
class Reading:
    """The rates of a file, with the columns of rates.csv, and how they were arrived at.

    `accounts` are by table. `last_observed` has the populations with projected years, and the year before those.
    """

    rates: pd.DataFrame
    layout: str
    unit: str
    notes: list[str]
    accounts: dict[str, Account]
    agreement: list[str]
    last_observed: dict[str, int]

    @property
    def account(self) -> list[str]:
        return [line for whose, own in self.accounts.items() for line in own.lines(whose)] + self.agreement

    @property
    def cautions(self) -> list[str]:
        return [str(note) for note in self.notes if isinstance(note, Caution)]

    def record(self) -> dict[str, object]:
        """The reader's part of reading.json."""
        keys = ("layout", "unit", "notes", "cautions", "account", "last_observed")
        return {key: getattr(self, key) for key in keys}


def read_file(
    path: Source,
    sheet: str | int | None = None,
    where: Mapping[str, object] | None = None,
    per: float | None = None,
    exposure: Source | None = None,
    *,
    columns: Mapping[str, object] | None = None,
    age_definition: str | None = None,
    exposure_sheet: str | int | None = None,
) -> Reading:
    """Read rates, or births with women, in any usual layout. The options are those of `fertcast.read_rates`."""
    check_per(per)
    check_age_definition(age_definition)
    if per is not None and exposure is not None:
        raise InputError("`per` is for rates and `exposure` is for births; set only one of them")
    if exposure_sheet is not None and exposure is None:
        if isinstance(path, pd.DataFrame) or per is not None:
            raise InputError("`exposure_sheet` chooses among the sheets of `exposure`; set that too, or leave it out")
        exposure = path
    request = Request(Measure.RATE, sheet, checked_where(where), checked_columns(columns), age_definition)
    notes: list[str] = []
    if exposure is None:
        contents, women = read_contents(path, request, notes), None
    else:
        contents, women = _births_and_women(path, exposure, exposure_sheet, request, notes)
    source = f"{contents.found.source} with {women.found.source}" if women else contents.found.source
    with replace(contents.found, source=source).explaining():
        return _reading(contents, women, per, notes)


def _reading(contents: Contents, own_women: Contents | None, per: float | None, notes: list[str]) -> Reading:
    women = own_women.schedules if own_women else contents.women
    schedules = within_childbearing_ages(with_open_ends(contents.schedules, are_rates=women is None), notes)
    verdicts = {}
    if women is None:
        rates, per = _from_rates(contents, without_overlaps(schedules, notes), per, notes)
    elif per is not None:
        raise InputError("it holds births and women, to which `per` does not apply; leave `per` out")
    else:
        verdicts["totals of births"] = check_births(without_overlaps(schedules, []), contents.totals)
        rates, women = divide(schedules, women, notes)
        remedy = "correct the births or the women, which must both be full counts"
        rates = units.per_woman(without_overlaps(rates, notes), 1, remedy)
    units.refuse_other_shapes(rates, contents.measure == Measure.RATE or women is not None, notes)
    verdicts["TFRs"] = check_tfrs(rates, contents.totals, per)
    agreement = [_agreement(what, own, contents, notes) for what, own in verdicts.items() if own.compared]

    accounts = {"The table": rates.added_to(contents.account, "rates" if women is None else "counts of births")}
    if women is not None:
        whose = "The table of women" if own_women else "The table"
        accounts[whose] = women.added_to(own_women.account if own_women else accounts[whose], "counts of women")
    frame = single_ages(rates, contents.reached, notes)
    if contents.last_observed:
        frame.attrs[LAST_OBSERVED] = contents.last_observed
    unit = units.unit_name(per) if per else "births divided by women"
    layout = contents.found.axes.layout()
    return Reading(frame, layout, unit, list(dict.fromkeys(notes)), accounts, agreement, contents.last_observed)


def _agreement(what: str, verdict: Verdict, contents: Contents, notes: list[str]) -> str:
    """Refuse a result that the file itself contradicts, unless the user has said what its columns are."""
    if verdict.differing and not (verdict.is_misprint or contents.found.request.columns):
        raise LayoutError(
            f"the result disagrees with the file: {verdict.example}; check the values, the unit (`per`) and the "
            "choice of rows (`where`). With `columns` it is read all the same"
        )
    if verdict.differing:
        notes.append(Caution(f"The result disagrees with the file: {verdict.example}."))
    agreeing = verdict.compared - verdict.differing
    return f"The result agrees with the file's own {what} in {agreeing:,} of {counted(verdict.compared, 'schedule')}."


def _births_and_women(
    path: Source, exposure: Source, exposure_sheet: str | int | None, request: Request, notes: list[str]
) -> tuple[Contents, Contents]:
    """A condition of `where` need hold in only one of the two. `columns` describes the women if it names them."""
    stated = request.columns
    of_births = replace(request, wanted=Measure.BIRTHS, strict=False, columns=stated and replace(stated, women=()))
    of_women = replace(of_births, wanted=Measure.WOMEN, sheet=exposure_sheet, hint=request.sheet, age_definition=None)
    columns = Columns(stated.year, stated.age, stated.women, stated.population) if stated and stated.women else None
    births = read_contents(path, of_births, notes)
    own_notes: list[str] = []
    women = read_contents(exposure, replace(of_women, columns=columns), own_notes)
    if unmet := {column: request.where[column] for column in request.where.keys() - births.filtered - women.filtered}:
        read_contents(path, replace(of_births, where=unmet, strict=True), [])
    if not stated and births.measure in (Measure.RATE, Measure.SHARE) and births.schedules.totals().max() < 100:
        raise InputError(f"{births.found.source}: it holds {births.measure.value}, not births; leave `exposure` out")
    said = {measure_of(text) for texts in women.descriptions[:3] for text in texts}
    if not columns and women.measure in (Measure.RATE, Measure.BIRTHS) and Measure.WOMEN not in said:
        raise InputError(f"{women.found.source}: it holds {women.measure.value}, but `exposure` must hold women")
    notes += [type(note)(f"In the file of women: {note[0].lower()}{note[1:]}") for note in own_notes]
    return births, women


def _from_rates(
    contents: Contents, schedules: Schedules, per: float | None, notes: list[str]
) -> tuple[Schedules, float]:
    """The rates per woman, and the number of women that the file's values are for."""
    remedy = "correct the values, or set `per` to the number of women that they are for"
    choose = contents.choices and f", or, if they are different measures, choose with {contents.choices}"
    if per is None:
        _refuse_other_measures(contents, schedules)
        per = next((5 * own for own in (1, 1000) if units.groups_are_sums(schedules, contents.totals, own)), None)
        if per:
            notes.append("The groups add up to the file's own TFR, so each was read as the sum of five rates.")
    try:
        per = per or units.infer_per(schedules, contents.descriptions, contents.measure == Measure.RATE, notes)
    except InputError as error:
        raise InputError(f"{error}{choose}") from None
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
