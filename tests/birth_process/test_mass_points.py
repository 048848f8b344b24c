from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from scipy.optimize import approx_fprime
from scipy.stats import weibull_min
from statsmodels.tools.numdiff import approx_hess1

from fertcast.birth_process.hazard import Hazard
from fertcast.birth_process.hazard_aggregation import forward_recursion, simulate_births
from fertcast.birth_process.hazard_fit import fit_hazard
from fertcast.birth_process.hazard_likelihood import Likelihood, Spells
from fertcast.birth_process.mass_points import fit_mass_points
from fertcast.birth_process.mixture_likelihood import MixtureLikelihood

YEARS = 14
SHARE, SHIFTS = 0.35, np.array([-1.6, -2.0, -1.4])


def hazards(stayers):
    return [Hazard((0.0,), level, np.array([1.0]), np.array([-0.5]), stayers) for level in (-0.8, -0.2, -0.6)]


def sample(women, seed, stayers, shifts=SHIFTS, fixed=False):
    """Each woman keeps her type over three spells. Also returns her covariates and first month."""
    rng = np.random.default_rng(seed)
    paths, month = rng.normal(size=(women, 1 if fixed else YEARS, 1)), rng.integers(12, size=women)
    paths = paths * np.ones((YEARS, 1))
    slow = [replace(h, intercept=h.intercept + shift) for h, shift in zip(hazards(stayers), shifts, strict=True)]
    times = [simulate_births(each, paths, month, 1, rng)[:, 0] for each in (slow, hazards(stayers))]
    births = np.where(rng.random((women, 1)) < SHARE, *times)
    spells, entry = [], (month + 0.5) / 12
    for birth in births.T:
        rows = np.flatnonzero(entry < YEARS)
        ends = np.minimum(birth[rows], YEARS), birth[rows] < YEARS
        spells.append(Spells(entry[rows], *ends, paths[rows], np.ones(len(rows)), rows))
        entry = birth
    return spells, paths, month


def fitted(spells, most, stayers):
    separate = [fit_hazard(waits, ["wage"], (0.0,), stayers) for waits in spells]
    return separate, fit_mass_points(spells, separate, most, stayers)


@pytest.mark.parametrize("stayers", [False, True])
def test_the_derivatives_are_those_of_the_joint_likelihood(stayers):
    spells = [replace(waits, weights=1.0 + waits.women % 3) for waits in sample(40, 0, 0.1)[0]]
    mixture = MixtureLikelihood([Likelihood(waits, (0.0,)) for waits in spells], 3, stayers)
    point = np.random.default_rng(0).normal(-0.4, 0.4, mixture.size)
    found = mixture(point)
    gradient = approx_fprime(point, lambda x: mixture(x).value, 1e-7)
    hessian = approx_fprime(point, lambda x: mixture(x).scores.sum(axis=0), 1e-7)
    np.testing.assert_allclose(found.scores.sum(axis=0), gradient, rtol=1e-5, atol=1e-3)
    np.testing.assert_allclose(found.hessian, hessian, rtol=1e-5, atol=1e-3)


def test_the_likelihood_and_standard_errors_are_those_of_the_mixture_written_with_scipy():
    spells = sample(400, 1, 0.1, fixed=True)[0]
    process = fitted(spells, 2, True)[1]

    def log_likelihood(x):
        products = np.ones((2, 400))
        for waits, (level, effect, slope, stayers), shift in zip(spells, x[:12].reshape(3, 4), x[12:15], strict=True):
            scale = ((slope + 1) / np.exp(level + effect * waits.paths[:, 0, 0] + [[0], [shift]])) ** (1 / (slope + 1))
            density, survivor = (
                f(waits.exit - waits.entry, slope + 1, scale=scale) for f in (weibull_min.pdf, weibull_min.sf)
            )
            products[:, waits.women] *= np.where(
                waits.ended, (1 - stayers) * density, stayers + (1 - stayers) * survivor
            )
        return np.log([1 - x[15], x[15]] @ products).sum()

    best = np.concatenate([*(fit.estimates for fit in process.births), process.shifts[1], process.shares[1:]])
    errors = [*(fit.standard_errors for fit in process.births), process.shift_errors[1], process.share_errors[1:]]
    assert sum(fit.log_likelihood for fit in process.births) == pytest.approx(log_likelihood(best), abs=1e-4)
    expected = np.sqrt(np.diag(np.linalg.inv(-approx_hess1(best, log_likelihood, 1e-5))))
    assert np.concatenate(errors) == pytest.approx(expected, rel=0.01)


@pytest.mark.parametrize("stayers", [0, 0.1])
def test_known_types_are_recovered_and_ignoring_them_flattens_the_hazards(stayers):
    spells, paths, month = sample(2500, 2, stayers)
    separate, process = fitted(spells, 2, bool(stayers))
    assert abs(process.shares[1] - SHARE) < 3.5 * process.share_errors[1] < 0.1
    assert np.all(np.abs(process.shifts[1] - SHIFTS) < 3.5 * process.shift_errors[1])
    assert process.shift_errors[1].max() < 0.15
    for alone, fit, true in zip(separate, process.births, hazards(stayers), strict=True):
        truth = np.array([true.intercept, *true.effects, *true.slopes, stayers])
        assert fit.status == "converged"
        assert np.all(np.abs(fit.estimates - truth) <= 3.5 * np.nan_to_num(fit.standard_errors))
        assert alone.estimates[2] < truth[2] - 3.5 * alone.standard_errors[2]
    reached = process.over_types(partial(forward_recursion, paths=paths, start_month=month)).sum(axis=2).mean(axis=0)
    assert reached == pytest.approx([waits.ended.sum() / 2500 for waits in spells], abs=0.01)


def test_a_type_that_never_has_a_third_birth_is_a_boundary():
    process = fitted(sample(600, 5, 0, shifts=np.array([-3, -3, -50]))[0], 2, False)[1]
    assert [fit.status for fit in process.births] == ["converged", "converged", "boundary"]
    assert np.isnan(process.shift_errors[1]).tolist() == [False, False, True]


def test_a_birth_without_estimates_stays_out_of_the_mixture():
    spells = sample(300, 4, 0)[0]
    spells[2] = Spells(*(values[:4] for values in vars(spells[2]).values()))
    process = fitted(spells, 2, False)[1]
    assert process.births[2].status == "too few births"
    assert (process.shifts[1] != 0).tolist() == [True, True, False]
