import zipfile
from dataclasses import asdict, replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fertcast.config.schema import defaults, schema_of
from fertcast.errors import InputError
from fertcast.forecasting.model_paths import Estimation, Sampling, fit_model, project_model
from fertcast.models.regression import RegressionOptions, divergence
from fertcast.papers.us_data.united_states import all_women
from fertcast.rates.history import histories
from simulated import simulated_surface


def run(surface, horizon=15, paths=100, **own):
    estimation = Estimation(sections={"regression": RegressionOptions(**own)})
    fit = fit_model(surface, "regression", estimation)
    return fit, project_model(surface, "regression", fit, estimation, Sampling(horizon, paths))


def accelerating(direction):
    surface = simulated_surface()
    trend = np.exp(direction * 0.8 * np.linspace(0, 1, len(surface.years)) ** 4)
    return replace(surface, rates=surface.rates * trend[:, None])


def assert_plausible(surface, projection):
    tfr, recent = projection.point.sum(axis=1), surface.tfr[-10:]
    assert recent.min() / 2 < tfr.min() and tfr.max() < recent.max() * 2
    assert projection.point.min() >= 0 and projection.paths.min() >= 0
    assert projection.paths.sum(axis=1).max() < 20


def test_defaults_agree_with_the_schema():
    assert asdict(RegressionOptions()) == defaults(schema_of("dataset"))["regression"]


def test_the_papers_data_give_the_papers_projection(shared_data):
    fit, projection = run(all_women(shared_data / "mirror" / "heuser.dat"), horizon=200)
    assert fit.notes == ()
    assert projection.point.sum(axis=1)[[0, -1]] == pytest.approx([1.8984, 2.0028], abs=0.001)


@pytest.mark.parametrize("direction", [1, -1])
def test_a_diverging_recursion_is_faded_out_with_a_note(direction):
    surface = accelerating(direction)
    fit, projection = run(surface, horizon=200)
    assert "1982-2019 do not converge" in fit.notes[0].message
    assert_plausible(surface, projection)
    assert projection.point[-1] == pytest.approx(projection.point[-50])
    assert direction * (projection.point[0].sum() - surface.tfr[-1]) > 0


def test_each_kind_of_divergence_is_named():
    surface = simulated_surface()
    steady, years = np.tile(surface.rates[-1], (200, 1)), np.arange(200)[:, None]
    assert divergence(steady, surface) == ""
    assert "the TFR reaches" in divergence(steady * 0.99**years, surface)
    assert "age 49 leaves its plausible range in 2020" in divergence(steady + 0.1 * (surface.ages == 49), surface)
    assert "still moving" in divergence(steady * (1 + 0.05 * np.sin(years / 5)), surface)


@given(
    st.integers(0, 1000),
    st.sampled_from([None, 30, 500]),
    st.sampled_from([(12, 55), (15, 44), (10, 54)]),
    st.sampled_from([1950, 2000]),
)
def test_far_forecasts_stay_plausible(seed, women, ages, first_year):
    surface = simulated_surface(seed=seed, women=women, ages=ages, years=(first_year, 2019))
    assert_plausible(surface, run(surface, horizon=200, paths=20)[1])


def test_constant_rates_stay_constant():
    surface = simulated_surface()
    surface = replace(surface, rates=np.tile(surface.rates[0] * (surface.ages < 45), (60, 1)))
    fit, projection = run(surface)
    assert fit.notes == ()
    assert np.allclose(projection.paths, surface.rates[0][:, None], atol=1e-7)


@pytest.mark.parametrize("surface", [simulated_surface(seed=1), accelerating(1)], ids=["converging", "faded"])
def test_paths_resample_whole_years_and_do_not_depend_on_the_horizon(surface):
    fit, projection = run(surface, paths=500)
    errors = projection.paths[0, 5:25].T - projection.point[0, 5:25]
    distances = np.abs(errors[:, None] - fit.estimates["residuals"][:, 5:25]).max(axis=2)
    assert distances.min(axis=1).max() < 1e-6
    assert len(set(distances.argmin(axis=1))) == 28
    spread = projection.paths.sum(axis=1).std(axis=1)
    assert spread[-1] > spread[0]
    assert np.array_equal(run(surface, horizon=4, paths=500)[1].paths, projection.paths[:4])


def test_sampling_noise_lasts_less_than_real_change():
    noisy, exact = (run(simulated_surface(women=women))[0].estimates["persistence"] for women in (200, None))
    assert noisy < 0.4 and exact == pytest.approx(1, abs=0.25)


def test_only_the_window_is_used():
    surface = simulated_surface()
    point = run(surface, window=25, cohort_years=5)[1].point
    assert np.array_equal(point, run(surface.between(1995), cohort_years=5)[1].point)
    assert not np.allclose(point, run(surface, window=25)[1].point)


@pytest.mark.parametrize(
    ("own", "message"),
    [({"window": 15}, "lengthen the window"), ({"cohort_years": 20}, "needs 30 consecutive years")],
)
def test_too_few_years_are_refused(own, message):
    with pytest.raises(InputError, match=message):
        run(simulated_surface(years=(1995, 2019)), **own)


def test_every_hfd_population_stays_plausible(shared_data):
    with zipfile.ZipFile(shared_data / "hfd" / "asfrRR.txt.zip").open("asfrRR.txt") as file:
        rates = pd.read_csv(file, sep=r"\s+", skiprows=3, names=["population", "year", "age", "rate"])
    rates["age"] = rates["age"].str.strip("+-").astype(int)
    surfaces = [history.surface()[0] for history in histories(rates)]
    converged = []
    for surface in (surface for surface in surfaces if len(surface.years) >= 20):
        fit, projection = run(surface, horizon=200, paths=20)
        assert_plausible(surface, projection)
        converged.append(not fit.notes)
    assert (sum(converged), len(converged)) == (1, 38)
