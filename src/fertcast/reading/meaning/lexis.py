"""Tables of demographic databases that look like rates by year and age, and are something else."""

import re

import numpy as np

from fertcast.arrays import Ints
from fertcast.errors import InputError
from fertcast.reading.layout.dating import Dated
from fertcast.reading.layout.table import Field, Position, Table, combine, distinct
from fertcast.reading.layout.years import parse_year
from fertcast.reading.meaning.measures import descriptions
from fertcast.reading.vocabulary import fold

_RIGHT_FILE = "rates by calendar year and age (in the Human Fertility Database, the file asfrRR)"
_CONDITIONAL = re.compile(r"(?<![a-z])conditional (?:\S+ ){0,3}(?:rates?|probabilit)|period fertility tables?")


def refuse_conditional_rates(table: Table) -> None:
    headers = [label for field in table.fields if field.position == Position.HEADER for label in table.present(field)]
    by_parity = [label for label in headers if re.fullmatch(r"[mq]\dp?x", label)]
    said = [text for texts in descriptions(table)[:3] for text in texts if _CONDITIONAL.search(fold(text))]
    if by_parity or said:
        raise InputError(
            "it holds conditional rates by birth order, whose women are only those with one child fewer, so they "
            f"do not add up to a TFR; give {_RIGHT_FILE}"
        )


def triangles(dated: Dated) -> tuple[Field, Ints] | None:
    """If each year and age is split between two birth cohorts: the field that does it, and each cell's half."""
    table = dated.table
    for field in table.fields:
        if field.position != Position.COLUMN or not 1 < len(field.labels) < 1000:
            continue
        if len(field.labels) == 2 and field.is_named(re.compile("lexis|triangle")):
            return field, table.codes(field)
        if not parse_year(field.labels[len(field.labels) // 2]) and not parse_year(field.labels[-1]):
            continue
        cohorts = np.array([found.year if (found := parse_year(label)) else 0 for label in field.labels])
        lags = (
            dated.years - np.array([band.first for band in dated.bands])[dated.band_codes] - cohorts[table.codes(field)]
        )
        halves, cells = (lags == 1).astype(np.int32), dated.cell_codes()
        if np.isin(lags, (0, 1)).mean() > 0.9 and distinct(combine(cells, halves)) > 1.5 * distinct(cells):
            return field, halves
    return None


def refuse_triangle_rates() -> None:
    raise InputError(
        "it gives each year and age for two birth cohorts (Lexis triangles), whose rates cannot be combined without "
        f"their women; give {_RIGHT_FILE}, or the births by triangle with the women as `exposure`"
    )
