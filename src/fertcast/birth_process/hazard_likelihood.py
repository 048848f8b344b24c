"""The likelihood of right-censored spells with stayers, and its analytic derivatives."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import expit, log_expit

from fertcast.arrays import Bools, Floats, Ints
from fertcast.birth_process.hazard import Quadrature, bounded_exp, duration_terms


@dataclass(frozen=True)
class Spells:
    """Waits for one birth: from `entry` to a later `exit` on each woman's clock, by a birth if `ended`.

    `paths` is [woman, year, covariate]. `women` numbers them, which links a woman's spells.
    """

    entry: Floats
    exit: Floats
    ended: Bools
    paths: Floats
    weights: Floats
    women: Ints


class Derivatives(NamedTuple):
    """Each woman's weighted ln L and score, and the Hessian of their sum."""

    each: Floats
    scores: Floats
    hessian: Floats

    @property
    def value(self) -> float:
        return float(self.each.sum())


def _centre_and_scale(columns: Floats) -> tuple[Floats, Floats]:
    centre, spread = columns.mean(axis=0), columns.std(axis=0)
    return centre, np.where(spread > 1e-12 * np.abs(centre), spread, 1.0)


class Likelihood:
    """ln L = Σ w ln[(1 - π) h e^-Λ] over births + Σ w ln[π + (1 - π) e^-Λ] over censored spells.

    Λ is the hazard integrated over the spell, cut into one episode for each calendar year. The
    parameters are (a_0, β, a_j) for standardised regressors, then logit π if there are stayers;
    `to_natural` maps the former to the regressors' own units. The weights average 1.
    """

    def __init__(self, spells: Spells, powers: tuple[float, ...]) -> None:
        years = np.arange(spells.paths.shape[1])
        self._woman, year = np.nonzero((spells.entry[:, None] < years + 1) & (spells.exit[:, None] > years))
        self._firsts = np.searchsorted(self._woman, np.arange(len(spells.entry)))
        lasts = np.append(self._firsts[1:], len(year)) - 1
        entry, exit_ = spells.entry[self._woman], spells.exit[self._woman]
        # Rounding lets durations that differ only in their last bits share a knot.
        limits = np.round([np.maximum(year - entry, 0), np.minimum(year + 1, exit_) - entry], 12)
        self._rule = Quadrature(limits.ravel())
        self._from, self._to = np.searchsorted(self._rule.knots, limits)

        covariates = spells.paths[self._woman, year]
        final_terms = duration_terms(spells.exit - spells.entry, powers)
        centre, scale = _centre_and_scale(covariates)
        term_centre, term_scale = _centre_and_scale(final_terms)
        self.design = np.column_stack([np.ones(len(year)), (covariates - centre) / scale])
        self._regressors = np.ascontiguousarray(self.design.T)
        terms = np.moveaxis((duration_terms(self._rule.nodes, powers) - term_centre) / term_scale, -1, 0)
        # 1, the duration terms and their products: what the hazard and its derivatives integrate.
        self._moments = np.concatenate([np.ones_like(terms[:1]), terms, *(terms * term for term in terms)])
        at_exit = np.column_stack([self.design[lasts], (final_terms - term_centre) / term_scale])
        self._at_birth = at_exit * spells.ended[:, None]
        self._ended = spells.ended
        self.spells, self.powers = spells, powers
        self.weights = spells.weights / spells.weights.mean()
        self.size = at_exit.shape[1]
        self.to_natural = np.diag(1 / np.concatenate([[1], scale, term_scale]))
        self.to_natural[0, 1:] = -np.concatenate([centre / scale, term_centre / term_scale])

    def __call__(self, parameters: Floats, weights: Floats | None = None) -> Derivatives:
        """With the women's own weights, unless others are given."""
        weights = self.weights if weights is None else weights
        split, terms = len(self._regressors), len(self.powers)
        theta, has_stayers = parameters[: self.size], len(parameters) > self.size
        baseline = bounded_exp(np.einsum("j,jkn->kn", theta[split:], self._moments[1 : 1 + terms]))
        integrals = self._rule.integrate(baseline * self._moments)
        # [moment, episode]: the hazard times each moment, integrated over the episode.
        moments = integrals.take(self._to, axis=1) - integrals.take(self._from, axis=1)
        moments *= bounded_exp(theta[:split] @ self._regressors)
        by_episode = np.vstack([self._regressors * moments[0], moments[1 : 1 + terms]])
        # ∂Λ/∂θ, whose first column is Λ itself.
        gradient = np.add.reduceat(by_episode, self._firsts, axis=1).T
        integrated = gradient[:, 0]

        logit = parameters[-1] if has_stayers else -np.inf
        as_mover = log_expit(-logit) - integrated
        each = np.where(self._ended, as_mover + self._at_birth @ theta, np.logaddexp(log_expit(logit), as_mover))
        # The chance that she is no stayer, given her spell.
        mover = np.where(self._ended, 1.0, expit(-logit - integrated))
        scores = self._at_birth - mover[:, None] * gradient

        slopes = slice(split, self.size)
        at_risk = (weights * mover)[self._woman]
        curvature = np.zeros((len(parameters), len(parameters)))
        curvature[:split, : self.size] = (self._regressors * at_risk) @ by_episode.T
        curvature[slopes, :split] = curvature[:split, slopes].T
        curvature[slopes, slopes] = (moments[1 + terms :] @ at_risk).reshape(terms, terms)
        if has_stayers:
            share = expit(logit)
            scores = np.column_stack([scores, 1 - mover - share])
            gradient = np.column_stack([gradient, np.ones(len(mover))])
            curvature[-1, -1] = weights.sum() * share * (1 - share)
        hessian = (gradient.T * (weights * mover * (1 - mover))) @ gradient - curvature
        return Derivatives(weights * each, weights[:, None] * scores, hessian)
