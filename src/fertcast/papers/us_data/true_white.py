"""A user's file of the true rates of U.S. white women, fitted into the years and ages of the papers."""

from pathlib import Path

import numpy as np

from fertcast.errors import InputError
from fertcast.papers.us_data import united_states
from fertcast.papers.us_data.united_states import AGES, HEUSER_YEARS, WHITE_WOMEN, WHITE_YEARS
from fertcast.rates.history import only_surface, spans
from fertcast.rates.surface import Surface
from fertcast.reading.reader import read_file

LAST_NEEDED_AGE = 45


def _read(path: Path) -> Surface:
    try:
        return united_states.heuser_table(path)
    except InputError:
        rates = read_file(path).rates
    try:
        return only_surface(rates)
    except InputError as error:
        raise InputError(f"{path} (white_rates): {error}.") from error


def read_true_white(path: Path) -> tuple[Surface, list[str]]:
    """The years 1921-84. The public archive ends in 1980, so later years may be continued by a stand-in."""
    given = _read(path).with_open_ages(AGES[0], AGES[-1])
    covered = given.years[0] <= WHITE_YEARS[0] and given.origin >= HEUSER_YEARS[-1]
    if not (covered and given.ages[0] == AGES[0] and given.ages[-1] >= LAST_NEEDED_AGE):
        raise InputError(
            f"{path} (white_rates) has the years {spans(given.years)} and the ages {spans(given.ages)}. "
            "The papers need at least 1921-1980 and 14-45; add them, or unset white_rates."
        )
    given = given.between(WHITE_YEARS[0], WHITE_YEARS[-1])
    rates = np.pad(given.rates, ((0, 0), (0, AGES[-1] - given.ages[-1])))
    if len(rates) == len(WHITE_YEARS):
        return Surface(WHITE_WOMEN, WHITE_YEARS, AGES, rates), []

    everyone = united_states.interpolated_schedules().rates[len(rates) - 1 :]
    change = np.divide(everyone[1:], everyone[0], out=np.ones_like(everyone[1:]), where=everyone[0] > 0)
    continued = Surface(WHITE_WOMEN, WHITE_YEARS, AGES, np.vstack([rates, rates[-1] * change]))
    later = united_states.at_printed_moments(continued).rates[len(rates) :]
    note = (
        f"The years {spans(WHITE_YEARS[len(rates) :])} are a stand-in: the last true schedule, changed as all "
        "women's did, and moved to the printed TFR and mean age."
    )
    return Surface(WHITE_WOMEN, WHITE_YEARS, AGES, np.vstack([rates, later])), [note]
