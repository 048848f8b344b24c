"""Maximum likelihood for the hazard of one birth."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.optimize import minimize
from scipy.special import expit, logit

from fertcast.arrays import Floats
from fertcast.birth_process.hazard import Hazard
from fertcast.birth_process.hazard_likelihood import Derivatives, Likelihood, Spells
from fertcast.errors import InputError

CONVERGED, BOUNDARY, NOT_CONVERGED, TOO_FEW = "converged", "boundary", "not converged", "too few births"
EXPLANATIONS = {
    CONVERGED: "The likelihood has a maximum here.",
    BOUNDARY: "The likelihood is highest without stayers, or with a type of women who never have this birth; the "
    "standard errors take that as known.",
    NOT_CONVERGED: "No maximum was found, so these values are not estimates. Try fewer covariates, wider "
    "cohorts or no stayers.",
    TOO_FEW: "There are too few births to fit the model, so a constant hazard predicts them.",
}
BIRTHS_PER_PARAMETER = 2
MAX_ITERATIONS = 100
FLAT_GRADIENT = 1e-9
# An estimate that runs off to infinity flattens the gradient too, but its Newton step stays large.
LARGEST_FINAL_STEP = 1e-3
SMALLEST_GAIN = 1e-6
# The mixture can have two maxima. The stayers start as these fractions of the censored women.
STARTING_FRACTIONS = (0.2, 0.8)


class RedundantCovariate(InputError):
    """A covariate whose effect the data cannot tell from the others'."""


@dataclass(frozen=True)
class HazardFit:
    """`estimates` and `covariance` are in the order a_0, β, a_j, π; a fixed value has NaN variance.

    `parameters` are the same as the `Likelihood` takes them.
    """

    hazard: Hazard
    covariance: Floats
    log_likelihood: float
    status: str
    women: int
    births: int
    parameters: Floats

    @property
    def estimates(self) -> Floats:
        hazard = self.hazard
        values = np.concatenate([[hazard.intercept], hazard.effects, hazard.slopes, [hazard.stayers]])
        return values * np.nan if self.status == TOO_FEW else values

    @property
    def standard_errors(self) -> Floats:
        return np.sqrt(np.diag(self.covariance))

    @property
    def usable(self) -> bool:
        return self.status in (CONVERGED, BOUNDARY)


def maximise(likelihood: Callable[[Floats], Derivatives], start: Floats, women: int) -> tuple[Floats, Derivatives]:
    """Plain Newton steps while they climb, and from there a trust region, which is surer but slower."""

    @lru_cache(maxsize=2)
    def at(point: tuple[float, ...]) -> Derivatives:
        return likelihood(np.array(point))

    for _ in range(MAX_ITERATIONS):
        here = at(tuple(start))
        gradient = here.scores.sum(axis=0)
        if np.linalg.norm(gradient) < FLAT_GRADIENT * women:
            return start, here
        if np.linalg.eigvalsh(here.hessian)[-1] >= 0:
            break
        step = np.linalg.lstsq(-here.hessian, gradient)[0]
        further = start + step / max(1.0, float(np.linalg.norm(step)))
        if not at(tuple(further)).value > here.value:
            break
        start = further

    best = minimize(
        lambda point: -at(tuple(point)).value / women,
        start,
        jac=lambda point: -at(tuple(point)).scores.sum(axis=0) / women,
        hess=lambda point: -at(tuple(point)).hessian / women,
        method="trust-exact",
        options={"gtol": FLAT_GRADIENT, "maxiter": MAX_ITERATIONS, "max_trust_radius": 4.0},
    ).x
    return best, at(tuple(best))


def is_maximum(found: Derivatives) -> bool:
    curvatures = np.linalg.eigvalsh(-found.hessian)
    if curvatures[0] <= 1e-12 * curvatures[-1]:
        return False
    return bool(np.abs(np.linalg.solve(found.hessian, found.scores.sum(axis=0))).max() < LARGEST_FINAL_STEP)


def covariance_at(found: Derivatives, weights: Floats) -> Floats:
    """The inverse information; with unequal weights, the sandwich of a pseudo-likelihood."""
    inverse = np.linalg.inv(-found.hessian)
    return inverse @ found.scores.T @ found.scores @ inverse if np.ptp(weights) > 0 else inverse


def _check_rank(design: Floats, names: Sequence[str]) -> None:
    for columns, name in enumerate(names, start=2):
        if np.linalg.matrix_rank(design[:, :columns], rtol=1e-7) < columns:
            raise RedundantCovariate(
                f"the covariate {name} is constant among the women at risk, or follows from the others. "
                "Drop it, or widen the cohort."
            )


def in_natural_units(
    likelihood: Likelihood, parameters: Floats, covariance: Floats, log_likelihood: float, status: str
) -> HazardFit:
    """The fit at the likelihood's own `parameters`, which end with logit π if there are stayers."""
    size, spells, free = likelihood.size, likelihood.spells, slice(len(parameters))
    share = float(expit(parameters[-1])) if len(parameters) > size else 0.0
    jacobian = np.pad(likelihood.to_natural, (0, 1))
    jacobian[-1, -1] = share * (1 - share)
    natural = np.full(jacobian.shape, np.nan)
    natural[free, free] = jacobian[free, free] @ covariance @ jacobian[free, free].T
    intercept, effects, slopes = np.split(likelihood.to_natural @ parameters[:size], [1, likelihood.design.shape[1]])
    hazard = Hazard(likelihood.powers, float(intercept[0]), slopes, effects, share)
    return HazardFit(hazard, natural, log_likelihood, status, len(spells.ended), int(spells.ended.sum()), parameters)


def _search(likelihood: Likelihood, log_rate: float, stayers: bool) -> tuple[Floats, Derivatives]:
    """The best of a fit without stayers, and of fits with them that start from it."""
    spells, women = likelihood.spells, len(likelihood.weights)
    plain, found = maximise(likelihood, np.append(log_rate, np.zeros(likelihood.size - 1)), women)
    best, censored = plain, np.average(~spells.ended, weights=spells.weights)
    for fraction in STARTING_FRACTIONS if stayers and censored else ():
        candidate, at_candidate = maximise(likelihood, np.append(plain, logit(fraction * censored)), women)
        if at_candidate.value > found.value + SMALLEST_GAIN:
            best, found = candidate, at_candidate
    return best, found


def fit_hazard(spells: Spells, names: Sequence[str], powers: tuple[float, ...], stayers: bool) -> HazardFit:
    """`names` are the covariates', for messages."""
    women, births, size = len(spells.ended), int(spells.ended.sum()), 1 + len(names) + len(powers)
    exposure = spells.weights @ (spells.exit - spells.entry)
    log_rate = float(np.log(spells.weights @ spells.ended / exposure)) if births else -np.inf
    if births < BIRTHS_PER_PARAMETER * (size + stayers):
        constant = Hazard(powers, log_rate, np.zeros(len(powers)), np.zeros(len(names)))
        return HazardFit(constant, np.full((size + 1, size + 1), np.nan), np.nan, TOO_FEW, women, births, np.empty(0))

    likelihood = Likelihood(spells, powers)
    _check_rank(likelihood.design, names)
    best, found = _search(likelihood, log_rate, stayers)
    if not is_maximum(found):
        return in_natural_units(likelihood, best, found.hessian * np.nan, found.value, NOT_CONVERGED)
    status = BOUNDARY if stayers and len(best) == size else CONVERGED
    return in_natural_units(likelihood, best, covariance_at(found, spells.weights), found.value, status)
