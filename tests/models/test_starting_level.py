"""The error of the starting level, for every model."""

import subprocess
import sys
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import fertcast
from fertcast.forecasting.model_paths import Estimation, Sampling, fit_model, project_model, with_starting_error
from fertcast.forecasting.news.starting_level import (
    PAST_REVISIONS,
    error_of_estimates,
    laplace_shifts,
    past_revision,
    starting_error,
)
from fertcast.locations import PROJECT
from fertcast.models.registry import MODELS
from fertcast.notes import Kind
from fertcast.rates.history import histories
from fertcast.reading.un import read_estimates
from simulated import simulated_surface

pytestmark = pytest.mark.filterwarnings("ignore::fertcast.DataWarning")
SURFACE = simulated_surface()


def project(model, horizon=5, paths=1000, surface=SURFACE, **keys):
    estimation = Estimation(**keys)
    return project_model(surface, model, fit_model(surface, model, estimation), estimation, Sampling(horizon, paths))


def observed_only_in(years):
    frame = SURFACE.to_frame()
    return next(histories(frame[frame["year"].isin(years)])).surface()[0]


def test_the_shifts_are_laplace_quantiles():
    probabilities = np.linspace(0.001, 0.999, 21)
    distribution = stats.laplace(scale=0.05 / 2**0.5)
    assert distribution.std() == pytest.approx(0.05)
    np.testing.assert_allclose(laplace_shifts(0.05, probabilities), distribution.ppf(probabilities), atol=1e-12)


@pytest.mark.parametrize("model", MODELS)
def test_each_path_gets_a_lasting_and_independent_error_of_the_given_size(model):
    exact, uncertain = project(model), project(model, data_quality=0.08)
    np.testing.assert_array_equal(uncertain.point, exact.point)
    shifts = np.log(uncertain.paths.sum(axis=1) / exact.paths.sum(axis=1))
    assert np.ptp(shifts, axis=0).max() < 1e-5
    assert shifts[0].std() == pytest.approx(0.08, rel=0.01) and abs(shifts[0].mean()) < 1e-4
    assert abs(np.corrcoef(shifts[0], exact.paths[0].sum(axis=0))[0, 1]) < 0.05
    np.testing.assert_allclose(project(model, 9, data_quality=0.08).paths[:5], uncertain.paths, rtol=1e-4, atol=1e-7)


def test_the_error_can_be_added_to_paths_that_were_drawn_without_it():
    exact = project("pooled")
    added = with_starting_error(exact, 0.08, SURFACE, floor=0, seed=0)
    np.testing.assert_array_equal(added.paths, project("pooled", data_quality=0.08).paths)
    np.testing.assert_array_equal(exact.paths, project("pooled").paths)


def test_a_closed_form_does_not_hide_the_error():
    table = fertcast.forecast(SURFACE.to_frame(), "gamma", horizon=1, data_quality=0.2).query("measure == 'tfr'")
    expected = 2 * stats.laplace(scale=0.2 / 2**0.5).ppf(0.9)
    assert np.log(table["hi80"] / table["lo80"]).item() == pytest.approx(expected, rel=0.05)


@pytest.mark.parametrize("model", ["pooled", "gamma"])
def test_the_error_keeps_above_the_floor(model):
    floor = SURFACE.tfr.min() - 0.05
    assert project(model, data_quality=0.3).paths.sum(axis=1).min() < floor
    assert project(model, data_quality=0.3, tfr_floor=floor).paths.sum(axis=1).min() > floor - 1e-5


@pytest.mark.parametrize(
    ("surface", "is_estimated"),
    [
        (SURFACE, False),
        (replace(SURFACE, estimated=True), True),
        (observed_only_in([2004, 2009, 2014, 2019]), True),
        (observed_only_in([2013, 2016, 2019]), True),
        (observed_only_in([2019]), False),
        (observed_only_in(set(range(1960, 2020)) - {2018}), False),
        (observed_only_in([1970, 1980, *range(2010, 2020)]), False),
    ],
)
def test_without_the_key_the_data_tell_their_quality(surface, is_estimated):
    kinds = [note.kind for note in fit_model(surface, "pooled", Estimation()).notes]
    assert (Kind.STARTING_LEVEL in kinds) == is_estimated
    assert starting_error(surface, "registered") is None and starting_error(surface, 0) is None
    assert 0.03 < starting_error(surface, "estimated").size < 0.15


def test_the_key_may_name_populations():
    estimation = Estimation(data_quality={"A": 0.04})
    named, other = (fit_model(replace(SURFACE, population=name), "freeze", estimation) for name in "AB")
    assert named.estimates["starting_error"] == 0.04 and "4.0%" in named.notes[0].message
    assert not other.estimates and not other.notes


def test_the_size_follows_the_level_the_roughness_and_past_revisions():
    usual = error_of_estimates(SURFACE)
    zigzag = 1 + 0.03 * (-1) ** SURFACE.years
    assert error_of_estimates(replace(SURFACE, rates=SURFACE.rates * zigzag[:, None])) > 1.2 * usual
    assert error_of_estimates(replace(SURFACE, rates=SURFACE.rates * 3)) < 0.8 * usual
    sweden, chad = (error_of_estimates(replace(SURFACE, population=name)) for name in ("Sweden", "Chad"))
    assert 2 * sweden < usual < chad


def test_later_revisions_are_not_known_at_an_origin():
    assert past_revision("Chad", 2011) is None
    assert past_revision("Chad", 2012) == past_revision("Chad", 2016) != past_revision("Chad", 2017)


def test_the_script_gives_the_shipped_revisions(shared_data, tmp_path):
    script, output = PROJECT / "benchmarks/past_revisions.py", tmp_path / "revisions.csv"
    subprocess.run([sys.executable, script, shared_data, "--output", output], check=True)
    assert output.read_bytes() == PAST_REVISIONS.read_bytes()


def test_chad_s_interval_is_wide_and_sweden_s_is_narrow(shared_data):
    table = fertcast.forecast(read_estimates(shared_data / "mirror", [148, 752]), horizon=1)
    width = table.query("measure == 'tfr'").set_index("population").eval("hi95 - lo95")
    assert width["Chad"] >= 0.6 and width["Sweden"] <= 0.35


def test_the_intervals_hold_in_real_time(shared_data, monkeypatch):
    """The revision of 2022, on the half of the countries on which no setting was chosen."""
    monkeypatch.syspath_prepend(PROJECT / "benchmarks")
    import real_time as benchmark

    names = pd.Series(benchmark.read_places(shared_data / "mirror").countries).sort_values()[1::2]
    estimates, projection = (
        benchmark.read_revisions(shared_data / "un_revisions" / name).query("revision == 2022 and year > 2005")
        for name in ("estimates.csv.gz", "projections.csv.gz")
    )
    rates = benchmark.rates_of_revision(estimates[estimates["country_code"].isin(names.index)], names)
    projection = projection.assign(population=projection["country_code"].map(names))
    truth = benchmark.read_latest_tfr(shared_data / "mirror").rename(names)
    cells = benchmark.revision_cells(rates, projection, truth, "estimated")
    assert len(cells) == 236
    assert 0.72 <= benchmark.share_inside(cells, 80) <= 0.88 and benchmark.share_inside(cells, 95) >= 0.88
    assert benchmark.interval_score(cells) <= 0.83
