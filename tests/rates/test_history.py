import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fertcast
from fertcast.rates.history import histories
from simulated import simulated_rates, simulated_surface

FULL = simulated_surface()
RATES = FULL.to_frame()


def surface_without(gone, origin=None):
    return next(histories(RATES[~gone])).surface(origin)


def test_a_short_gap_is_interpolated_and_flagged():
    surface, notes = surface_without(RATES["year"].isin([1990, 1991]))
    assert list(surface.years) == list(FULL.years)
    np.testing.assert_allclose(surface.rates[30], (2 * FULL.rates[29] + FULL.rates[32]) / 3)
    assert "1990-1991" in notes[0]


def test_a_long_gap_leaves_the_last_unbroken_run():
    surface, notes = surface_without(RATES["year"].between(1980, 1982))
    np.testing.assert_array_equal(surface.rates, FULL.between(1983).rates)
    assert "1983-2019" in notes[0]


def test_a_gap_of_a_few_years_near_the_end_is_filled_and_known_as_filled():
    surface, notes = surface_without(RATES["year"].between(2012, 2014))
    np.testing.assert_allclose(surface.rates[53], (FULL.rates[51] + FULL.rates[55]) / 2)
    assert set(surface.years) - set(surface.observed.years) == {2012, 2013, 2014} and "2012-2014" in notes[0]
    assert surface_without(RATES["year"] < 1970)[0].observed is None


def test_surveys_do_not_pass_for_annual_data():
    surface = surface_without(RATES["year"] % 5 != 0, origin=2010)[0]
    assert list(surface.years) == [2010] and list(surface.observed.years) == list(range(1960, 2011, 5))
    np.testing.assert_array_equal(surface.observed.rates, FULL.rates[:51:5])
    assert list(surface.between(2000).observed.years) == [2000, 2005, 2010]


def test_a_refusal_names_the_gap_that_made_the_series_short():
    with pytest.raises(fertcast.InputError, match="rates of 2005-2014 are missing"):
        fertcast.forecast(RATES[~RATES["year"].between(2005, 2014)], "gamma")


def test_an_incomplete_last_year_is_not_an_origin():
    gone = (RATES["year"] == 2019) & (RATES["age"] == 28)
    surface, notes = surface_without(gone)
    assert surface.origin == 2018 and "origin is 2018" in notes[0]
    with pytest.raises(fertcast.InputError, match="last usable year before it is 2018"):
        surface_without(gone, origin=2019)


def test_a_gap_at_the_origin_is_not_filled_from_later_years():
    with pytest.raises(fertcast.InputError, match="origin 1990"):
        surface_without(RATES["year"] == 1990, origin=1990)


def test_a_minor_age_that_starts_late_costs_no_years():
    surface, notes = surface_without((RATES["age"] == 49) & (RATES["year"] < 2000))
    assert surface.years[0] == 1960 and surface.rates[0, -1] == FULL.rates[40, -1]
    assert "ages 49" in notes[0]


@given(st.integers(0, 10_000), st.floats(0, 0.2))
def test_a_missing_cell_is_never_zero_and_never_shifts_time(seed, share):
    gone = np.random.default_rng(seed).random(len(RATES)) < share / 4
    surface = surface_without(gone)[0]
    kept = surface.to_frame().merge(RATES[~gone], on=["year", "age"])
    assert (surface.rates > 0).all() and kept["rate_x"].equals(kept["rate_y"])


def test_a_population_that_is_too_short_is_reported_and_stops_nothing():
    rates = pd.concat([RATES, simulated_rates(("Brief",), years=(2016, 2019))])
    with pytest.warns(fertcast.DataWarning, match="Brief, gamma: No forecast: the series is too short"):
        assert set(fertcast.forecast(rates, "gamma")["population"]) == {"Simland"}
