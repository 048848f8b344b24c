"""The joint likelihood of a woman's spells, when she is one of a few unobserved types (Heckman and Singer 1984)."""

from collections.abc import Sequence

import numpy as np
from scipy.special import log_softmax, logsumexp

from fertcast.arrays import Floats, Ints
from fertcast.birth_process.hazard_likelihood import Derivatives, Likelihood


class MixtureLikelihood:
    """ln L = Σ_women w ln Σ_types p Π_births L, where the types differ only in each birth's intercept.

    For each birth the parameters are the types' intercepts, then the rest of its `Likelihood`'s, with logit π
    if there are `stayers`. Last come ln(p / p of the first type). `places[birth][type]` picks one
    `Likelihood`'s parameters from them, and `odds` the last.
    """

    def __init__(self, births: Sequence[Likelihood], types: int, stayers: bool) -> None:
        self.births, self.types, self.stayers = births, types, stayers
        self.places: list[Ints] = []
        used = 0
        for birth in births:
            shared = used + types + np.arange(birth.size - 1 + stayers)
            self.places.append(np.array([[used + kind, *shared] for kind in range(types)]))
            used += types + len(shared)
        self.odds = used + np.arange(types - 1)
        self.size = used + types - 1
        women, firsts = np.unique(np.concatenate([birth.spells.women for birth in births]), return_index=True)
        self._rows = [np.searchsorted(women, birth.spells.women) for birth in births]
        weights = np.concatenate([birth.spells.weights for birth in births])[firsts]
        self.weights = weights / weights.mean()

    def log_shares(self, parameters: Floats) -> Floats:
        return log_softmax(np.append(0, parameters[self.odds]))

    def _by_type(self, parameters: Floats) -> tuple[Floats, Floats]:
        """[type, woman, birth]: each spell's ln L; and [type, woman, parameter]: the score of p Π L."""
        shares = np.exp(self.log_shares(parameters))
        logs = np.zeros((self.types, len(self.weights), len(self.births)))
        scores = np.zeros((self.types, len(self.weights), self.size))
        scores[..., self.odds] = (np.eye(self.types) - shares)[:, None, 1:]
        for order, (birth, places, rows) in enumerate(zip(self.births, self.places, self._rows, strict=True)):
            for kind, place in enumerate(places):
                logs[kind, rows, order], scores[kind, rows[:, None], place], _ = birth(
                    parameters[place], np.ones(len(rows))
                )
        return logs, scores

    def by_birth(self, parameters: Floats) -> Floats:
        """ln L of each birth's spells, given the earlier ones. These add up to the whole."""
        so_far = self.log_shares(parameters)[:, None, None] + self._by_type(parameters)[0].cumsum(axis=2)
        return np.diff(self.weights @ logsumexp(so_far, axis=0), prepend=0)

    def __call__(self, parameters: Floats) -> Derivatives:
        """The Hessian is Louis's: given her spells, the types' mean Hessian plus the variance of their scores."""
        logs, by_type = self._by_type(parameters)
        log_shares = self.log_shares(parameters)
        joint = log_shares[:, None] + logs.sum(axis=2)
        each = logsumexp(joint, axis=0)
        posterior = np.exp(joint - each)
        scores = np.einsum("tw,twp->wp", posterior, by_type)
        deviations = (by_type - scores).reshape(-1, self.size)
        hessian = (deviations.T * (posterior * self.weights).ravel()) @ deviations
        for birth, places, rows in zip(self.births, self.places, self._rows, strict=True):
            for place, membership in zip(places, posterior * self.weights, strict=True):
                hessian[np.ix_(place, place)] += birth(parameters[place], membership[rows]).hessian
        shares = np.exp(log_shares[1:])
        hessian[np.ix_(self.odds, self.odds)] -= self.weights.sum() * (np.diag(shares) - np.outer(shares, shares))
        return Derivatives(self.weights * each, self.weights[:, None] * scores, hessian)
