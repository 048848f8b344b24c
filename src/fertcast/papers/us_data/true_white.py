"""A user's file of the true rates of U.S. white women, fitted into the years and ages of the papers."""

from pathlib import Path

import numpy as np

from fertcast.errors import InputError
from fertcast.notes import Kind, Note
from fertcast.papers.subject import Subject
from fertcast.papers.us_data import stand_in, united_states
from fertcast.papers.us_data.stand_in import REVISED_YEAR, AllWomen
from fertcast.papers.us_data.united_states import AGES, WHITE_WOMEN, WHITE_YEARS
from fertcast.rates.history import only_surface, spans
from fertcast.rates.surface import Schedules, Surface
from fertcast.reading.reader import read_file

# The last age of Thompson et al. is "45 and over".
LAST_NEEDED_AGE = 45
SOURCE = "Rates of U.S. white women, from white_rates"


def _read(path: Path) -> tuple[Surface, list[Note]]:
    """The rates and the reader's notes. The file is a bare table like Heuser's, or has any layout that is known."""
    try:
        return united_states.heuser_table(path), []
    except InputError:
        reading = read_file(path)
    try:
        return only_surface(reading.rates), reading.note_records
    except InputError as error:
        raise InputError(f"{path} (white_rates): {error}.") from error


def _true_schedules(surface: Surface, path: Path) -> Schedules:
    """The years of 1921-84 that the file really has, at the ages 14-49."""
    surface = surface.with_open_ages(AGES[0], AGES[-1])
    observed = surface.observed or Schedules(surface.years, surface.rates)
    wanted = np.isin(observed.years, WHITE_YEARS)
    if not (wanted.any() and surface.ages[0] == AGES[0] and surface.ages[-1] >= LAST_NEEDED_AGE):
        raise InputError(
            f"{path} (white_rates) has the years {spans(observed.years)} and the ages {spans(surface.ages)}. "
            f"The papers need some of the years {spans(WHITE_YEARS)}, at the ages {AGES[0]}-{LAST_NEEDED_AGE} or "
            "more. Add them, or unset white_rates."
        )
    return Schedules(observed.years[wanted], np.pad(observed.rates[wanted], ((0, 0), (0, AGES[-1] - surface.ages[-1]))))


def _extended(true: Schedules, all_women: AllWomen) -> Surface:
    """The true years as they are, and a stand-in for the others that joins them without a break."""
    shapes, true_rows = stand_in.white_shapes(all_women.rates).rates, true.years - WHITE_YEARS[0]
    # The ratio of the true rates to the stand-in's is held before the first true year and after the last.
    ratios = np.divide(true.rates, shapes[true_rows], out=np.ones_like(true.rates), where=shapes[true_rows] > 0)
    ratios = np.column_stack([np.interp(WHITE_YEARS, true.years, at_age) for at_age in ratios.T])
    joined = Surface(WHITE_WOMEN, WHITE_YEARS, AGES, shapes * ratios)
    rates = stand_in.at_printed_moments(joined, stand_in.white_tfr(all_women.database_tfr)).rates
    rates[true_rows] = true.rates
    return Surface(WHITE_WOMEN, WHITE_YEARS, AGES, rates)


def read_true_white(path: Path, all_women: AllWomen) -> tuple[Subject, list[Note]]:
    """The rates of 1921-84, with notes on how the file was read and on the years that were added to it.

    The data are `original` only if the file has every one of these years. Otherwise they are `extended`.
    """
    given, reading_notes = _read(path)
    true = _true_schedules(given, path)
    if len(true.years) == len(WHITE_YEARS):
        return Subject(Surface(WHITE_WOMEN, WHITE_YEARS, AGES, true.rates), "original", f"{SOURCE}."), reading_notes

    surface, added_years = _extended(true, all_women), spans(np.setdiff1d(WHITE_YEARS, true.years))
    source = f"{SOURCE}, for {spans(true.years)}. The rates of {added_years} are a stand-in."
    messages = [
        f"The rates of {added_years} are a stand-in: the nearest true schedule, changed as the {all_women.data} "
        "stand-in changes, and moved to the printed TFR and mean age."
    ]
    # A file that ends in 1980, as the public archive does, predates the revision of that year.
    if true.years[-1] == REVISED_YEAR:
        row = REVISED_YEAR - WHITE_YEARS[0]
        given_tfr, revised_tfr = surface.tfr[row], stand_in.white_tfr(all_women.database_tfr).loc[REVISED_YEAR]
        surface.rates[row] *= revised_tfr / given_tfr
        source += f" Those of {REVISED_YEAR} are scaled to an estimate of the revised TFR."
        messages.append(
            f"The rates of {REVISED_YEAR} are scaled from the file's TFR of {given_tfr:.4f} to {revised_tfr:.4f}, "
            "an estimate of the revised figure that the papers used."
        )
    notes = [Note.info(Kind.DATA, message, key="white_rates") for message in messages]
    return Subject(surface, "extended", source), reading_notes + notes
