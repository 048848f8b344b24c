"""News about the years after the origin, in the one form that the update takes."""

from collections.abc import Mapping
from dataclasses import dataclass


@dataclass(frozen=True)
class Observation:
    """A statement about one population's TFR: Σ weight · ln TFR(year) = value, give or take `error`.

    A preliminary TFR of 1.5 for 2025 has the weights {2025: 1}, the value ln 1.5 and an error of zero. An estimate of
    the growth from 2025 to 2026 has the weights {2025: -1, 2026: 1}. `error` is a standard error, and the errors of
    different observations are independent. `key` is the config key that the news came from.
    """

    population: str
    weights: Mapping[int, float]
    value: float
    error: float
    key: str
