"""Move an age schedule to a given mean and spread, changing its shape as little as possible."""

import numpy as np

from fertcast.arrays import Bools, Floats, Ints
from fertcast.errors import InputError

MAX_ITERATIONS = 200
SCALE = 10.0


def tilt(rates: Floats, ages: Ints, mean_age: float, sd_age: float | None = None) -> Floats:
    """Shares proportional to rate × exp(a · age + b · age²) with these moments; b = 0 without `sd_age`."""
    offsets = (ages + 0.5 - mean_age) / SCALE
    moments = offsets[None] if sd_age is None else np.array([offsets, offsets**2 - (sd_age / SCALE) ** 2])
    shares = rates / rates.sum()
    for _ in range(MAX_ITERATIONS):
        miss = moments @ shares
        if np.abs(miss).max() < 1e-12:
            return shares
        covariance = (moments * shares) @ moments.T - np.outer(miss, miss)
        step = np.linalg.lstsq(covariance, miss)[0]
        shares = shares * np.exp(-(step / max(1.0, float(np.abs(step).max()))) @ moments)
        shares /= shares.sum()
    spread = "" if sd_age is None else f" and a standard deviation of {sd_age:g}"
    raise InputError(
        f"no schedule on ages {ages[0]}-{ages[-1]} has a mean age of {mean_age:g}{spread}; "
        "choose values nearer to the observed ones"
    )


def tilt_around_held(
    rates: Floats, ages: Ints, held: Bools, tfr: float, mean_age: float | None = None, sd_age: float | None = None
) -> Floats:
    """`rates`, tilted at the ages that are not held so that the whole has this TFR, and these moments or its own."""
    exact = ages + 0.5
    own_mean = rates @ exact / rates.sum()
    mean = mean_age or own_mean
    variance = sd_age**2 if sd_age else rates @ (exact - own_mean) ** 2 / rates.sum()
    fixed = rates * held
    free_total = tfr - fixed.sum()
    if free_total <= 0:
        raise InputError(f"the held ages alone exceed the ultimate TFR {tfr:g}; raise `hold_from_age`")
    free_mean = (tfr * mean - fixed @ exact) / free_total
    free_variance = (tfr * (variance + mean**2) - fixed @ exact**2) / free_total - free_mean**2
    return fixed + free_total * tilt(rates * ~held, ages, free_mean, np.sqrt(max(free_variance, 0)))
