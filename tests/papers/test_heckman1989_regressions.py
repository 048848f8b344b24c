import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter
from statsmodels.regression.linear_model import GLS
from statsmodels.stats.stattools import durbin_watson
from statsmodels.tsa.ar_model import AutoReg
from statsmodels.tsa.arima.model import ARIMA

from fertcast.papers.heckman1989.rate_regressions import autoregression, durbin_h, least_squares, with_ar1_errors


def panel(series, length):
    rng = np.random.default_rng(0)
    errors = lfilter([1], [1, -0.7], rng.normal(size=(series, length))).ravel()
    design = pd.DataFrame({"constant": 1.0, "wage": rng.normal(5, 2, series * length)})
    return 1 - 0.5 * design["wage"] + errors, design, np.arange(series * length) % length > 0


def test_one_series_has_the_usual_durbin_watson_and_arimas_estimates():
    target, design, follows = panel(1, 80)
    plain = least_squares(target, design, follows)
    assert plain.durbin_watson == pytest.approx(durbin_watson(plain.residuals))
    arima = ARIMA(target, design[["wage"]], order=(1, 0, 0)).fit()
    assert list(with_ar1_errors(target, design, follows).estimates) == pytest.approx(list(arima.params[:3]), abs=2e-3)


def test_several_series_are_gls_with_independent_blocks():
    target, design, follows = panel(5, 20)
    fit = with_ar1_errors(target, design, follows)
    block = fit.estimates["rho"] ** np.abs(np.subtract.outer(np.arange(20), np.arange(20)))
    gls = GLS(target, design, np.kron(np.eye(5), block)).fit()
    np.testing.assert_allclose(fit.estimates[:2], gls.params)
    np.testing.assert_allclose(fit.standard_errors[:2], gls.bse)


def test_autoregressions_match_statsmodels_and_do_not_bridge_gaps():
    values = panel(1, 30)[0].to_numpy()
    series = pd.Series(values, index=range(1951, 1981))
    np.testing.assert_allclose(autoregression(series, 2).estimates, AutoReg(values, 2).fit().params)
    assert set(range(1953, 1981)) - set(autoregression(series.drop(1960), 2).residuals.index) == {
        1960,
        1961,
        1962,
    }
    assert autoregression(series[:5], 2) is None
    assert autoregression(series * 0, 1) is None


def test_durbins_h_is_standard_normal_without_serial_correlation_and_large_with_it():
    def h(errors):
        fit = autoregression(pd.Series(lfilter([1], [1, -0.7], errors)), 1)
        return durbin_h(fit.durbin_watson, len(fit.residuals), fit.standard_errors["rho_1"])

    shocks = np.random.default_rng(2).normal(size=(100, 300))
    values = [h(series) for series in shocks]
    assert abs(np.mean(values)) < 0.3 and np.std(values) == pytest.approx(1, abs=0.2)
    assert h(lfilter([1], [1, -0.5], shocks[0])) > 4
    assert durbin_h(1.5, 25, 0.1) == pytest.approx(0.25 * np.sqrt(25 / 0.75))
    assert np.isnan(durbin_h(1.5, 25, 0.21))
