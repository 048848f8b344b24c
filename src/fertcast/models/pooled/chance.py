"""The chance variation of a small population's future rates."""

import numpy as np

from fertcast.arrays import TINY, Floats
from fertcast.models.pooled.draws import normals
from fertcast.models.pooled.features import HORIZONS
from fertcast.models.pooled.recent import NEGLIGIBLE
from fertcast.models.pooled.spread import T_SCALE

# Tuned: past chance also misleads the starting rates and the trends. These are the variances of those errors, in
# units of one year's chance variance. The second is added for each further year ahead.
START_VARIANCE = 0.6
TREND_VARIANCE = 0.05
# Convention: with more women than this at each age, chance is lost among the other errors and is not drawn.
MANY_WOMEN = 500_000
# Convention: chance in the TFR is slight if it is below this share of σ.
SLIGHT = 0.5
# Convention: each year's noise is read from a random place in one stock of draws, which is much quicker than drawing
# it anew. The stock has the size of so many years' noise.
YEARS_IN_STOCK = 2


def _lasting_variance(horizon: int) -> Floats:
    return START_VARIANCE + TREND_VARIANCE * np.minimum(np.arange(horizon), HORIZONS - 1)


def share_out_chance(sigma: Floats, tfr: Floats, chance: float) -> tuple[Floats, Floats]:
    """Divide the TFR's chance variation between σ and the noise in the paths.

    Noise makes the limits depend on the seed. So where chance is slight beside σ, it joins σ instead.
    The results are each year's new σ, and the share of the chance variation that is left as noise.
    """
    variance = chance * (1 + _lasting_variance(len(tfr))) / (tfr + NEGLIGIBLE)
    noise_share = variance / (variance + (SLIGHT * sigma) ** 2 + TINY)
    return np.sqrt(sigma**2 + (1 - noise_share**2) * variance * T_SCALE**2), noise_share


def add_chance(sample: Floats, chance: float, noise_shares: Floats, rng: np.random.Generator) -> None:
    """Add to `sample[year, age, path]`, in place, the noise that 1 / chance women at each age would show."""
    if chance * MANY_WOMEN <= 1:
        return
    horizon, ages, paths = sample.shape
    lasting_noise = normals((ages,), paths, rng) * np.float32(chance**0.5)
    stock = normals((), YEARS_IN_STOCK * ages * paths, rng) * np.float32(chance**0.5)
    lasting_variances = _lasting_variance(horizon).tolist()
    for rates, lasting_variance, noise_share in zip(sample, lasting_variances, noise_shares.tolist(), strict=True):
        start = rng.integers(len(stock) - rates.size)
        tfr_without_noise = rates.sum(axis=0)
        noise = lasting_noise * lasting_variance**0.5
        noise += stock[start : start + rates.size].reshape(rates.shape)
        noise *= np.sqrt(rates)
        rates += noise
        np.maximum(rates, 0, out=rates)
        # Only a share of the noise stays in each path's TFR. Cutting rates off at zero must add no births on average.
        tfr = rates.sum(axis=0) + TINY
        rates *= (1 - noise_share) * tfr_without_noise / tfr + noise_share * tfr_without_noise.sum() / tfr.sum()
