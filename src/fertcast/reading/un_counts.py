"""The UN's counts of people, for the dataset `un` and for a user's own rates of a country."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import pandas as pd

from fertcast.errors import InputError
from fertcast.files.retrieval import IN_WORKFLOW, people_sources
from fertcast.notes import Kind, Note
from fertcast.reading.country_names import country_name
from fertcast.reading.un_files import BIRTHS, countries_among
from fertcast.reading.un_people import read_un_people
from fertcast.reading.wording import listing

COUNT_COLUMNS = ["population", "year", "age", "females", "males"]


def read_un_counts(
    folder: Path, countries: Mapping[str, int], how_to_download: str = IN_WORKFLOW
) -> tuple[pd.DataFrame, list[Note]]:
    """The UN's people by age and sex on 1 July, 1950-2100, of these countries, whose codes are given by name.

    A country whose file is not in the folder gets a note in place of rows, so the table may be empty.
    """
    has_births = all((folder / name).is_file() for name in BIRTHS)
    notes, files, unfetched = [], {}, []
    for name, code in countries.items():
        if code not in people_sources():
            reason = "No births: the source has no counts of its people by age and sex."
            notes.append(Note.info(Kind.NO_BIRTHS, reason, name))
        elif (file := folder / people_sources()[code].name).is_file() and has_births:
            files[code] = file
        else:
            unfetched.append(name)
    if unfetched:
        message = (
            f"No births for {listing(unfetched)}: the UN's counts of people have not been fetched. To add births, "
            f"{how_to_download} where there is a network, or name a folder that has the files with `mirror=FOLDER`."
        )
        notes.append(Note.warning(Kind.NO_BIRTHS, message, key="download"))
    if not files:
        return pd.DataFrame(columns=COUNT_COLUMNS), notes

    table = read_un_people(folder, files, {code: name for name, code in countries.items() if code in files})
    return table, notes


def lend_un_counts(folder: Path, populations: Sequence[str], total: str | None) -> tuple[pd.DataFrame, list[Note]]:
    """The counts for `people: un`: those of each population of a user's rates whose name is a country's."""
    countries = countries_among(populations, total)
    if not countries:
        raise InputError(
            f"`people: un` needs rates that are named for a country, and yours are named {listing(populations)}. Give "
            "the rates a column `population` with the country's name in English or its ISO code, such as KEN."
        )
    for code in countries.values():
        if len(namesakes := [other for other in countries if countries[other] == code]) > 1:
            raise InputError(f"`people: un`: {listing(namesakes)} are all names of {country_name(code)}. Keep one.")
    counts, notes = read_un_counts(folder, countries)
    for name in counts["population"].unique():
        message = (
            f"The counts of people are the UN's for {country_name(countries[name])}. "
            "Check that your rates cover the same territory."
        )
        notes.append(Note.info(Kind.PEOPLE, message, name, key="people"))
    if others := [name for name in populations if name not in countries]:
        message = f"The UN's counts are of whole countries, so there are none for {listing(others)}."
        notes.append(Note.info(Kind.NO_BIRTHS, message, key="people"))
    return counts, notes
