"""The file that bayesPop reads."""

from types import SimpleNamespace

import numpy as np

from fertcast.forecasting.output.path_tables import FIRST_INVENTED_CODE, bayespop_rows, location_codes
from simulated import simulated_surface


def test_every_trajectory_runs_without_a_gap_from_the_observed_years_into_its_path():
    surface = simulated_surface(years=(2015, 2023))
    paths = np.random.default_rng(0).uniform(0, 0.1, (5, len(surface.ages), 4))
    rows = bayespop_rows(SimpleNamespace(surface=surface, rates=SimpleNamespace(paths=paths)), 3, 404)
    assert list(rows) == ["LocID", "Year", "Trajectory", "TF"] and set(rows["LocID"]) == {404}
    tfr = rows.pivot(index="Year", columns="Trajectory", values="TF")
    assert list(tfr.index) == list(range(2015, 2029)) and list(tfr) == [1, 2, 3]
    for trajectory in tfr:
        np.testing.assert_allclose(tfr.loc[:2023, trajectory], surface.rates.sum(axis=1))
        np.testing.assert_allclose(tfr.loc[2024:, trajectory], paths[:, :, trajectory - 1].sum(axis=1))


def test_a_country_is_found_by_every_name_that_the_key_countries_takes():
    codes = {"Russia": 643, "Turkey": 792, "FRATNP": 250, "GBR_NP": 826, "Kosovo": 412, "DEUTW": FIRST_INVENTED_CODE}
    assert location_codes(list(codes), {}, regions=[]) == codes
