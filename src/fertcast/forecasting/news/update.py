"""The one update that conditions the paths of several populations on all their news.

In logarithms, a path's errors are sums of independent standard scores z:

    a population that the model draws:  ln TFR = point + L z
    a region:                           ln TFR = its total's + L (its own z, mixed with its groups') + yearly noise
    a group, or the total:              the mean of its regions', weighted by their births

Every piece of news is one linear equation in the scores, with an error of its own. The update is the smallest change
of the scores that closes each path's gap to the news, which is Gaussian conditioning. It moves every later year and
every other population as far as they share those scores. The loadings L come from no path of the run, so the point
forecast does not depend on the seed.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from fertcast.arrays import Floats
from fertcast.forecasting.regions.paths import mixing_weights

# A yearly step of this size is added to a model's own errors, so that one without any spread still carries news on.
LEAST_STEP = 1e-4


@dataclass(frozen=True)
class Errors:
    """The errors of one series of ln TFR: a population that the model draws, or a region's departure.

    `loadings` is [year, news year], and `noise` is the standard deviation in each news year of what does not last.
    """

    loadings: Floats
    noise: Floats
    groups: Sequence[str] = ()

    @classmethod
    def of_sample(cls, log_tfr: Floats, news_years: int) -> "Errors":
        """From a large sample [year, path] of a model's ln TFR."""
        years = np.arange(1, len(log_tfr) + 1)
        covariance = np.atleast_2d(np.cov(log_tfr)) + LEAST_STEP**2 * np.minimum.outer(years, years)
        root = np.linalg.cholesky(covariance[:news_years, :news_years])
        return cls(np.linalg.solve(root, covariance[:news_years]).T, np.zeros(news_years))


@dataclass(frozen=True)
class Equation:
    """One piece of news: Σ `series` weight · Σ `years` weight · that series' change in that year = `gaps`.

    `gaps` is [1 + path]. `error` is the standard error of this piece alone. `shared_errors` names errors that it has
    in common with other pieces, each with its standard deviation.
    """

    series: Mapping[str, float]
    years: Floats
    gaps: Floats
    error: float
    shared_errors: Mapping[object, float] = field(default_factory=dict)


@dataclass(frozen=True)
class ScoreChange:
    """How the news changed one series: its lasting scores and its yearly noise, each as [news year, 1 + path]."""

    scores: Floats
    noise: Floats

    def shift(self, loadings: Floats) -> Floats:
        """The change in the series' logarithm, as [year, 1 + path]."""
        news_years = len(self.scores)
        shift = loadings[:, :news_years] @ self.scores
        shift[:news_years] += self.noise
        return shift


def update(errors: Mapping[str, Errors], equations: Sequence[Equation]) -> dict[str, ScoreChange]:
    """The change of each series. The matrices are sparse, so thousands of regions can report at once."""
    # Imported here, as a forecast without news never needs them.
    from scipy import sparse
    from scipy.sparse.linalg import splu

    places = {name: place for place, name in enumerate(errors)}
    groups = sorted({group for series in errors.values() for group in series.groups})
    shared = list(dict.fromkeys(name for equation in equations for name in equation.shared_errors))
    news_years = len(equations[0].years)

    # From the independent scores, the series' own and then the groups', to each series' mixed scores.
    mixing = sparse.lil_array((len(errors), len(errors) + len(groups)))
    for place, series in enumerate(errors.values()):
        mixing[place, place], group_weight = mixing_weights(len(series.groups))
        for group in series.groups:
            mixing[place, len(errors) + groups.index(group)] = group_weight
    mixing = sparse.kron(mixing, sparse.eye_array(news_years), format="csr")
    lasting = sparse.block_diag([series.loadings[:news_years] for series in errors.values()], format="csr") @ mixing
    noise = np.concatenate([series.noise for series in errors.values()])

    # From each series' change in each news year, to each piece of news.
    observing = sparse.lil_array((len(equations), len(errors) * news_years))
    sharing = sparse.lil_array((len(equations), len(shared)))
    for row, equation in enumerate(equations):
        first_columns = news_years * np.array([places[name] for name in equation.series])
        columns = (first_columns[:, None] + np.arange(news_years)).ravel()
        observing[row, columns] = np.outer(list(equation.series.values()), equation.years).ravel()
        for name, size in equation.shared_errors.items():
            sharing[row, shared.index(name)] = size
    effects = sparse.hstack([observing @ lasting, observing @ sparse.diags_array(noise), sharing])

    # The least squares of the scores and of the news' own errors, subject to the equations.
    variances = sparse.diags_array([equation.error**2 for equation in equations])
    system = sparse.block_array([[sparse.eye_array(effects.shape[1]), effects.T], [effects, -variances]], format="csc")
    gaps = np.array([equation.gaps for equation in equations])
    solver = splu(system, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0.001)
    changes = np.empty((lasting.shape[1] + len(noise), gaps.shape[1]))
    # A hundred paths at a time, as the solver copies what it is given.
    for first in range(0, gaps.shape[1], 100):
        some = gaps[:, first : first + 100]
        solution = solver.solve(np.vstack([np.zeros((effects.shape[1], some.shape[1])), some]))
        changes[:, first : first + 100] = solution[: len(changes)]

    scores = (mixing @ changes[: lasting.shape[1]]).reshape(len(errors), news_years, -1)
    noises = (noise[:, None] * changes[lasting.shape[1] :]).reshape(scores.shape)
    return {name: ScoreChange(scores[place], noises[place]) for name, place in places.items()}
