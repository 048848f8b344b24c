"""Completed age, or the age reached in the year: finding which a file uses, and converting to the first."""

import re

import numpy as np

from fertcast.arrays import Bools, Floats, Ints
from fertcast.notes import Note
from fertcast.rates.checks import YOUNGEST
from fertcast.reading import vocabulary as words
from fertcast.reading.layout.dating import Dated
from fertcast.reading.layout.table import Field
from fertcast.reading.meaning.measures import place_field
from fertcast.reading.vocabulary import says
from fertcast.reading.wording import caution, information, quote

_SIGNS = {"completed": -1, "reached": 1}
_MOST_LABELS = 300
_OF_WOMEN = re.compile("population|bevolk|befolk|folkmangd|poblaci|denominator")
_OF_MOTHERS = re.compile("mother|mere|mutter|moder|madre|moeder")
# Within these ages a schedule that starts or ends has next to no births beyond, and otherwise is cut off.
_START, _END = 16, 44


def _sign(*texts: str) -> int:
    """1 if the texts speak of the age reached alone, -1 if of completed age alone."""
    reached, completed = (any(says(own, text) for text in texts) for own in (words.AGE_REACHED, words.AGE_COMPLETED))
    return reached - completed


def _signs(field: Field) -> Ints:
    return np.array([_sign(label) if len(field.labels) <= _MOST_LABELS else 0 for label in field.labels], np.int8)


def with_one_definition(dated: Dated, definition: str | None) -> Dated:
    """Of a table that gives the same rates by both definitions, those by the one that is set."""
    for field in dated.table.fields if definition else ():
        signs = _signs(field)
        if {-1, 1} <= set(signs):
            other = signs[dated.table.codes(field)] == -_SIGNS[str(definition)]
            cells = dated.table.crossed(filter(None, [place_field(dated.table)]), dated.cell_codes())
            if np.isin(cells[other], cells[~other]).any():
                return dated.keep(~other, "by the other definition of age than `age_definition`")
    return dated


def by_age_reached(dated: Dated, definition: str | None, notes: list[Note]) -> Bools:
    """Which cells are by the age reached: as set, or by their labels, the age's name, the title or a footnote."""
    table, age = dated.table, dated.axes.age
    signs = np.zeros(len(table), np.int8)
    evidence = []
    for field in (*table.fields, age):
        if (own := _signs(field)).any():
            signs = np.where(signs == 0, own[table.codes(field)], signs)
            evidence += [label for label in table.present(field) if _sign(label) > 0]
    # A footnote may give the date at which the women were counted.
    footnotes = [text for text in table.footnotes if says(_OF_MOTHERS, text) or not says(_OF_WOMEN, text)]
    for texts in ([age.name, *age.aliases], table.titles, footnotes):
        mentions = [text for text in texts if says(words.AGE_REACHED, text)]
        if mentions and not signs.all() and not _sign(*texts) and not definition:
            notes.append(
                caution(
                    f"The file speaks of both completed age and the age reached in the year ({quote(mentions[0])}). "
                    "Its ages were taken as completed; set `age_definition` to say which they are."
                )
            )
            break
        signs = np.where(signs == 0, _sign(*texts), signs)
        evidence += mentions
    reached = np.full(len(table), definition == "reached") if definition else signs > 0
    if reached.any():
        why = "as `age_definition` says" if definition else f"as the file says ({quote(evidence[0])})"
        notes.append(
            information(
                f"{'The' if reached.all() else 'Some'} ages are those reached in the year, {why}. They were converted "
                f"to "
                "completed ages, which keeps the TFR and lowers the mean age by half a year; `age_definition` sets "
                "this."
            )
        )
    elif (signs > 0).any():
        notes.append(
            information(f"The file says {quote(evidence[0])}, but `age_definition` has its ages taken as completed.")
        )
    return reached


def as_completed(rates: Floats) -> Floats:
    """From rates[row, age from YOUNGEST] by the age reached: f(a) = (r(a) + r(a + 1)) / 2.

    Women who reach age a in the year spend half of it aged a - 1 and half aged a.
    """
    ages = YOUNGEST + np.arange(rates.shape[1])
    given = ~np.isnan(rates)
    first, last = ages[given.argmax(axis=1)][:, None], ages[::-1][given[:, ::-1].argmax(axis=1)][:, None]
    padded = np.column_stack([rates, np.full(len(rates), np.nan)])
    own = np.where((ages == first - 1) & (first <= _START), 0, rates)
    older = np.where((ages == last) & (last >= _END), 0, padded[:, 1:])
    completed = (own + older) / 2
    # There is no younger age to take its half.
    completed[:, 0] += np.nan_to_num(rates[:, 0]) / 2
    return completed
