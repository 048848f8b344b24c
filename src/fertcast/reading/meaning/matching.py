"""Which population of one file is which of another."""

import re
from collections import Counter
from collections.abc import Callable

import numpy as np

from fertcast.arrays import Ints
from fertcast.rates.checks import UNNAMED_POPULATION
from fertcast.reading.country_names import country_code
from fertcast.reading.vocabulary import fold, is_total

_LEADING_CODE = re.compile(r"^[a-z]{0,2}\d+[:.]? (?:- )?")


def _without_code(name: str) -> str:
    return _LEADING_CODE.sub("", fold(name))


def _without_totals(name: str) -> str:
    """A name such as "Italia / Totale" is Italy's, whatever the other label divides its people by."""
    parts = [_without_code(part) for part in name.split(" / ") if not is_total(part)]
    return " / ".join(parts) or "total"


def _as_country(name: str) -> str:
    """Only names and codes of three letters or more count: "CA" and "840" may as well be a state and a district."""
    code = country_code(name) if len(name) > 2 and not name.isdecimal() else None
    return name if code is None else f"country {code}"


def same_populations(names: list[str], others: list[str]) -> Ints:
    """Each name's place among the `others`, or -1.

    They may differ in case, in accents, by a leading code, by a label for a total, or as a country's name and code.
    """
    if len(names) == len(others) == 1 and UNNAMED_POPULATION in (names[0], others[0]):
        return np.zeros(1, int)
    partners = np.full(len(names), -1)
    spellings: tuple[Callable[[str], str], ...] = (str, fold, _without_code, _without_totals, _as_country)
    for spelling in spellings:
        if (partners >= 0).all():
            break
        keys, other_keys = (list(map(spelling, side)) for side in (names, others))
        counts, other_counts, taken = Counter(keys), Counter(other_keys), set(partners)
        places = {
            key: place
            for place, key in enumerate(other_keys)
            if counts[key] == other_counts[key] == 1 and place not in taken
        }
        partners = np.where(partners < 0, [places.get(key, -1) for key in keys], partners)
    return partners
