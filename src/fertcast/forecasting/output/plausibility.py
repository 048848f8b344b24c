"""Notes on a forecast that goes where no population has been.

The records are those of the Human Fertility Database (1891-2023) and of the UN's estimates for 236 countries
(1950-2023), rounded outwards. A population's own past widens them. A test computes them from the data.
"""

import numpy as np

from fertcast.arrays import Floats
from fertcast.notes import Kind, Note
from fertcast.rates.surface import Surface, age_moments

TFR_RECORD = (0.66, 8.87)
MEAN_AGE_RECORD = (23.6, 33.5)
# The lowest and the highest factor by which a TFR has changed within so many years.
PACE_RECORDS = {1: (0.52, 1.92), 5: (0.45, 2.29), 15: (0.28, 2.34), 200: (0.11, 2.34)}
# Keeps the ratio of two TFRs finite.
LEAST_TFR = 1e-6


def _beyond(
    name: str, future: Floats, past: Floats, record: tuple[float, float], origin: int, digits: int
) -> list[str]:
    low, high = round(past.min(initial=record[0]), digits), round(past.max(initial=record[1]), digits)
    shown = future.round(digits)
    excess = np.fmax(low - shown, shown - high)
    if not (excess > 0).any():
        return []
    first, worst = int((excess > 0).argmax()), int(np.nanargmax(excess))
    side, bound = ("lowest", low) if shown[worst] < low else ("highest", high)
    return [
        f"the {name} leaves the range observed anywhere in {origin + 1 + first}, and is "
        f"{shown[worst]:.{digits}f} in {origin + 1 + worst}. The {side} on record is {bound:.{digits}f}."
    ]


def _factors(tfr: Floats, years: int) -> Floats:
    """[from, to]: the factor by which the TFR changed, or 1 unless `to` is within `years` after `from`."""
    apart = np.arange(len(tfr)) - np.arange(len(tfr))[:, None]
    positive = np.maximum(tfr, LEAST_TFR)
    return np.where((apart > 0) & (apart <= years), positive / positive[:, None], 1)


def _too_fast(future: Floats, past: Floats, origin: int) -> list[str]:
    tfr = np.r_[past[-1], future]
    for years, (low, high) in PACE_RECORDS.items():
        factors = _factors(tfr, years)
        if low <= factors.min() and factors.max() <= high:
            continue
        own = _factors(past, years)
        low, high = own.min(initial=low), own.max(initial=high)
        excess = np.maximum(low / factors, factors / high)
        if excess.max() > 1:
            start, end = np.unravel_index(excess.argmax(), excess.shape)
            rises = tfr[end] > tfr[start]
            within = "" if years == max(PACE_RECORDS) else f" within {years} year{'s' * (years > 1)}"
            return [
                f"the TFR {'rises' if rises else 'falls'} from {tfr[start]:.2f} in {origin + start} to "
                f"{tfr[end]:.2f} in {origin + end}, a pace not observed anywhere. The largest "
                f"{'rise' if rises else 'fall'} on record{within} is {abs((high if rises else low) - 1):.0%}."
            ]
    return []


def implausible(surface: Surface, point: Floats) -> list[Note]:
    """A sentence each if the level, the pace or the mean age of the rates `point[year, age]` sets a record."""
    tfr, past_tfr = point.sum(axis=1), surface.tfr
    mean_age = np.where(tfr > 0, age_moments(point, surface.ages)[0], np.nan)
    records = [
        *_beyond("TFR", tfr, past_tfr, TFR_RECORD, surface.origin, 2),
        *_too_fast(tfr, past_tfr, surface.origin),
        *_beyond("mean age", mean_age, surface.mean_age[past_tfr > 0], MEAN_AGE_RECORD, surface.origin, 1),
    ]
    return [Note.warning(Kind.IMPLAUSIBLE, f"Without precedent: {record}", detail=record) for record in records]
