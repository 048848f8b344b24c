"""One year's rates against the gamma curve, the double exponential curve and the components."""

import numpy as np
import pandas as pd

from fertcast.models.gamma import GammaOptions, fit_curves
from fertcast.papers.bozik1987.double_exponential import fit_double_exponential
from fertcast.papers.bozik1987.study import COUNTS, Study


def curves_table(study: Study, year: int) -> pd.DataFrame:
    """All in births per woman. The paper names no weights for Rogers's curve, so it has none.

    A curve whose fit does not converge is left empty.
    """
    schedule, middles = study.surface.between(year, year), study.ages + 0.5
    observed, tfr = schedule.rates[0, study.parts.modelled], schedule.tfr[0]
    gamma = fit_curves(schedule, GammaOptions())
    rogers = fit_double_exponential(middles, observed)
    row, components = year - study.surface.years[0], study.parts.components
    return pd.DataFrame(
        {
            "age": study.ages,
            "observed": observed,
            "gamma": tfr * gamma.at(middles)[0] if gamma.converged.all() else np.nan,
            "double_exponential": rogers.rates(middles) if rogers.converged else np.nan,
            **{f"components_{count}": tfr * np.exp(components.approximation(count)[row]) for count in COUNTS},
        }
    )
