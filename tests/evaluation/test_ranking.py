import warnings

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import fertcast
from fertcast.evaluation.ranking import rank_models
from fertcast.evaluation.shared_cells import p_values
from simulated import simulated_rates, simulated_surface

ORIGINS = np.arange(1985, 2006, 5)


def backtest(rates, models=("trend", "freeze"), origins=ORIGINS, **options):
    with warnings.catch_warnings(action="ignore", category=fertcast.DataWarning):
        return fertcast.backtest(rates, list(models), list(map(int, origins)), **{"paths": 100, **options})


@pytest.fixture(scope="module")
def steady():
    one_year = simulated_surface("steady", years=(2000, 2000)).to_frame().drop(columns="year")
    return one_year.merge(pd.DataFrame({"year": range(1970, 2011)}), how="cross")


@pytest.fixture(scope="module")
def rising(steady):
    return steady.assign(population="rising", rate=steady.rate * (1 + 0.01 * (steady.year - 1970)))


def test_without_overlap_the_test_is_the_paired_t_test():
    errors = np.random.default_rng(0).uniform(1, 2, (5, 2)) + np.array([0, 0.5])
    expected = stats.ttest_1samp((errors[:, 1] - errors[:, 0]) / errors.sum(axis=1), 0).pvalue
    assert p_values(errors, ORIGINS, ORIGINS + 5) == pytest.approx([1, expected])


def test_equal_models_are_seldom_told_apart_though_their_forecasts_overlap():
    rng = np.random.default_rng(0)
    luck = np.lib.stride_tricks.sliding_window_view(rng.normal(size=(2000, 2, 7)), 3, axis=2).sum(axis=3)
    told = [p_values(20 + errors.T, ORIGINS, ORIGINS + 15).min() < 0.05 for errors in luck]
    assert 0.025 < np.mean(told) < 0.07


def test_a_model_that_always_wins_is_best_and_equals_are_tied(steady, rising):
    verdicts = rank_models(backtest(pd.concat([steady, rising]), horizon=5))
    assert {name: verdict.best for name, verdict in verdicts.items()} == {
        "": "trend",
        "rising": "trend",
        "steady": None,
    }
    assert "trend was the best" in verdicts["rising"].sentence
    assert "cannot tell trend and freeze apart" in verdicts["steady"].sentence
    assert (verdicts[""].forecasts, verdicts["rising"].forecasts) == (10, 5)


def test_two_origins_or_one_model_give_no_best(rising):
    many = pd.concat([rising.assign(population=name) for name in "ABCD"])
    assert rank_models(backtest(many, origins=[1990, 2000]))[""].best is None
    alone = rank_models(backtest(rising, ["trend"]))[""]
    assert alone.best is None
    assert "Only trend" in alone.sentence


def test_models_are_ranked_on_the_cells_that_all_were_scored_on():
    rates = simulated_rates(["long", "short"], years=(1978, 2019))
    rates = rates[(rates.population == "long") | (rates.year >= 1999)]
    scores = backtest(rates)
    overall = scores[(scores.scope == "overall") & (scores.measure == "rate")].set_index("model")
    assert overall.forecasts.to_dict() == {"trend": 4, "freeze": 6}
    shared = backtest(rates[rates.population == "long"], origins=ORIGINS[1:]).query("measure == 'rate'")[:2]
    assert overall.shared_mae.tolist() == pytest.approx(shared.mae.tolist())
    verdicts = rank_models(scores)
    assert verdicts[""].ratios == pytest.approx(dict(zip(shared.model, shared.mae_ratio, strict=True)))
    assert list(verdicts["short"].ratios) == ["freeze"]


@pytest.mark.parametrize(("coverage", "held"), [(75, True), (74.9, False)])
@pytest.mark.parametrize("measure", ["rate", "tfr"])
def test_intervals_hold_within_five_points(rising, measure, coverage, held):
    scores = backtest(rising, origins=[2000])
    low = (scores.measure == measure) & (scores.model == "trend")
    edited = scores.assign(coverage80=np.where(low, coverage, 80), coverage95=95)
    assert rank_models(edited)[""].held == {"trend": held, "freeze": True}


def test_without_intervals_or_scores_there_is_nothing_to_say(rising):
    scores = backtest(rising, origins=[2000], levels=[])
    assert rank_models(scores)[""].held["trend"] is None
    assert rank_models(scores[:0]) == {}


def test_south_korea_has_no_best_model_and_lee_carter_gets_a_warning(shared_data):
    with warnings.catch_warnings(action="ignore", category=fertcast.DataWarning):
        rates = fertcast.read_rates(shared_data / "layouts" / "kosis_regions.csv").query("population == '전국'")
        assert rank_models(fertcast.backtest(rates, paths=100))[""].best is None
        notes = fertcast.forecast(rates, "lee-carter", until=2070, paths=100).attrs["notes"]
    assert any("the TFR rises from 0.7" in note for note in notes)
