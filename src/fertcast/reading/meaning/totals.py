"""Holding the result against the file's own TFRs and totals."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from fertcast.arrays import Bools, Floats, Ints
from fertcast.rates.checks import CREDIBLE_TFRS
from fertcast.reading import vocabulary as words
from fertcast.reading.formats.numerals import Mark
from fertcast.reading.layout.ages import parse_age
from fertcast.reading.layout.dating import Dated
from fertcast.reading.layout.table import Field, Position, Table
from fertcast.reading.meaning.schedules import Schedules
from fertcast.reading.vocabulary import Measure, fold, measure_of, says
from fertcast.reading.wording import counted

# Beyond rounding, by how much a TFR may differ. An office computes its own from single ages, with its own way
# with open and unknown ages, so five times the sum of the groups is further from it, and wider groups more so.
SINGLE_AGE_SLACK, GROUP_SLACK = 0.02, 0.05
# Where many groups' sums scatter around their TFRs, as small places' do, the slack grows by at most this.
MOST_SCATTER = 0.10
# A large file may have a few misprints. They get a warning.
MOST_MISPRINTS = 0.01
_ANOTHER_TFR = re.compile(
    r"tfr ?\d|adj|want|marital|cohort|change|order|lower|upper|error|\b(?:se|ci|low|high|first|males?|men|fathers?)\b|%"
)


@dataclass(frozen=True)
class Stated:
    """Figures that the file gives for whole schedules: the row of each, its value, and its line."""

    rows: Ints
    values: Floats
    lines: Ints

    def __len__(self) -> int:
        return len(self.rows)


@dataclass(frozen=True)
class OwnTotals:
    """`totals` are called no more than that. `ageless` are all figures without an age, `unknown` ages included.

    `unexplained` are those of them that are called neither a TFR nor a total.
    """

    tfrs: Stated
    totals: Stated
    ageless: Stated
    unexplained: Stated


@dataclass(frozen=True)
class Verdict:
    """`example` gives both figures of the worst disagreement, which is that of `population`."""

    compared: int = 0
    differing: int = 0
    example: str = ""
    population: str = ""

    @property
    def is_misprint(self) -> bool:
        return self.differing <= MOST_MISPRINTS * self.compared


def own_totals(everything: Dated, used: Dated, rows: Ints, naming: list[Field]) -> OwnTotals:
    """`used` are the cells of `everything` that were read, and `rows` their schedules."""
    table, ageless, age = everything.table, everything.ageless, everything.axes.age
    present = {field: set(used.table.present(field)) for field in table.fields}
    naming = [field for field in naming if field.position != Position.HEADER or len(present[field]) > 1]
    constant = [
        field
        for field, labels in present.items()
        if len(labels) == 1 and not field.is_remainder and not field.is_named(words.ATTRIBUTE)
    ]

    def stated(cells: Table, years: Ints, chosen: Bools, fields: list[Field]) -> Stated:
        if not chosen.any():
            return Stated(np.zeros(0, int), np.zeros(0), np.zeros(0, int))
        # One cell stands for each schedule.
        is_first = ~pd.Series(rows).duplicated().to_numpy()
        own, cells = used.part(is_first), cells.part(chosen)
        keys = pd.MultiIndex.from_arrays([own.years, *(own.table.codes(field) for field in fields)])
        found = keys.get_indexer(pd.MultiIndex.from_arrays([years[chosen], *(cells.codes(field) for field in fields)]))
        values = _as_read(cells, used.table)
        return Stated(rows[is_first][found[found >= 0]], values[found >= 0], cells.lines[cells.rows][found >= 0])

    def called_tfr(cells: Table, fields: list[Field]) -> Bools:
        chosen = np.zeros(len(cells), bool)
        for field in fields:
            labels = [label for label in field.labels[:2000] if _names_the_tfr(label)]
            if labels := [label for label in labels if label not in present.get(field, ())]:
                chosen |= cells.has_label(field, labels)
        return chosen & cells.numeric if chosen.any() else chosen

    years = everything.ageless_years
    is_tfr = called_tfr(ageless, [age, *table.fields])
    tfrs = stated(ageless, years, is_tfr, naming)
    if not len(tfrs):
        tfrs = _repeated(stated(table, everything.years, called_tfr(table, table.fields), naming))
    is_total = ageless.has_label(age, [label for label in age.labels if _names_a_total(label)]) & ~is_tfr
    alike = list(dict.fromkeys(naming + constant))
    has_known_meaning = ageless.has_label(age, [label for label in age.labels if _names_another_figure(label)])
    return OwnTotals(
        tfrs,
        totals=stated(ageless, years, is_total, alike),
        ageless=stated(ageless, years, years > 0, naming),
        unexplained=stated(ageless, years, ~(is_tfr | is_total | has_known_meaning), naming),
    )


def _names_another_figure(label: str) -> bool:
    return words.is_total(label) or parse_age(label) is not None or measure_of(label) == Measure.SUMMARY


def _names_the_tfr(label: str) -> bool:
    return says(words.TFR, label) and not _ANOTHER_TFR.search(fold(label))


def _names_a_total(label: str) -> bool:
    if age := parse_age(label):
        return age.band.first <= 15 and age.band.last >= 44 and not age.rest
    return words.is_total(label) and len(label.split()) <= 2 and measure_of(label) == Measure.UNKNOWN


def _as_read(cells: Table, used: Table) -> Floats:
    """`1,234` is a thousand among counts, and otherwise a decimal, which the comparison tries at every scale."""
    marks = cells.grid.marks
    counts = not np.isin(marks[used.cells[:5000]], (Mark.POINT, Mark.COMMA)).any() or used.values.max() >= 1000
    undecided = np.isin(marks[cells.cells], (Mark.OPEN_POINT, Mark.OPEN_COMMA))
    return np.where(undecided & counts, np.round(cells.values * 1000), cells.values)


def _repeated(stated: Stated) -> Stated:
    """A TFR in a column of its own is the same beside every age. Values that are not are something else."""
    same = pd.Series(stated.values).groupby(stated.rows).transform("nunique").to_numpy() == 1
    return Stated(stated.rows[same], stated.values[same], stated.lines[same])


def check_tfrs(rates: Schedules, own: OwnTotals, per: float | None) -> Verdict:
    """`rates` are per woman. `per` is the file's unit, or None if it holds births.

    Among rates, a mere "Total" is held to be the TFR only if it is near one, and is neither the sum of the
    groups nor a rate of all ages together.
    """
    stated = own.tfrs if len(own.tfrs) or per is None else own.totals
    if not len(stated):
        return Verdict()
    ours = rates.totals()[stated.rows]
    scales = np.array([1e-3, 1, 100, 1000, per or 1], float)
    distance = np.abs(np.log(np.maximum(stated.values[:, None] / scales, 1e-9) / np.maximum(ours, 1e-9)[:, None]))
    if per and per not in scales[:-1]:
        # Dividing both sides by one wrong unit would make them agree, so that unit must give a credible TFR.
        in_thousands = (stated.values / 1000 >= CREDIBLE_TFRS[0]) & (stated.values / per < CREDIBLE_TFRS[0])
        distance[in_thousands & (per > 1000) & (stated is own.tfrs), -1] = np.inf
    scale = scales[distance.argmin(axis=1)]
    theirs = stated.values / scale
    comparable = theirs > 0
    if stated is own.totals and per:
        values = np.nan_to_num(rates.values[stated.rows]) * per
        is_sum = np.isclose(stated.values, values.sum(axis=1), rtol=SINGLE_AGE_SLACK)
        is_sum &= ~np.isclose(theirs, ours, rtol=SINGLE_AGE_SLACK)
        other = is_sum | (stated.values < values.max(axis=1)) & (stated.values > values.max(axis=1) / 20)
        if np.mean(other | (distance.min(axis=1) > np.log(3))) > 0.5:
            return Verdict()

    widths = np.array([span.width for span in rates.spans])
    given = ~np.isnan(rates.values[stated.rows])
    grouped = (given & (widths > 1)).any(axis=1)
    rounding = _half_unit(stated.values) / scale + (per is not None) * _half_unit(rates.values) * (given @ widths)
    of_groups = GROUP_SLACK * np.maximum((given * widths).max(axis=1) / 5, 1) + _scatter(ours[grouped], theirs[grouped])
    slack = np.where(grouped, of_groups, SINGLE_AGE_SLACK) * theirs
    excess = (
        np.where(np.all(rates.covers(np.arange(15, 45)), axis=1)[stated.rows], np.abs(ours - theirs), ours - theirs)
        - slack
        - rounding
    )
    return _verdict(rates, stated, np.where(comparable, excess, np.nan), "rates give a TFR of", ours, theirs, ".3f")


def check_births(births: Schedules, own: OwnTotals) -> Verdict:
    """The births at all ages, with those of unknown age, against the file's total."""
    stated = own.totals
    if not len(stated):
        return Verdict()
    size = len(births.years)
    ours = np.nansum(births.values, axis=1)[stated.rows]
    # Boys and girls were added, and so must their totals be.
    added = np.bincount(stated.rows, stated.values, minlength=size)[stated.rows]
    theirs = np.where(np.abs(added - ours) < np.abs(stated.values - ours), added, stated.values)
    unknown = np.bincount(own.ageless.rows, own.ageless.values, minlength=size)[stated.rows] - theirs
    # Some offices round each count to a multiple of five.
    slack = SINGLE_AGE_SLACK * theirs + 2.5 * np.sqrt(len(births.bands))
    # Only a row with all these ages must reach its total. The others may fall short, but not exceed it.
    lacking = np.where(
        np.all(births.covers(np.arange(15, 50)), axis=1)[stated.rows], theirs - ours - np.maximum(unknown, 0), 0
    )
    excess = np.maximum(ours - theirs, lacking) - slack
    return _verdict(births, stated, excess, "births add up to", ours, theirs, ",.0f")


def _half_unit(values: Floats) -> float:
    """The most that rounding to the decimals which the values show can have moved one."""
    shown = values[~np.isnan(values)][:5000]
    exact = (places for places in range(8) if np.allclose(shown, np.round(shown, places), rtol=0, atol=1e-11))
    return 0.5 * 10.0 ** -next(exact, 12)


def _scatter(ours: Floats, theirs: Floats) -> float:
    ratios = ours[theirs > 0] / theirs[theirs > 0]
    return min(6 * float(np.median(np.abs(ratios - np.median(ratios)))), MOST_SCATTER) if len(ratios) >= 30 else 0.0


def _verdict(
    schedules: Schedules, stated: Stated, excess: Floats, what: str, ours: Floats, theirs: Floats, form: str
) -> Verdict:
    """A schedule agrees if any of its figures does. `excess` is how far each lies beyond what is allowed."""
    nearest = pd.Series(excess).dropna().sort_values().groupby(pd.Series(stated.rows)).head(1)
    differing = nearest[nearest > 0]
    if differing.empty:
        return Verdict(len(nearest))
    cell = differing.index[-1]
    return Verdict(
        len(nearest),
        len(differing),
        f"for {schedules.whose(stated.rows[cell])} the {what} {ours[cell]:{form}}, but the file's own figure in "
        f"{schedules.line_word} {stated.lines[cell]} is {theirs[cell]:{form}} ({len(differing):,} of "
        f"{counted(len(nearest), 'schedule')} differ by more than rounding and age groups explain)",
        schedules.names[schedules.populations[stated.rows[cell]]],
    )
