"""Whether the model is adequate: its residuals, φ12 and one more intervention year (sections 3.2 and 3.3)."""

import numpy as np
import pandas as pd

from fertcast.papers.miller1986.model import VARIABLES, Bivariate, fit_bivariate
from fertcast.stats.chi_square import ChiSquare
from fertcast.stats.diagnostics import cross_correlations, portmanteau

MOST_LAGS = 12
LEVEL = 0.05
WHITE_NOISE, PHI12, NEXT_YEAR = "residuals are white noise", "phi12 = 0", "no effects in"


def _lags(model: Bivariate) -> int:
    return min(MOST_LAGS, len(model.fit.noise.residuals) // 4)


def likelihood_ratio(restricted: Bivariate, free: Bivariate, freedom: int) -> ChiSquare:
    """n ln(|Σ restricted| / |Σ free|)."""
    ratio = np.linalg.det(restricted.fit.noise.sigma) / np.linalg.det(free.fit.noise.sigma)
    return ChiSquare.tested(max(float(len(free.fit.noise.residuals) * np.log(ratio)), 0), freedom)


def residual_correlations(model: Bivariate) -> pd.DataFrame:
    """`a_after_b` correlates a's residual with b's of `lag` years before. Beyond `limit`, 2 / √n, it stands out."""
    residuals, lags = model.fit.noise.residuals, _lags(model)
    names = [f"{now}_after_{before}" for now in VARIABLES for before in VARIABLES]
    table = pd.DataFrame(cross_correlations(residuals, lags).reshape(lags, -1), columns=names)
    table.insert(0, "lag", table.index + 1)
    return table.assign(limit=2 / np.sqrt(len(residuals)))


def checks_table(model: Bivariate, free: Bivariate) -> pd.DataFrame:
    """One row a hypothesis. `free` is the fit with φ12, and the year tested is the one after the last marked."""
    residuals, lags, noise = model.fit.noise.residuals, _lags(model), free.fit.noise
    rows = [
        (f"{WHITE_NOISE}: {name}, {lags} lags", np.nan, np.nan, *portmanteau(residuals[:, columns], lags, estimated))
        for name, columns, estimated in (("tfr", [0], 1), ("mean_age", [1], 1), ("both", [0, 1], 3))
    ]
    rows.append((PHI12, noise.phi[0, 0, 1], noise.standard_errors[0, 0, 1], *likelihood_ratio(model, free, 1)))
    if model.marked and (year := model.marked[-1] + 1) in model.series.index:
        longer = fit_bivariate(model.series, [*model.marked, year])
        rows.append((f"{NEXT_YEAR} {year}", np.nan, np.nan, *likelihood_ratio(model, longer, 2)))
        for name, effect, error in zip(VARIABLES, longer.fit.effects[-1], longer.fit.standard_errors[-1], strict=True):
            rows.append((f"no effect on {name} in {year}", effect, error, *ChiSquare.tested((effect / error) ** 2, 1)))
    table = pd.DataFrame(rows, columns=["hypothesis", "estimate", "se", *ChiSquare._fields])
    return table.assign(rejected=np.where(table["p_value"] < LEVEL, "yes", "no"))
