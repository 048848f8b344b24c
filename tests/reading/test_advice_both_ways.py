"""What a refusal about a further file advises can be pasted into Python and into the config alike."""

import json

import pandas as pd
import pytest

import fertcast
from fertcast.errors import InputError
from offices import advice
from running import run
from simulated import simulated_rates

pytestmark = pytest.mark.filterwarnings("ignore::fertcast.DataWarning")
RATES = simulated_rates(["Land"], years=(2000, 2020))
TFR = RATES.query("year == 2020")["rate"].sum()


@pytest.fixture
def folder(tmp_path):
    """In the main variant there are 1,000 females at every age in every year."""
    rows = [
        [variant, year, sex, age, count]
        for variant, count in (("Open doors", 1500), ("Main", 1000))
        for year in range(2015, 2023)
        for sex in ("Females", "Males")
        for age in range(101)
    ]
    pd.DataFrame(rows, columns=["Variant", "year", "sex", "age", "value"]).to_csv(tmp_path / "people.csv", index=False)
    RATES.to_csv(tmp_path / "rates.csv", index=False)
    return tmp_path


def first_births(forecasts):
    return forecasts.query("measure == 'births' and year == 2021")["point"].item()


@pytest.mark.parametrize("key", ["women", "females", "people"])
def test_in_python(folder, key):
    with pytest.raises(InputError) as refused:
        fertcast.forecast(RATES, "freeze", horizon=2, paths=100, **{key: folder / "people.csv"})
    forecasts = fertcast.forecast(RATES, "freeze", horizon=2, paths=100, **advice(refused.value))
    assert first_births(forecasts) == pytest.approx(1000 * TFR, rel=0.001)


def test_in_the_config(folder):
    config = {"rates": "rates.csv", "models": ["freeze"], "horizon": 2, "paths": 100, "females": "people.csv"}
    target = "results/datasets/rates/forecasts.csv"
    (folder / "config.yaml").write_text(json.dumps(config))
    refusal = run(folder, target, succeeds=False, cores=1)
    (folder / "config.yaml").write_text(json.dumps(config | advice(refusal)))
    run(folder, target, cores=1)
    assert first_births(pd.read_csv(folder / target)) == pytest.approx(1000 * TFR, rel=0.001)
