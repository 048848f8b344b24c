"""pooled at a very low TFR, on a long plateau, and at the oldest ages."""

import numpy as np
import pytest

from fertcast.forecasting.model_paths import Estimation, Sampling, fit_model, project_model
from fertcast.models.pooled.second_future import plateau_years
from fertcast.rates.history import histories
from fertcast.rates.surface import Surface
from fertcast.reading.un import read_estimates

YEARS, AGES = np.arange(1984, 2024), np.arange(15, 50)
REGISTERED = Estimation(data_quality="registered")


def bell_shaped(tfr, mean_age=30.0, ageing=0.0):
    centres = mean_age + ageing * (YEARS - YEARS[-1])
    shapes = np.exp(-(((AGES + 0.5 - centres[:, None]) / 5.3) ** 2) / 2)
    return Surface("X", YEARS, AGES, shapes * (tfr / shapes.sum(axis=1))[:, None])


def forecast(surface, horizon=37):
    fit = fit_model(surface, "pooled", REGISTERED)
    return project_model(surface, "pooled", fit, REGISTERED, Sampling(horizon, 500)), fit.notes


def tfr_limits(projection):
    return np.quantile(projection.paths.sum(axis=1), [0.1, 0.9], axis=1)


def test_a_long_plateau_can_go_on_and_a_short_one_need_not():
    tfr = 3 * np.exp(0.01 * np.random.default_rng(0).standard_normal(len(YEARS)))
    long, short = bell_shaped(tfr), bell_shaped(tfr * np.where(YEARS < 2009, 1.5, 1))
    assert (plateau_years(long), plateau_years(short)) == (40, 15)
    (after_long, notes), (after_short, no_notes) = forecast(long), forecast(short)
    assert (tfr_limits(after_long)[1] > tfr[-1]).all() and tfr_limits(after_short)[1, -1] < tfr[-1]
    assert "changed little for 40 years" in notes[0].message and not no_notes
    np.testing.assert_array_equal(after_long.point, after_short.point)
    np.testing.assert_allclose(tfr_limits(after_long)[0], tfr_limits(after_short)[0])


def test_a_very_low_tfr_recovers_only_while_young_mothers_postpone_births():
    (postponing, no_notes), (stalled, notes) = (forecast(bell_shaped(1.15, 28, ageing)) for ageing in (0.2, 0))
    assert "further down than up" in notes[0].message and not no_notes
    assert postponing.point[14].sum() > 1.3 and stalled.point[14].sum() < 1.16
    assert tfr_limits(stalled)[0, 14] < 0.8 < tfr_limits(postponing)[0, 14]
    for projection in (postponing, stalled):
        low, high = tfr_limits(projection)
        assert (low < 1.15).all() and high[14] > 1.3


@pytest.mark.parametrize("surface", [bell_shaped(1.15, 32), bell_shaped(3.0)], ids=["very low", "plateau"])
def test_paths_stay_smooth_and_a_longer_horizon_changes_nothing(surface):
    paths = forecast(surface, 60)[0].paths
    np.testing.assert_allclose(forecast(surface, 10)[0].paths, paths[:10], atol=1e-6)
    yearly_changes = np.diff(np.log(paths.sum(axis=1)), axis=0)
    assert np.quantile(abs(yearly_changes), 0.99) < 0.15


def test_thailand_may_fall_further_and_chile_has_no_kink(shared_data):
    chile, thailand = (past.surface()[0] for past in histories(read_estimates(shared_data / "mirror", [152, 764])))
    assert tfr_limits(forecast(thailand, 27)[0])[0, -1] < thailand.tfr[-1] - 0.1
    at_43_to_46 = forecast(chile, 27)[0].point[-1, (chile.ages >= 43) & (chile.ages <= 46)]
    before, across, after = -np.diff(at_43_to_46)
    assert across < 1.4 * min(before, after)
