"""A population that follows the cohort equations, worked out age by age, and the means to project it."""

from dataclasses import replace

import numpy as np
import pandas as pd

from fertcast.config.settings import call_settings
from fertcast.forecasting.people.counts import Counts
from fertcast.models.interface import Projection
from fertcast.rates.surface import Surface

AGES, YEARS, ORIGIN, OPEN_AGE = np.arange(15, 50), np.arange(1980, 2061), 2010, 85
SCHEDULE = np.exp(-0.5 * ((AGES - 29) / 5) ** 2) / 7
RATES = np.outer(1 + 0.2 * np.sin(YEARS / 5), SCHEDULE)
SURFACE = Surface("A", YEARS, AGES, RATES).between(last=ORIGIN)
SETTINGS = replace(call_settings({}, "the test"), paths=50)

_LATER_AGES = np.arange(1, OPEN_AGE + 1)
_MIGRATION = 1 + 0.02 * np.sin(_LATER_AGES / 4)
# [sex, age]
RATIOS = np.array(
    [np.r_[share, _MIGRATION * (1 - risk * np.exp(_LATER_AGES / 10))] for share, risk in ((0.48, 2e-5), (0.51, 3e-5))]
)


def lived(ratios=RATIOS, midyear=False, first_count=None):
    """The table of both sexes and the yearly births. `ratios` is [sex, age] or [year, sex, age]."""
    ratios = np.broadcast_to(ratios, (len(YEARS), 2, OPEN_AGE + 1))
    counts = np.zeros(ratios.shape)
    counts[0] = 10_000 + 2000 * np.cos(np.arange(OPEN_AGE + 1) / 3) if first_count is None else first_count
    births = [counts[0, 0, AGES] @ RATES[0]]
    for year in range(1, len(YEARS)):
        for age in range(1, OPEN_AGE + 1):
            counts[year, :, age] = counts[year - 1, :, age - 1] * ratios[year, :, age]
        counts[year, :, -1] += counts[year - 1, :, -1] * ratios[year, :, -1]
        women = counts[year, 0, AGES] if midyear else (counts[year - 1, 0, AGES] + counts[year, 0, AGES]) / 2
        births.append(women @ RATES[year])
        counts[year, :, 0] = ratios[year, :, 0] * (np.mean(births[-2:]) if midyear else births[-1])
    return as_table(counts, "middle" if midyear else "end"), np.array(births)


def as_table(counts, date="end", years=YEARS):
    """From counts[year, sex, age]."""
    year, age = np.meshgrid(years, np.arange(counts.shape[2]), indexing="ij")
    columns = {"year": year, "age": age, "females": counts[:, 0], "males": counts[:, 1]}
    return pd.DataFrame({name: values.ravel() for name, values in columns.items()}).assign(population="A", date=date)


def females_of(table):
    return table[table["age"] < 56].drop(columns="males")


def noisy_ratios(rng, sd=0.006):
    """Waves of migration, of which 70% is left a year later."""
    waves = [rng.normal(0, sd)]
    for _ in YEARS[1:]:
        waves.append(0.7 * waves[-1] + rng.normal(0, sd * 0.51**0.5))
    return RATIOS * np.exp(waves)[:, None, None]


def true_rates(horizon=50, paths=50):
    point = RATES[YEARS > ORIGIN][:horizon]
    return Projection(point, np.repeat(point[:, :, None], paths, axis=2))


def counts_of(table, **settings):
    return Counts.of(table, replace(SETTINGS, **settings))


def outlook(table, horizon=50, total=None, **settings):
    return counts_of(table, **settings).outlook(SURFACE, horizon, replace(SETTINGS, **settings), total)


def projected(table, horizon=50, paths=50, **options):
    return outlook(table, horizon, paths=paths, **options).project(true_rates(horizon, paths))


def true_women(table, horizon=50):
    return counts_of(table).observed_women("A", ORIGIN + np.arange(1, horizon + 1), AGES)


def messages(notes):
    return " ".join(note.message for note in notes)
