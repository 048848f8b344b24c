"""The rates of 1980 against the gamma curve, the double exponential curve and the components."""

import numpy as np
import pandas as pd

from fertcast.errors import InputError
from fertcast.models.gamma import GammaOptions, fit_curves
from fertcast.papers.bozik1987.double_exponential import fit_double_exponential
from fertcast.papers.bozik1987.study import COUNTS, ORIGIN, Study


def curves_table(study: Study) -> pd.DataFrame:
    """All in births per woman. The paper names no weights for Rogers's curve, so it has none."""
    year, middles = study.surface.between(ORIGIN, ORIGIN), study.ages + 0.5
    observed, tfr = year.rates[0, study.parts.modelled], year.tfr[0]
    gamma = fit_curves(year, GammaOptions())
    rogers = fit_double_exponential(middles, observed)
    if not (gamma.converged.all() and rogers.converged):
        raise InputError(f"the curves could not be fitted to {ORIGIN}; check that year's rates in white_rates")
    row, components = ORIGIN - study.surface.years[0], study.parts.components
    return pd.DataFrame(
        {
            "age": study.ages,
            "observed": observed,
            "gamma": tfr * gamma.at(middles)[0],
            "double_exponential": rogers.rates(middles),
            **{f"components_{count}": tfr * np.exp(components.approximation(count)[row]) for count in COUNTS},
        }
    )
