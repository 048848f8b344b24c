"""Telling a choice that is the user's from a list of populations, and putting it to the user."""

import re

import numpy as np

from fertcast.errors import InputError
from fertcast.reading import vocabulary as words
from fertcast.reading.advice import UNKNOWN, LayoutError, likely_choice
from fertcast.reading.layout.dating import Dated
from fertcast.reading.layout.table import Field, Position, Table
from fertcast.reading.layout.where import MOST_CHOICES
from fertcast.reading.meaning.profiles import profiles
from fertcast.reading.meaning.selection import SAME_SCALE
from fertcast.reading.request import Request
from fertcast.reading.vocabulary import Measure, fold, measure_of, says
from fertcast.reading.wording import listing, quote

# More labels than this, under a name that says nothing, are populations.
FEW = 10


def is_named_choice(field: Field) -> bool:
    return any(field.is_named(name) for name in (words.CHOICE, words.VERSION, words.SEX, words.AGE, words.YEAR))


def is_choice(field: Field, labels: list[str]) -> bool:
    """Whether the names say that these are versions of one population's values: sources, parents, units."""
    if field.is_named(words.PLACE) and not field.is_named(words.AGE):
        return False
    if is_named_choice(field):
        return True
    if len(labels) > FEW:
        return False
    mixed = len(set(map(measure_of, labels)) - {Measure.WOMEN}) > 1
    return mixed or any(says(words.MALE, label) for label in labels)


def look_like_versions(dated: Dated, field: Field, labels: list[str], beside_places: bool) -> bool:
    """Whether a few labels under an unknown name could be versions or quantities, and not only populations."""
    if len(labels) > FEW or field.is_named(words.PLACE):
        return False
    versions = sum(map(words.names_a_version, labels))
    # "Low", "Middle" and "High" may be of education or income, and are then populations.
    if versions > len(list(filter(None, labels))) / 2 and not field.is_named(words.SOCIAL_GROUP):
        return True
    if field.position != Position.HEADER:
        return False
    numbered = len({re.sub(r"\d+[p+]?|(?<= )[a-z]$", "", fold(label)) for label in labels}) == 1
    if all(measure_of(label) == Measure.RATE for label in labels) and (beside_places or versions or numbered):
        return True
    numbers = profiles(dated, field)
    codes = [field.labels.index(label) for label in labels]
    ratios = np.array([numbers.ratio(code, codes[:1]) for code in codes[1:]])
    return bool((ratios > SAME_SCALE).any() or (ratios < 1 / SAME_SCALE).any() or np.ptp(numbers.whole[codes] * 1))


def total_of_parts(dated: Dated, field: Field, labels: list[str]) -> str | None:
    """The one label that is called a total, if the numbers bear that out.

    They must be the largest and, under a name that says nothing, the sum of the others.
    """
    totals = [label for label in labels if words.is_total(label)]
    if len(totals) != 1 or field.is_named(words.VERSION):
        return None
    numbers, total = profiles(dated, field), [field.labels.index(totals[0])]
    shares = np.array([numbers.ratio(field.labels.index(label), total) for label in labels if label != totals[0]])
    whole = np.nan_to_num(numbers.means[total[0]])
    is_sum = is_named_choice(field) or np.abs(np.nansum(numbers.means, axis=0) - 2 * whole).sum() < 0.005 * whole.sum()
    return totals[0] if is_sum and not (shares > 1.01).any() else None


def question(table: Table, fields: list[Field], request: Request) -> InputError:
    """The refusal that leaves the choice among these fields' labels to the user."""
    text = f"there are several values for one year and age, so choose with {offer(table, fields, request)}"
    if request.columns:
        names = [field.name for field in fields]
        stated = {part: list(own) for part, own in vars(request.columns).items() if own}
        stated["population"] = [*request.columns.population, *names]
        return InputError(f"{text}\nOr add {listing(names)} to `population`:{request.advice('columns', stated)}")
    # Under a name that says nothing, the labels may be populations after all.
    return (InputError if all(map(is_named_choice, fields)) else LayoutError)(text)


def offer(table: Table, fields: list[Field], request: Request) -> str:
    """All the labels of these fields, and the lines that choose among them."""
    options = "; ".join(
        f"{quote(field.name)} is one of {listing(table.present(field), MOST_CHOICES)}" for field in fields
    )
    choices = {field.name: [likely_choice(table.present(field))] for field in fields}
    lead = "Put your choice in place of each question mark" if [UNKNOWN] in choices.values() else "For example"
    return f"`where`: {options}. {lead}:{request.advice('where', choices)}"
