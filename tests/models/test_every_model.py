"""What every registered model must do. A new line in the registry inherits all of it."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import fertcast
from fertcast.config.settings import call_settings
from fertcast.forecasting.dataset import Dataset
from fertcast.forecasting.fitting import fit_populations
from fertcast.forecasting.output.storage import store, stored_fits
from fertcast.forecasting.pipeline import finished_forecasts, measures_table, unreconciled
from fertcast.forecasting.regions.geography import Geography
from fertcast.models.registry import MODELS, load_model
from fertcast.rates.history import histories
from simulated import simulated_rates, simulated_surface

pytestmark = [
    pytest.mark.parametrize("model", MODELS),
    pytest.mark.filterwarnings("ignore::fertcast.DataWarning"),
]


def constant():
    surface = simulated_surface()
    return replace(surface, rates=np.tile(surface.rates[0], (len(surface.years), 1)))


def empty_last_year():
    surface = simulated_surface(women=30)
    return replace(surface, rates=surface.rates * (surface.years < surface.origin)[:, None])


HARD = {
    "smooth": simulated_surface,
    "all HFD ages": lambda: simulated_surface(ages=(12, 55), women=20_000),
    "ages 15-44": lambda: simulated_surface(ages=(15, 44)),
    "a town": lambda: simulated_surface(women=40),
    "a hamlet": lambda: simulated_surface(women=6),
    "high fertility": lambda: simulated_surface(tfr=6.5),
    "ends in the war": lambda: simulated_surface(years=(1900, 1945)),
    "starts in the war": lambda: simulated_surface(years=(1943, 2000)),
    "constant": constant,
    "no births in the last year": empty_last_year,
}


def assert_sound(table, horizon):
    values = table[["lo95", "lo80", "point", "hi80", "hi95"]].to_numpy()
    assert np.isfinite(values).all() and (values >= 0).all()
    assert (np.diff(values, axis=1) >= 0).all()
    assert (table["age"].notna() == (table["measure"] == "rate")).all()
    tfr = table[table["measure"] == "tfr"].set_index(["population", "year"])
    sums = table[table["measure"] == "rate"].groupby(["population", "year"])["point"].sum()
    np.testing.assert_allclose(sums, tfr["point"].reindex(sums.index), rtol=1e-9, atol=1e-12)
    ahead = (tfr.index.get_level_values("year") - tfr["origin"]).groupby("population").agg(list)
    assert all(steps == list(range(1, horizon + 1)) for steps in ahead)


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("case", HARD)
def test_forecasts_are_sound(model, case):
    assert_sound(fertcast.forecast(HARD[case]().to_frame(), model, horizon=50, paths=200), 50)


def test_the_shortest_series_and_the_longest_horizon(model):
    years = load_model(model).min_years
    rates = simulated_rates(years=(2020 - years, 2019), women=500)
    assert_sound(fertcast.forecast(rates, model, horizon=200, paths=100), 200)
    if years > 1:
        with pytest.raises(fertcast.InputError, match="too short"):
            fertcast.forecast(rates[rates["year"] > 2020 - years], model)


def test_nothing_after_the_origin_is_used(model):
    rates = simulated_rates()
    later = rates["year"] > 2000
    corrupted = rates.assign(rate=rates["rate"].mask(later, rates["rate"] * 0.3 + 0.02))
    expected = fertcast.forecast(rates[~later], model)
    pd.testing.assert_frame_equal(fertcast.forecast(corrupted, model, origin=2000), expected)


def test_results_depend_neither_on_other_populations_nor_on_row_order_nor_on_the_horizon(model):
    rates = simulated_rates(("A", "B"))
    alone = fertcast.forecast(rates[rates["population"] == "B"], model, horizon=5)
    together = fertcast.forecast(rates.sample(frac=1, random_state=0), model, horizon=9)
    shared = alone[["population", "year", "measure", "age"]].merge(together)[list(alone)]
    pd.testing.assert_frame_equal(shared, alone, rtol=1e-5)


def test_intervals_widen_and_cohorts_are_diagonals(model):
    rates = simulated_rates()
    table = fertcast.forecast(rates, model, horizon=20)
    tfr = table[table["measure"] == "tfr"]
    assert 0 < (tfr["hi80"] - tfr["lo80"]).iloc[0] < (tfr["hi80"] - tfr["lo80"]).iloc[-1]
    longer = fertcast.forecast(rates, model, horizon=29)
    cells = pd.concat([rates, longer[longer["measure"] == "rate"].rename(columns={"point": "rate"})])
    diagonals = cells.groupby(cells["year"] - cells["age"])["rate"].sum()
    cohorts = table[table["measure"] == "cohort_tfr"]
    assert list(cohorts["year"]) == list(range(2020 - 49, 2040 - 40))
    np.testing.assert_allclose(cohorts["point"], diagonals[cohorts["year"]])


def test_a_stored_fit_gives_the_same_forecast(model, tmp_path):
    rates, settings = simulated_rates(), call_settings({"outlier_threshold": 3}, "test")
    dataset = Dataset.of(rates, Geography())
    store([fit_populations(dataset, dataset.histories, [model], settings)[0]], tmp_path / "fits")
    fitted = stored_fits([tmp_path / "fits"])
    parts = unreconciled(fitted, dataset.geography, settings)
    stored = measures_table(finished_forecasts(fitted, dataset, settings, parts, dataset.histories), dataset, settings)[
        0
    ]
    pd.testing.assert_frame_equal(stored, fertcast.forecast(rates, model, outlier_threshold=3), check_exact=True)


def test_every_hfd_population_that_is_long_enough(model, hfd_rates):
    needed = load_model(model).min_years
    expected = {past.population for past in histories(hfd_rates) if len(past.surface()[0].years) >= needed}
    table = fertcast.forecast(hfd_rates, model, paths=200)
    assert len(expected) >= 37 and set(table["population"]) == expected
    assert_sound(table, 15)
    assert table.loc[table["measure"] == "tfr", "point"].between(0.2, 3.5).all()
