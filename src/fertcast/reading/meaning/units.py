"""How many women the rates are for, and whether they then can be fertility rates."""

import re
from dataclasses import replace

import numpy as np

from fertcast.arrays import Floats
from fertcast.errors import InputError
from fertcast.notes import Note
from fertcast.rates.checks import CREDIBLE_TFRS, HIGHEST_TFR, are_too_high
from fertcast.reading import vocabulary as words
from fertcast.reading.advice import LayoutError
from fertcast.reading.meaning.profiles import are_counts, are_impossible
from fertcast.reading.meaning.schedules import Schedules
from fertcast.reading.meaning.totals import OwnTotals
from fertcast.reading.wording import caution, information, listing

# Unstated, a unit is told from the sum of the rates. Sums outside these ranges could be either of two.
_SUMS = {1: (0.0, HIGHEST_TFR), 1000: (400.0, 7500.0), 10_000: (10_000.0, 90_000.0)}
_NEGLIGIBLE = 0.005


def unit_name(per: float) -> str:
    return "births per woman" if per == 1 else f"births per {per:,.10g} women"


def infer_per(schedules: Schedules, texts: list[list[str]], called_rates: bool, notes: list[Note]) -> float:
    """The unit that the file states, the nearest statement first, or else the one that the sums allow."""
    _refuse_shares(schedules, called_rates)
    total = _typical(schedules.totals())
    for text in (text for group in texts for text in group):
        for per in _stated_units(text):
            if CREDIBLE_TFRS[0] <= total / per <= CREDIBLE_TFRS[1]:
                return per
    per = next((per for per, (low, high) in _SUMS.items() if low <= total <= high), 0)
    values = schedules.values[~np.isnan(schedules.values)]
    if not called_rates and total > 0 and (values == np.floor(values)).all():
        raise InputError(
            "the values are whole numbers and are not called rates; if they are births, set `exposure` to "
            "a file of women by year and age, and if they are rates, set `per` (such as 1000)"
        )
    if not per:
        raise InputError(
            f"the unit cannot be told: a year's values sum to about {total:,.4g} over the ages; set `per` to "
            "the number of women that they are for, or `exposure` to a file of women if they are births"
        )
    if per > 1:
        notes.append(
            information(
                f"The rates were taken to be {unit_name(per)}, which gives a TFR of about {total / per:.2f}; "
                "set `per` if that is wrong."
            )
        )
    return per


def _typical(totals: Floats) -> float:
    return float(np.median(totals[totals > 0])) if totals.any() else 0.0


def _stated_units(text: str) -> list[int]:
    units = []
    for found in words.PER.finditer(words.fold(text)):
        word = found[1] or "thousand"
        digits = re.sub(r"\D", "", word)
        units.append(int(digits) if digits else 1000 if word in ("thousand", "mille", "mil", "tausend") else 1)
    return units


def _refuse_shares(schedules: Schedules, called_rates: bool) -> None:
    sums = np.nansum(schedules.values, axis=1)
    for whole in (100,) if called_rates or len(sums) < 3 else (1, 100, 1000):
        if np.mean(np.abs(sums / whole - 1) < 0.004) > 0.9:
            raise InputError(
                f"each year's values add up to {whole}, so they are percentages or shares of the TFR, not "
                "rates; multiply them by the TFR, or download the rates"
            )


def groups_are_sums(schedules: Schedules, own: OwnTotals, per: float) -> bool:
    """Whether each group's value is the sum of its single-age rates, as the file's own TFRs then show.

    Per woman, a figure of any name will do. A "Total" per 1,000 may merely be the sum of the groups' rates.
    """
    totals = own.ageless if per == 1 and not len(own.tfrs) else own.tfrs
    if {span.width for span in schedules.spans} != {5} or not len(totals):
        return False
    sums = np.nansum(schedules.values, axis=1) / per
    rows = np.intersect1d(np.flatnonzero(sums > 0), totals.rows)[:200]
    agree = [np.isclose(totals.values[totals.rows == row, None], sums[row] * np.r_[1, per], 0.01).any() for row in rows]
    return bool(agree and np.mean(agree) > 0.9 and 0.7 <= _typical(sums) <= CREDIBLE_TFRS[1])


def per_woman(schedules: Schedules, per: float, remedy: str) -> Schedules:
    """The rates per woman, unless some are impossible."""
    rates = replace(schedules, values=schedules.values / per) if per != 1 else schedules
    if len(cells := np.argwhere(are_too_high(rates.values, rates.women))):
        places = [f"{rates.place(*cell)} gives {rates.values[tuple(cell)]:.4g}" for cell in cells[:5]]
        more = f" and {len(cells) - 5:,} more" if len(cells) > 5 else ""
        raise InputError(f"more than one birth per woman is impossible: {', '.join(places)}{more}; {remedy}")
    tfr = rates.totals()
    given = (~np.isnan(rates.values)).sum(axis=1)
    # Rates per woman among rates per 1,000 come out a thousand times too small.
    tiny = (tfr > 0) & (tfr < _NEGLIGIBLE * max(_typical(tfr), 2)) & (given >= 0.75 * given.max()) & (per > 1)
    if len(rows := np.flatnonzero((tfr > HIGHEST_TFR) | tiny)):
        places = [f"{tfr[row]:.3g} for {rates.whose(row)} (from {_first_line(rates, row)})" for row in rows[:4]]
        raise InputError(f"the rates sum to an impossible TFR: {listing(places, quoted=False)}; {remedy}")
    return rates


def _first_line(schedules: Schedules, row: int) -> str:
    lines = schedules.lines[row]
    return f"{schedules.line_word} {min(lines[schedules.sources[row] > 0], default=0)}"


def refuse_other_shapes(schedules: Schedules, called_fertility: bool, notes: list[Note]) -> None:
    """Values that rise with age, or merely count, are refused. Another unheard-of schedule gets a warning."""
    given = ~np.isnan(schedules.values)
    means = np.nansum(schedules.values, axis=0) / np.where(given.any(axis=0), given.sum(axis=0), np.nan)
    firsts = np.array([span.first for span in schedules.spans])
    late, prime = (means[ages & given.any(axis=0)] for ages in (firsts >= 45, (firsts >= 20) & (firsts < 35)))
    rising = len(late) and len(prime) and late.mean() > 1.2 * prime.mean()
    impossible = are_impossible(schedules.spans, means[None])[0]
    counting = impossible and len(means) > 6 and are_counts(means[None])[0]
    if counting or (rising and (impossible or not called_fertility)):
        fault = "change in equal steps with age, as keys do" if counting else "are higher after age 45 than at 20-34"
        raise LayoutError(f"the values {fault}, so they do not look like fertility rates; give a table of fertility")
    if impossible:
        notes.append(
            caution("The rates do not fall off at the youngest and oldest ages as fertility does; check them.")
        )
