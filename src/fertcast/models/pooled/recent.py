"""A population's last 15 years at ages 15-44, with the chance variation of small numbers taken out.

Arrays may have leading axes, so that training and forecasting share every step.
"""

from dataclasses import dataclass

import numpy as np

from fertcast.arrays import Bools, Floats

# Convention: the model reads this many years, at the ages that nearly every source has.
WINDOW = 15
AGES = np.arange(15, 45)
# Guard: this is added to a TFR or a length, so that logarithms and ratios stay finite where there are no births.
NEGLIGIBLE = 1e-6
# Tuned: the standard deviation of a year's true change in root rates, in each cosine of age. Smooth changes are larger.
TRUE_CHANGE = 0.02 / (1 + (np.arange(len(AGES)) / 2) ** 2) + 0.0006
# Tuned: this share of the true change's variance is a lasting drift, which has this yearly autocorrelation.
DRIFT_SHARE = 0.3
DRIFT_PERSISTENCE = 0.9
# Differencing independent noise multiplies its variance by the sum of the squared weights: 1, 3, 3, 1 and 1, 1.
THIRD_DIFFERENCE_VARIANCE = 20
FIRST_DIFFERENCE_VARIANCE = 2


def cosines(count: int) -> Floats:
    """The first orthonormal cosines of age (DCT-II), as [age, cosine]."""
    waves = np.cos(np.pi * np.outer(np.arange(len(AGES)) + 0.5, np.arange(count)) / len(AGES))
    return waves / np.linalg.norm(waves, axis=0)


def _time_modes() -> tuple[Floats, Floats]:
    """The eigenvalues and eigenvectors of the prior precision of a random walk with a wandering drift."""
    differencing = np.diff(np.eye(WINDOW), axis=0)
    lags = np.abs(np.subtract.outer(np.arange(WINDOW - 1), np.arange(WINDOW - 1)))
    change_covariance = np.eye(WINDOW - 1) * (1 - DRIFT_SHARE) + DRIFT_SHARE * DRIFT_PERSISTENCE**lags
    precisions, modes = np.linalg.eigh(differencing.T @ np.linalg.solve(change_covariance, differencing))
    return np.maximum(precisions, 0), modes


_TIME_PRECISIONS, _TIME_MODES = _time_modes()
_AGE_MODES = cosines(len(AGES))


def chance_variance(rates: Floats) -> Floats:
    """Estimate 1 / (the number of women at each age) from the roughness of `rates[..., year, age]`.

    A rate varies by chance with the variance rate / women. True schedules are smooth, so the third difference over
    ages leaves little but that noise. A further difference over years removes the kinks that every year has.
    """
    over_ages = np.diff(rates, 3, axis=-1)
    if rates.shape[-2] == 1:
        level = rates[..., 1:-1].sum(axis=(-2, -1))
        return (over_ages**2).sum(axis=(-2, -1)) / (THIRD_DIFFERENCE_VARIANCE * level + NEGLIGIBLE)
    noise = np.diff(over_ages, axis=-2)
    level = (rates[..., 1:, 1:-1] + rates[..., :-1, 1:-1]).sum(axis=-1) / 2
    variance_for_one_woman = FIRST_DIFFERENCE_VARIANCE * THIRD_DIFFERENCE_VARIANCE * level
    return np.median((noise**2).sum(axis=-1) / (variance_for_one_woman + NEGLIGIBLE), axis=-1)


@dataclass(frozen=True)
class Recent:
    """`roots[..., year, age]` are the square roots of the underlying rates. `chance` is 1 / (women at each age)."""

    roots: Floats
    chance: Floats

    @classmethod
    def from_rates(cls, rates: Floats, chance: Floats | None = None) -> "Recent":
        """Apply a Wiener filter to the root rates, whose noise has the variance chance / 4 at every age.

        The filter leaves a large population as it is, and averages a small one over neighbouring years.
        """
        chance = chance_variance(rates) if chance is None else chance
        spectrum = _TIME_MODES.T @ np.sqrt(rates) @ _AGE_MODES
        noise_to_signal = chance[..., None, None] / 4 * _TIME_PRECISIONS[:, None] / TRUE_CHANGE**2
        roots = np.maximum(_TIME_MODES @ (spectrum / (1 + noise_to_signal)) @ _AGE_MODES.T, 0)
        # The square of an average root is below the average rate, so the filter loses births. They are given back.
        births_before = rates.sum(axis=(-2, -1)) + NEGLIGIBLE
        births_after = (roots**2).sum(axis=(-2, -1)) + NEGLIGIBLE
        return cls(roots * np.sqrt(births_before / births_after)[..., None, None], chance)

    def __getitem__(self, examples: Bools) -> "Recent":
        return Recent(self.roots[examples], self.chance[examples])

    @property
    def last(self) -> Floats:
        """The root rates of the origin, [..., age]."""
        return self.roots[..., -1, :]

    @property
    def tfr(self) -> Floats:
        return (self.roots**2).sum(axis=-1) + NEGLIGIBLE

    @property
    def mean_age(self) -> Floats:
        middle = AGES.mean()
        return self.roots**2 @ (AGES - middle) / self.tfr + middle + 0.5
