"""Training the low-fertility part of pooled, and the accuracy on the HFD benchmark."""

from dataclasses import asdict

import numpy as np
import pandas as pd
import pytest

import fertcast
from fertcast.evaluation.scores import combine
from fertcast.models.pooled import errors, examples
from fertcast.models.pooled.coefficients import (
    SHIPPED,
    LowFertility,
    cutoffs,
    read_coefficients,
    write_coefficients,
)
from fertcast.models.pooled.curves import AGE_BASIS
from fertcast.models.pooled.training import train
from simulated import simulated_rates

pytestmark = pytest.mark.filterwarnings("ignore::fertcast.DataWarning")
ORIGINS = range(1985, 2011, 5)


def test_the_regression_is_penalised_least_squares():
    rng = np.random.default_rng(0)
    x, y, recency, roots = rng.normal(size=(40, 30, 3)), rng.normal(size=(40, 30)), rng.random(40), rng.random((40, 30))
    weights = recency[:, None] * (roots + examples.WEIGHT_OFFSET)
    scale = np.sqrt(weights / weights.sum()).ravel()
    design = (x[..., None] * AGE_BASIS[:, None]).reshape(-1, 18) * scale[:, None]
    steps = np.kron(np.eye(3), np.diff(np.eye(6), axis=0))
    rows = np.vstack([design, examples.RIDGE**0.5 * np.eye(18), examples.SMOOTHNESS**0.5 * steps])
    expected = np.linalg.lstsq(rows, np.r_[y.ravel() * scale, np.zeros(18 + 15)])[0]
    np.testing.assert_allclose(examples.regress(x, y, recency, roots).ravel(), expected, atol=1e-10)


def test_the_errors_scatter_is_recovered_from_under_the_noise():
    rng, count, freedom = np.random.default_rng(0), 50_000, errors.DEGREES_OF_FREEDOM
    root = np.diag(np.linspace(0.1, 0.05, errors.COMPONENTS)) + 0.01
    student = rng.normal(size=(count, len(root))) / np.sqrt(rng.chisquare(freedom, (count, 1)) / freedom)
    units, chance = rng.uniform(0.2, 0.4, (count, 30)), np.full(count, 1 / 300)
    observed = units * (student @ root @ errors.ERROR_MODES.T) + rng.normal(0, 300**-0.5 / 2, units.shape)
    np.testing.assert_allclose(errors.scatter_root(observed, units, chance, np.ones(count)), root, atol=0.003)


def test_too_little_data_is_refused():
    for rates in (
        simulated_rates(),
        simulated_rates(years=(2010, 2019)),
        simulated_rates("ABCD", ages=(20, 49)),
    ):
        with pytest.raises(fertcast.InputError, match="too little to train"):
            train(rates)
    assert train(simulated_rates("ABCD", years=(1965, 2019)))[-1].cutoff == 2019


def forecast_after_training(rates, origin, folder):
    write_coefficients(train(rates, range(origin - 1, origin + 2)), folder)
    return fertcast.forecast(rates, origin=origin, paths=100, pooled={"coefficients": str(folder)})


def assert_no_leak(rates, origin, folder):
    rng = np.random.default_rng(0)
    nonsense = np.where(rng.random(len(rates)) < 0.01, np.nan, rng.uniform(0, 0.1, len(rates)))
    expected = forecast_after_training(rates, origin, folder / "true")
    corrupted = rates.assign(rate=rates["rate"].mask(rates["year"] > origin, nonsense))
    pd.testing.assert_frame_equal(forecast_after_training(corrupted, origin, folder / "corrupted"), expected)
    cut = rates[rates["year"] <= origin]
    pd.testing.assert_frame_equal(forecast_after_training(cut, origin, folder / "cut"), expected)

    # The origin's own year does count, so the comparison can tell.
    changed = rates.assign(rate=rates["rate"].mask(rates["year"] == origin, rates["rate"] * 1.1))
    assert not np.allclose(train(changed, [origin])[0].effects, train(rates, [origin])[0].effects, atol=1e-6)


def test_no_leak_on_simulated_rates_with_a_gap_at_the_origin(tmp_path):
    rates = simulated_rates("ABCDEFGH", women=5000)
    gap = (rates["population"] == "A") & (rates["year"] == 2005) & (rates["age"] == 30)
    assert_no_leak(rates[~gap], 2005, tmp_path)


@pytest.mark.parametrize("origin", [1970, 1995])
def test_no_leak_on_the_hfd(hfd_rates, origin, tmp_path):
    assert_no_leak(hfd_rates, origin, tmp_path)


def test_retraining_gives_the_shipped_coefficients(hfd_rates, tmp_path):
    write_coefficients(train(hfd_rates), tmp_path)
    assert cutoffs(tmp_path, LowFertility) == cutoffs(SHIPPED, LowFertility) == list(range(1964, 2024))
    for year in range(1964, 2024):
        shipped = asdict(read_coefficients(SHIPPED, LowFertility, year))
        for name, values in asdict(read_coefficients(tmp_path, LowFertility, year)).items():
            # One unit in the last of the five stored digits.
            np.testing.assert_allclose(values, shipped[name], rtol=1e-4, atol=1e-9, err_msg=f"{year} {name}")


@pytest.fixture(scope="module")
def benchmark_rates(hfd_rates):
    return hfd_rates[hfd_rates["age"].between(15, 44) & (hfd_rates["year"] >= 1950)]


@pytest.fixture(scope="module")
def scores(benchmark_rates):
    return fertcast.backtest(benchmark_rates, ["pooled", "trend", "freeze"], ORIGINS, min_years=25)


def overall(scores, model="pooled"):
    return scores[(scores["scope"] == "overall") & (scores["model"] == model)].set_index("measure")


def assert_intervals_hold(totals):
    assert totals.loc[["rate", "tfr"], "coverage80"].between(76, 85).all()
    assert totals.loc[["rate", "tfr"], "coverage95"].between(92, 98).all()


def test_the_benchmark_s_targets(scores):
    totals = overall(scores)
    assert totals.loc["rate", "forecasts"] == 197
    assert totals.loc["rate", "mae_ratio"] <= 0.598
    assert totals.loc["tfr", "mae_ratio"] <= 0.796
    assert totals.loc["rate", "interval_score80"] <= 0.0288
    assert_intervals_hold(totals)


@pytest.mark.parametrize("baseline", ["freeze", "trend"])
def test_it_beats_the_baselines_in_each_band_and_on_cohorts(scores, baseline):
    rows = scores[(scores["scope"] == "by horizon") & (scores["measure"] == "rate")]
    bands = combine(rows.assign(band=(rows["horizon"] + 4) // 5), ["model", "band"])
    errors = bands.pivot(index="band", columns="model", values="mae")
    assert len(errors) == 3 and (errors["pooled"] < errors[baseline]).all()
    assert overall(scores).loc["cohort_tfr_40", "mae"] < overall(scores, baseline).loc["cohort_tfr_40", "mae"]


def test_intervals_hold_for_small_populations(benchmark_rates):
    births = np.random.default_rng(0).poisson(benchmark_rates["rate"] * 500)
    small = benchmark_rates.assign(rate=births / 500)
    totals = overall(fertcast.backtest(small, ["pooled"], ORIGINS, min_years=25))
    assert_intervals_hold(totals)
    assert (totals.loc[["rate", "tfr"], "mae_ratio"] < 1).all()


def test_it_forecasts_countries_that_it_has_never_seen(hfd_rates, benchmark_rates, tmp_path):
    unseen = sorted(set(hfd_rates["population"].str[:3]))[1::2]
    write_coefficients(train(hfd_rates[~hfd_rates["population"].str[:3].isin(unseen)], ORIGINS), tmp_path)
    rates = benchmark_rates[benchmark_rates["population"].str[:3].isin(unseen)]
    options = {"min_years": 25, "paths": 100, "pooled": {"coefficients": str(tmp_path)}}
    totals = overall(fertcast.backtest(rates, ["pooled"], ORIGINS, **options))
    assert totals.loc["rate", "mae_ratio"] <= 0.68 and totals.loc["tfr", "mae_ratio"] <= 0.88
