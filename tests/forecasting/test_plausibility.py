import numpy as np
import pandas as pd
import pytest

from fertcast.forecasting.output.plausibility import MEAN_AGE_RECORD, PACE_RECORDS, TFR_RECORD, implausible
from fertcast.rates.surface import Surface

AGES = np.arange(15, 50)


def schedules(tfrs, mean_age=30.0):
    shape = np.exp(-0.5 * ((AGES + 0.5 - mean_age) / 3) ** 2)
    return np.outer(tfrs, shape / shape.sum())


def notes(past, future, mean_age=30.0):
    surface = Surface("A", np.arange(2021 - len(past), 2021), AGES, schedules(past))
    return [note.message for note in implausible(surface, schedules(future, mean_age))]


def test_the_records_are_those_of_the_hfd_and_the_un_rounded_outwards(shared_data, hfd_rates):
    sums = hfd_rates.assign(aged=hfd_rates.rate * (hfd_rates.age + 0.5)).groupby(["population", "year"]).sum()
    places, tfr, percent = (
        pd.read_csv(shared_data / "mirror" / f"{name}.txt", sep="\t").set_index("country_code")
        for name in ("UNlocations", "tfr", "percentASFR5")
    )
    countries, estimated = tfr.index.intersection(places.index[places.location_type == 4]), range(1950, 2024)
    assert len(countries) == 236
    shares, middle = percent[list(map(str, estimated))], percent.age.str[:2].astype(int) + 2.5
    mean_age = shares.mul(middle, axis=0).groupby(level=0).sum() / shares.groupby(level=0).sum()
    tfrs = pd.concat([sums.rate.unstack(), tfr.loc[countries, shares.columns].set_axis(estimated, axis=1)])
    ages = np.r_[sums.aged / sums.rate, mean_age.loc[countries].to_numpy().ravel()]

    def outwards(values, digits):
        return np.floor(np.nanmin(values) * 10**digits) / 10**digits, np.ceil(
            np.nanmax(values) * 10**digits
        ) / 10**digits

    assert (outwards(tfrs, 2), outwards(ages, 1)) == (TFR_RECORD, MEAN_AGE_RECORD)
    grid = tfrs.sort_index(axis=1).to_numpy()
    factors = [(grid[:, apart:] / grid[:, :-apart]).ravel() for apart in range(1, grid.shape[1])]
    assert {years: outwards(np.concatenate(factors[:years]), 2) for years in PACE_RECORDS} == PACE_RECORDS


@pytest.mark.parametrize(
    ("past", "future"),
    [([1.7, 1.6], np.linspace(1.6, 1.3, 15)), ([7.0], np.linspace(6.9, 1.9, 77)), ([0.72], np.linspace(0.72, 1.4, 50))],
)
def test_an_ordinary_forecast_gets_no_note(past, future):
    assert notes(past, future) == []


def test_a_slow_fourfold_rise_is_noted():
    assert notes([0.8, 0.75], np.linspace(0.76, 2.97, 50)) == [
        "Without precedent: the TFR rises from 0.75 in 2020 to 2.97 in 2070, a pace not observed anywhere. "
        "The largest rise on record is 134%."
    ]


def test_a_jump_from_the_last_observed_year_is_noted():
    (note,) = notes([3.0, 3.0], [1.4, 1.4])
    assert "falls from 3.00 in 2020 to 1.40 in 2021" in note
    assert "within 1 year is 48%" in note


def test_a_level_is_noted_with_its_first_year_and_its_extreme():
    (note,) = notes([0.8], [0.7, 0.66, 0.6, 0.5, 0.55])
    assert "anywhere in 2023, and is 0.50 in 2024. The lowest on record is 0.66" in note
    assert "The highest on record is 8.87" in notes([8.5], [9.0])[0]


@pytest.mark.parametrize(("mean_age", "record"), [(35, "highest on record is 33.5"), (23, "lowest on record is 23.6")])
def test_a_mean_age_is_noted(mean_age, record):
    (note,) = notes([1.5], [1.5], mean_age)
    assert f"is {mean_age}.0 in 2021" in note
    assert record in note


def test_what_the_population_itself_has_done_is_precedent():
    assert notes([0.6, 0.55], [0.55, 0.56]) == []
    assert notes([1.0, 2.6, 1.0], [2.5]) == []
    assert "The lowest on record is 0.55" in notes([0.6, 0.55], [0.5])[0]


def test_years_without_births_have_no_mean_age():
    assert notes([1.0, 0.0], [0.0, 0.0]) == []
