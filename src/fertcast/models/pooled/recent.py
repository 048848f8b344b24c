"""A population's last 15 years at ages 15-44, with the chance variation of small numbers taken out.

Arrays may have leading axes, so that training and forecasting share every step.
"""

from dataclasses import dataclass

import numpy as np

from fertcast.arrays import Bools, Floats

WINDOW = 15
AGES = np.arange(15, 45)
# Keeps logarithms and ratios finite where there are no births.
TINY = 1e-6
# Prior standard deviation of a year's true change in root rates, in each cosine of age.
SIGNAL = 0.02 / (1 + (np.arange(len(AGES)) / 2) ** 2) + 0.0006
# The share of that change's variance that is a lasting drift, and the drift's yearly autocorrelation.
DRIFT_SHARE, DRIFT_PERSISTENCE = 0.3, 0.9


def cosines(count: int, length: int = len(AGES)) -> Floats:
    """The first orthonormal cosines (DCT-II), as columns."""
    waves = np.cos(np.pi * np.outer(np.arange(length) + 0.5, np.arange(count)) / length)
    return waves / np.linalg.norm(waves, axis=0)


def _time_modes() -> tuple[Floats, Floats]:
    """Eigenvalues and eigenvectors of the prior precision of a random walk with a wandering drift."""
    changes = np.diff(np.eye(WINDOW), axis=0)
    lags = np.abs(np.subtract.outer(np.arange(WINDOW - 1), np.arange(WINDOW - 1)))
    covariance = np.eye(WINDOW - 1) * (1 - DRIFT_SHARE) + DRIFT_SHARE * DRIFT_PERSISTENCE**lags
    precision, modes = np.linalg.eigh(changes.T @ np.linalg.solve(covariance, changes))
    return np.maximum(precision, 0), modes


_PRECISION, _TIME_MODES = _time_modes()
_AGE_MODES = cosines(len(AGES))


def chance_variance(rates: Floats) -> Floats:
    """1 / (women at each age), from Var(rate) = rate / women.

    A difference over years and three over ages leave only noise, with 2 × 20 times its variance.
    A single year has only the differences over ages.
    """
    if rates.shape[-2] == 1:
        return (np.diff(rates, 3) ** 2).sum(axis=(-2, -1)) / (20 * rates[..., 1:-1].sum(axis=(-2, -1)) + TINY)
    rough = np.diff(np.diff(rates, 3, axis=-1), axis=-2)
    level = (rates[..., 1:, 1:-1] + rates[..., :-1, 1:-1]).sum(axis=-1) / 2
    return np.median((rough**2).sum(axis=-1) / (40 * level + TINY), axis=-1)


@dataclass(frozen=True)
class Recent:
    """`roots[..., year, age]` are square roots of the underlying rates; `chance` is 1 / women."""

    roots: Floats
    chance: Floats

    @classmethod
    def from_rates(cls, rates: Floats, chance: Floats | None = None) -> "Recent":
        """A Wiener filter on root rates, whose noise has variance chance / 4 at every age.

        It leaves a large population as it is, and averages a small one over neighbouring years.
        """
        chance = chance_variance(rates) if chance is None else chance
        spectrum = _TIME_MODES.T @ np.sqrt(rates) @ _AGE_MODES
        spectrum /= 1 + chance[..., None, None] / 4 * _PRECISION[:, None] / SIGNAL**2
        roots = np.maximum(_TIME_MODES @ spectrum @ _AGE_MODES.T, 0)
        # The square of an average root is below the average rate: give the lost births back.
        lost = (rates.sum(axis=(-2, -1)) + TINY) / ((roots**2).sum(axis=(-2, -1)) + TINY)
        return cls(roots * np.sqrt(lost)[..., None, None], chance)

    def __getitem__(self, examples: Bools) -> "Recent":
        return Recent(self.roots[examples], self.chance[examples])

    @property
    def last(self) -> Floats:
        return self.roots[..., -1, :]

    @property
    def tfr(self) -> Floats:
        return (self.roots**2).sum(axis=-1) + TINY

    @property
    def mean_age(self) -> Floats:
        middle = AGES.mean()
        return self.roots**2 @ (AGES - middle) / self.tfr + middle + 0.5
