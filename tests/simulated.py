"""Seeded, simulated rates for tests."""

import numpy as np
import pandas as pd

from fertcast.rates.surface import Surface


def simulated_surface(name="Simland", years=(1960, 2019), ages=(15, 49), seed=0, women=None, tfr=1.9):
    """A bell-shaped schedule whose level, centre and width drift; Poisson noise given `women` per age."""
    rng = np.random.default_rng(seed)
    year, age = np.arange(years[0], years[1] + 1), np.arange(ages[0], ages[1] + 1)
    level, centre, width = (np.cumsum(rng.normal(0, sd, len(year)))[:, None] for sd in (0.02, 0.08, 0.02))
    shape = np.exp(-0.5 * (np.log((age + 0.5) / (28 + centre)) * 28 / (5.3 + width)) ** 2)
    shape *= np.exp(rng.normal(0, 0.01, shape.shape))
    rates = tfr * np.exp(level) * shape / shape.sum(axis=1, keepdims=True)
    return Surface(name, year, age, rng.poisson(rates * women) / women if women else rates)


def simulated_rates(names=("Simland",), **options):
    frames = [simulated_surface(name, seed=seed, **options).to_frame() for seed, name in enumerate(names)]
    return pd.concat(frames, ignore_index=True)
