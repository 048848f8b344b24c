"""The χ² tests of a birth process: equal effects across cohorts, and the fit of the parity distribution."""

import numpy as np
from statsmodels.regression.linear_model import WLS
from statsmodels.stats.gof import chisquare

from fertcast.arrays import Floats
from fertcast.stats.chi_square import ChiSquare

SMALLEST_EXPECTED = 5


def wald_equality(estimates: Floats, standard_errors: Floats) -> ChiSquare:
    """Wald's test that independent estimates share one value: Σ (b - b̄)² / s², with b̄ weighted by 1 / s²."""
    if len(estimates) < 2:
        return ChiSquare.tested(np.nan, 0)
    pooled = WLS(estimates, np.ones(len(estimates)), weights=standard_errors**-2.0).fit()
    return ChiSquare.tested(float(pooled.ssr), len(estimates) - 1)


def goodness_of_fit(observed: Floats, expected: Floats) -> ChiSquare:
    """Pearson's Σ (O - E)² / E over ordered cells. One with E under five joins its smaller neighbour."""
    cells = list(np.column_stack([observed, expected]).astype(float))
    while len(cells) > 1:
        sizes = [cell[1] for cell in cells]
        smallest = int(np.argmin(sizes))
        if sizes[smallest] >= SMALLEST_EXPECTED:
            break
        neighbours = [index for index in (smallest - 1, smallest + 1) if 0 <= index < len(cells)]
        cells[min(neighbours, key=sizes.__getitem__)] += cells[smallest]
        del cells[smallest]
    return ChiSquare.tested(float(chisquare(*np.transpose(cells))[0]), len(cells) - 1)
