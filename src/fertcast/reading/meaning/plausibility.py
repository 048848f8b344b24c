"""Checks of each population by itself, which a check of the whole file would let pass."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from fertcast.arrays import Bools
from fertcast.notes import Note
from fertcast.rates.checks import CREDIBLE_TFRS
from fertcast.rates.history import spans
from fertcast.reading.meaning.schedules import Schedules
from fertcast.reading.meaning.totals import OwnTotals
from fertcast.reading.meaning.units import unit_name
from fertcast.reading.wording import caution

# A wrong unit is a factor of ten. The highest national TFRs are five times the usual ones of rich countries.
_FAR_OFF = 7
# A usual schedule, a bell around age 29, tells which share of the births some missing ages hold.
_AGES = np.arange(15, 50)
_USUAL_SCHEDULE = np.exp(-0.5 * ((_AGES + 0.5 - 29) / 6) ** 2)
# The ages 15-19 or 40-44 hold more than this share, and the ages 15 and 45-49 together less.
_REAL_SHARE = 0.02


def doubts_about_levels(rates: Schedules, per: float | None) -> Iterator[Note]:
    """A warning for each population whose TFR is implausible, or far off that of the others or of its other years.

    `rates` are per woman. `per` is the file's unit, or None if it holds births and women.
    """
    complete = rates.covers(np.arange(20, 40)).all(axis=1)
    tfrs = pd.Series(np.where(complete, rates.totals(), np.nan))
    levels = tfrs.groupby(rates.populations).median().dropna()
    credible = levels[levels.between(*CREDIBLE_TFRS)]
    usual = credible.median()
    for code, level in levels.items():
        is_far_off = len(credible) > 2 and not 1 / _FAR_OFF < level / usual < _FAR_OFF
        if code not in credible.index or is_far_off:
            others = f", whereas other populations have about {usual:.3g}" if len(credible) else ""
            message = f"Its TFR is about {level:.3g}{others}. {_what_to_check(level, usual, per)}"
            yield caution(message, rates.names[code])

    # In a hamlet, whose rates are often zero, one year may well have ten times the births of another.
    prime_ages = np.array([20 <= span.first < 35 for span in rates.spans])
    is_small = pd.Series((rates.values[:, prime_ages] == 0).any(axis=1) & (tfrs > 0)).groupby(rates.populations).any()
    ratios = tfrs / credible[~is_small].reindex(rates.populations).to_numpy()
    odd_rows = np.flatnonzero((ratios < 1 / _FAR_OFF) | (ratios > _FAR_OFF))
    for code, rows in pd.Series(odd_rows).groupby(rates.populations[odd_rows]):
        yield caution(
            f"Its TFR is {tfrs[rows.iloc[0]]:.3g} in {spans(rates.years[rows])}, and usually about {levels[code]:.3g}. "
            "Correct those years, or leave them out with `where`.",
            rates.names[code],
        )


def _what_to_check(level: float, usual: float, per: float | None) -> str:
    if per is None:
        return "Check that its births and women are full counts of the same people."
    factor = 10.0 ** round(np.log10(usual / level)) if level > 0 and usual > 0 else 1
    if factor == 1 or per / factor < 1:
        return f"Check its values, which were read as {unit_name(per)}; `per` sets the unit."
    return (
        f"The file was read as {unit_name(per)}, but this population may be in {unit_name(per / factor)}. "
        "If so, read it by itself with `where`."
    )


def doubts_about_ages(rates: Schedules, totals: OwnTotals) -> Iterator[Note]:
    """A warning for each population that lacks ages with a real share of the births, which lowers its TFR unseen.

    That is so if it lacks them in every year, or in a year in which numbers without a known age were left out.
    """
    missing: Bools = ~rates.covers(_AGES)
    has_rates = ~np.isnan(rates.values).all(axis=1)
    never_given = pd.DataFrame(missing).groupby(rates.populations).transform("all").to_numpy()
    # A hole between given ages does not go unseen, since nothing is forecast from such a year.
    never_given = (
        np.minimum.accumulate(never_given, axis=1) | np.minimum.accumulate(never_given[:, ::-1], axis=1)[:, ::-1]
    )
    lines_left_out = np.zeros(len(missing), int)
    lines_left_out[totals.unexplained.rows] = totals.unexplained.lines
    unseen = np.where(lines_left_out[:, None] > 0, missing, never_given)
    rows = np.flatnonzero(has_rates & (unseen @ _USUAL_SCHEDULE > _REAL_SHARE * _USUAL_SCHEDULE.sum()))
    for row in rows[np.unique(rates.populations[rows], return_index=True)[1]]:
        message = f"It has no rates at ages {spans(_AGES[unseen[row]])}"
        if line := lines_left_out[row]:
            message += (
                f" in {rates.years[row]}, while numbers in {rates.line_word} {line} were left out for lack of an age. "
                "If they belong to those ages, its TFR is too low: label them as 15-19 or 45+ are labelled."
            )
        else:
            message += ", so its TFR lacks the births at those ages."
        yield caution(message, rates.names[rates.populations[row]])
