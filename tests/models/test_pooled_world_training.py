"""Training the world's part of pooled, and the accuracy on the UN's estimates."""

from dataclasses import asdict

import numpy as np
import pandas as pd
import pytest

import fertcast
from fertcast.models.pooled.coefficients import SHIPPED, World, cutoffs, read_coefficients, write_coefficients
from fertcast.models.pooled.world_training import train_world
from fertcast.rates.surface import Surface
from fertcast.reading.un import read_estimates
from simulated import simulated_surface

pytestmark = pytest.mark.filterwarnings("ignore::fertcast.DataWarning")
SETTLED, PULL, STEP = np.log(1.6), 0.012, 0.02


@pytest.fixture(scope="module")
def simulated_world():
    """The log TFR closes a fixed share of its gap to the settled level each year, and takes a random step."""
    rng, base = np.random.default_rng(0), simulated_surface(ages=(15, 44))
    logs = [np.r_[np.full(20, SETTLED), rng.uniform(1.2, 2.1, 40)]]
    for _ in base.years[1:]:
        logs.append(logs[-1] + PULL * (SETTLED - logs[-1]) + rng.normal(0, STEP, 60))
    shares = base.rates / base.tfr[:, None]
    surfaces = (Surface(f"{n}", base.years, base.ages, shares * tfr[:, None]) for n, tfr in enumerate(np.exp(logs).T))
    return pd.concat([surface.to_frame() for surface in surfaces], ignore_index=True)


def test_a_simulated_transition_is_recovered(simulated_world, tmp_path):
    (world,) = train_world(simulated_world, [2019])
    assert world.settled == pytest.approx(SETTLED, abs=0.08)
    write_coefficients([world], tmp_path)
    (tmp_path / "2019.json").write_bytes((SHIPPED / "2019.json").read_bytes())
    table = fertcast.forecast(simulated_world, horizon=10, paths=200, pooled={"coefficients": str(tmp_path)})
    tenth = table.query("measure == 'tfr' and year == 2029").set_index("population")
    last = np.log(simulated_world.query("year == 2019").groupby("population")["rate"].sum())
    high = last.index[last > np.log(2.8)]
    errors = np.log(tenth["point"]) - (SETTLED + (last - SETTLED) * (1 - PULL) ** 10)
    assert len(high) > 10 and abs(errors[high]).mean() < 0.025
    width = np.log(tenth["hi80"] / tenth["lo80"])[high].mean()
    assert width == pytest.approx(2 * 1.28 * STEP * 10**0.5, rel=0.2)
    assert (world.paces[1:] < 0).all()


def assert_same(one, other, **tolerances):
    for name, values in asdict(one).items():
        np.testing.assert_allclose(values, getattr(other, name), **tolerances, err_msg=name)


def test_nothing_after_the_cutoff_is_learned_from(simulated_world):
    rates, rng = simulated_world, np.random.default_rng(0)
    (expected,), later = train_world(rates, [1990]), rates["year"] > 1990
    corrupted = rates.assign(rate=rates["rate"].mask(later, rng.uniform(0, 0.2, len(rates))))
    for other in (corrupted, rates[~later]):
        assert_same(train_world(other, [1990])[0], expected, rtol=1e-7, atol=1e-10)
    changed = rates.assign(rate=rates["rate"].mask(rates["year"] == 1990, rates["rate"] * 1.1))
    assert not np.allclose(train_world(changed, [1990])[0].momentum, expected.momentum, atol=1e-5)


def test_too_little_is_refused(simulated_world):
    with pytest.raises(fertcast.InputError, match="too little to train the world's part"):
        train_world(simulated_world.query("population == '0'"), [2019])


@pytest.fixture(scope="module")
def estimates(shared_data):
    return read_estimates(shared_data / "mirror")


@pytest.mark.parametrize("cutoff", [1980, 2023])
def test_the_estimates_up_to_a_cutoff_give_its_shipped_file(estimates, cutoff):
    assert cutoffs(SHIPPED, World) == list(range(1964, 2024)) and estimates["year"].max() == 2023
    (world,) = train_world(estimates[estimates["year"] <= cutoff], [cutoff, 2024])
    assert_same(world, read_coefficients(SHIPPED, World, cutoff), rtol=1e-4, atol=1e-8)


@pytest.fixture(scope="module")
def held_out(estimates):
    """Every second country of the half on which no setting was chosen."""
    return estimates[estimates["population"].isin(sorted(estimates["population"].unique())[1::4])]


def tfr_scores(rates, origins, first, last, known=lambda years_ago: years_ago >= 0):
    """The error as a ratio to freeze's, the bias, and the percentages inside the limits."""
    tfr, parts = rates.groupby(["population", "year"])["rate"].sum(), []
    for origin in origins:
        table = fertcast.forecast(
            rates[known(origin - rates["year"])], horizon=last, paths=100, data_quality="registered"
        )
        rows = table.query("measure == 'tfr' and year - origin >= @first")
        parts.append(rows.join(tfr, on=["population", "year"]).join(tfr.rename("freeze"), on=["population", "origin"]))
    rows = pd.concat(parts).dropna(subset="rate")
    error = rows["point"] - rows["rate"]
    inside = (100 * rows["rate"].between(rows[f"lo{level}"], rows[f"hi{level}"]).mean() for level in (80, 95))
    return error.abs().mean() / (rows["freeze"] - rows["rate"]).abs().mean(), error.mean(), *inside


def test_the_first_15_years(held_out):
    ratio, bias, inside80, inside95 = tfr_scores(held_out, range(1985, 2011, 5), 1, 15)
    assert ratio <= 0.53 and abs(bias) <= 0.05 and 76 <= inside80 <= 85 and 92 <= inside95 <= 98


def test_the_long_run(held_out):
    ratio, _, inside80, inside95 = tfr_scores(held_out, range(1975, 1991, 5), 16, 40)
    assert ratio <= 0.48 and 70 <= inside80 <= 90 and inside95 >= 88


@pytest.mark.parametrize("step", [5, 100])
def test_intervals_hold_for_surveys_and_for_a_single_year(held_out, step):
    ratio, _, inside80, inside95 = tfr_scores(held_out, [1990, 2005], 1, 15, lambda ago: (ago >= 0) & (ago % step == 0))
    assert ratio < 0.75 and 72 <= inside80 <= 90 and inside95 >= 90
