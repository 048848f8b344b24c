"""The simulated input that `fertcast init` writes, to show the plainest layout."""

import numpy as np
import pandas as pd

from fertcast.rates.surface import Surface

YEARS, AGES = np.arange(1985, 2025), np.arange(15, 50)


def example_rates() -> pd.DataFrame:
    """A bell-shaped schedule that drifts later and lower, with the noise of 50,000 women an age."""
    rng = np.random.default_rng(0)
    mean_age = 27 + np.cumsum(rng.normal(0.1, 0.05, len(YEARS)))
    tfr = 1.9 * np.exp(np.cumsum(rng.normal(-0.006, 0.02, len(YEARS))))
    shapes = np.exp(-0.5 * ((AGES + 0.5 - mean_age[:, None]) / 5.2) ** 2)
    rates = rng.poisson(50_000 * tfr[:, None] * shapes / shapes.sum(axis=1, keepdims=True)) / 50_000
    return Surface("Simulated example", YEARS, AGES, rates).to_frame()
