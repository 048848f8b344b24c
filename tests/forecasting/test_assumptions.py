"""The options of Thompson et al.'s section 5."""

import numpy as np
import pandas as pd
import pytest

import fertcast
from fertcast import InputError
from fertcast.models import gamma
from fertcast.models.interface import FitOptions
from fertcast.models.registry import MODELS
from fertcast.stats.recursion import forecast_covariances
from simulated import simulated_rates, simulated_surface

pytestmark = pytest.mark.filterwarnings("ignore::fertcast.DataWarning")
every_model = pytest.mark.parametrize("model", MODELS)

SURFACE = simulated_surface()
RATES = SURFACE.to_frame()
WOMEN = pd.DataFrame(
    [(y, a, 1000 + 10 * a) for y in range(2020, 2030) for a in range(15, 50)],
    columns=["year", "age", "women"],
)
ULTIMATE = {
    "year": 2045,
    "model_years": 5,
    "tfr": 1.8,
    "low_tfr": 1.4,
    "high_tfr": 2.3,
    "mean_age": 30.5,
    "sd_age": 5.5,
}


def measure(table, name, model=None):
    chosen = table[(table["measure"] == name) & (table["model"] == (model or table["model"].iloc[0]))]
    return chosen.set_index(["year", "age"] if name == "rate" else "year")


@every_model
def test_no_limit_goes_below_the_floor(model):
    floor = round(SURFACE.tfr.min() - 0.02, 2)
    assert (
        measure(fertcast.forecast(RATES, model, horizon=60, levels=[99.9], tfr_floor=floor), "tfr")["lo99.9"].min()
        >= floor - 1e-6
    )
    with pytest.raises(InputError, match=r"at or below the floor of 1.9 in 19\d\d.*set tfr_floor below"):
        fertcast.forecast(RATES, model, tfr_floor=1.9)


def test_the_floor_is_inside_the_log():
    tfr = measure(fertcast.forecast(RATES, "gamma", tfr_floor=1), "tfr")[["lo80", "point", "hi80"]] - 1
    np.testing.assert_allclose(tfr["lo80"] * tfr["hi80"], tfr["point"] ** 2)


@every_model
def test_an_outlier_is_named_and_no_longer_widens_the_intervals(model):
    spiked = RATES.assign(rate=RATES["rate"] * np.where(RATES["year"] == 2012, 0.7, 1))
    plain, adjusted = (fertcast.forecast(spiked, model, outlier_threshold=limit) for limit in (None, 4))
    assert any("additive outlier of 2012" in note for note in adjusted.attrs["notes"])
    widths = [np.ptp(measure(table, "tfr")[["lo95", "hi95"]].iloc[0]) for table in (adjusted, plain)]
    assert widths[0] < widths[1]


@every_model
def test_preliminary_figures_are_met_and_carry_forward(model):
    plain = measure(fertcast.forecast(RATES, model), "tfr")
    known = round(plain["point"].iloc[0] * 1.06, 3)
    table = fertcast.forecast(RATES, model, preliminary_tfr={2020: known})
    tfr = measure(table, "tfr")
    np.testing.assert_allclose(tfr.loc[2020, ["lo95", "point", "hi95"]].to_numpy(float), known)
    assert tfr.loc[2021, "point"] > plain.loc[2021, "point"]
    assert np.ptp(tfr.loc[2021, ["lo80", "hi80"]]) < np.ptp(plain.loc[2021, ["lo80", "hi80"]])
    births = measure(fertcast.forecast(RATES, model, women=WOMEN, preliminary_births={2021: 2500}), "births")
    np.testing.assert_allclose(births.loc[2021, ["lo95", "point", "hi95"]].to_numpy(float), 2500)


def test_conditioning_agrees_with_the_closed_form_of_the_var():
    known = gamma.fit(SURFACE, FitOptions()).estimates
    phi, sigma = known["phi"], known["sigma"]
    gain = ((np.eye(3) + phi[0]) @ sigma)[0, 0] / forecast_covariances(phi, sigma, 1)[0, 0, 0]
    plain = measure(fertcast.forecast(RATES, "gamma", horizon=2), "tfr")["point"]
    table = fertcast.forecast(
        RATES, "gamma", horizon=2, paths=20_000, preliminary_tfr={2020: plain[2020] * np.exp(0.1)}
    )
    assert np.log(measure(table, "tfr")["point"][2021] / plain[2021]) == pytest.approx(0.1 * gain, rel=0.03)


@every_model
def test_held_ages_keep_their_rates_and_the_others_are_untouched(model):
    plain, held = (
        measure(fertcast.forecast(RATES, model, hold_from_age=age), "rate")["point"].unstack() for age in (None, 40)
    )
    np.testing.assert_allclose(held.loc[:, 40:], np.tile(SURFACE.rates[-1, 25:], (15, 1)))
    np.testing.assert_allclose(held.loc[:, :39], plain.loc[:, :39])


@every_model
def test_all_options_together_reach_the_ultimate_schedule_in_each_variant(model):
    options = {"tfr_floor": 1, "hold_from_age": 42, "preliminary_tfr": {2020: 1.9}, "horizon": 30}
    plain, table = (fertcast.forecast(RATES, model, **options, **more) for more in ({}, {"ultimate": ULTIMATE}))
    np.testing.assert_allclose(measure(table, "tfr")["point"][:5], measure(plain, "tfr")["point"][:5])
    paths = []
    for variant, final in (("-low", 1.4), ("", 1.8), ("-high", 2.3)):
        tfr, rates = (
            measure(table, "tfr", model + variant),
            measure(table, "rate", model + variant)["point"].unstack(),
        )
        np.testing.assert_allclose(tfr["point"].loc[2045:], final)
        np.testing.assert_allclose(np.diff(tfr["point"].loc[2024:2045], 2), 0, atol=1e-9)
        np.testing.assert_allclose(measure(table, "mean_age", model + variant)["point"][2045], 30.5)
        np.testing.assert_allclose(measure(table, "sd_age", model + variant)["point"][2045], 5.5)
        np.testing.assert_allclose(rates.sum(axis=1), tfr["point"])
        np.testing.assert_allclose(rates[45], SURFACE.rates[-1, 30])
        assert tfr["lo95"].min() >= 1 - 1e-6 and tfr["lo95"][2045] < final < tfr["hi95"][2045]
        paths.append(tfr["point"])
    assert (np.diff(paths, axis=0) >= -1e-9).all()


def test_a_short_horizon_shows_the_start_of_the_same_blend():
    short, long = (
        measure(fertcast.forecast(RATES, "gamma", horizon=h, ultimate=ULTIMATE), "tfr", "gamma-low") for h in (3, 30)
    )
    np.testing.assert_allclose(short["point"], long["point"][:3])


def test_births_are_rates_times_women_in_the_years_that_have_women():
    table = fertcast.forecast(RATES, "gamma", women=WOMEN)
    expected = (measure(table, "rate")["point"].unstack() * (1000 + 10 * SURFACE.ages)).sum(axis=1).loc[:2029]
    np.testing.assert_allclose(measure(table, "births")["point"], expected)
    assert any("No births for 2030-2034" in note for note in table.attrs["notes"])


def test_us_births_from_the_real_numbers_of_women(shared_data):
    file = shared_data / "mirror/US_births_age_year.csv"
    actual = pd.read_csv(file).groupby("year")["births"].sum()
    rates = fertcast.read_rates(file)
    births = measure(fertcast.forecast(rates, "gamma", origin=1984, horizon=3, women=file), "births")
    assert births["point"][1985] == pytest.approx(actual[1985], rel=0.03)
    assert actual[births.index].between(births["lo95"], births["hi95"]).all()
    table = fertcast.forecast(rates, "gamma", origin=1984, women=file, preliminary_births={1985: actual[1985]})
    assert measure(table, "tfr")["point"][1985] == pytest.approx(rates.groupby("year")["rate"].sum()[1985], abs=0.003)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"preliminary_tfr": {2020: 1750}}, "check its unit"),
        ({"preliminary_tfr": {"next": 1.7}}, "Give positive numbers"),
        ({"preliminary_tfr": {"Elsewhere": {2020: 1.7}}}, "not in the data. Choose from Simland"),
        ({"preliminary_tfr": {20200: 1.7}}, "check its year"),
        ({"preliminary_births": {2020: 2000}}, "needs `women`"),
        ({"preliminary_births": {2033: 2000}, "women": WOMEN}, "need that year's women"),
        ({"ultimate": {"tfr": 1.8}}, "needs `ultimate.year`"),
        ({"ultimate": {"year": 2022, "tfr": 1.8}}, "choose a later year"),
        ({"ultimate": {"year": 2050, "mean_age": 60}}, "no schedule on ages 15-49"),
        ({"ultimate": {"year": 2050, "tfr": 1.5, "low_tfr": 1.8}}, "low_tfr <= tfr"),
        ({"hold_from_age": 15}, "holds every age"),
        ({"women": WOMEN.assign(women=-1)}, 'cannot be negative.*row 0 holds "-1"'),
        ({"women": pd.concat([WOMEN, WOMEN.assign(women=5)])}, "both give year 2020, age 15"),
    ],
)
def test_impossible_options_are_refused_with_a_reason(options, message):
    with pytest.raises(InputError, match=message):
        fertcast.forecast(RATES, "freeze", **options)


def test_preliminary_figures_belong_to_one_population():
    rates = simulated_rates(("A", "B"))
    with pytest.raises(InputError, match="does not say which population"):
        fertcast.forecast(rates, "freeze", preliminary_tfr={2020: 1.5})
    table = fertcast.forecast(rates, "freeze", preliminary_tfr={"B": {2020: 1.5}})
    first = table[(table["measure"] == "tfr") & (table["year"] == 2020)]["point"]
    np.testing.assert_allclose(first, [SURFACE.tfr[-1], 1.5])


def test_an_outlier_is_also_removed_from_a_series_with_a_gap():
    rates = RATES[RATES["year"] != 2008]
    spiked = rates.assign(rate=rates["rate"] * np.where(rates["year"] == 2016, 0.7, 1))
    clean, plain, adjusted = (
        measure(fertcast.forecast(own, outlier_threshold=limit), "tfr")["hi80"][2022]
        for own, limit in ((rates, None), (spiked, None), (spiked, 4))
    )
    assert abs(adjusted - clean) < abs(plain - clean) / 2
