import numpy as np
import pytest
import yaml
from scipy.optimize import minimize
from statsmodels.stats.diagnostic import acorr_ljungbox
from statsmodels.tsa.stattools import ccf

from fertcast.papers.miller1986.comparison import paper_tables
from fertcast.papers.miller1986.figures import draw_figures
from fertcast.papers.miller1986.model import TransferFunction, fit_bivariate
from fertcast.papers.miller1986.scorecard import paper_scorecard
from fertcast.papers.miller1986.tables import series_table
from fertcast.papers.scorecard import paper_file
from fertcast.papers.subject import Subject
from fertcast.papers.us_data.united_states import miller_series
from fertcast.stats.recursion import psi_weights
from simulated import simulated_surface

ABOUT = yaml.safe_load(paper_file("miller1986", "about.yaml").read_text(encoding="utf-8"))


def reproduce(series):
    model = fit_bivariate(series)
    tables = paper_tables(model)
    return model.fit, tables, paper_scorecard(model.fit, tables)


FIT, TABLES, CARD = reproduce(miller_series())


def test_the_printed_estimates_and_forecasts_are_reproduced():
    assert FIT.converged
    assert FIT.noise.phi[0].ravel() == pytest.approx([0.701, 0, 0.154, 0.681], abs=0.0005)
    assert FIT.noise.sigma.ravel() == pytest.approx([0.0056, -0.0016, -0.0016, 0.0025], abs=0.00005)
    assert FIT.effects[:, 1] == pytest.approx([-0.016, 0.281, 0.636, 0.988, 0.520, 0.089], abs=0.001)
    forecasts = TABLES["table-3"]
    for variable in ("tfr", "mean_age"):
        assert np.abs(forecasts[variable] - forecasts[f"{variable}_published"].astype(float)).max() < 0.001


def test_a_general_optimiser_finds_the_same_maximum():
    levels = miller_series().to_numpy()

    def log_determinant(parameters):
        adjusted = levels.copy()
        adjusted[21:27] -= parameters[3:].reshape(6, 2)
        changes, phi = np.diff(adjusted, axis=0), np.array([[parameters[0], 0], parameters[1:3]])
        residuals = changes[2:] - changes[1:-1] @ phi.T
        return np.linalg.slogdet(residuals.T @ residuals)[1]

    best = minimize(log_determinant, np.zeros(15)).x
    assert best == pytest.approx([*FIT.noise.phi[FIT.noise.free], *FIT.effects.ravel()], abs=1e-4)


def test_phi12_is_not_needed():
    values = TABLES["transfer-function"].set_index("name")["value_unrounded"]
    phi12 = TABLES["table-1"].set_index("parameter").loc["phi12"]
    wald = (phi12["estimate_phi12_free"] / phi12["se_phi12_free"]) ** 2
    assert values["likelihood ratio of phi12 = 0"] == pytest.approx(wald, rel=0.05)
    assert values["p value of phi12 = 0"] == pytest.approx(0.82, abs=0.005)


def test_the_transfer_function_is_the_vars_response_to_a_lasting_step():
    phi, sigma = FIT.noise.phi, FIT.noise.sigma
    transfer = TransferFunction.of(phi[0], sigma)
    # A shock of 1 to the TFR, then one of -φ11 that stops its rise. Each also shocks the mean age.
    response = psi_weights(phi, 80) @ (sigma[0] / sigma[0, 0])
    response[1:] -= phi[0, 0, 0] * response[:-1].copy()
    assert response[:, 0] == pytest.approx(1)
    assert response[:, 1] == pytest.approx(transfer.impulse_response(80).cumsum())
    assert response[-1, 1] == pytest.approx(transfer.gain)
    assert transfer.noise_variance == pytest.approx(1 / np.linalg.inv(sigma)[1, 1])


def test_the_printed_standard_errors_are_those_of_random_indicators():
    forecasts = TABLES["table-3"].set_index("year")
    own = forecasts.loc[[1982, 1994], ["tfr_se", "mean_age_se"]].to_numpy()
    assert own.ravel() == pytest.approx([0.148, 0.094, 0.806, 0.484], abs=0.001)
    for error in ("tfr_se", "mean_age_se"):
        printed = forecasts[f"{error}_published"].astype(float)
        assert np.abs(forecasts[f"{error}_random_indicators"] - printed).max() < 0.001


def test_the_scorecard_differs_only_where_standard_errors_do_and_where_the_paper_rounds():
    differing = CARD[CARD["verdict"] == "differs"]
    of_errors = differing["cell"].str.contains("standard error")
    assert of_errors.sum() == 28 and differing.loc[of_errors, "reason"].str.contains("random walks").all()
    assert set(differing.loc[~of_errors, "finding"]) == {"Table 2: cumulative"}
    assert not CARD.duplicated(["item", "cell"]).any()
    assert CARD.loc[CARD["verdict"] != "input", "tolerance"].max() <= 0.5


def test_the_transfer_function_is_scored_from_the_printed_estimates_and_from_ours():
    gains = CARD.query("cell == 'gain'").set_index("data")
    assert gains["verdict"].to_dict() == {"original": "close", "printed-parameters": "reproduced"}
    assert gains.loc["original", "computed"] == TransferFunction.of(FIT.noise.phi[0], FIT.noise.sigma).gain
    replayed = CARD.query("data == 'printed-parameters'")
    assert replayed["verdict"].value_counts().to_dict() == {"reproduced": 19, "input": 1}


def test_the_misprint_of_1956_would_change_the_results():
    series = miller_series()
    series.loc[1956, "mean_age"] = 27.57
    fit, _, card = reproduce(series)
    assert fit.noise.phi[0, 1, 1] < 0
    assert (card.loc[card["item"] == "Table 1", "verdict"] != "reproduced").sum() > 12


def test_the_residual_checks_are_those_of_statsmodels():
    residuals, checks = FIT.noise.residuals, TABLES["checks"]
    for column in range(2):
        expected = acorr_ljungbox(residuals[:, column], [12], model_df=1).iloc[0]
        assert list(checks.loc[column, ["chi_square", "p_value"]]) == pytest.approx(list(expected))
    # The mean age's residual, after the TFR's of 1 to 12 years before.
    expected = ccf(residuals[:, 1], residuals[:, 0], adjusted=False)[1:13]
    assert list(TABLES["residual-correlations"]["mean_age_after_tfr"]) == pytest.approx(expected)


def test_the_joint_test_of_1948_is_near_walds_with_two_degrees_of_freedom():
    longer = fit_bivariate(miller_series(), range(1942, 1949)).fit
    t = longer.effects[-1] / longer.standard_errors[-1]
    wald = t @ np.linalg.solve(longer.noise.correlations, t)
    test = TABLES["checks"].set_index("hypothesis").loc["no effects in 1948"]
    assert test["p_value"] == pytest.approx(np.exp(-wald / 2), abs=0.05)


def test_the_checks_find_an_effect_in_1948_and_a_feedback_if_they_are_there():
    series = miller_series()
    series.loc[1948, "mean_age"] += 0.3
    _, tables, card = reproduce(series)
    added = (tables["checks"]["estimate"] - TABLES["checks"]["estimate"]).set_axis(tables["checks"]["hypothesis"])
    assert added["no effect on mean_age in 1948"] == pytest.approx(0.3, abs=1e-4)
    assert card.set_index("cell").loc["Effects for 1948 are insignificant", "verdict"] == "differs"

    series = miller_series()
    series["tfr"] += 0.8 * series["mean_age"].shift().bfill()
    assert reproduce(series)[2].set_index("cell").loc["φ12 can be set to zero", "verdict"] == "differs"


def test_the_listed_exhibits_are_made():
    subject = Subject(simulated_surface(years=(1917, 1984)), "calibrated", "A stand-in.")
    series, forecasts = series_table(fit_bivariate(miller_series())), TABLES["table-3"].drop(columns="data")
    figures = draw_figures(subject, series, forecasts.astype(float), TABLES["residual-correlations"])
    assert (list(TABLES), list(figures)) == (list(ABOUT["tables"]), list(ABOUT["figures"]))
    assert "1921-1980" in figures["figure-1"].get_suptitle()
    assert figures["figure-1"].axes[1].get_xlabel() == "Woman's year of birth"
    assert [name for name, figure in figures.items() if "STAND-IN" in figure.get_supxlabel()] == ["figure-1"]
