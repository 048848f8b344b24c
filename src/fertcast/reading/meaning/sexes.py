"""Which labels are of females and which of males, among the people who were counted and among the births."""

import re
from pathlib import Path

import numpy as np

from fertcast.arrays import Floats
from fertcast.errors import InputError
from fertcast.notes import Note
from fertcast.reading import vocabulary as words
from fertcast.reading.advice import UNKNOWN
from fertcast.reading.layout.axes import stated_field
from fertcast.reading.layout.dating import Dated
from fertcast.reading.layout.table import Field, Position, Table
from fertcast.reading.meaning.measures import descriptions
from fertcast.reading.meaning.profiles import profiles
from fertcast.reading.meaning.selection import Pairing
from fertcast.reading.request import Request
from fertcast.reading.vocabulary import Sex, fold, says, sex_of
from fertcast.reading.wording import caution, information, listing, quote

# A header may give each sex for every marital status. A longer list of labels is about something else.
_MOST_LABELS = 40
# One sex outnumbers the other by less than this factor, whereas their total is about twice either.
_MOST_IMBALANCE = 1.5
_INITIALS = {"f": Sex.FEMALE, "w": Sex.FEMALE, "k": Sex.FEMALE, "v": Sex.FEMALE, "z": Sex.FEMALE, "h": Sex.MALE}


def is_sex_field(field: Field) -> bool:
    """Whether the field is called the sex, or has two labels that differ only by it."""
    if field.is_named(words.SEX):
        return True
    if len(field.labels) > _MOST_LABELS:
        return False
    # "Women's Bay" and "Isle of Man" are no such pair.
    females, males = (
        {"" if _names_everyone(label) else _without_sex(fold(label)) for label in field.labels if sex_of(label) == sex}
        for sex in Sex
    )
    return bool(females & males) or {"m", "f"} <= set(map(fold, field.labels))


def _sizes(dated: Dated, field: Field) -> dict[str, float]:
    """How large the numbers under each label are."""
    sums: Floats = np.nansum(profiles(dated, field).means, axis=1)
    return dict(zip(field.labels, sums.tolist(), strict=True))


def _are_balanced(first: float, second: float) -> bool:
    return max(first, second) < _MOST_IMBALANCE * min(first, second)


def _sexes_of_labels(dated: Dated, field: Field, request: Request) -> dict[str, Sex]:
    """The labels whose sex is known: from `columns`, from their words, or as the counterpart of a known one."""
    labels = dated.table.present(field)
    stated = {fold(name): sex for sex in Sex for name in request.names_of(sex.value)}
    sexes = {label: stated[fold(label)] for label in labels if fold(label) in stated}
    named = any(field is stated_field(dated.table, name, "sex") for name in request.names_of("sex"))
    if not sexes and (named or is_sex_field(field)):
        # "M" is the men in English and the women in Spanish, so it is known only by its counterpart.
        sexes = {label: sex for label in labels if (sex := sex_of(label) or _INITIALS.get(fold(label)))}
    if len(sexes) == 1:
        ((known, sex),) = sexes.items()
        sizes = _sizes(dated, field)
        others = [label for label in labels if label != known and not words.is_total(label)]
        others = [label for label in others if _are_balanced(sizes[label], sizes[known])]
        if len(others) == 1:
            sexes[others[0]] = sex.other
    return sexes


def with_one_sex(dated: Dated, request: Request, notes: list[Note]) -> tuple[Dated, bool]:
    """The counts of the wanted sex, and whether the labels showed which those are."""
    is_known = False
    for field in dated.table.fields:
        sexes = _sexes_of_labels(dated, field, request)
        if not sexes and field.position == Position.HEADER and len(field.labels) <= _MOST_LABELS:
            # A table of women alone may still give subgroups beside their total.
            women = [label for label in dated.table.present(field) if sex_of(label) == Sex.FEMALE]
            sexes = dict.fromkeys(women if len(women) > 1 and _whole_sex(dated, field, women) else [], Sex.FEMALE)
        labels = [label for label, sex in sexes.items() if sex == request.sex]
        if not labels:
            continue
        if len(labels) > 1 and (whole := _whole_sex(dated, field, labels)):
            labels = [whole]
        is_known = True
        if others := [label for label in dated.table.present(field) if label not in labels]:
            reason = f"other than the {request.sex.value} in {quote(field.name)} ({listing(others, 4)})"
            dated = dated.keep(dated.table.has_label(field, labels), reason)
            notes.append(information(f"In {quote(field.name)}, the {request.sex.value} are {listing(labels, 3)}."))
        if len(labels) > 1:
            dated = dated.with_field(field, field.relabelled([_without_sex(label) for label in field.labels]))
    return dated, is_known


def _without_sex(label: str) -> str:
    return " ".join(word for word in re.split(r"[\s_]+", label) if not sex_of(word)).strip(" ,;:-")


def _whole_sex(dated: Dated, field: Field, labels: list[str]) -> str | None:
    """Among several labels of one sex, the largest, if it names no subgroup or place: "Women" or "All women"."""
    sizes = _sizes(dated, field)
    largest = max(labels, key=lambda label: (sizes[label], _names_everyone(label)))
    return largest if _names_everyone(largest) else None


def _names_everyone(label: str) -> bool:
    rest = _without_sex(fold(label))
    return not rest or words.is_total(rest) or (words.names_people(rest) and " " not in rest)


def require_sex(table: Table, request: Request, file_name: str) -> bool:
    """Whether something else than a choice among labels shows that the counts are of the wanted sex.

    Counts that are labelled as those of the other sex, or of both together, are refused.
    """
    wanted, needs_both = request.sex, request.further is not None and request.further.key == "people"
    for field in table.fields:
        labels = table.present(field)
        of_other_sex = field.position == Position.HEADER and wanted.other in map(sex_of, labels)
        is_the_sex = is_sex_field(field) or field.name in request.names_of("sex")
        if (is_the_sex or of_other_sex) and all(words.is_total(own) or sex_of(own) == wanted.other for own in labels):
            remedy = "give a file of women alone as `females`" if wanted == Sex.MALE else "check `where` and the sheet"
            raise InputError(
                f"in {quote(field.name)} it has only {listing(labels)}; download the {wanted.value} too, or {remedy}"
            )
        if is_the_sex and len(labels) > 1:
            draft = {"sex": field.name, "females": UNKNOWN} | ({"males": UNKNOWN} if needs_both else {})
            raise InputError(
                f"{quote(field.name)} is one of {listing(labels, _MOST_LABELS)}, and nothing says which are the "
                f"{wanted.value}; put the right label in place of the question mark:{request.advice('columns', draft)}"
            )
    texts = [*(text for group in descriptions(table)[:3] for text in group), Path(file_name).name]
    if wanted == Sex.FEMALE and not needs_both:
        return any(says(words.FEMALE, text) for text in texts)
    if wanted not in map(sex_of, texts):
        draft = {"females": UNKNOWN, "males": UNKNOWN}
        raise InputError(
            f"`people` needs both sexes, and nothing says which numbers are the {wanted.value}. Give a file of women "
            f"alone as `females`, or give the header or label of each sex:{request.advice('columns', draft)}"
        )
    return True


def total_among(dated: Dated, field: Field) -> list[str]:
    """The label with the largest counts, if it is called a total or is the sum of the others. Otherwise none."""
    sizes = _sizes(dated, field)
    largest, *others = sorted(dated.table.present(field), key=sizes.__getitem__, reverse=True)
    is_sum = len(others) > 1 and np.isclose(sizes[largest], sum(sizes[label] for label in others), rtol=0.01)
    return [largest] if words.is_total(largest) or is_sum else []


def sexes_of_births(dated: Dated, field: Field) -> list[str]:
    """The labels that make up all the births: the total if there is one, or else the boys, the girls and the unknown.

    The numbers tell which is which, so that codes and unknown words serve too. Empty if they fit neither pattern.
    """
    sizes = _sizes(dated, field)
    labels = sorted(dated.table.present(field), key=sizes.__getitem__, reverse=True)
    largest, second, *rest = (sizes[label] for label in labels)
    if sum(rest) >= second / 2 or words.is_total(labels[0]):
        return total_among(dated, field)
    are_named = {Sex.FEMALE, Sex.MALE} == set(map(sex_of, labels[:2]))
    return labels if (are_named or _are_balanced(largest, second)) else []


def note_one_sex_of_births(table: Table, pairing: Pairing | None, notes: list[Note]) -> None:
    """Warn if the births are only the girls or only the boys."""
    births = table.part(pairing.is_births(table)) if pairing else table
    for field in filter(is_sex_field, table.fields):
        labels = births.present(field)
        # Beside its women, a table of one sex is merely saying who the mothers are.
        is_of_mothers = pairing is not None and (field is pairing.field or len(field.labels) == 1)
        if len(labels) == 1 and not is_of_mothers and (sex_of(labels[0]) or fold(labels[0]) in ("m", "1", "2")):
            notes.append(
                caution(
                    f"Only the births under {quote(labels[0])} in {quote(field.name)} were read. If that is the "
                    "child's sex, the TFR is about half the true one: keep both sexes, which are then added."
                )
            )
            return
